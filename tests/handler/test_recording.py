"""`run --record`: the files, and that scanning them repeats the live run."""

import os
import random
import resource
import signal
import socket
import subprocess
import threading
import time
from contextlib import ExitStack, closing, contextmanager

import pytest
from scapy.layers.inet import IP, UDP
from scapy.utils import rdpcap

import fpgafeed as ff
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.formats.capture.source import CaptureSource
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.handler import recording
from fpgafeed.handler.process import Handler
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import Running, handler, local_feed, send, started
from support.process import FPGAFEED, fpgafeed, free_port, wait_until
from support.shared import ROOT
from support.wire import Received, marked, order

# One feed, 127.0.0.1:31001 and :31002, with reorder_ms 60000. A brought 1, 2 and 5; B, 0.1 s later, 1 and 3.
SAMPLE = ROOT / "tests/samples/recording-v1.pcapng"


def named(feeds):
    return [{**feed, "name": feed["feed"]} for feed in feeds]


@contextmanager
def recorder(feed, folder, *arguments, **options):
    with started("run", "--listen", feed, "--record", folder, "--json", *arguments, **options) as process:
        wait_until(lambda: "recording to" in process.stderr.readline())
        yield Running(process)


@contextmanager
def in_process(feeds, folder, **options):
    target = recording.Recording(folder, **options)
    with closing(
        Handler(parse_feeds(feeds), Publishing(), Selection(), Settings(), Reception(), target)
    ) as running:
        yield running


def payloads(folder):
    return [datagram.payload for datagram in ff.datagrams(folder)]


