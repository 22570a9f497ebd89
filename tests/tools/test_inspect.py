import json
import random
from collections import Counter

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.analysis import MAX_NAMES, NameCounts
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.inspection.page import render
from fpgafeed.tools.inspection.report import inspect
from support import captures, wire
from support.process import fpgafeed
from support.shared import ROOT, shared_path
from support.wire import MS, OPEN_NS, SZSE, field, marked, message, order_body

A, B = "239.255.0.1:31001", "239.255.0.2:31001"


def report_on(path, feeds=None, start=None, end=None, **options):
    report, stopped = inspect([str(path)], Settings(**options), feeds, start, end)
    assert stopped is None
    page = render(report)
    assert all(len(line) <= 80 and line.isprintable() for line in page.split("\n")), page
    return json.loads(json.dumps(report)) | {"page": " ".join(page.split())}


@pytest.fixture
def look(tmp_path):
    """Inspect payloads, or (ns after the open, payload, line)."""

    def look(packets, **options):
        timed = [p if isinstance(p, tuple) else (at * 1000, p, A) for at, p in enumerate(packets)]
        frames = [(OPEN_NS + ns, captures.frame(data, group=to.split(":")[0])) for ns, data, to in timed]
        path = tmp_path / "made.pcap"
        path.write_bytes(captures.pcap(sorted(frames, key=lambda frame: frame[0])))
        return report_on(path, **options)

    return look


def totals(report):
    return {layer: (gaps["missing"], gaps["filled"], gaps["lost"]) for layer, gaps in report["gaps"].items()}


