"""Keeping order books from `tick` records, on the real days and on a simulated whole market.

The Python book's ticks are made tuples beforehand. On the whole market it makes rows for one chunk of ticks
in eight, and those chunks give the figure with rows. fpgafeed takes all symbols interleaved, applies the
exchanges' rules and keeps what it needs to check snapshots; `order-book` and hftbacktest do less.
"""

import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fpgafeed as ff
from _fpgafeed.book import Bookkeeper
from _fpgafeed.deliver import Collector
from bench.harness import Result, at_most, check, faster
from bench.hftbacktest_books import time_hftbacktest
from bench.python_books import TICK_FIELDS, DictBook, PeerBook, keep
from fpgafeed.api.books import view_of
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.scanning import build_scanner
from fpgafeed.pipeline.assembly import Selection, build_deriver, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.simulate import simulate

SYMBOLS, TICKS = 5000, 20_500_000
CHUNK = 100_000
UNIT = "ns a tick"
REAL_DAYS = Path(__file__).resolve().parents[2] / "shared/data"
NO_DEPTH = np.empty(0, DTYPES["depth"])


class Ours:
    def __init__(self, with_rows: bool) -> None:
        self.collector = Collector(DTYPES, ["book"] * with_rows)
        self.deriver = build_deriver(self.collector, Selection(), Settings())
        self.keeper = Bookkeeper(self.deriver, 0)
        self.deriver.add_stage(self.keeper)

    def keep(self, ticks: np.ndarray) -> tuple[int, int]:
        """Nanoseconds, and rows. It hands the rows to Python as `scan` would."""
        rows, started = 0, time.perf_counter_ns()
        for at in range(0, len(ticks), 1024):
            self.deriver.push(ticks[at : at + 1024], NO_DEPTH)
            self.collector.collect()
            while self.collector.ready:
                rows += len(self.collector.ready.popleft())  # an event would spoil the count
        return time.perf_counter_ns() - started, rows

    def check_against(self, books: dict[bytes, DictBook]) -> None:
        rows = view_of(self.keeper).rows(list(books))
        for row, (symbol, book) in zip(rows, books.items(), strict=True):
            sides = (row[name] for name in ("bid_px", "bid_qty", "ask_px", "ask_qty"))
            ours = [values[values != 0].tolist() for values in sides]
            check(ours == list(book.top()), f"the books of {symbol} differ")


def in_python(books: dict[bytes, DictBook], ticks: np.ndarray, with_rows: bool) -> tuple[int, int]:
    as_tuples = ticks[TICK_FIELDS].tolist()  # not timed
    started = time.perf_counter_ns()
    rows = keep(books, as_tuples, with_rows)
    return time.perf_counter_ns() - started, rows


def against_python(name: str, days: list[np.ndarray], rows_every: int) -> Iterator[Result]:
    """The three take turns on each chunk. Python makes rows on every so-manyth chunk only, to save time."""
    totals = {True: np.zeros(3), False: np.zeros(3)}
    for ticks in days:
        ours, books = {True: Ours(True), False: Ours(False)}, defaultdict(DictBook)
        for number, at in enumerate(range(0, len(ticks), CHUNK)):
            chunk, with_rows = ticks[at : at + CHUNK], rows_every and number % rows_every == 0
            our_ns, our_rows = {mode: keeper.keep(chunk) for mode, keeper in ours.items()}[bool(with_rows)]
            their_ns, their_rows = in_python(books, chunk, with_rows)
            check(our_rows == their_rows, "the numbers of rows differ")
            totals[bool(with_rows)] += our_ns, their_ns, len(chunk)
        ours[True].check_against(books)
    for with_rows, (our_ns, their_ns, count) in totals.items():
        if count:
            how = "a ten-level row after each tick" if with_rows else "no rows"
            yield faster(f"{name}, {how}, against Python dicts", our_ns / count, their_ns / count, UNIT, 30)


