"""hftbacktest's order-level book. The exchanges' rules are applied for it beforehand, untimed."""

import time
from collections import defaultdict

import hftbacktest as hft
import numpy as np

from bench.python_books import DictBook, keep


class Transcript(DictBook):
    """Notes each change of a resting order as an order-level event."""

    __slots__ = ("events",)

    def __init__(self):
        super().__init__()
        self.events = []

    def note(self, kind, order_id, order, qty):
        flags = kind | hft.LOCAL_EVENT | (hft.SELL_EVENT if order[0] else hft.BUY_EVENT)
        at = len(self.events) + 1
        self.events.append((flags, at, at, order[1] / 1e6, qty, order_id, 0, 0))

    def rest(self, order_id, order):
        self.note(hft.ADD_ORDER_EVENT, order_id, order, order[2])
        super().rest(order_id, order)

    def take(self, order_id, order, qty):
        left = order[2] - qty
        self.note(hft.MODIFY_ORDER_EVENT if left else hft.CANCEL_ORDER_EVENT, order_id, order, left)
        super().take(order_id, order, qty)


def time_hftbacktest(ticks):
    """Nanoseconds for all the ticks, and each symbol's quantities at its ten best bids.

    One symbol at a time, which keeps its book in the cache.
    """
    books = defaultdict(Transcript)
    keep(books, ticks, False)
    elapsed, bids = 0, {}
    for symbol, book in books.items():
        if not book.events:
            continue
        events = np.array(book.events, hft.event_dtype)
        asset = hft.BacktestAsset().data([events]).linear_asset(1.0).constant_order_latency(0, 0)
        asset = asset.l3_fifo_queue_model().no_partial_fill_exchange().tick_size(0.01).lot_size(1.0)
        backtest = hft.HashMapMarketDepthBacktest([asset])
        backtest.elapse(0)  # compiles the call, and loads the data
        started = time.perf_counter_ns()
        backtest.elapse(len(events) + 1)
        elapsed += time.perf_counter_ns() - started
        depth = backtest.depth(0)
        bids[symbol] = [depth.bid_qty_at_tick(price // 10_000) for price in book.top()[0]]
        backtest.close()
    return elapsed, bids
