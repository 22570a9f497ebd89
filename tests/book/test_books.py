"""Rebuilt books against the exchanges' snapshots, a plain reference, and each rule by hand."""

from collections import defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.reference_book import BUY, SELL, ReferenceMarket, symbol_of
from support.reference_gmd import read_messages
from support.shared import shared_path
from support.ticks import AUCTION_NS, YUAN, add, cancel, derive, fill, levels, ticks
from support.wire import MS, OPEN_NS

STATE = ["symbol", "num_trades", "volume", "bid_px", "bid_qty", "ask_px", "ask_qty"]
REAL_DAYS = {"szse-000001-20170103": 4620, "sse-600519-20230201": 4750}


def states(rows):
    return list(zip(*([value.tobytes() for value in rows[name]] for name in STATE), strict=True))


def check_against_snapshots(day):
    rebuilt = set(states(day["book"]))
    continuous = day["depth"][(day["depth"]["phase"] == b"T") & (day["depth"]["category"] == b"S")]
    continuous = continuous[continuous["bid_qty"][:, 0] + continuous["ask_qty"][:, 0] > 0]
    assert [state for state in states(continuous) if state not in rebuilt] == []
    bids, asks = day["book"]["bid_px"][:, 0], day["book"]["ask_px"][:, 0]
    assert ((bids < asks) | (asks == 0)).all()
    assert not day["book"]["flags"].any() and b"book" not in day["event"]["layer"]
    return len(continuous)


@pytest.mark.parametrize("name", REAL_DAYS)
def test_the_real_days_match_every_snapshot_and_both_auctions(name):
    day = ff.read(shared_path(f"data/gmd/{name}.pcap.gz"), types=["tick", "depth", "book", "auction"])
    assert check_against_snapshots(day) >= REAL_DAYS[name] - 10
    trades = day["tick"][day["tick"]["action"] == b"T"]
    for trade in (trades[0], trades[-1]):
        expected = day["auction"][day["auction"]["seq"] < trade["seq"]][-1]
        together = trades[trades["ts_event"] == trade["ts_event"]]
        assert (expected["price"], expected["matched_qty"]) == (trade["price"], together["qty"].sum())


