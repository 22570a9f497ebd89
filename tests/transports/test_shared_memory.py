"""What only shared memory has: laps, files, permissions and sleeping readers."""

import grp
import gzip
import mmap
import os
import socket
import struct
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.transports.shared_memory import paths_of
from support.live import handler, local_feed, send, started
from support.process import FPGAFEED, fpgafeed, wait_until
from support.shared import ROOT
from support.wire import Received, marked

# Publishes numbered ticks, every word of which holds the number, as fast as memory allows.
FLOOD = """
import sys
from contextlib import ExitStack
import numpy as np
from _fpgafeed.receive import SocketReceiver
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.load import Automatic
from fpgafeed.transports import room
from fpgafeed.transports.shared_memory import SharedMemory
from fpgafeed.transports.links import Publishing
from fpgafeed.handler.process import open_publisher

room.OPENING_TICKS = 6000  # about 1 MiB
size = SharedMemory(1 if sys.argv[3] == "1" else Automatic(1))
with ExitStack() as cleanup:
    selection = Selection(("tick",))
    publisher = open_publisher(Publishing((sys.argv[1],), size), selection, cleanup)
    pipeline = build_pipeline(publisher, selection, Settings())
    loop = SocketReceiver(pipeline, {}, False)
    for _ in range(20_000):
        loop.receive(1_000_000)
        if publisher.consumers():  # it has read its welcome, which the flood would overwrite
            break
    words = np.empty((20_000, DTYPES["tick"].itemsize // 8), np.int64)
    for first in range(0, int(sys.argv[2]), len(words)):
        words[:] = np.arange(first, first + len(words))[:, None]
        publisher.forward("tick", words.view(DTYPES["tick"]).ravel())
    loop.catch_up()
    publisher.say_goodbye()
"""


@pytest.mark.parametrize("version", [1, 2])
def test_a_reader_that_is_lapped_again_and_again_sees_no_torn_record_and_counts_exactly(shm_url, version):
    total, expected, laps, received = 12_000_000, 0, 0, 0
    with (
        started("-c", FLOOD, shm_url, total, version, program=[sys.executable]),
        ff.subscribe(shm_url) as source,
    ):
        holes = {}
        for batch in source:
            if batch.type == "event":
                if b"stopped" in batch.records["kind"]:
                    break
                for kind, first, last in batch.records[["kind", "first", "last"]].tolist():
                    assert kind == b"gap"
                    holes[first], laps = last + 1, laps + 1
                continue
            words = batch.records.view(np.int64).reshape(len(batch), -1)
            assert (words == words[:, :1]).all()
            for run in np.split(words[:, 0], np.flatnonzero(np.diff(words[:, 0]) != 1) + 1):
                while expected in holes:
                    expected = holes.pop(expected)
                assert run[0] == expected
                expected, received = run[-1] + 1, received + len(run)
    assert holes.pop(expected, expected) == total and not holes
    assert laps > 5 and received > 10_000


def test_beside_zeromq_both_carry_the_same(shm_url, ipc_url):
    feed = local_feed()
    with ExitStack() as cleanup:
        cleanup.enter_context(handler(feed, ipc_url, "--publish", shm_url))
        sources = [cleanup.enter_context(ff.subscribe(url)) for url in (shm_url, shm_url, ipc_url)]
        send(feed, [marked(n) for n in range(1, 300) if n != 7])
        all_got = [Received().take(source, lambda got: got.record_count == 298) for source in sources]
    assert len({got["szse.index"].tobytes() + got["event"].tobytes() for got in all_got}) == 1
    assert all_got[0].lost() == [7]


def test_the_files_are_private_outlive_readers_and_go_with_the_handler(shm_url):
    paths = paths_of(shm_url)
    with handler(local_feed(), shm_url) as running:
        ff.subscribe(shm_url).close()
        assert [path.stat().st_mode & 0o777 for path in paths] == [0o600, 0o600]
        second = fpgafeed("run", "--listen", local_feed(), "--publish", shm_url, status=2)
        assert "it is in use" in second.stderr
        ff.subscribe(shm_url).close()
        running.stop()
    assert not any(path.exists() for path in paths)


def test_a_named_group_may_read_the_ring_but_not_write_it(shm_url):
    group = grp.getgrgid(os.getegid() or 1)
    with handler(local_feed(), shm_url, "--shm-group", group.gr_name), ff.subscribe(shm_url):
        found = [(path.stat().st_mode & 0o777, path.stat().st_gid) for path in paths_of(shm_url)]
    assert found == [(0o640, group.gr_gid), (0o660, group.gr_gid)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--publish", "shm://a/b"], "shm://NAME"),
        (["--shm-group", "no such group"], "getent group"),
        (["--shm-mib", 0], "from 1 to"),
    ],
)
def test_mistakes_are_refused_with_the_fix(shm_url, arguments, message):
    assert (
        message
        in fpgafeed("run", "--listen", local_feed(), "--publish", shm_url, *arguments, status=2).stderr
    )
    assert not paths_of(shm_url)[0].exists()


def test_another_file_at_the_name_is_kept(shm_url):
    path, _ = paths_of(shm_url)
    path.write_text("precious")
    assert (
        "some other file" in fpgafeed("run", "--listen", local_feed(), "--publish", shm_url, status=2).stderr
    )
    with pytest.raises(ff.FeedError, match="no ring of ours"):
        ff.subscribe(shm_url)
    assert path.read_text() == "precious"
    path.write_bytes(struct.pack("<4sIq", b"FFSH", 3, 0))
    with pytest.raises(ff.FeedError, match=r"version 3.*upgrade"):
        ff.subscribe(shm_url)


