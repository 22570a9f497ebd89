"""An inlet gives what a capture of the same ticks gives."""

import asyncio
import ctypes
import threading
import time
from collections import defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.ticks import add, ticks

TYPES = ["tick", "depth", "book", "bar"]


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    path = tmp_path_factory.mktemp("inlet") / "day.pcap"
    write_capture(simulate(symbols=6, ticks=6000), path)
    return path


@pytest.fixture(scope="module")
def day(capture):
    return ff.read(capture, types=TYPES)


def joined(batches):
    parts = defaultdict(list)
    for batch in batches:
        parts[batch.type].append(batch.records)
    return {name: np.concatenate(some) for name, some in parts.items()}


def drained(inlet):
    inlet.close()
    return joined(inlet)


def kinds(got):
    return [kind.decode() for kind in got["event"]["kind"]] if "event" in got else []


def orders(count):
    records = ticks(*(add(number + 1, "B", 10, 100) for number in range(count)), step_ns=1000)
    records["channel"] = 2011
    return records


def until(source, name, count):
    batches = []
    while sum(len(batch) for batch in batches if batch.type == name) < count:
        batches.append(source.poll(5))
        assert batches[-1] is not None
    return batches


def test_it_derives_what_a_scan_does(capture, day):
    inlet = ff.inlet(types=TYPES)
    for batch in ff.scan(capture, types=["tick", "depth"]):
        inlet.push(batch)
    got = drained(inlet)
    for name in TYPES:
        assert np.array_equal(got[name], day[name]), name
    assert inlet.done
    assert inlet.stats()["pushed"] == {name: len(day[name]) for name in ("tick", "depth")}


def test_ticks_are_put_in_turn_and_come_once():
    records = orders(10)
    inlet = ff.inlet(types=["tick"], exchange_seq="dense", reorder_ms=60_000)
    for position in (0, 1, 3, 2, 3, 5, 4):
        inlet.push(records[position])
    inlet.push(records[6::2])
    inlet.push(records[7::2])
    got = drained(inlet)
    assert list(got["tick"]["seq"]) == list(range(1, 11))
    assert (kinds(got), inlet.stats()["repeated_ticks"]) == ([], 1)


@pytest.mark.parametrize("stamped", [True, False])
def test_a_hole_is_a_gap_though_nothing_more_is_pushed(stamped):
    records = orders(5)[[0, 1, 4]]
    records["ts_recv"] *= stamped
    began = time.time_ns()
    with ff.inlet(types=["book"], exchange_seq="dense", reorder_ms=5) as inlet:
        inlet.push(records)
        got = joined(until(inlet, "book", 3))
    assert got["event"][got["event"]["kind"] == b"gap"][["first", "last"]].tolist() == [(3, 4)]
    assert list(got["book"]["flags"] & ff.Flag.UNTRUSTED != 0) == [False, False, True]
    assert stamped or began <= got["book"]["ts_recv"][0] <= time.time_ns()


@pytest.mark.parametrize("numbered", [True, False])
def test_books_are_flagged_after_a_late_start(day, numbered):
    late = day["tick"][4000:].copy()
    late["channel"] *= numbered
    inlet = ff.inlet(types=["book"])
    inlet.push(late)
    assert (drained(inlet)["book"]["flags"] & ff.Flag.UNTRUSTED).all()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("symbol", "000001"),
        ("action", "X"),
        ("side", "1"),
        ("qty", -1),
        ("bid_id", -2),
        ("ts_event", 93000000),
    ],
)
def test_a_bad_record_is_named_and_the_rest_are_taken(field, value):
    records = orders(3)
    records[field][1] = value
    inlet = ff.inlet(types=["tick"], exchange_seq="dense")
    with pytest.raises(ff.FeedError, match=f"1 of 3 .* position 1: .*{field}"):
        inlet.push(records)
    got = drained(inlet)
    assert list(got["tick"]["seq"]) == [1, 3]
    assert {"malformed", "gap"} <= set(kinds(got))