@pytest.mark.parametrize(
    ("name", "symbol", "types"),
    [
        ("szse-000001-20170103", "000001.SZ", {"szse.order": 23831, "szse.trade": 18202, "szse.stock": 4687}),
        ("sse-600519-20230201", "600519.SH", {"sse.order": 54735, "sse.trade": 27135, "sse.stock": 5109}),
    ],
)
def test_a_real_day_is_sparse_and_silent_at_times_but_has_no_loss(name, symbol, types):
    path = shared_path(f"data/gmd/{name}.pcap.gz")
    report = report_on(path)
    times = [datagram.ts_ns for datagram in ff.datagrams(path)]
    assert report["types"] == types and report["symbols"]["busiest"] == {symbol: len(times)}
    assert (report["time"]["first_ns"], report["time"]["last_ns"]) == (min(times), max(times))
    assert sum(report["time"]["timeline"]["records"]) == len(times)
    for peak, width in (("peak_1ms", MS), ("peak_1s", 1000 * MS)):
        [(number, count)] = Counter(time // width for time in times).most_common(1)
        assert report["time"][peak] == {"records": count, "start_ns": number * width}
    assert not report["loss"] and {"silence", "sparse"} <= {event["kind"] for event in report["events"]}
    assert report["feeds"][0]["seq_scope_fit"]["fits"] == ["topic", "group"]
    assert "cannot tell them apart" in report["page"]
    assert report["findings"]["level_order"]["as_assumed"]
    assert False not in [finding["as_assumed"] for finding in report["findings"].values()]


def test_random_snapshots_contradict_the_layout():
    findings = report_on(shared_path("data/gmd/every-type.pcap"))["findings"]
    differing = [point for point, finding in findings.items() if finding["as_assumed"] is False]
    assert differing == ["level_order", "sse_scales", "sse_date"]


@pytest.mark.parametrize("scope", ["topic", "group", "message", "none"])
def test_the_scope_is_found_despite_loss_and_advised_if_it_is_not_the_default(look, scope):
    chance = random.Random(1)
    sent = wire.numbered_by(scope, chance.choices(wire.MARKED_TYPES, k=600))
    report = look([payload for payload in sent if chance.random() > 0.02])
    assert report["feeds"][0]["seq_scope_fit"]["fits"] == [scope]
    assert (f"Set --seq-scope {scope}" in report["page"]) == (scope != "topic")


def test_gap_lists_are_bounded_and_totals_exact(look):
    report = look([(seq * MS, marked(seq), A) for seq in range(1, 9002) if seq % 6 not in (4, 5)])
    gaps = report["gaps"]["feed"]
    assert (gaps["gaps"], gaps["lost"], len(gaps["listed"])) == (1500, 3000, 1000)
    assert [(gap["first"], gap["last"]) for gap in gaps["listed"][:2]] == [(4, 5), (10, 11)]
    assert "09:30:00.031000 szse 4-5 (2)" in report["page"] and "1,495 more" in report["page"]


@pytest.mark.parametrize(("late", "lost"), [([101, 100, 102], 0), ([101, 101], 2), ([], 3)])
def test_a_gap_that_is_filled_later_is_no_loss(look, late, lost):
    seqs = [seq for seq in range(1, 120) if not 100 <= seq <= 102]
    packets = [(seq, wire.order(seq, symbol=b"00000%d" % (seq % 2)), A) for seq in seqs]
    report = look(packets + [(500 * MS, wire.order(seq), A) for seq in late])
    assert totals(report) == dict.fromkeys(["feed", "exchange"], (3, 3 - lost, lost))
    assert report["loss"] == bool(lost)
    assert ("Raise --reorder-ms" in report["page"]) == bool(late)


def test_loss_before_the_card_shows_on_the_exchange_layer_alone(look):
    report = look([wire.order(seq, seq + 2 * (seq > 99), symbol=b"%d" % (seq % 2)) for seq in range(1, 200)])
    assert totals(report) == {"exchange": (2, 0, 2)} and report["loss"]


def test_a_late_join_duplicates_and_reordering_are_no_loss(look):
    report = look([marked(seq) for seq in (5000, 5001, 5001, 5003, 5002, *range(5004, 5020))])
    [feed] = report["feeds"]
    assert (feed["reordered"], feed["lines"][0]["duplicates"], feed["lines"][0]["first_seq_no"]) == (
        1,
        1,
        5000,
    )
    assert not report["loss"] and [event["kind"] for event in report["events"]] == ["late_join"]


def test_malformed_data_is_loss(look):
    report = look([marked(1), b"junk", marked(2)])
    assert report["loss"] and "LOSS: 1 malformed" in report["page"]


def test_a_against_b(look):
    packets = [(seq * MS, marked(seq), A) for seq in range(1, 101) if seq != 50]
    packets += [(seq * MS + (100 if seq % 10 else -70), marked(seq), B) for seq in range(1, 101) if seq != 7]
    assert f"--feed {A},{B}" in look(packets)["page"]
    report = look(packets, feeds=[f"{A},{B}"])
    [feed] = report["feeds"]
    assert [(line["wins"], line["missed"]) for line in feed["lines"]] == [(90, 1), (10, 1)]
    assert [feed["a_lead_ns"][key] for key in ("messages", "min", "p50", "max")] == [98, -70, 100, 100]
    assert not report["loss"] and not report["advice"]
    assert look(packets, feeds=[f"{B},{A}"])["feeds"][0]["a_lead_ns"]["p50"] == -100


def test_groups_that_share_only_their_numbers_are_not_to_be_paired(look):
    packets = [(seq, marked(seq, symbol=to[8:11].encode()), to) for seq in range(1, 50) for to in (A, B)]
    report = look(packets)
    assert len(report["feeds"]) == 2 and not report["unpaired"]
    assert look(packets, feeds=[B])["skipped"] == {"unrelated_udp": 49}
    assert "Nothing was sent to 239.1.1.1:5" in look(packets, feeds=[A, "239.1.1.1:5"])["page"]


def own(number=2, order="<", tail=b"", **fields):
    return field(0xBD15, order_body(number, order=order, **fields) + tail, order)


@pytest.mark.parametrize(
    ("point", "payload", "words"),
    [
        ("byte_order", message(SZSE, 0x0D15, 2, own(order=">"), ">"), "big-endian (1)"),
        ("ex_len", message(SZSE, 0x0D15, 2, own(), extension=b"abcd"), "4 (1)"),
        ("packing", wire.order(2) + wire.order(3), "up to 2 messages"),
        ("packing", message(SZSE, 0x0D15, 2, own() + own(3)), "several fields in 1"),
        ("field_lengths", message(SZSE, 0x0D15, 2, own(tail=bytes(8))), "szse.order 8 bytes longer"),
        ("msg_ids", message(SZSE, 0x0E01, 2, b"what"), "szse.0x0E01 (1)"),
        ("text_padding", wire.order(2, symbol=b"000001  "), "spaces (1)"),
    ],
)
def test_each_departure_from_the_assumed_form_is_named(look, point, payload, words):
    report = look([wire.order(1), payload])
    differing = {name: f["found"] for name, f in report["findings"].items() if f["as_assumed"] is False}
    assert list(differing) == [point] and words in differing[point] and not report["loss"]


def test_what_precedes_the_first_known_message_is_surveyed_too(look):
    report = look([b"\x09" + message(SZSE, 0x0E01, 1, b"what")[1:], marked(2)])
    assert report["wire"]["versions"] == {"1": 1, "9": 1}
    assert report["findings"]["first_seq_no"] == {"found": "1", "as_assumed": True}


def test_delay_percentiles(look):
    delay = look([(seq * 1000, wire.order(seq), A) for seq in range(1, 1001)])["delay_ns"]["szse.order"]
    assert (delay["min"], delay["max"], delay["clock_step"]) == (1000, MS, MS)
    assert [delay["p50"], delay["p99"]] == pytest.approx([500_000, 990_000], rel=0.01)
    assert "Check the capture host's clock" in look([(-MS, wire.order(1), A)])["page"]


def test_a_time_range_and_hostile_text(look):
    packets = [(seq * 1000 * MS, marked(seq, symbol=b"\x1b[2J\n\xff"), A) for seq in range(1, 10)]
    report = look(packets, start="09:30:03", end="09:30:06")
    assert (report["records"], report["skipped"], report["loss"]) == (3, {"outside_time_range": 6}, False)
    assert "\\x1b[2J" in report["page"]


def test_symbols_past_the_limit_are_counted_together():
    names = NameCounts()
    names.add(np.arange(MAX_NAMES + 5).astype("S8"))
    assert (len(names.counts()), names.overflow) == (MAX_NAMES, 5)


def test_the_command_and_its_exit_status(tmp_path):
    samples = ROOT / "pcaps"
    assert "no loss found" in fpgafeed("inspect", samples / "ab.pcap", "--feed", f"{A},{B}").stdout
    with (samples / "lossy.pcap").open("rb") as capture:
        assert json.loads(fpgafeed("inspect", "-", "--json", stdin=capture, status=1).stdout)["loss"]
    other = wire.write_pcap(tmp_path / "other.pcap", [b"no market data"])
    assert "no GMD" in fpgafeed("inspect", other, status=2).stderr


def test_damage_midway_still_gives_the_report_so_far(tmp_path):
    damaged = tmp_path / "damaged.pcap"
    damaged.write_bytes((ROOT / "pcaps/clean.pcap").read_bytes() + b"\xff" * 64)
    done = fpgafeed("inspect", damaged, status=2)
    assert "in the part that was read" in done.stdout and "damaged.pcap" in done.stderr
