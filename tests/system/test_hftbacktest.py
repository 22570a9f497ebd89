"""`to_hftbacktest`, run through hftbacktest itself."""

import hftbacktest as hft
import numba
import numpy as np
import pytest
from hftbacktest.data import validate_event_order

import fpgafeed as ff
from support.shared import REAL_DAYS, ROOT, shared_path
from support.ticks import add, cancel, derive, fill, ticks
from support.wire import MS, OPEN_NS


def backtest(events):
    assert events.dtype == hft.event_dtype and (events["local_ts"] >= events["exch_ts"]).all()
    validate_event_order(events)
    asset = hft.BacktestAsset().data([events]).linear_asset(1.0).constant_order_latency(0, 0)
    asset = asset.l3_fifo_queue_model().no_partial_fill_exchange().tick_size(0.001).lot_size(1.0)
    return hft.HashMapMarketDepthBacktest([asset])


@numba.njit
def best_at(test, times):
    found = np.zeros((len(times), 4))
    test.elapse(0)
    for at, time in enumerate(times):
        if test.elapse(time - test.current_timestamp) > 1:
            raise ValueError("it refused an event")
        depth = test.depth(0)
        bid, ask = depth.best_bid_tick, depth.best_ask_tick
        if not np.isnan(depth.best_bid):
            found[at, 0], found[at, 1] = bid * 1000, depth.bid_qty_at_tick(bid)
        if not np.isnan(depth.best_ask):
            found[at, 2], found[at, 3] = ask * 1000, depth.ask_qty_at_tick(ask)
    return found


def check(flow, books):
    """At each moment of arrival after which our book is settled."""
    seen = np.maximum.accumulate(np.maximum(flow["ts_recv"], flow["ts_event"]))
    ends = (np.diff(seen, append=0) != 0) & (flow["settled"] == 1)
    rows = books[np.searchsorted(books["index"], flow["index"][ends])]
    ours = np.stack([rows[name][:, 0] for name in ("bid_px", "bid_qty", "ask_px", "ask_qty")], axis=1)
    events = ff.to_hftbacktest(flow)
    assert (best_at(backtest(events), seen[ends]) == ours).all()
    return len(ours)


@pytest.mark.timeout(300)
def test_its_best_bid_and_offer_are_ours_on_every_real_day():
    for name in REAL_DAYS:  # in one test, as each process takes seconds to compile the library
        got = ff.read(shared_path(f"data/{name}"), types=["order_flow", "book"], exchange_seq="sparse")
        for symbol in np.unique(got["book"]["symbol"]):
            flow, books = (got[name][got[name]["symbol"] == symbol] for name in ("order_flow", "book"))
            assert check(flow, books) > 1000


def took(side, *trade):
    return fill(*trade) | {"side": side}


def flow_of(*days):
    return derive(np.concatenate(days), types=["order_flow", "book"])


def test_a_backtest_waits_its_turn_in_the_queue_and_a_new_day_starts_empty():
    day = ticks(
        add(1, "B", 10, 100),
        add(2, "S", 11, 100),  # the strategy joins the bid here
        add(3, "B", 10, 100),
        add(4, "S", 10, 100),
        took("S", 1, 4, 10, 100),
        add(6, "S", 10, 30),
        took("S", 3, 6, 10, 30),
        cancel(3, "B", 70),
    )
    got = flow_of(day, ticks(add(1, "B", 9, 5), add(2, "B", 8, 5), start_ns=OPEN_NS + 86_400_000 * MS))
    assert check(got["order_flow"], got["book"]) == 8
    test = backtest(events := ff.to_hftbacktest(got["order_flow"]))
    assert np.count_nonzero(events["ev"] & 255 == hft.TRADE_EVENT) == 2
    test.elapse(MS + 1)
    test.submit_buy_order(0, 99, 10.0, 10.0, hft.GTC, hft.LIMIT, False)
    positions = [(test.elapse(MS), test.position(0))[1] for _ in range(6)]
    assert positions == [0, 0, 0, 0, 10, 10]


def test_what_it_cannot_take_is_explained():
    flow = ff.read(ROOT / "pcaps/clean.pcap", types=["order_flow"])["order_flow"]
    one = flow[flow["symbol"] == flow["symbol"][0]]
    for rows, cause in [(flow, "2 symbols"), (one[40:], "start of the day"), (ticks(), "whole records")]:
        with pytest.raises(ff.FeedError, match=cause):
            ff.to_hftbacktest(rows)
    assert len(ff.to_hftbacktest(one[:0])) == 0
    with pytest.warns(ff.FeedWarning, match="2 rows are flagged"):
        ff.to_hftbacktest(flow_of(ticks(cancel(1, "B", 5)))["order_flow"])
