import gzip
import json
import random
import select
import signal
import socket
import subprocess
from collections import Counter

import dpkt
import pytest

from fpgafeed.errors import FeedError
from fpgafeed.formats.capture import open_capture
from fpgafeed.network.feeds import parse_feed
from fpgafeed.tools import replay as tool
from fpgafeed.tools.impairment import Impairment
from fpgafeed.tools.replay import TOP_SPEED, Pace
from support.process import FPGAFEED, fpgafeed, free_port
from support.replaying import GROUP, Listener, message, replay, write_pcap
from support.shared import shared_path

OTHER = ("239.255.0.2", 31002)
MESSAGES = [message(n) for n in range(1, 201)]
UDP_GRO = 104
IP_RECVTTL = 12


@pytest.fixture
def listener():
    with Listener() as opened:
        yield opened


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.pcap"


def send(path, feed, pace=None, **options):
    return tool.replay(lambda: open_capture(path), parse_feed(feed), pace=pace or Pace(TOP_SPEED), **options)


def ip(*commands):
    for command in commands:
        subprocess.run(command.split(), check=True)


@pytest.mark.parametrize("offload", [True, False])
def test_every_size_arrives_whole_and_in_order(path, listener, offload):
    rng = random.Random(1)
    sizes = [size for size in (5, 0, 0, 40, 8, 1472, 1473, 40) for _ in range(rng.randint(1, 6))]
    payloads = [message(1), *map(rng.randbytes, [*sizes, 65507, *[1400] * 50])]
    report = send(write_pcap(path, payloads), listener.feed, offload=offload)
    assert listener.drain() == payloads
    assert (report.datagrams, report.bytes) == (len(payloads), sum(map(len, payloads)))


