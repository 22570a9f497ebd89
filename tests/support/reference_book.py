"""A plain, slow order book that follows the exchanges' publishing rules, to judge the fast ones by.

Feed each message to `ReferenceMarket.apply` as its type name and a mapping of its wire fields.
Prices here are in fen (0.01 yuan) and quantities in shares.
"""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

BUY, SELL = 0, 1
DEPTH = 10


class ReferenceBook:
    def __init__(self):
        self.orders = {}  # id -> (side, price)
        self.queues = ({}, {})  # by side: price -> {id: quantity}, oldest first
        self.unpriced = {}  # id -> quantity, for Shenzhen orders that have found no price
        self.trades = self.volume = self.turnover = 0
        self.open = self.high = self.low = self.last = 0

    def add(self, order_id, side, price, qty):
        assert order_id not in self.orders, f"order {order_id} is added twice"
        self.orders[order_id] = side, price
        self.queues[side].setdefault(price, {})[order_id] = qty

    def remaining(self, order_id):
        side, price = self.orders[order_id]
        return self.queues[side][price][order_id]

    def reduce(self, order_id, qty):
        side, price = self.orders[order_id]
        queue = self.queues[side][price]
        queue[order_id] -= qty
        assert queue[order_id] >= 0, f"order {order_id} is overfilled"
        if not queue[order_id]:
            del queue[order_id], self.orders[order_id]
            if not queue:
                del self.queues[side][price]

    def cancel(self, order_id, qty):
        left = self.unpriced.pop(order_id) if order_id in self.unpriced else self.remaining(order_id)
        assert qty == left, f"order {order_id} is cancelled for {qty}, but has {left} left"
        if order_id in self.orders:
            self.reduce(order_id, qty)

    def count_trade(self, price, qty):
        self.open = self.open or price
        self.high = max(self.high, price)
        self.low = min(self.low or price, price)
        self.last = price
        self.trades += 1
        self.volume += qty
        self.turnover += price * qty

    def best(self, side):
        return (max if side == BUY else min)(self.queues[side], default=0)

    def first_in_line(self, side):
        return next(iter(self.queues[side][self.best(side)]))

    def levels(self, side, depth=None):
        """(price, quantity), best first."""
        prices = sorted(self.queues[side], reverse=side == BUY)[:depth]
        return [(price, sum(self.queues[side][price].values())) for price in prices]

    def auction(self, shanghai, previous_close):
        """(price, matched, unmatched buys, unmatched sells) if an auction ended now."""
        bids, asks = self.levels(BUY), self.levels(SELL)
        if not (bids and asks and bids[0][0] >= asks[0][0]):
            return 0, 0, 0, 0

        bid_keys, ask_keys = [-bid for bid, _ in bids], [ask for ask, _ in asks]
        bid_sums, ask_sums = ([0, *accumulate(qty for _, qty in levels)] for levels in (bids, asks))

        def buys(price):
            return bid_sums[bisect_right(bid_keys, -price)]

        def sells(price):
            return ask_sums[bisect_right(ask_keys, price)]

        merits = {}
        crossed = range(asks[0][0], bids[0][0] + 1)
        named = sorted(price for price in {*self.queues[BUY], *self.queues[SELL]} if price in crossed)
        for price in named if shanghai else crossed:
            matched = min(buys(price), sells(price))
            if max(buys(price + 1), sells(price - 1)) <= matched:  # every better-priced order is filled
                merits[price] = matched, -abs(buys(price) - sells(price))
        top = max(merits.values())
        tied = [price for price, merit in merits.items() if merit == top]
        if shanghai:
            price = (tied[0] + tied[-1] + 1) // 2
        else:
            price = min(tied, key=lambda price: abs(price - (self.last or previous_close)))
        return price, top[0], buys(price) - top[0], sells(price) - top[0]


