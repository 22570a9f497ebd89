"""A wrong book is never served as good."""

import struct

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed import Flag
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.impairment import Impairment, impaired
from fpgafeed.tools.simulate import simulate
from support.live import handler, local_feed, send
from support.shared import shared_path
from support.ticks import add, cancel, derive, fill, ticks
from support.wire import MS, OPEN_NS, Received, Rig, order

REAL_DAYS = ["szse-000001-20170103", "sse-600519-20230201"]
BOOK = [add(1, "S", 10, 100), add(2, "B", 9, 100)]


def complaints(day):
    events = day["event"]
    return events[events["layer"] == b"book"][["kind", "counter", "detail"]].tolist()


def check_trusted_rows_are_right(rows, truth):
    fields = [
        name
        for name in truth.dtype.names
        if name not in ("ts_recv", "index", "pre_close", "upper_limit", "lower_limit", "phase")
    ]

    def keys(records):
        return zip(*([value.tobytes() for value in records[name]] for name in fields), strict=True)

    trusted = rows[rows["flags"] & Flag.UNTRUSTED == 0]
    assert set(keys(trusted)) <= set(keys(truth))
    return len(trusted)


@pytest.mark.parametrize("seed", range(5))
def test_under_seeded_faults_every_trusted_row_is_right(seed, tmp_path):
    for name, faults in (("whole", Impairment()), ("lossy", Impairment(0.0005, 0.01, 0.01, seed))):
        write_capture(impaired(simulate(ticks=8000, seed=seed), faults), tmp_path / f"{name}.pcap")
    whole, lossy = (
        ff.read(tmp_path / f"{name}.pcap", types=["book"], reorder_ms=60_000) for name in ("whole", "lossy")
    )
    assert 0 < check_trusted_rows_are_right(lossy["book"], whole["book"]) < len(lossy["book"])
    flagged = set(lossy["book"]["symbol"][lossy["book"]["flags"] != 0])
    assert flagged <= {symbol for _, symbol, _ in complaints(lossy)}


def test_a_gap_flags_the_books_of_its_channel_and_no_others():
    rig = Rig(types=["book"], exchange_seq="dense")
    rig.send(order(1, 1), order(2, 2, symbol=b"000002"), order(3, 1, channel=2012, symbol=b"000003"))
    rig.send(order(4, 4), order(5, 2, channel=2012, symbol=b"000003"), order(6, 5, symbol=b"000004")).finish()
    assert rig["book"][["symbol", "flags"]].tolist()[3:] == [
        (b"000003.SZ", 0),
        (b"000001.SZ", Flag.UNTRUSTED),
        (b"000004.SZ", Flag.UNTRUSTED),
    ]
    assert sorted(symbol for _, symbol, _ in complaints(rig)) == [b"000001.SZ", b"000002.SZ", b"000004.SZ"]


def day_payloads(name):
    return [(d.ts_ns, d.payload) for d in ff.datagrams(shared_path(f"data/gmd/{name}.pcap.gz"))]


def run_through(timed_payloads, renumber=False):
    rig = Rig(types=["book"])
    for seq, (ts_ns, payload) in enumerate(timed_payloads, 1):
        rig.pipeline.push_datagram(
            0, payload[:8] + struct.pack("<I", seq) + payload[12:] if renumber else payload, ts_ns
        )
    return rig.finish()


@pytest.mark.parametrize("name", REAL_DAYS)
def test_on_a_sparse_feed_a_lost_datagram_or_a_late_join_flags_at_once(name):
    payloads = day_payloads(name)[:12_000]
    lossy = run_through(payloads[:9000] + payloads[9001:])["book"]
    assert 0 < check_trusted_rows_are_right(lossy, run_through(payloads)["book"]) < len(lossy)
    since_ns = lossy["ts_recv"] - payloads[9001][0]
    before_any_proof = lossy[(since_ns > 0) & (since_ns < 3000 * MS)]
    assert set(before_any_proof["flags"] & Flag.UNTRUSTED) == {Flag.UNTRUSTED}
    for renumber in (False, True):
        joined_late = run_through(payloads[9000:], renumber)["book"]
        assert set(joined_late["flags"] & Flag.UNTRUSTED) == {Flag.UNTRUSTED}