def tshark(path, *fields):
    command = ["tshark", "-r", path, "-T", "fields", *(f"-e{field}" for field in fields)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


def test_other_tools_read_every_datagram_with_its_time_and_addresses(tmp_path):
    port, sent = free_port(), [marked(1), b"", b"x", b"junk!!", bytes(65507), marked(2)]
    with recorder(f"127.0.0.1:{port}", tmp_path) as running, socket.socket(type=socket.SOCK_DGRAM) as udp:
        before = time.time_ns()
        for payload in sent:
            udp.sendto(payload, ("127.0.0.1", port))
        after, source_port = time.time_ns(), udp.getsockname()[1]
        counts = running.stop()["recorder"]
    [path] = tmp_path.iterdir()
    size = path.stat().st_size
    expected = {"folder": str(tmp_path), "recorded": 6, "unrecorded": 0, "files": 1, "bytes": size}
    assert counts == expected | {"checkpoints": 0, "checkpoint_failure": None}
    rows = tshark(path, "frame.time_epoch", "frame.interface_name", "udp.srcport", "udp.length")
    assert [row[1:] for row in rows] == [
        [f"127.0.0.1:{port}", str(source_port), str(len(payload) + 8)] for payload in sent
    ]
    assert before <= int(rows[0][0].replace(".", "")) <= after
    packets = rdpcap(str(path))
    assert {(p[IP].src, p[IP].dst, p[UDP].dport) for p in packets} == {("127.0.0.1", "127.0.0.1", port)}
    assert [p.original[42:] for p in packets[:4]] == sent[:4]
    assert payloads(tmp_path) == sent


def test_a_scan_repeats_the_live_run_across_rotated_files(tmp_path, ipc_url):
    a, b, rng = local_feed(), local_feed(), random.Random(1)
    plan = [
        (
            seq + rng.uniform(0, 6),
            line,
            rng.randbytes(rng.randrange(60)) if rng.random() < 0.05 else order(seq),
        )
        for seq in range(1, 601)
        for line in (a, b)
        if rng.random() > 0.2
    ]
    options = ["--record", tmp_path, "--rotate-mib", 0.01, "--reorder-count", 2, "--reorder-ms", 60_000]
    with handler(f"{a},{b}", ipc_url, *options) as running, ff.subscribe(ipc_url) as source:
        for _, line, payload in sorted(plan):
            send(line, [payload])
        summary = running.stop()
        live = Received().take(source, lambda got: got.total("stopped"))
    with ff.scan(tmp_path) as source:
        scanned = Received(source)
        assert named(source.stats()["feeds"]) == summary["feeds"]
    assert scanned["szse.order"].tobytes() == live["szse.order"].tobytes()
    assert scanned.lost() == live.lost() and len(live.lost()) > 10 and live.record_count > 500
    files = sorted(tmp_path.iterdir())
    assert len(files) == summary["recorder"]["files"] > 10
    assert max(file.stat().st_size for file in files) < 0.01 * 2**20 + 200
    assert [payload for file in files for payload in payloads(file)] == payloads(tmp_path)
    assert len(payloads(tmp_path)) == len(plan)
    assert Received(ff.scan(tmp_path, reorder_count=1000)).lost() != live.lost()


@pytest.mark.netns
def test_lines_are_told_apart_by_interface_source_and_wildcard(tmp_path):
    subprocess.run(
        "ip link add one type veth peer name two && ip address add 10.9.0.1/24 dev one && "
        "ip link set one up && ip link set two up",
        shell=True,
        check=True,
    )
    feeds = ["239.1.1.1:5000@lo,239.1.1.1:5000@one", "127.0.0.2@239.1.1.2:5000@lo", "0.0.0.0:5001"]
    with in_process(feeds, tmp_path) as running, socket.socket(type=socket.SOCK_DGRAM) as udp:
        send("239.1.1.1:5000", [marked(1), marked(3)])
        udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("10.9.0.1"))
        udp.sendto(marked(1), ("239.1.1.1", 5000))
        send("239.1.1.2:5000", [marked(1)], source="127.0.0.2")
        send("127.0.0.1:5001", [marked(1)])
        send("10.9.0.1:5001", [marked(2)])
    with ff.scan(tmp_path) as source:
        assert Received(source).lost() == [2]
        assert named(source.stats()["feeds"]) == running.stats()["feeds"]
        assert [line["datagrams"] for feed in source.stats()["feeds"] for line in feed["lines"]] == [
            2,
            1,
            1,
            2,
        ]
    assert {(d.source[0], d.destination[0]) for d in ff.datagrams(tmp_path)} == {
        ("127.0.0.1", "239.1.1.1"),
        ("10.9.0.1", "239.1.1.1"),
        ("127.0.0.2", "239.1.1.2"),
        ("127.0.0.1", "127.0.0.1"),
        ("127.0.0.1", "10.9.0.1"),
    }
    assert Received(ff.scan(tmp_path, feeds="239.1.1.1:5000@one")).marks == [1]

    plain = tmp_path / "plain.pcap"
    with open_capture(tmp_path) as reader:
        write_capture(reader, plain)
    with pytest.warns(ff.FeedWarning, match="both are read as line A"):
        assert Received(ff.scan(plain, feeds=feeds[0])).marks == [1, 3]
    with pytest.raises(ff.FeedError, match="does not tell"):
        ff.scan(plain, feeds=feeds[0].split(","))
    with pytest.warns(ff.FeedWarning, match="mixed with other captures"):
        ff.scan(tmp_path).close()


def test_each_run_in_a_folder_has_its_own_feeds_and_state(tmp_path):
    a, b = local_feed(), local_feed()
    with in_process(a, tmp_path):
        send(a, [marked(1), marked(3)])
    with in_process(f"{a},{b}", tmp_path):
        send(a, [marked(1, 11)])
        send(b, [marked(1, 11), marked(2, 12)])
    with ff.scan(tmp_path) as source:
        got, stats = Received(source), source.stats()
    assert got["szse.index"][["index", "last"]].tolist() == [(0, 1), (1, 3), (0, 11), (1, 12)]
    assert got.lost() == [2] and stats["packets"] == 5 and stats["decoded"] == {"szse.index": 4}
    assert [feed["feed"] for feed in stats["feeds"]] == [a, f"{a},{b}"]
    with ff.scan(tmp_path) as source:
        known = []
        source.tap(lambda reader, feeds: known.extend(feeds) or reader)
        assert Received(source).marks == got.marks
        assert known == [*parse_feeds(a), *parse_feeds(f"{a},{b}")]
    second = int(got["szse.index"]["ts_recv"][2])
    assert Received(ff.scan(tmp_path, start=second)).marks == [11, 12]
    assert Received(ff.scan(tmp_path, end=second)).marks == [1, 3]