@pytest.mark.parametrize("seed", range(6))
def test_a_simulated_market_matches_its_snapshots_and_the_reference(seed, tmp_path):
    write_capture(simulate(symbols=2 + 5 * seed, ticks=8000, seed=seed), path := tmp_path / "day.pcap")
    day = ff.read(path, types=["tick", "depth", "book"])
    assert check_against_snapshots(day) > 50
    books, reference, taken = ff.Books(), ReferenceMarket(), 0
    for *_, kind, record in read_messages(path):
        reference.apply(kind, record)
        if not kind.endswith(("order", "trade", "tick")):
            continue
        assert len(books.update(day["tick"][taken])) == 0
        taken += 1
        if taken % 23:
            continue
        symbol = symbol_of(kind, record)
        book, expected = books.book(symbol), reference.books[symbol]
        for side, letter, ours in ((BUY, "B", book.bids), (SELL, "S", book.asks)):
            assert [(price // 10_000, qty) for price, qty, _ in ours.tolist()] == expected.levels(side)
            for price in ours["price"][:2].tolist():
                assert books.queue(symbol, letter, price).tolist() == [
                    *expected.queues[side][price // 10_000].items()
                ]
        if expected.last or symbol.endswith("SH"):
            price, *quantities = books.auction(symbol)
            assert (price // 10_000, *quantities) == expected.auction(symbol.endswith("SH"), 0)
    assert taken == len(day["tick"])


ASKS = [add(1, "S", 10, 100), add(2, "S", 11, 100)]


def test_a_crossing_order_gives_no_row_until_its_trades_uncross_the_book():
    rows = derive(ticks(*ASKS, add(3, "B", 11, 250), fill(3, 1, 10, 100), fill(3, 2, 11, 100)))["book"]
    assert rows["seq"].tolist() == [1, 2, 5]
    assert (levels(rows[-1]), rows[-1]["turnover"]) == (([(11, 50)], []), 2100 * YUAN)


def test_what_is_left_of_a_market_order_rests_where_it_traded_or_is_cancelled():
    rows = derive(ticks(*ASKS, add(3, "B", 9999, 150, "M"), fill(3, 1, 10, 100), cancel(3, "B", 50)))["book"]
    assert [levels(row)[0] for row in rows[2:]] == [[], [(10, 50)], []]


def test_an_own_side_order_joins_the_best_price_or_waits_to_be_cancelled():
    day = derive(ticks(*ASKS, add(3, "S", 0, 7, "U"), add(4, "B", 0, 9, "U"), cancel(4, "B", 9)))
    assert levels(day["book"][-2]) == ([], [(10, 107), (11, 100)]) and day.events() == []


def test_shanghai_adds_only_the_remainder_after_the_trades():
    day = derive(ticks(*ASKS, fill(3, 1, 10, 100), add(3, "B", 10, 20), symbol="600000.SH"))
    assert levels(day["book"][-1]) == ([(10, 20)], [(11, 100)]) and day.events() == []


@pytest.mark.parametrize(
    ("symbol", "pre_close", "price"),
    [("600000.SH", 9, 10.5), ("000001.SZ", 9, 10), ("000001.SZ", 10.3, 10.3)],
)
def test_each_exchange_breaks_an_auction_tie_its_own_way(symbol, pre_close, price):
    orders = ticks(add(1, "B", 11, 100), add(2, "S", 10, 100), symbol=symbol, start_ns=AUCTION_NS)
    depth = np.zeros(1, derive(orders)["book"].dtype)
    depth[["symbol", "pre_close", "levels", "category"]] = (symbol, pre_close * YUAN, 10, "S")
    rows = derive(orders, depth, types=["auction"])["auction"]
    assert rows[["price", "matched_qty"]].tolist() == [(0, 0), (round(price * YUAN), 100)]


def test_a_new_day_starts_from_an_empty_trusted_book():
    first = ticks(*ASKS, cancel(9, "B", 1))
    second = ticks(add(1, "B", 9, 5), start_ns=OPEN_NS + 86_400_000 * MS)
    rows = derive(np.concatenate([first, second]))["book"]
    assert (rows["flags"].tolist(), levels(rows[-1])) == ([0, 0, ff.Flag.UNTRUSTED, 0], ([(9, 5)], []))


def test_rows_at_an_interval_are_the_last_state_before_each_boundary(tmp_path):
    write_capture(simulate(symbols=6, ticks=5000), path := tmp_path / "day.pcap")
    minute = 60_000 * MS
    every, sampled = (ff.read(path, types=["book"], book_interval_ms=ms)["book"] for ms in (0, 60_000))
    continuous = [rows[(rows["phase"] == b"T")] for rows in (every, sampled)]
    expected = defaultdict(dict)
    for row, state in zip(continuous[0], states(continuous[0]), strict=True):
        expected[row["symbol"]][(row["ts_event"] // minute + 1) * minute] = state
    got = defaultdict(dict)
    for row, state in zip(continuous[1], states(continuous[1]), strict=True):
        got[row["symbol"]][row["ts_event"]] = state
    assert got == expected and len(continuous[1]) == sum(map(len, got.values())) > 500


def test_a_long_queue_keeps_its_order_through_cancels():
    count = 100_000
    orders = ticks(*[add(1, "B", 11, 100)]).repeat(count)
    orders["seq"] = orders["bid_id"] = np.arange(1, count + 1)
    cancels = orders[::2][::-1].copy()
    cancels["action"], cancels["seq"] = b"C", count + 1 + np.arange(len(cancels))
    books = ff.Books()
    assert len(books.update(orders)) + len(books.update(cancels)) == 0
    assert books.queue("000001.SZ", "B", 11 * YUAN)["id"].tolist() == list(range(2, count + 1, 2))
    assert books.book("000001.SZ").bids.tolist() == [(11 * YUAN, 5_000_000, 50_000)]


def test_asking_for_what_is_not_there_says_why():
    books = ff.Books()
    books.update(ticks(*ASKS))
    assert (books.symbols, len(books.book("000001.SZ", 1).asks)) == (["000001.SZ"], 1)
    assert len(books.queue("000001.SZ", "B", YUAN)) == 0
    with pytest.raises(ff.FeedError, match="no book for '000002"):
        books.book("000002.SZ")
    with pytest.raises(ff.FeedError, match="millionths"):
        books.queue("000001.SZ", "S", 10.0)