@pytest.mark.parametrize("form", [np.asarray, np.rec.array, list, ff.to_arrow])
def test_what_is_left_empty_is_filled_in(day, form):
    whole = day["tick"][np.char.endswith(day["tick"]["symbol"], b".SZ")]
    whole = whole[np.isin(whole["order_type"], (b"L", b""))]
    bare, is_add, began = whole.copy(), whole["action"] == b"A", time.time_ns()
    bare["ts_recv"], bare["order_type"] = 0, b""
    bare["bid_id"][is_add] = bare["ask_id"][is_add] = 0
    bare["side"][~is_add] = b""
    inlet = ff.inlet(types=["tick"], exchange_seq="sparse")
    inlet.push(form(bare))
    got = drained(inlet)["tick"]
    for name in ("side", "order_type", "bid_id", "ask_id", "price"):
        assert np.array_equal(got[name], whole[name]), name
    assert (got["ts_recv"] >= began).all()


def test_other_things_and_a_push_after_close_are_refused(day):
    with ff.inlet() as inlet:
        for other in (None, np.arange(3), day["book"][-1], ff.Batch("book", day["book"])):
            with pytest.raises(ff.FeedError):
                inlet.push(other)
    with pytest.raises(ff.FeedError, match="closed"):
        inlet.push(orders(1))


def test_unread_records_give_way_to_an_event(day):
    inlet = ff.inlet(types=["book"], buffer_mib=1)
    inlet.push(day["tick"])
    got = drained(inlet)
    (gap,) = got["event"][got["event"]["counter"] == b"book"]
    assert got["book"].nbytes < 1.5 * 2**20
    assert (gap["first"], gap["last"] + 1) == (0, len(day["book"]) - len(got["book"]))
    assert inlet.stats()["dropped"]["book"] == gap["count"]


@pytest.mark.parametrize("how", ["for", "async for", "run"])
def test_threads_push_while_another_reads(day, how):
    inlet, seen = ff.inlet(types=["tick"]), []

    def push_channel(channel):
        for tick in day["tick"][day["tick"]["channel"] == channel]:
            inlet.push(tick)

    def push_all():
        threads = [threading.Thread(target=push_channel, args=[c]) for c in set(day["tick"]["channel"])]
        [thread.start() for thread in threads]
        [thread.join() for thread in threads]
        inlet.close()

    async def read():
        return [batch async for batch in inlet]

    threading.Thread(target=push_all).start()
    if how == "run":
        signature = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
        callbacks = {"tick": signature(lambda *_: seen.append(1) or 0), "event": signature(lambda *_: 0)}
        assert inlet.run(callbacks, np.zeros(1)) == 0
    else:
        seen = joined(inlet if how == "for" else asyncio.run(read()))["tick"]
    assert len(seen) == len(day["tick"])


def test_a_subscriber_and_the_inlet_get_the_same_in_order(day, ipc_url):
    def sequence(batches):
        return [(b.type, row.tobytes()) for b in batches if b.type != "event" for row in b.records]

    options = {"types": ["tick", "book"], "ordered": True}
    alone = ff.inlet(**options)
    alone.push(day["tick"][:1000])
    alone.close()
    expected = sequence(alone)
    with ff.inlet(publish=ipc_url, **options) as inlet, ff.subscribe(ipc_url, **options) as subscriber:
        inlet.push(day["tick"][:1000])
        for source in (inlet, subscriber):
            assert sequence(until(source, "book", sum(name == "book" for name, _ in expected))) == expected


def test_late_subscribers_get_the_books_of_an_inlet_that_nobody_polls(shm_url):
    with ff.inlet(types=["book"], publish=shm_url, exchange_seq="dense", reorder_ms=1) as inlet:
        inlet.push(orders(5)[:3])
        with ff.subscribe(shm_url, types=["tick"], sync=True) as synced:
            books = ff.Books()
            while books.rows(["000001.SZ"])["bid_qty"][0, 0] != 300:
                books.update(synced.poll(5))
        with ff.subscribe(shm_url, types=["book"], latest=True) as late:
            assert joined(until(late, "book", 1))["book"]["bid_qty"][0, 0] == 300
            inlet.push(orders(5)[4])
            assert "gap" in kinds(joined(until(late, "book", 1)))


def test_a_grid_of_pushed_ticks(capture, day):
    inlet, options = ff.inlet(), {"every_ms": 600_000, "symbols": np.unique(day["tick"]["symbol"])}
    for batch in ff.scan(capture, types=["tick", "depth"]):
        inlet.push(batch)
    inlet.close()
    ours, expected = ([(t, rows.tobytes()) for t, rows in ff.grid(s, **options)] for s in (inlet, capture))
    assert ours == expected != []
