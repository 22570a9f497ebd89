"""What it costs to ask `Books`: of a sealed board, and of a whole market at once.

The long queue's orders lie scattered in memory among the rest. Each call is repeated, so caches are warm.
"""

import timeit
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile

import numpy as np

import fpgafeed as ff
from bench.harness import Result, at_most, check
from fpgafeed.catalog.types import DTYPES

SEALED, PRICE, LONG, SHORT = "000001.SZ", 11_000_000, 100_000, 100
SYMBOLS, LEVELS, OTHERS_ORDERS = 5000, 20, 1_000_000
ROUNDS = 15


def median_ns(call: Callable[[], object], times: int) -> float:
    return float(np.median(timeit.repeat(call, number=times, repeat=ROUNDS))) / times * 1e9


def market(queued: int) -> tuple[ff.Books, np.ndarray]:
    """Books, and the ticks of the sealed one, whose orders lie scattered among all the others."""
    rng = np.random.default_rng(0)
    count = OTHERS_ORDERS + queued
    ticks = np.zeros(count, DTYPES["tick"])
    ticks[["action", "order_type", "channel"]] = ("A", "L", 2011)
    ticks["seq"], ticks["qty"] = np.arange(count) + 1, rng.integers(1, 100, count) * 100
    ticks["symbol"] = np.array([b"%06d.SZ" % (code + 2) for code in range(SYMBOLS)])[ticks["seq"] % SYMBOLS]
    is_sell, away = rng.random(count) < 0.5, rng.integers(1, LEVELS + 1, count) * 10_000
    sealed = np.sort(rng.choice(count, queued, replace=False))
    ticks["symbol"][sealed], is_sell[sealed], away[sealed] = SEALED, False, 0
    ticks["side"], ticks["price"] = np.where(is_sell, "S", "B"), PRICE + np.where(is_sell, away, -away)
    ticks["bid_id"], ticks["ask_id"] = ticks["seq"] * ~is_sell, ticks["seq"] * is_sell
    books = ff.Books()
    books.update(ticks)
    return books, ticks[sealed]


def sealed_board(books: ff.Books, ticks: np.ndarray) -> Iterator[Result]:
    few, _ = market(SHORT)
    check(books.book(SEALED, 1).bids.tolist() == [(PRICE, ticks["qty"].sum(), LONG)], "the best level")
    long, short = (median_ns(partial(each.book, SEALED, 1), 2000) for each in (books, few))
    yield at_most("`book(symbol, 1)` with 100,000 orders queued, against 100", long, short, "ns", 1.2)

    plain = dict(ticks[["bid_id", "qty"]].tolist())
    queue = books.queue(SEALED, "B", PRICE)
    check(queue.tolist() == list(plain.items()), "the queue")
    ours = median_ns(lambda: books.queue(SEALED, "B", PRICE), 3) / LONG
    baseline = median_ns(lambda: np.fromiter(plain.items(), queue.dtype, LONG), 1) / LONG
    yield Result(
        "`queue` of those, against a dict's items", ours, baseline, "ns an order", "20 ns", ours <= 20
    )

    for name, place in (("last", LONG - 1), ("middle", LONG // 2)):
        yield place_in_line(name, books, plain, int(ticks["bid_id"][place]))


def place_in_line(name: str, books: ff.Books, plain: dict[int, int], order_id: int) -> Result:
    def in_python() -> int:
        return sum(qty for _, qty in takewhile(lambda order: order[0] != order_id, plain.items()))

    order = books.order(SEALED, order_id)
    check(order and order.ahead == in_python(), "the quantity ahead")
    ours, baseline = median_ns(lambda: books.order(SEALED, order_id), 20), median_ns(in_python, 1)
    return Result(
        f"`order`, the {name} of those, against a sum over the dict", ours / 1e3, baseline / 1e3, "us"
    )


def cross_section(books: ff.Books) -> Iterator[Result]:
    names = sorted(set(books.symbols) - {SEALED})

    def in_a_loop() -> list[np.ndarray]:
        return [books.book(name, 10).bids for name in names]

    check(np.array_equal(books.rows(names)["bid_qty"], np.array(in_a_loop())["qty"]), "the rows")
    baseline = median_ns(in_a_loop, 1) / 1e3
    for name, asked in (("`rows` of 5,000 names", names), ("`rows` of all", None)):
        ours = median_ns(partial(books.rows, asked), 20) / 1e3
        yield Result(f"{name}, against a loop of `book`", ours, baseline, "us", "500 us", ours <= 500)


def run() -> Iterator[Result]:
    books, ticks = market(LONG)
    yield from sealed_board(books, ticks)
    yield from cross_section(books)