def test_joining_before_the_first_tick_of_the_day_is_harmless():
    payloads = day_payloads(REAL_DAYS[1])[3:6000]
    day = run_through(payloads)
    assert day.total("late_join") == 3 and len(day["book"]) > 1000 and not day["book"]["flags"].any()


@pytest.mark.parametrize("name", REAL_DAYS)
def test_the_snapshots_reveal_a_loss_that_no_sequence_shows(name):
    payloads = day_payloads(name)[:15_000]
    whole = run_through(payloads)["book"]
    # A cancel near the top: without it the order just stays, and nothing ever names it again.
    gone = (whole["bid_qty"][1:, 1] < whole["bid_qty"][:-1, 1]) & (np.diff(whole["bid_px"][:, 1]) == 0)
    at = np.flatnonzero(gone & (np.diff(whole["num_trades"]) == 0) & (whole["phase"][1:] == b"T"))[20] + 1
    number = struct.pack("<q", whole["seq"][at])
    kept = [(ts, payload) for ts, payload in payloads if number not in (payload[16:24], payload[-8:])]
    day = run_through(kept, renumber=True)
    assert len(kept) == len(payloads) - 1 and complaints(day)[0][0] == b"untrusted"
    first_flagged = day["book"][day["book"]["flags"] != 0][0]
    assert 0 <= first_flagged["ts_event"] - whole["ts_event"][at] < 10_000 * MS


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ([cancel(7, "B", 100)], b"unknown order"),
        ([fill(7, 1, 10, 10)], b"unknown order"),
        ([cancel(2, "B", 101)], b"more was traded"),
        ([add(2, "B", 9, 1)], b"added twice"),
        ([add(3, "B", 10, 5), cancel(3, "B", 5)], b"left crossed"),
    ],
)
def test_an_impossible_tick_flags_its_own_book(bad, cause):
    other = add(50, "B", 5, 1) | {"symbol": "000002.SZ"}
    day = derive(ticks(*BOOK, *bad, add(40, "B", 8, 1), other))
    assert day["book"]["flags"].tolist() == [0, 0, Flag.UNTRUSTED, Flag.UNTRUSTED, 0]
    ((kind, symbol, detail),) = complaints(day)
    assert (kind, symbol) == (b"untrusted", b"000001.SZ") and cause in detail


def snapshots_of(rows, wrong):
    depths = rows.copy()
    depths["ask_qty"][wrong, 0] += 1
    return depths


@pytest.mark.parametrize("delay_ms", [-2500, 0, 2500])
def test_snapshots_may_lead_or_trail_the_ticks(delay_ms):
    day = ticks(*(add(n, "S", 10, 1) for n in range(1, 30)), step_ns=1000 * MS)
    depths = derive(day)["book"][3::3].copy()
    depths["ts_recv"] += delay_ms * MS
    assert complaints(derive(day, depths)) == []


@pytest.mark.timeout(20, method="thread")  # a signal would not stop a native loop
@pytest.mark.parametrize("ts_recv", [1 - 2**63, 0, 2**63 - 6000 * MS, 2**63 - 2])
def test_a_snapshot_with_a_damaged_receive_time_stalls_nothing(ts_recv):
    day = ticks(*(add(n, "S", 10, 1) for n in range(1, 30)), step_ns=1000 * MS)
    depths = derive(day)["book"][[5, 20]].copy()
    depths["ts_recv"][1], depths["ask_qty"][1, 0] = ts_recv, 999
    assert len(derive(day, depths)["book"]) == len(day)