def against_peers(name: str, days: list[np.ndarray]) -> Iterator[Result]:
    our_ns = peer_ns = hft_ns = 0
    for ticks in days:
        ours, books = Ours(False), defaultdict(PeerBook)
        our_ns += ours.keep(ticks)[0]
        peer_ns += in_python(books, ticks, False)[0]
        ours.check_against(books)
        elapsed, bids = time_hftbacktest(ticks[TICK_FIELDS].tolist())
        check(all(books[symbol].top()[1] == found for symbol, found in bids.items()), "hftbacktest differs")
        hft_ns += elapsed
    count = sum(map(len, days))
    yield faster(f"{name}, no rows, against order-book", our_ns / count, peer_ns / count, UNIT, 1)
    yield faster(f"{name}, no rows, against hftbacktest", our_ns / count, hft_ns / count, UNIT, 2)


def simulated_ticks() -> np.ndarray:
    collector = Collector(DTYPES, ["tick"])
    pipeline = build_pipeline(collector, Selection(), Settings())
    scanner = build_scanner(simulate(symbols=SYMBOLS, ticks=TICKS), pipeline, None, Settings(), {})
    while scanner.step(CHUNK):
        collector.collect()
    parts = [batch.records.view(np.uint8) for batch in collector.ready if batch.type == "tick"]
    return np.concatenate(parts).view(DTYPES["tick"])


def resting(count: int, symbols: int, prices: int) -> np.ndarray:
    ticks, number = np.zeros(count, DTYPES["tick"]), np.arange(count)
    ticks[["action", "side", "order_type", "qty", "channel"]] = ("A", "B", "L", 100, 2011)
    ticks["seq"] = ticks["bid_id"] = number + 1
    ticks["symbol"] = np.array([b"%06d.SZ" % code for code in range(symbols)])[number % symbols]
    ticks["price"] = 11_000_000 - number // symbols % prices * 10_000
    return ticks


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096


def growth() -> Iterator[Result]:
    ticks = resting(5_000_000, SYMBOLS, 200)
    pauses, sizes = [], []
    for _ in range(3):
        before, ours = resident_bytes(), Ours(False)
        pauses.append([ours.keep(ticks[at : at + 100])[0] for at in range(0, len(ticks), 100)])
        sizes.append((resident_bytes() - before) / ours.keeper.resting_orders)
        del ours
    yield at_most(
        "Memory with 5,000,000 orders resting, against the limit", sizes[0], 100, "bytes an order", 1
    )
    # A pause of our own recurs at the same order in every pass; the machine's hiccups do not.
    recurring = np.min(pauses, axis=0) / 1000
    yield Result(
        "Slowest 100 adds on the way there, against the median", recurring.max(), np.median(recurring), "us"
    )


def limit_up(count: int) -> float:
    """`count` orders queue at one price; half are cancelled at random, and the rest trade in turn."""
    orders = resting(count, 1, 1)
    orders["symbol"] = b"600000.SH"
    order = np.random.default_rng(1).permutation(count)
    cancels, trades = orders[order[: count // 2]], orders[np.sort(order[count // 2 :])]
    cancels["action"], trades["action"] = b"C", b"T"
    ticks, times = np.concatenate([orders, cancels, trades]), []
    ticks["seq"] = np.arange(1, len(ticks) + 1)
    for _ in range(9):
        ours = Ours(True)
        elapsed, rows = ours.keep(ticks)
        check(rows == 2 * count and ours.keeper.resting_orders == 0, "the queue did not empty")
        times.append(elapsed / rows)
    return statistics.median(times)


def run() -> Iterator[Result]:
    gc.disable()  # it would only slow the Python books down
    yield from growth()
    yield at_most("100,000 orders at one price, against 10,000", limit_up(100_000), limit_up(10_000), UNIT, 2)
    paths = [*sorted(REAL_DAYS.glob("wind/*/*")), *REAL_DAYS.glob("gmd/sse-*")]
    if days := [ff.read(path, types=["tick"])["tick"] for path in paths]:
        yield from against_python("Real days", days * 5, 1)
        yield from against_python("Real days", days * 5, 0)
        yield from against_peers("Real days", days)
    ticks = simulated_ticks()
    check(len(ticks) >= 20_000_000, "the market is too small")
    yield from against_python(f"{SYMBOLS:,} symbols, {len(ticks):,} ticks", [ticks], 8)
    tenth = ticks[np.ascontiguousarray(ticks["symbol"]).view(np.uint8)[5::16] == ord("0")]
    yield from against_peers("A tenth of those symbols", [tenth])
    gc.enable()