def test_more_than_the_read_ahead_goes_out_in_segmented_batches(path, listener):
    listener.setsockopt(socket.IPPROTO_UDP, UDP_GRO, 1)  # hands over each batch uncut
    report = send(write_pcap(path, MESSAGES * 5), listener.feed, loops=70)
    batches = listener.drain()
    assert b"".join(batches) == b"".join(message(200 * (n // 1000) + n % 200 + 1) for n in range(70_000))
    assert report.datagrams == 70_000 > 10 * len(batches)


@pytest.mark.parametrize(
    ("pace", "times_ms", "due_ms"),
    [
        (Pace(), [0, 50, 50, 150], [0, 50, 50, 150]),
        (Pace(speed=100), [0, 5000, 15000], [0, 50, 150]),
        (Pace(speed=2, max_idle=0.1), [0, 100, 5_400_000], [0, 50, 150]),
        (Pace(rate=20), [0, 0, 9e6, 9e6], [0, 50, 100, 150]),
        (Pace(speed=10), [0, 900, 0, 900, 0, 900, 0, 900, 0, 900, 0, 1500], [0, *[90] * 10, 150]),
        (Pace(), [9e6, 9e6 + 50, 0, 100], [0, 50, 50, 150]),
    ],
)
def test_deadlines(path, listener, pace, times_ms, due_ms):
    report = send(write_pcap(path, MESSAGES[: len(due_ms)], times_ms=times_ms), listener.feed, pace)
    assert listener.drain() == MESSAGES[: len(due_ms)]
    # However busy the machine, no datagram is further from its deadline than the report admits.
    errors_ms = [arrived - due for arrived, due in zip(listener.times_ms, due_ms, strict=True)]
    assert max(errors_ms) - min(errors_ms) <= report.lateness_ns["max"] / 1e6 + 1
    assert 0.15 <= report.seconds <= 0.151 + report.lateness_ns["max"] / 1e9


KINDS = [(0x0201, 0x0D06), (0x0201, 0x0D0C), (0x0301, 0x0D14), (0x0301, 0x0D15)]
SCOPES = {"group": lambda kind: 0, "topic": lambda kind: kind[0], "msg_id": lambda kind: kind}


@pytest.mark.parametrize(("order", "first"), [("<", 1), (">", 2**32 - 50)])
@pytest.mark.parametrize("scope", SCOPES)
def test_loops_carry_seq_no_on(path, listener, scope, order, first):
    rng = random.Random(2)
    datagrams = [rng.choices(KINDS, k=rng.randint(1, 3)) for _ in range(40)]
    counters = Counter()

    def next_message(kind):
        counters[SCOPES[scope](kind)] += 1
        return message(first + counters[SCOPES[scope](kind)] - 1, *kind, order=order)

    expected = [b"".join(map(next_message, kinds)) for kinds in datagrams * 3]
    send(write_pcap(path, expected[:40]), listener.feed, loops=3)
    assert listener.drain() == expected


@pytest.mark.parametrize(
    ("recorded", "second_loop"),
    [([6, 5, 7, 7, 10, 9], [12, 11, 13, 13, 16, 15]), ([0, 0, 0], [0, 0, 0]), ([1], [2])],
)
def test_loops_keep_recorded_faults_and_an_unused_seq_no(path, listener, recorded, second_loop):
    send(write_pcap(path, map(message, recorded)), listener.feed, loops=2)
    assert listener.drain() == [message(n) for n in recorded + second_loop]


def test_unrelated_flows_are_skipped_and_bad_gmd_is_sent(path, listener):
    dns = ("10.0.0.53", 53)
    payloads = [b"bad", b"\0\0\x01\x02" + bytes(30), message(1), message(2)[:-1], b"query"]
    report = send(write_pcap(path, payloads, groups=[GROUP, dns, GROUP, GROUP, dns]), listener.feed)
    assert listener.drain() == [payloads[0], *payloads[2:4]]
    assert report.skipped_not_gmd == 2
    with pytest.raises(FeedError, match="2 UDP datagrams that are not GMD"):
        send(write_pcap(path, [b"query"] * 2), listener.feed, loops=10**12)


def test_two_groups_are_never_merged_unasked(path, listener):
    write_pcap(path, [message(1), message(7), message(2), message(8)], groups=[GROUP, OTHER] * 2)
    assert "--map 239.255.0.2:31002=" in fpgafeed("replay", path, "--to", listener.feed, status=2).stderr
    assert listener.drain() == []
    with Listener() as second:
        mapping = f"239.255.0.2:31002={second.feed}"
        replay(path, "--to", listener.feed, "--map", mapping, "--loop", 2)
        assert listener.drain() == [message(n) for n in (1, 2, 3, 4)]
        assert second.drain() == [message(n) for n in (7, 8, 9, 10)]
        assert replay(path, "--map", mapping)["skipped_unmapped"] == 2
        assert second.drain() == [message(7), message(8)]


def test_a_and_b_lines_lose_independently(path, listener):
    with Listener() as line_b:
        report = send(
            write_pcap(path, MESSAGES), f"{listener.feed},{line_b.feed}", impairment=Impairment(loss=0.2)
        )
        a, b = listener.drain(), line_b.drain()
    assert set(a) - set(b) and set(b) - set(a)
    assert len(a) + len(b) == report.datagrams == 400 - report.dropped


def test_a_time_range_from_stdin(path, listener):
    write_pcap(path, MESSAGES[:5], times_ms=[0, 1500, 2500, 3500, 4500])
    options = ["--start", "09:30:02", "--end", "09:30:04", "--speed", "max"]
    with path.open("rb") as file:
        assert "sent      2 " in fpgafeed("replay", "-", "--to", listener.feed, *options, stdin=file).stdout
    assert listener.drain() == MESSAGES[2:4]


def test_a_real_compressed_day_arrives_as_dpkt_reads_it(listener):
    day = shared_path("data/gmd/szse-000001-20170103.pcap.gz")
    with gzip.open(day) as file:
        frames = [frame for ts, frame in dpkt.pcap.Reader(file) if (int(ts) + 8 * 3600) % 86400 // 60 == 570]
    report = replay(day, "--to", listener.feed, "--start", "09:30:00", "--end", "09:31:00", "--speed", 500)
    assert listener.drain() == [dpkt.ethernet.Ethernet(frame).ip.udp.data for frame in frames]
    assert report["datagrams"] > 100


def test_a_closed_port_is_a_warning(path):
    done = fpgafeed("replay", write_pcap(path, MESSAGES), "--to", f"127.0.0.1:{free_port()}", "--rate", 1e4)
    assert "sent      200 " in done.stdout and "nothing was listening" in done.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_long_wait_with_a_summary(path, listener, stop):
    write_pcap(path, MESSAGES, times_ms=[0, *[3_600_000] * 199])
    command = [*FPGAFEED, "replay", path, "--to", listener.feed, "--duplicate", "1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert select.select([listener], [], [], 20)[0]
            process.send_signal(stop)
            report = json.loads(process.communicate(timeout=10)[0])
        finally:
            process.kill()
    assert process.returncode == 130
    assert (report["interrupted"], report["datagrams"], report["duplicated"]) == (True, 2, 1)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--speed 0", "above 0"),
        ("--speed fast", "or max"),
        ("--rate 5 --speed 2", "leave out --speed"),
        ("--map 239.255.0.1:31001", "OLD=NEW"),
        ("- --loop 2", "stdin"),
    ],
)
def test_bad_options(path, listener, options, complaint):
    write_pcap(path, MESSAGES)
    assert complaint in fpgafeed("replay", path, "--to", listener.feed, *options.split(), status=2).stderr
    assert listener.drain() == []


@pytest.mark.netns
def test_multicast_needs_an_interface_and_is_heard_here(path):
    write_pcap(path, MESSAGES)
    assert "no default destination" in fpgafeed("replay", path, status=2).stderr
    with pytest.raises(FeedError, match="name the interface"):
        send(path, "239.255.0.9:31001")
    with pytest.raises(FeedError, match="unknown interface"):
        send(path, "239.255.0.9:31001@nowhere")
    ip("ip link add va type veth peer name vb", "ip address add 10.9.0.1/24 dev va")
    ip("ip link set va up", "ip link set vb up")
    for interface, options, ttl in [("lo", {}, 1), ("va", {"ttl": 3}, 3)]:
        with Listener("239.255.0.9", interface) as listener:
            listener.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
            send(path, f"{listener.feed}@{interface}", **options)
            assert listener.recvmsg(1, 256, socket.MSG_PEEK | socket.MSG_DONTWAIT)[1][-1][2][0] == ttl
            assert listener.drain() == MESSAGES


@pytest.mark.netns
def test_a_small_mtu_and_a_full_queue_lose_nothing(path):
    payloads = [message(n, body=bytes(600)) for n in range(100)]
    write_pcap(path, payloads)
    with Listener() as listener:
        ip("ip link set lo mtu 576")
        send(path, listener.feed)
        assert listener.drain() == payloads
        ip("ip link set lo mtu 1500", "tc qdisc add dev lo root tbf rate 2mbit burst 2000 limit 4000")
        report = send(path, listener.feed)
        listener.settimeout(10)
        assert [listener.recv(2000) for _ in payloads] == payloads
        assert report.full_buffer_waits > 0
