"""What the ring back end must do itself, because it takes packets before the IP stack does."""

import random
import socket
import warnings
from pathlib import Path

import pytest
from scapy.layers.inet import IP, TCP, UDP, IPOption_Router_Alert, fragment
from scapy.layers.l2 import Dot1Q, Ether

import fpgafeed as ff
from support.links import Loopback, Veth, shell
from support.live import Running, local_feed, send, started
from support.process import FPGAFEED, fpgafeed, wait_until
from support.shared import ROOT
from support.wire import Received, marked

FEED = "239.255.0.1:31001@card"
LINK = Ether(src="02:00:00:00:00:01", dst="01:00:5e:7f:00:01")


@pytest.fixture
def veth():
    return Veth(backend="ring", buffer_mib=2)


@pytest.fixture
def link():
    return Loopback(backend="ring")


def packet(payload, ip=None, **udp):
    header = IP(**{"src": "10.9.0.2", "dst": "239.255.0.1", **(ip or {})})
    return header / UDP(**{"sport": 9, "dport": 31001, **udp}) / payload


def take_marks(source, last):
    return Received().take(source, lambda got: last in got.marks)


def line_counts(source, name):
    return [line[name] for feed in source.stats()["feeds"] for line in feed["lines"]]


@pytest.mark.netns
def test_tags_options_and_padding_are_stepped_over(veth):
    frames = [
        LINK / packet(marked(1)),
        LINK / Dot1Q(vlan=100) / packet(marked(2)),
        LINK / Dot1Q(vlan=0, prio=5) / packet(marked(3)),
        LINK / packet(marked(4), {"options": [IPOption_Router_Alert()]}),
        bytes(LINK / packet(marked(5))) + b"trailer!",
        LINK / packet(marked(6), chksum=0),
    ]
    with veth.listen(FEED) as source:
        veth.inject(frames)
        got = take_marks(source, 6)
        assert (got.marks, got.events(), line_counts(source, "datagrams")) == ([1, 2, 3, 4, 5, 6], [], [6])


@pytest.mark.netns
def test_damage_is_named_and_never_decoded(veth):
    damaged = {
        "UDP checksum": packet(marked(1, -1), chksum=1),
        "IP header": packet(marked(1, -1), {"chksum": 1}),
        "length": packet(marked(1, -1), len=999),
    }
    for cause, bad in damaged.items():
        with veth.listen(FEED) as source:
            veth.inject([LINK / bad, LINK / packet(marked(1))])
            got = take_marks(source, 1).take(source, lambda got: got.events())
        assert (got.marks, got.total("malformed")) == ([1], 1)
        assert cause in got["event"]["detail"][0].decode()


@pytest.mark.netns
def test_no_flipped_bit_gets_through(veth):
    rng, frames = random.Random(1), []
    for seq in range(1, 301):
        good = bytes(LINK / packet(b"".join(marked(3 * seq - n) for n in (2, 1, 0))))
        bad = bytearray(good)
        bad[rng.randrange(14, 60 if seq % 2 else len(bad))] ^= 1 << rng.randrange(8)
        frames += [bad, good]
    with veth.listen(FEED) as source:
        veth.inject(frames)
        assert take_marks(source, 900).marks == list(range(1, 901))
        assert line_counts(source, "datagrams") == [300]


@pytest.mark.netns
def test_fragments_are_joined_in_any_order_and_checked(veth):
    def pieces(number, **udp):
        return [LINK / part for part in fragment(packet(payload, {"id": number}, **udp), 1000)]

    payload = b"".join(map(marked, range(1, 41)))
    with veth.listen(FEED) as source:
        veth.inject([*pieces(1)[1:], *pieces(2, chksum=1), *pieces(3, dport=31002), *pieces(4)[::-1]])
        assert take_marks(source, 40).marks == list(range(1, 41))
        assert (line_counts(source, "datagrams"), line_counts(source, "malformed")) == ([1], [1])


@pytest.mark.netns
def test_other_traffic_takes_no_room(veth):
    others = [
        packet(b"x", dport=31002),
        packet(b"x", {"dst": "239.255.0.2"}),
        packet(b"x", {"src": "10.9.0.3"}),
        IP(src="10.9.0.2", dst="239.255.0.1") / TCP(dport=31001),
    ]
    with veth.listen(f"10.9.0.2@{FEED}", buffer_mib=0.05) as source:
        veth.inject([bytes(LINK / other) for other in others] * 100 + [LINK / packet(marked(1))])
        assert take_marks(source, 1).events() == []