class ReferenceMarket:
    """`books` is keyed by symbol, such as "000001.SZ"."""

    def __init__(self):
        self.books = defaultdict(ReferenceBook)
        self._market_orders = {}  # symbol -> id of its latest market order

    def apply(self, kind, record):
        """Messages that are not ticks are ignored."""
        symbol = symbol_of(kind, record)
        match kind:
            case "szse.order":
                self._szse_order(symbol, record)
            case "szse.trade":
                self._szse_trade(symbol, record)
            case "sse.order":
                fields = record["order_no"], record["order_price"], record["balance"]
                self._sse_order(symbol, record["order_type"], record["order_bs_flag"], *fields)
            case "sse.trade":
                ids = record["trade_buy_no"], record["trade_sell_no"]
                self._sse_trade(symbol, ids, record["price"], record["trade_volume"])
            case "sse.new_bond_tick":
                ids = record["buy_order_no"], record["sell_order_no"]
                amounts = record["price"], record["qty"]
                if record["type"] == b"T":
                    self._sse_trade(symbol, ids, *amounts)
                elif record["type"] != b"S":
                    self._sse_order(symbol, record["type"], record["tick_bs_flag"], max(ids), *amounts)

    def _szse_order(self, symbol, record):
        book = self.books[symbol]
        order_id, qty = record["appl_seq_num"], record["order_qty"] // 100
        side = BUY if record["side"] == b"1" else SELL
        if record["ord_type"] == b"2":
            book.add(order_id, side, record["price"] // 100, qty)
        elif record["ord_type"] == b"U" and book.queues[side]:
            book.add(order_id, side, book.best(side), qty)
        else:
            book.unpriced[order_id] = qty
        self._market_orders[symbol] = order_id if record["ord_type"] == b"1" else None

    def _szse_trade(self, symbol, record):
        book = self.books[symbol]
        ids = record["bid_appl_seq_num"], record["offer_appl_seq_num"]
        price, qty = record["last_px"] // 100, record["last_qty"] // 100
        if record["exec_type"] == b"4":
            book.cancel(max(ids), qty)
            return
        for side, order_id in enumerate(ids):
            if order_id == self._market_orders[symbol]:
                # It follows its trades, so that what is left rests at the last one's price.
                left = book.unpriced.get(order_id) or book.remaining(order_id)
                book.cancel(order_id, left)
                book.add(order_id, side, price, left)
            book.reduce(order_id, qty)
        book.count_trade(price, qty)

    def _sse_order(self, symbol, action, flag, order_id, price, qty):
        if action == b"A":
            self.books[symbol].add(order_id, BUY if flag == b"B" else SELL, price // 10, qty // 1000)
        else:
            self.books[symbol].cancel(order_id, qty // 1000)

    def _sse_trade(self, symbol, ids, price, qty):
        book = self.books[symbol]
        for order_id in ids:
            if order_id in book.orders:  # an arriving order is published later, and only its remainder
                book.reduce(order_id, qty // 1000)
        book.count_trade(price // 10, qty // 1000)


def symbol_of(kind, record):
    return record["security_id"].decode().strip() + (".SH" if kind.startswith("sse.") else ".SZ")


def snapshot_levels(kind, record, side):
    """The occupied levels of an `sse.stock` or `szse.stock`, in the form of `ReferenceBook.levels`."""
    fen, share = (10, 1000) if kind == "sse.stock" else (10_000, 100)
    levels = record["bids" if side == BUY else "asks"]
    return [(int(lv["price"]) // fen, int(lv["volume"]) // share) for lv in levels if lv["volume"]]


def snapshot_auction(kind, record):
    """An auction snapshot in the form of `ReferenceBook.auction`."""
    bids, asks = (snapshot_levels(kind, record, side) for side in (BUY, SELL))
    if not bids:
        return 0, 0, 0, 0
    assert bids[0] == asks[0]
    return *bids[0], dict(bids).get(0, 0), dict(asks).get(0, 0)