def test_files_rotate_by_age_and_keep_their_order_against_their_times(tmp_path):
    feed = local_feed()
    with in_process(feed, tmp_path, rotate_s=0.1) as running:
        send(feed, [marked(1)])
        wait_until(lambda: running.stats()["recorder"]["recorded"])
        wait_until(lambda: not send(feed, [marked(2)]) and running.stats()["recorder"]["files"] == 2)
    first, second = sorted(tmp_path.iterdir())[:2]
    before = payloads(first), payloads(second)
    second.write_bytes(second.read_bytes().replace(b'"part": 2', b'"part": 0'))
    assert payloads([first, second]) == before[1] + before[0]


def test_a_killed_handler_leaves_all_but_the_last_second(tmp_path):
    feed, sent = local_feed(), [marked(seq) for seq in range(1, 101)]
    with recorder(feed, tmp_path) as running:
        send(feed, sent)
        time.sleep(1)  # the promise itself
        running.process.send_signal(signal.SIGKILL)
        running.process.wait()
    assert payloads(tmp_path) == sent
    assert len(tshark(*tmp_path.glob("*.pcapng"), "udp.length")) == 100


def test_a_full_disk_is_reported_and_recording_resumes(tmp_path, ipc_url):
    feed, sent = local_feed(), [marked(seq) for seq in range(1, 201)]
    with handler(feed, ipc_url, "--record", tmp_path) as running, ff.subscribe(ipc_url) as source:
        unlimited = resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (3001, unlimited[1]))
        send(feed, sent[:100])
        wait_until(lambda: len(os.listdir(tmp_path)) > 3)  # a limit on size alone is got round
        resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (100, unlimited[1]))
        send(feed, sent[100:])
        got = Received().take(source, lambda got: got.total("stalled") and got.record_count == 200)
        resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, unlimited)
        got.take(source, lambda got: got.total("resumed", "recorder"))
        assert running.stop()["recorder"]["unrecorded"] == 0
    assert payloads(tmp_path) == sent


def test_a_disk_that_stays_full_does_not_hold_up_the_stop(tmp_path):
    feed, disk, copy = local_feed(), tmp_path / "disk", tmp_path / "copy"
    disk.mkdir()
    script = (
        f"mount -t tmpfs -o size=8k none {disk} || exit; "
        f'"$@" & trap "kill $!" TERM; wait; wait; cp -r {disk} {copy}'
    )
    sent = [marked(seq) for seq in range(1, 151)]
    with recorder(feed, disk, program=["unshare", "-rm", "sh", "-c", script, "sh", *FPGAFEED]) as running:
        try:
            send(feed, sent)
            wait_until(lambda: "the disk is full" in running.process.stderr.readline())
        finally:
            summary = running.stop()
    kept = payloads(copy)
    assert 0 < len(kept) < 150 and kept == sent[: len(kept)] and summary["feeds"][0]["messages"] == 150
    assert (summary["recorder"]["recorded"], summary["recorder"]["unrecorded"]) == (
        len(kept),
        150 - len(kept),
    )
    assert len(tshark(*copy.iterdir(), "udp.length")) == len(kept)


