"""A tick that comes after the wait rebuilds its book, and the last one of a channel's holes heals it."""

from collections import defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from support.books import content, contents
from support.completeness.days import SNAPSHOT, simulated
from support.completeness.losses import cost, flagged, from_one, read
from support.completeness.verdict import DERIVED
from support.process import fpgafeed
from support.reference_book import ReferenceMarket
from support.shared import REAL_DAYS, shared_path
from support.ticks import add, cancel, fill, ticks
from support.wire import OPEN_NS, Received

SECOND, FEN = 10**9, 10_000
WIRE = ["szse.order", "szse.trade", "sse.order", "sse.trade", "sse.new_bond_tick"]


def fed(batches):
    books = ff.Books()
    for batch in batches:
        books.update(batch)
    return books


def queues(books):
    return {
        symbol: {(side, price): queue for side, price, queue in content(books, symbol)[-1]}
        for symbol in books.symbols
    }


def reference_queues(path):
    market = ReferenceMarket()
    for batch in ff.scan(path, types=WIRE, ordered=True):
        for record in batch.records if batch.type in WIRE else ():
            market.apply(batch.type, record)
    return {
        symbol: {
            (side, price * FEN): list(queue.items())
            for side, levels in zip("BS", book.queues, strict=True)
            for price, queue in levels.items()
        }
        for symbol, book in market.books.items()
    }


def flow_queues(flow):
    """By the rule in docs/reference/books.md."""
    orders = defaultdict(dict)
    for symbol, action, order_id, side, price, qty in flow[
        ["symbol", "action", "order_id", "side", "price", "qty"]
    ].tolist():
        _, at, left = orders[symbol].get(order_id, (side, price, 0))
        if action == b"F":
            at = (max if side == b"B" else min)(at, price)
        orders[symbol][order_id] = side, at, left + (qty if action == b"A" else -qty)
        if not orders[symbol][order_id][2]:
            del orders[symbol][order_id]
    found = {symbol.decode(): defaultdict(list) for symbol in orders}
    for symbol, resting in orders.items():
        for order_id, (side, price, left) in resting.items():
            found[symbol.decode()][side.decode(), price].append((order_id, left))
    return found


