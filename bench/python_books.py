"""The baselines for keeping books: careful plain Python, and the same on PyPI's `order-book`."""

from bisect import bisect_left, insort

TICK_FIELDS = ["symbol", "action", "side", "order_type", "price", "qty", "bid_id", "ask_id"]


class DictBook:
    """Order by order, with queues. Prices are kept sorted, so the top costs no sort."""

    __slots__ = ("orders", "prices", "queues", "roaming", "totals")

    def __init__(self):
        self.orders = {}  # id -> [side, price, qty]
        self.totals, self.queues, self.prices = ({}, {}), ({}, {}), ([], [])
        self.roaming = 0

    def rest(self, order_id, order):
        side, price, qty = order
        totals = self.totals[side]
        if price in totals:
            totals[price] += qty
            self.queues[side][price][order_id] = order
        else:
            totals[price] = qty
            self.queues[side][price] = {order_id: order}
            insort(self.prices[side], price)

    def take(self, order_id, order, qty):
        side, price, left = order
        self.totals[side][price] -= qty
        if qty == left:
            queue = self.queues[side][price]
            del queue[order_id]
            if not queue:
                prices = self.prices[side]
                del self.queues[side][price], self.totals[side][price], prices[bisect_left(prices, price)]

    def best(self, side):
        prices = self.prices[side]
        return prices[side - 1] if prices else 0

    def top(self):
        bids, asks = self.prices[0][:-11:-1], self.prices[1][:10]
        return bids, [*map(self.totals[0].get, bids)], asks, [*map(self.totals[1].get, asks)]


class PeerBook(DictBook):
    """`order-book` keeps the levels. It is spared the queues."""

    __slots__ = ("peer", "sides")

    def __init__(self):
        from order_book import OrderBook

        self.orders, self.roaming, self.peer = {}, 0, OrderBook()
        self.sides = self.peer.bids, self.peer.asks

    def rest(self, order_id, order):
        side, price, qty = order
        levels = self.sides[side]
        levels[price] = levels[price] + qty if price in levels else qty

    def take(self, order_id, order, qty):
        levels, price = self.sides[order[0]], order[1]
        if left := levels[price] - qty:
            levels[price] = left
        else:
            del levels[price]

    def best(self, side):
        return self.sides[side].index(0)[0] if len(self.sides[side]) else 0

    def top(self):
        bids, asks = ([levels.index(rank) for rank in range(min(len(levels), 10))] for levels in self.sides)
        return tuple([level[part] for level in side] for side in (bids, asks) for part in (0, 1))


def keep(books, ticks, with_rows):
    """Apply ticks, given as tuples of TICK_FIELDS. Returns how many rows it made."""
    rows = 0
    for symbol, action, side, order_type, price, qty, bid_id, ask_id in ticks:
        book = books[symbol]
        orders = book.orders
        if action == b"A":
            selling, order_id = side == b"S", bid_id or ask_id
            book.roaming = order_id if order_type == b"M" else 0
            if order_type != b"L":
                price = book.best(selling) if order_type == b"U" else 0
            orders[order_id] = order = [selling, price, qty]
            if price:
                book.rest(order_id, order)
        else:
            for order_id in (bid_id, ask_id):
                if (order := orders.get(order_id)) is None:
                    continue
                moves = order_id == book.roaming and action == b"T"
                if order[1]:
                    book.take(order_id, order, order[2] if moves else qty)
                order[2] -= qty
                if not order[2]:
                    del orders[order_id]
                elif moves:
                    order[1] = price
                    book.rest(order_id, order)
        if with_rows and not 0 < book.best(1) <= book.best(0):
            book.top()
            rows += 1
    return rows