@pytest.mark.netns
def test_a_packet_counts_once_on_the_device_that_claims_it(veth):
    shell("ip link add upper link card address 02:00:00:00:00:09 type macvlan; ip link set upper up")
    shell("ip address add 10.8.0.1/24 dev upper")
    to_upper = Ether(src=LINK.src, dst="02:00:00:00:00:09")
    with veth.listen(
        ["10.8.0.1:1@upper", "10.8.0.1:2", "10.8.0.1:3@card", "239.255.0.1:31001@wire"]
    ) as source:
        veth.send(FEED, [marked(1, -1)])  # which only leaves by `wire`
        veth.inject(to_upper / packet(marked(1, n), {"dst": "10.8.0.1"}, dport=n) for n in (3, 2, 1))
        assert take_marks(source, 1).marks == [2, 1]
        assert line_counts(source, "datagrams") == [1, 1, 0, 0]


@pytest.mark.netns
def test_a_link_may_go_down_and_come_back(veth):
    with veth.listen(FEED) as source:
        shell("ip link set card down; ip link set card up")
        wait_until(lambda: veth.send(FEED, [marked(1)]) or source.poll(0.01))


@pytest.mark.netns
def test_every_one_of_the_most_lines_is_heard(link):
    lines = [f"232.1.{n >> 8}.{n & 255}:{31000 + n % 3}@lo" for n in range(512)]
    named = [f"127.0.0.1@{line}" if n % 3 == 0 else line for n, line in enumerate(lines)]
    with link.listen([f"{a},{b}" for a, b in zip(named[::2], named[1::2], strict=True)]) as source:
        for n, line in enumerate(lines):
            send(line, [marked(1 + n % 2, n)])
        assert take_marks(source, 511).marks == list(range(512))
        assert line_counts(source, "datagrams") == [1] * 512


@pytest.mark.netns
def test_large_packets_that_find_no_room_are_counted(link):
    feed, size = link.feed(), len(marked(1))
    with link.listen(feed, buffer_mib=0.05) as source:
        runs = [b"".join(map(marked, range(first, first + 60))) for first in range(1, 2400, 60)]
        link.send(feed, runs, segment_size=size)
        got = Received().take(source, lambda got: got.record_count + got.total("gap", "socket") >= 2400)
    assert got.total("gap", "socket") == 2400 - got.record_count > 0
    assert b"rmem_max" in got["event"]["detail"][0]


@pytest.mark.netns
def test_drops_of_a_shared_ring_say_so(link):
    feeds = [link.feed(), link.feed()]
    with link.listen(feeds, buffer_mib=0.05) as source:
        link.send(feeds[1], map(marked, range(1, 101)))
        got = Received().take(source, lambda got: got.record_count + got.total("gap", "socket") == 100)
    assert b"all the lines" in got["event"]["detail"][0]


@pytest.mark.netns
def test_the_held_port_queues_nothing_and_closing_frees_the_ring(link):
    feed = link.feed()
    with link.listen(feed) as source, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.connect(("127.0.0.1", int(feed.split(":")[1])))
        for seq in (1, 2):
            udp.send(marked(seq))  # the second would raise if the first had been refused
        take_marks(source, 2)
        queues = {row.split()[4] for row in Path("/proc/net/udp").read_text().splitlines()[1:]}
        assert queues == {"00000000:00000000"}
    assert Path("/proc/net/packet").read_text().splitlines()[1:] == []


@pytest.mark.netns
def test_socket_options_fall_back(link):
    with warnings.catch_warnings(record=True, action="always") as caught:
        link.listen(link.feed(), gro=True, busy_poll_us=5, hardware_timestamps=True).close()
    assert [str(warning.message).split()[0] for warning in caught] == [
        "gro",
        "busy_poll_us",
        "hardware_timestamps",
    ]


@pytest.mark.netns
def test_a_replay_is_recorded_whole(tmp_path):
    feed, capture = "239.255.0.1:31001@lo", ROOT / "pcaps/clean.pcap"
    with started("run", "--listen", feed, "--backend", "ring", "--record", tmp_path, "--json") as process:
        wait_until(lambda: "recording to" in process.stderr.readline())
        fpgafeed("replay", capture, "--to", feed, "--speed", "max")
        assert not Running(process).stop()["events"]
    recorded = list(ff.datagrams(tmp_path))
    assert [datagram.payload for datagram in recorded] == [d.payload for d in ff.datagrams(capture)]
    assert {datagram.destination for datagram in recorded} == {("239.255.0.1", 31001)}


def test_without_the_capability_the_error_says_how_to_grant_it(ipc_url):
    # A new user namespace has no capability over the network that it came from.
    arguments = ["run", "--listen", local_feed(), "--backend", "ring", "--publish", ipc_url]
    with started(*arguments, program=["unshare", "-r", *FPGAFEED]) as process:
        log = process.communicate(timeout=60)[1]
    assert process.returncode == 2
    assert "CAP_NET_RAW" in log and "setcap" in log and "Traceback" not in log
