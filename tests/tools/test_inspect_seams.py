"""`inspect` on what the other commands write: recordings, exports and merged captures."""

import json
import struct
import subprocess

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.tools.inspection.activity import Timeline
from support import captures, wire
from support.process import fpgafeed
from support.shared import ROOT
from support.wire import MS, OPEN_NS, marked

A, B = "239.255.0.1:31001", "239.255.0.2:31001"
CLEAN, LOSSY = ROOT / "pcaps/clean.pcap", ROOT / "pcaps/lossy.pcap"


def inspected(*arguments, status=0):
    return json.loads(fpgafeed("inspect", *arguments, "--json", status=status).stdout)


def record(folder, run, feed, packets, **settings):
    """A run's file, from (ms after the open, side, payload)."""
    data = Manifest(run, 1, parse_feeds(feed), settings).file_header()
    for ms, side, payload in sorted(packets):
        frame = captures.frame(payload, group=feed.split(",")[side].split(":")[0])
        body = struct.pack("<5I", side, *divmod(OPEN_NS + ms * MS, 2**32), len(frame), len(frame))
        body += frame + bytes(-len(frame) % 4)
        length = struct.pack("<I", len(body) + 12)
        data += struct.pack("<I", 6) + length + body + length
    (folder / f"{run}.pcapng").write_bytes(data)


def test_each_run_is_judged_by_its_own_settings(tmp_path):
    def lagging(at):
        return [(at + n + 100 * side, side, marked(n, at + n)) for n in range(1, 50) for side in (0, 1)]

    record(tmp_path, "first", f"{A},{B}", lagging(0), reorder_ms=500)
    report = inspected(tmp_path)
    assert report["settings"]["reorder_ms"] == 500 and not report["advice"]
    record(tmp_path, "second", f"{A},{B}", lagging(1000), reorder_ms=50)
    report = inspected(tmp_path)
    assert [feed["settings"]["reorder_ms"] for feed in report["feeds"]] == [500, 50]
    assert "Set --reorder-ms" in " ".join(report["advice"])
    assert not inspected(tmp_path, "--reorder-ms", 200)["advice"]


def test_a_later_run_does_not_fill_the_gap_of_an_earlier_one(tmp_path):
    numbers = enumerate([*range(1, 100), *range(101, 110)], 1)
    record(tmp_path, "first", A, [(n, 0, wire.order(n, k)) for n, k in numbers], exchange_seq="dense")
    # Tick 100 stands later in the second run than the gap did in the first.
    payloads = [*map(marked, range(1, 201)), *(wire.order(200 + k, k) for k in range(1, 200))]
    record(tmp_path, "second", A, [(1000 + n, 0, payload) for n, payload in enumerate(payloads)])
    assert inspected(tmp_path, status=1)["gaps"]["exchange"]["lost"] == 1


def test_a_capture_that_holds_every_packet_twice_keeps_its_scope(tmp_path):
    twice = [(one.ts_ns, captures.frame(one.payload)) for one in ff.datagrams(CLEAN) for _ in range(2)]
    (tmp_path / "twice.pcap").write_bytes(captures.pcap(twice))
    report = inspected(tmp_path / "twice.pcap")
    [feed] = report["feeds"]
    assert feed["lines"][0]["duplicates"] == feed["messages"]
    assert feed["seq_scope_fit"]["fits"] == ["topic"] and not report["advice"]


def test_the_gap_before_one_corrupt_tick_number_is_no_loss(tmp_path):
    numbers = [*range(1, 100), 50_000, *range(100, 200)]
    packets = [(100 * n, 0, wire.order(n, k, symbol=b"%d" % (n % 2))) for n, k in enumerate(numbers, 1)]
    record(tmp_path, "run", A, packets, exchange_seq="dense")
    gaps = inspected(tmp_path)["gaps"]["exchange"]
    assert (gaps["missing"], gaps["lost"]) == (49_900, 0)


def test_an_export_without_its_events_says_so(tmp_path):
    fpgafeed("convert", LOSSY, tmp_path)
    assert "whole export" in inspected(tmp_path / "szse.order.parquet")["advice"][0]
    assert not inspected(tmp_path, status=1)["advice"]


@pytest.mark.parametrize(
    ("choice", "fix"), [({"start": "23:00"}, "check the time range"), ({"feeds": B}, "when none is named")]
)
def test_an_empty_choice_is_blamed_on_the_choice(tmp_path, choice, fix):
    path = tmp_path / "\x1b[2J.pcap"
    path.write_bytes(CLEAN.read_bytes())
    with pytest.raises(ff.FeedError, match=fix) as raised:
        ff.read(path, **choice)
    assert str(raised.value).isprintable()


def test_an_empty_part_of_an_export_does_not_pass_as_lossless(tmp_path):
    fpgafeed("convert", LOSSY, tmp_path)
    assert "no record to inspect" in fpgafeed("inspect", tmp_path, "--start", "23:00", status=2).stderr


def test_a_short_snap_length_is_named_when_it_leaves_nothing(tmp_path):
    subprocess.run(["editcap", "-s", "60", CLEAN, tmp_path / "short.pcap"], check=True)
    with pytest.raises(ff.FeedError, match="tcpdump -s 0"):
        ff.read(tmp_path)


@pytest.mark.parametrize(("name", "words"), [("t.csv", "is a CSV export"), ("t.parquet", "is Parquet")])
def test_an_export_given_as_a_capture_is_named(tmp_path, name, words):
    fpgafeed("convert", CLEAN, tmp_path / name, "--types", "tick")
    with pytest.raises(ff.FeedError, match=words):
        list(ff.datagrams(tmp_path / name))


def test_the_plot_keeps_every_record_as_its_bins_widen():
    timeline, times = Timeline(), OPEN_NS + np.array([0, 1, 5000, 10**9, 10**13, 10**9 + 1])
    for count in range(1, len(times) + 1):
        timeline.add(times[count - 1 : count], int(np.ptp(times[:count])))
    plot = timeline.report()
    assert plot["records"] == np.bincount((times - plot["start_ns"]) // plot["step_ns"]).tolist()
    assert 60 <= len(plot["records"]) <= 66