@pytest.mark.parametrize(("wrong", "heals"), [([4], True), ([2, 3], True), ([3, 4], False)])
def test_one_odd_snapshot_takes_one_proof_and_two_in_a_row_take_two(wrong, heals):
    day = ticks(*(add(n, "S", 10, 10) for n in range(1, 60)), step_ns=1000 * MS)
    depths = snapshots_of(derive(day)["book"][::10], wrong)
    depths["ts_event"] += MS  # a state from before its snapshot's stamp is a sure match
    result = derive(day, depths)
    assert [kind for kind, *_ in complaints(result)] == [b"untrusted"] + [b"trusted"] * heals
    assert result["book"]["flags"][-1] == Flag.UNTRUSTED * (not heals)


def test_books_fed_by_hand_hear_of_a_consumers_own_loss():
    books, lost = ff.Books(), np.zeros(1, derive(ticks())["event"].dtype)
    books.update(ticks(*BOOK))
    lost[["kind", "layer", "counter"]] = ("gap", "consumer", "tick")
    assert books.book("000001.SZ").trusted
    assert books.update(lost)["counter"].tolist() == [b"000001.SZ"] and not books.book("000001.SZ").trusted


def test_books_are_the_same_from_a_file_a_socket_and_a_handler(tmp_path, ipc_url):
    write_capture(simulate(ticks=2000), path := tmp_path / "day.pcap")
    types = ["book", "tick"]
    expected = ff.read(path, types=types)
    payloads = [datagram.payload for datagram in ff.datagrams(path)]
    here, there = local_feed(), local_feed()
    with (
        handler(there, ipc_url, "--types", "book,tick"),
        ff.subscribe(ipc_url) as subscribed,
        ff.listen(here, types=types) as listening,
    ):
        for feed, source in ((here, listening), (there, subscribed)):
            send(feed, payloads)
            got = Received().take(
                source, lambda got: got.record_count == sum(len(expected[name]) for name in types)
            )
            assert len(got["book"]) == len(expected["book"]) > 0
            for name in set(got["book"].dtype.names) - {"ts_recv", "ts_event"}:
                assert (got["book"][name] == expected["book"][name]).all(), name


def test_a_handler_starts_on_ticks_when_asked_but_needs_to_be_told_of_books(ipc_url):
    feed = local_feed()
    with handler(feed, ipc_url), ff.subscribe(ipc_url) as plain:
        with ff.subscribe(ipc_url, types=["tick"], symbols=["000002.SZ"]) as asking:
            send(feed, [order(1), order(2, symbol=b"000002")])
            assert asking.poll(10).records["seq"].tolist() == [2]
        assert Received().take(plain, lambda got: got.record_count == 2).parts.keys() == {"szse.order"}
        with pytest.raises(ff.FeedError, match="add it to the handler's --types"):
            ff.subscribe(ipc_url, types=["book"])


@pytest.mark.parametrize("name", REAL_DAYS)
def test_books_fed_by_hand_from_the_open_on_know_that_they_joined_late(name):
    day = ff.read(shared_path(f"data/gmd/{name}.pcap.gz"), types=["tick"])["tick"]
    first = day[(day["ts_event"] // MS + 8 * 3_600_000) % 86_400_000 >= 34_200_000][0]
    books = ff.Books()
    books.update(first)
    assert not books.book(first["symbol"]).trusted


def test_a_symbol_that_wakes_late_is_trusted_if_a_snapshot_vouches_for_it():
    late = ticks(add(500_000, "B", 9, 100) | {"seq": 500_000}, start_ns=OPEN_NS + 120_000 * MS)
    idle = np.zeros(2, derive(late)["book"].dtype)
    idle[["symbol", "levels", "category", "phase"]] = ("000001.SZ", 10, "S", "T")
    idle["ts_recv"] = idle["ts_event"] = OPEN_NS, OPEN_NS + 60_000 * MS
    assert derive(late)["book"]["flags"].tolist() == [Flag.UNTRUSTED]
    assert derive(late, idle)["book"]["flags"].tolist() == [0]
