"""Several files as one stream, pipes, and time ranges."""

import os
import random
import struct
import subprocess
import sys
import zlib
from datetime import UTC, datetime

import numpy as np
import pytest
import zstandard

from _fpgafeed.capture import read_tuples
from fpgafeed import FeedError, FeedWarning
from fpgafeed.formats.capture import datagrams, open_capture
from fpgafeed.market.timerange import TimeRange
from support.captures import OPEN_NS, block, drained, frame, payloads, pcap, pcapng, record

SECOND = 10**9


def write(path, times, label=b""):
    path.write_bytes(pcap([(ts_ns, frame(b"%s%d" % (label, ts_ns))) for ts_ns in times]))
    return path


@pytest.mark.parametrize("seed", range(4))
def test_overlapping_files_merge_in_time_order(tmp_path, seed):
    rng = random.Random(seed)
    expected = []
    for name in range(6):
        start = OPEN_NS + rng.randrange(20_000)
        times = sorted(start + rng.randrange(9000) for _ in range(rng.choice([0, 1, 900, 7000])))
        write(tmp_path / str(name), times, b"%d:" % name)
        expected += [(ts_ns, times[0], b"%d:%d" % (name, ts_ns)) for ts_ns in times]
    assert payloads(tmp_path) == [payload for _, _, payload in sorted(expected)]
    reader = drained(list(tmp_path.iterdir()))
    assert reader.packets == len(expected)
    assert reader.bytes_read == reader.total_bytes == sum(file.stat().st_size for file in tmp_path.iterdir())


def test_rotated_files_are_opened_one_at_a_time(tmp_path):
    for n in range(1500):
        write(tmp_path / f"ring{(n + 700) % 1500}", [OPEN_NS + 2 * n, OPEN_NS + 2 * n + 1])
    before = len(os.listdir("/proc/self/fd"))
    times = []
    for datagram in datagrams(tmp_path):
        times.append(datagram.ts_ns - OPEN_NS)
        assert len(os.listdir("/proc/self/fd")) <= before + 2
    assert times == list(range(3000))


def test_files_that_start_together_go_in_natural_order(tmp_path):
    for n in (10, 2, 1):
        write(tmp_path / f"feed.pcap{n}", [5], b"%d:" % n)
    assert payloads(tmp_path) == [b"1:5", b"2:5", b"10:5"]


def test_too_many_overlapping_files(tmp_path):
    for n in range(257):
        write(tmp_path / str(n), [n, 1000])
    with pytest.raises(FeedError, match="overlaps 256 other captures"):
        payloads(tmp_path)


def test_a_folder_passes_over_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("notes")
    (tmp_path / "next.pcap").touch()
    with pytest.raises(FeedError, match="holds no pcap"):
        open_capture(tmp_path)
    write(tmp_path / "day", [1])
    with pytest.warns(FeedWarning, match=r"next\.pcap, notes\.txt"):
        assert payloads(tmp_path) == [b"1"]


def test_a_folder_goes_on_past_a_cut_file(tmp_path):
    cut = write(tmp_path / "a", [1, 2])
    cut.write_bytes(cut.read_bytes()[:-1])
    write(tmp_path / "b", [3])
    with pytest.warns(FeedWarning, match="a is cut short"):
        assert payloads(tmp_path) == [b"1", b"3"]


def test_a_closed_reader_refuses_to_read(tmp_path):
    with pytest.raises(ValueError, match="closed"):
        read_tuples(drained(write(tmp_path / "a", [1])))


@pytest.mark.parametrize("compression", ["none", "gzip", "zstd"])
def test_a_pipe_yields_packets_as_they_come(compression):
    deflate, zstd = zlib.compressobj(wbits=31), zstandard.ZstdCompressor().compressobj()
    encode = {
        "none": bytes,
        "gzip": lambda data: deflate.compress(data) + deflate.flush(zlib.Z_SYNC_FLUSH),
        "zstd": lambda data: zstd.compress(data) + zstd.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK),
    }[compression]
    script = "from fpgafeed.formats.capture import datagrams\nfor d in datagrams('-'): print(d.ts_ns)"
    command = [sys.executable, "-uWignore", "-c", script]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
        child.stdin.write(encode(pcap([])))
        for n in range(3):
            child.stdin.write(encode(record(n, frame(b"data"))))
            assert int(child.stdout.readline()) == n
    assert child.returncode == 0


def test_a_named_pipe_merges_with_a_file(tmp_path):
    output, feed = os.pipe()
    os.write(feed, write(tmp_path / "a", [2, 4]).read_bytes())
    os.close(feed)
    paths = [write(tmp_path / "b", [1, 3]), f"/dev/fd/{output}"]
    assert open_capture(paths).total_bytes is None
    assert payloads(paths) == [b"1", b"2", b"3", b"4"]
    os.close(output)


@pytest.mark.parametrize(
    ("given", "after_open_ns"),
    [
        ("09:30", 0),
        ("9:30:02.5", 2_500_000_000),
        ("00:00", -34_200 * SECOND),
        ("2024-01-02", -34_200 * SECOND),
        ("2024-01-02 09:30:00.000000001", 1),
        ("2024-01-02T01:30:01.5Z", 1_500_000_000),
        (datetime(2024, 1, 2, 9, 30, 0, 1), 1000),
        (datetime(2024, 1, 2, 1, 30, tzinfo=UTC), 0),
        (np.int64(OPEN_NS + 1), 1),
        (str(OPEN_NS + 1), 1),
    ],
)
def test_forms_of_time(given, after_open_ns):
    still_yesterday_in_utc = OPEN_NS - 7200 * SECOND
    assert TimeRange(given).resolve(still_yesterday_in_utc)[0] == OPEN_NS + after_open_ns


@pytest.mark.parametrize(
    "bounds", [("25:00",), ("noon",), (1.5,), (True,), ("",), ("10:00", "09:00"), (2, 1)]
)
def test_bad_times(bounds):
    with pytest.raises(FeedError, match="start"):
        TimeRange(*bounds)


def test_the_start_is_inclusive_and_the_end_exclusive(tmp_path):
    for name, seconds in enumerate([(0, 1, 2), (3, 4, 2), (5, 6)]):
        write(tmp_path / str(name), [OPEN_NS + n * SECOND for n in seconds])
    bounds = {"start": "09:30:01", "end": "09:30:04"}
    assert [(d.ts_ns - OPEN_NS) // SECOND for d in datagrams(tmp_path, **bounds)] == [1, 2, 3, 2]
    assert drained(tmp_path, **bounds).skipped == {"outside_time_range": 2}


def test_a_range_skips_and_counts_packets_without_a_time(tmp_path):
    simple = block(3, struct.pack("<I", 46) + frame(b"data"))
    (tmp_path / "a").write_bytes(pcapng([(OPEN_NS, frame(b"timed"))]) + simple)
    assert payloads(tmp_path, end="10:00") == [b"timed"]
    assert drained(tmp_path, end="10:00").skipped == {"no_timestamp": 1}