def test_a_dev_shm_too_small_for_the_least_rings_is_an_error_and_not_a_crash():
    small = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=2M none /dev/shm && exec "$@"', "sh"]
    command = [*small, *FPGAFEED, "run", "--listen", local_feed(), "--publish", "shm://feed"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "needs 5 MiB, and /dev/shm has 2 MiB free" in done.stderr


def test_an_idle_reader_sleeps_and_is_woken(shm_url):
    with handler(local_feed(), shm_url), ff.subscribe(shm_url) as source:
        with paths_of(shm_url)[0].open("rb") as ring:
            wait_until(lambda: source.poll(0.01) or os.pread(ring.fileno(), 1, 264) == b"\1")
        before = time.thread_time()
        assert source.poll(0.5) is None
        assert time.thread_time() - before < 0.05


def test_a_damaged_ring_is_reported_and_the_reader_goes_on(shm_url):
    feed = local_feed()
    with (
        handler(feed, shm_url, "--types", "szse.index"),
        ff.subscribe(shm_url) as source,
        ff.subscribe(shm_url) as witness,
    ):
        send(feed, [marked(1)])
        Received().take(witness, lambda got: got.record_count)
        with paths_of(shm_url)[0].open("r+b") as file, mmap.mmap(file.fileno(), 0) as ring:
            at = ring.find(b"szse.index".ljust(32, b"\0") + b"FFED")
            ring[at + 56 : at + 64] = b"\xff" * 8
        got = Received().take(source, lambda got: got.total("gap"))
        send(feed, [marked(2)])
        got.take(source, lambda got: got.record_count)
    assert (got.marks, got.total("malformed"), got.lost("consumer")) == ([2], 1, [0])


def sample(version):
    if version == 1:  # only the start of a ring of 1 MiB was kept
        return (ROOT / "tests/samples/ring-v1.bin").read_bytes().ljust(4096 + 2**20 + 65536, b"\0")
    return gzip.decompress((ROOT / f"tests/samples/ring-v{version}.bin.gz").read_bytes())


@pytest.mark.parametrize("version", [1, 2])
def test_the_sample_of_each_version_is_read(shm_url, version):
    """A handler of that release is stood in for by writing its file again."""
    assert struct.unpack_from("<4sI", sample(version)) == (b"FFSH", version)
    with handler(local_feed(), shm_url, "--shm-mib", 1) as running, ff.subscribe(shm_url) as source:
        running.process.kill()
        running.process.wait()
        ring_path, requests_path = paths_of(shm_url)
        ring_path.unlink()
        ring_path.write_bytes(sample(version))
        requests_path.unlink()
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as requests:
            requests.bind(str(requests_path))
            got = Received().take(source, lambda got: got.record_count == 3)
    assert got.marks == [1, 2, 3]


def rings_by_the_manual(file):
    """Each topic's (serial, frame topic, count), read as the manual says and with none of our code."""
    rings = {}
    for row in range(4096, 4096 + 128 * struct.unpack_from("<q", file, 8)[0], 128):
        topic, at, _capacity, _flags, written = struct.unpack_from("<32sqqI12xq", file, row)
        frames, end = rings.setdefault(topic.rstrip(b"\0"), []), at + written
        while at < end:
            serial, name, count, size = struct.unpack_from("<q32s24xII", file, at)
            frames.append((serial, name.rstrip(b"\0"), count))
            at += -(-(8 + 64 + count * size) // 64) * 64
    return rings


def test_the_file_is_as_the_manual_describes_it(shm_url):
    feed = local_feed()
    with (
        handler(feed, shm_url, "--types", "szse.index,szse.stock") as running,
        ff.subscribe(shm_url) as source,
    ):
        send(feed, [marked(1), marked(2, name="szse.stock"), marked(3)])
        Received().take(source, lambda got: got.record_count == 3)
        with paths_of(shm_url)[0].open("rb") as opened:
            running.stop()
            file = opened.read()
    rings = rings_by_the_manual(file)
    serials = sorted(serial for frames in rings.values() for serial, _, _ in frames)
    assert serials == list(range(struct.unpack_from("<q", file, 128)[0]))
    assert all(name.startswith(topic) for topic, frames in rings.items() for _, name, _ in frames)
    assert [sum(count for *_, count in rings[name]) for name in (b"szse.index", b"szse.stock")] == [2, 1]


@pytest.mark.parametrize(("at", "value"), [(8, 10**6), (8, 1), (4128, 0), (4136, 2**40), (4136, 0)])
def test_a_damaged_list_of_rings_is_refused(shm_url, at, value):
    file = bytearray(sample(2))
    struct.pack_into("<q", file, at, value)
    paths_of(shm_url)[0].write_bytes(file)
    with pytest.raises(ff.FeedError, match="damaged"):
        ff.subscribe(shm_url)


def test_a_size_that_is_given_is_one_ring_of_version_1(shm_url):
    with handler(local_feed(), shm_url, "--shm-mib", 1), ff.subscribe(shm_url):
        file = paths_of(shm_url)[0].read_bytes()
    assert (file[:128], len(file)) == (sample(1)[:128], len(sample(1)))
    assert file[4096:].startswith(b"~") and struct.unpack_from("<q", file, 128)[0] >= 64