@pytest.mark.parametrize("recovers", [True, False])
def test_a_slow_disk_loses_exactly_what_the_events_say(tmp_path, monkeypatch, recovers):
    feed, answers, write, events = local_feed(), threading.Event(), os.write, []
    sent = [seq.to_bytes(4) * 5000 for seq in range(1, 141)]

    def seen(kind):
        rows = running.take_events()[["layer", "kind", "first", "last", "count"]].tolist()
        events.extend(row[1:] for row in rows if row[0] == b"recorder")
        return [event[1:] for event in events if event[0] == kind]

    def deliver(numbers):
        for number in numbers:
            send(feed, [sent[number - 1]])
            wait_until(lambda n=number: running.stats()["feeds"][0]["lines"][0]["datagrams"] == n)

    monkeypatch.setattr(recording, "SPOOL_BYTES", 2**20)
    monkeypatch.setattr(recording, "LAST_WRITES_S", 2 if recovers else 0.1)
    with ExitStack() as cleanup:
        cleanup.callback(answers.set)
        running = cleanup.enter_context(in_process(feed, tmp_path))
        monkeypatch.setattr(os, "write", lambda *arguments: answers.wait() and write(*arguments))
        deliver(range(1, 101))
        wait_until(lambda: seen(b"stalled"))
        if recovers:
            answers.set()
            wait_until(lambda: seen(b"resumed"))
            deliver(range(101, 141))
    losses = seen(b"unrecorded")
    assert running.stats()["recorder"]["unrecorded"] == sum(count for *_, count in losses)
    if recovers:
        lost = {number for first, last, _ in losses for number in range(first, last + 1)}
        assert lost and payloads(tmp_path) == [p for number, p in enumerate(sent, 1) if number not in lost]
    else:
        assert sum(count for *_, count in losses) == 100


def test_a_bad_folder_or_rotation_is_refused_at_the_start(tmp_path):
    (tmp_path / "file").touch()
    run = ["run", "--listen", local_feed(), "--record"]
    assert "it is not a folder" in fpgafeed(*run, tmp_path / "file", status=2).stderr
    assert "rotate_mib is 0" in fpgafeed(*run, tmp_path, "--rotate-mib", 0, status=2).stderr


def test_version_1_is_read_and_the_caller_overrides_it():
    got = Received(ff.scan(SAMPLE))
    assert (got.marks, got.lost()) == ([1, 2, 3, 5], [4])
    assert Received(ff.scan(SAMPLE, feeds="127.0.0.1:31001")).lost() == [3, 4]
    by_default = CaptureSource(SAMPLE, Selection(), Settings(), None, None, None, ["reorder_ms"])
    assert Received(by_default).lost() == [3, 4]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"version": 1', b'"version": 3', "format version 3.*upgrade"),
        (b'"part": 1', b'"part":{}', "no valid 'part'"),
        (b'"run":', b'"run";', "Expecting"),
        (b'["127.0.', b'["\\u001b', "bad feed"),
        (b'"auto"', b"[1, 2]", "unknown seq_scope"),
        (b"reorder_ms", b"reorder_xs", "unknown option"),
    ],
)
def test_a_bad_manifest_is_refused_by_name(tmp_path, old, new, cause):
    (tmp_path / "bad.pcapng").write_bytes(SAMPLE.read_bytes().replace(old, new, 1))
    with pytest.raises(ff.FeedError, match=f"bad.pcapng: .*{cause}") as raised:
        ff.read(tmp_path)
    assert "\x1b" not in str(raised.value)


def test_the_header_holds_the_most_feeds_there_can_be(tmp_path):
    line = "255.255.255.254@239.255.255.255:{}@fifteen_letters"
    feeds = parse_feeds(f"{line.format(60000 + n)},{line.format(61000 + n)}" for n in range(256))
    (tmp_path / "wide.pcapng").write_bytes(Manifest("run", 1, feeds, {}).file_header())
    with ff.scan(tmp_path) as source:
        assert len(source.stats()["feeds"]) == 256


def test_runs_that_share_a_kind_of_event_add_up(tmp_path):
    feed = local_feed()
    for _ in range(2):
        with in_process(feed, tmp_path, recover=False):
            send(feed, [marked(1), marked(3)])
    with ff.scan(tmp_path) as source:
        assert Received(source).lost() == [2, 2]
        assert source.stats()["events"] == [{"layer": "feed", "kind": "gap", "events": 2, "count": 2}]