def delayed_day(seed, share=0.02):
    """A day without snapshots, the same with some ticks up to 31 s late, and which those are."""
    day, rng = simulated(24, 2, 2), np.random.default_rng(seed)
    whole = from_one(day.messages[day.messages["sort"] != SNAPSHOT])
    late = np.arange(len(whole) // 5, len(whole) * 3 // 4)
    late = late[rng.random(len(late)) < share]
    delayed = whole.copy()
    delayed["ts"][late] += rng.integers(SECOND, 31 * SECOND, len(late))
    return day, whole, delayed, late


@pytest.mark.parametrize("seed", range(3))
def test_every_book_ends_trusted_and_equal_to_the_reference(seed):
    day, whole, delayed, _ = delayed_day(seed)
    with day.capture(whole) as path:
        expected = reference_queues(path)
    with day.capture(delayed) as path:
        books = fed(ff.scan(path, types=["tick"]))
        got = ff.read(path, types=["tick", "book", "quote", "order_flow"])
    assert queues(books) == expected and all(books.book(symbol).trusted for symbol in expected)
    assert flow_queues(got["order_flow"]) == expected
    for name in ("book", "quote"):
        assert flagged(got[name]).any()
        assert not any(flagged(got[name][got[name]["symbol"] == each.encode()])[-1] for each in expected)
    events = got["event"][got["event"]["layer"] == b"exchange"]
    gaps, repairs = (
        sorted(events[events["kind"] == kind][["counter", "first", "last", "count"]].tolist())
        for kind in (b"gap", b"repaired")
    )
    assert gaps == repairs and len(gaps) > 100


@pytest.mark.parametrize("seed", range(3))
def test_no_row_is_wrong_and_unflagged(seed):
    day, whole, delayed, _ = delayed_day(seed, 0.002)
    got, clean = read(day, delayed), read(day, whole)
    assert {name: cost(got[name], clean[name])[0] for name in DERIVED} == dict.fromkeys(DERIVED, 0)


def test_a_hole_that_stays_open_keeps_its_channel_flagged():
    day, _, delayed, late = delayed_day(0)
    with day.capture(np.delete(delayed, late[-1])) as path:
        books, got = fed(ff.scan(path, types=["tick"])), ff.read(path, types=["tick"])["tick"]
    channels = {symbol.decode(): channel for symbol, channel in got[["symbol", "channel"]].tolist()}
    lacking = {symbol for symbol in channels if channels[symbol] == delayed["channel"][late[-1]]}
    assert {symbol for symbol in channels if not books.book(symbol).trusted} == lacking != set()


@pytest.mark.parametrize("symbols", [None, ["000002.SZ"]])
def test_an_export_heals_too_even_of_one_symbol(tmp_path, symbols):
    day, whole, delayed, _ = delayed_day(1)
    with day.capture(whole) as path:
        expected = contents(fed(ff.scan(path, types=["tick"], symbols=symbols)))
    with day.capture(delayed) as path:
        fpgafeed("convert", path, tmp_path / "export", "--types", "tick")
    assert contents(fed(ff.scan(tmp_path / "export", types=["tick"], symbols=symbols))) == expected
    rows = Received(ff.scan(tmp_path / "export", types=["book"], symbols=symbols))["book"]
    assert flagged(rows).any() and not flagged(rows)[-1]
    assert cost(rows, read(day, whole, ["book"])["book"])[0] == 0


def with_delays(records, late, delay):
    """As a handler gives them, with the ticks at these places so many places late."""
    records, places = records.copy(), np.arange(len(records), dtype=float)
    records["flags"][np.array(late) + 1] = ff.Flag.AFTER_GAP
    records["flags"][late], places[late] = ff.Flag.LATE, places[late] + delay + 0.5
    order = np.argsort(places)
    records["ts_recv"][order] = np.maximum.accumulate(records["ts_recv"][order])
    start = 0
    for at in late:
        gap, end = np.zeros(1, DTYPES["event"]), np.searchsorted(places[order], at)
        gap["layer"], gap["kind"], gap["count"], gap["ts_recv"] = (
            "exchange",
            "gap",
            1,
            records["ts_recv"][at + 1],
        )
        exchange = "szse" if records["symbol"][at].endswith(b"SZ") else "sse"
        gap["counter"], gap["first"] = f"{exchange}.{records['channel'][at]}", records["seq"][at]
        gap["last"] = gap["first"]
        yield from (records[order[start:end]], gap)
        start = end
    yield records[order[start:]]


@pytest.mark.parametrize("name", REAL_DAYS)
def test_a_real_day_with_its_first_minutes_delayed(name):
    whole = ff.read(shared_path(f"data/{name}"), types=["tick"], exchange_seq="sparse")["tick"]
    whole = whole[whole["symbol"] == whole["symbol"][len(whole) // 2]][:20_000]
    whole["seq"] = np.arange(1, len(whole) + 1)
    late = np.sort(np.random.default_rng(0).choice(np.arange(5, len(whole) // 2, 2), 100, False))
    times = np.maximum.accumulate(whole["ts_event"])
    delays = np.maximum(times.searchsorted(times[late] + 31 * SECOND) - late - 1, 1)
    expected = contents(fed([whole]))
    assert contents(fed(with_delays(whole, late, delays))) == expected
    assert all(is_trusted for is_trusted, _ in expected.values())


QUEUE = [add(1, "B", 10, 100), add(2, "B", 10, 200), add(3, "B", 10, 300), add(4, "S", 10, 150)]
QUEUE += [fill(1, 4, 10, 100), fill(2, 4, 10, 50), add(7, "B", 10, 700)]


def test_a_fault_that_the_late_tick_does_not_explain_stands():
    assert fed(with_delays(ticks(*QUEUE), [1], 9)).book("000001.SZ").trusted
    assert not fed(with_delays(ticks(*QUEUE, cancel(9, "B", 100)), [1], 9)).book("000001.SZ").trusted


def test_books_saved_while_a_tick_is_awaited_still_heal(tmp_path):
    *before, rest = with_delays(ticks(*QUEUE), [1], 9)
    fed([*before, rest[:-1]]).save(tmp_path / "books")
    books = ff.Books.load(tmp_path / "books")
    books.update(rest[-1:])
    assert contents(books) == contents(fed([ticks(*QUEUE)]))


def test_a_tick_past_the_bound_leaves_its_book_flagged_and_says_so():
    *before, rest = with_delays(ticks(*QUEUE, step_ns=100 * SECOND), [1], 9)
    books = fed(before)
    assert b"limit" in books.update(rest)["kind"] and not books.book("000001.SZ").trusted


def test_a_new_day_owes_nothing_to_the_last():
    *before, rest = with_delays(ticks(*QUEUE), [1], 9)
    next_day = ticks(*QUEUE, start_ns=OPEN_NS + 86_400 * SECOND)
    books = fed([*before, rest[:-1], next_day[:1], *with_delays(next_day[1:], [1], 9)])
    assert contents(books) == contents(fed([next_day]))
