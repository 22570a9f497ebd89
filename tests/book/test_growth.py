"""Books that outgrow their ladders, id tables and pool, against the plain reference."""

import random
from collections import defaultdict

import numpy as np

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from support.reference_book import BUY, DEPTH, SELL, ReferenceBook
from support.ticks import AUCTION_NS, derive
from support.wire import MS, OPEN_NS

SYMBOLS = [f"{number:06}.SZ" for number in range(1, 81)]  # ticks are fetched ahead from 64 books on
FIELDS = ["symbol", "action", "side", "order_type", "price", "qty", "bid_id", "ask_id"]
FEN, MIDDLE = 10_000, 2000
UNHASH = pow(0x9E3779B97F4A7C15, -1, 2**64)


class Day:
    """Random ticks, and the reference's ten levels after some of them."""

    def __init__(self, seed, midnights):
        self.random = random.Random(seed)
        self.books, self.ids = defaultdict(ReferenceBook), defaultdict(list)
        self.rows, self.expected = [], {}
        self.busiest = self.random.sample(SYMBOLS, 2)
        self.play(5000, cancels=0.1, trades=0)
        in_auction = len(self.rows)
        self.play(9000, cancels=0.1, trades=0.05)
        self.most_resting = sum(len(book.orders) for book in self.books.values())
        self.play(9000, cancels=0.7, trades=0.1)
        self.ticks = np.zeros(len(self.rows), DTYPES["tick"])
        self.ticks[FIELDS] = self.rows
        self.ticks["seq"] = seq = np.arange(1, len(self.rows) + 1)
        times = np.where(seq <= in_auction, AUCTION_NS, OPEN_NS) + (seq + midnights * 86_400_000) * MS
        self.ticks["ts_recv"] = self.ticks["ts_event"] = times

    def play(self, steps, cancels, trades):
        for step in range(steps):
            symbol = self.random.choice(self.random.choice([SYMBOLS, self.busiest]))
            book, side, draw = self.books[symbol], self.random.choice([BUY, SELL]), self.random.random()
            if draw < cancels and book.orders:
                self.cancel(symbol)
            elif draw > 1 - trades and book.queues[side]:
                self.trade(symbol, side)
            else:
                away = self.random.randint(1, self.random.choice([8, 1500]))
                self.add(
                    symbol, side, MIDDLE + (away if side == SELL else -away), self.random.randint(1, 900)
                )
            if step % 11 == 0:
                self.expected[len(self.rows)] = [book.levels(side, DEPTH) for side in (BUY, SELL)]

    def new_id(self):
        """Small, huge, negative, or with the very hash that belongs in a table's last slot."""
        number = len(self.rows) + 1
        colliding = ((2**64 - number) * UNHASH + 2**63) % 2**64 - 2**63
        return self.random.choice([number, number << 40, 2**63 - number, -number, colliding])

    def write(self, symbol, action, side, price, qty, order_id, other_id=0):
        ids = (order_id, other_id) if side == BUY else (other_id, order_id)
        self.rows.append((symbol, action, "BS"[side], "L" * (action == "A"), price * FEN, qty, *ids))

    def add(self, symbol, side, price, qty):
        self.ids[symbol].append(order_id := self.new_id())
        self.books[symbol].add(order_id, side, price, qty)
        self.write(symbol, "A", side, price, qty, order_id)
        return order_id

    def cancel(self, symbol):
        book, ids, order_id = self.books[symbol], self.ids[symbol], None
        while order_id not in book.orders:
            order_id = ids.pop(self.random.randrange(len(ids)))
        # A cancel names the greater of its two ids, so a negative one has to be both.
        self.write(
            symbol, "C", book.orders[order_id][0], 0, book.remaining(order_id), order_id, min(order_id, 0)
        )
        book.cancel(order_id, book.remaining(order_id))

    def trade(self, symbol, side):
        book = self.books[symbol]
        maker, price = book.first_in_line(side), book.best(side)
        qty = min(book.remaining(maker), self.random.randint(1, 1500))
        taker = self.add(symbol, 1 - side, price, qty)
        self.write(symbol, "T", side, price, qty, maker, taker)
        book.reduce(maker, qty)
        book.reduce(taker, qty)


def shown(row, side):
    levels = zip(row[f"{side}_px"].tolist(), row[f"{side}_qty"].tolist(), strict=True)
    return [(price // FEN, qty) for price, qty in levels if qty]


def test_rows_and_queues_stay_right_as_books_grow_shrink_and_start_another_day():
    days, books = [Day(seed, midnights=seed) for seed in range(2)], ff.Books()
    derived = derive(np.concatenate([day.ticks for day in days]))
    assert derived.events() == [] and not derived["book"]["flags"].any()
    for day in days:
        assert day.most_resting > 8192  # one chunk of the pool
        rows = derived["book"][np.isin(derived["book"]["ts_event"], day.ticks["ts_event"])]
        rows = rows[np.isin(rows["seq"], list(day.expected))]
        assert {row["seq"]: [shown(row, "bid"), shown(row, "ask")] for row in rows} == day.expected
        assert len(books.update(day.ticks)) == 0
        for symbol, expected in day.books.items():
            book = books.book(symbol)
            for side, ours in ((BUY, book.bids), (SELL, book.asks)):
                assert [(price // FEN, qty) for price, qty, _ in ours.tolist()] == expected.levels(side)
                for price, queue in expected.queues[side].items():
                    assert books.queue(symbol, "BS"[side], price * FEN).tolist() == [*queue.items()]
