"""What `order_flow` costs beside `book`, from the same ticks."""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import fpgafeed as ff
from _fpgafeed.deliver import Collector
from bench.harness import Result, at_most, check
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.simulate import simulate

SYMBOLS, TICKS, ROUNDS = 5000, 2_000_000, 5
REAL_DAYS = Path(__file__).resolve().parents[2] / "shared/data"
NO_DEPTH = np.empty(0, DTYPES["depth"])


def from_ticks(ticks: np.ndarray, name: str) -> int:
    """On a second day, so that neither pays for its first touch of memory."""
    collector = Collector(DTYPES, [name])
    deriver = build_deriver(collector, Selection.of([name], None), Settings())
    tomorrow = ticks.copy()
    for field in ("ts_recv", "ts_event"):
        tomorrow[field] += 86_400 * 10**9
    for day in (ticks, tomorrow):
        began = time.perf_counter_ns()
        for at in range(0, len(day), 1024):
            deriver.push(day[at : at + 1024], NO_DEPTH)
            collector.collect()
            collector.ready.clear()
    return time.perf_counter_ns() - began


def from_each(days: list[np.ndarray], name: str) -> int:
    return sum(from_ticks(ticks, name) for ticks in days)


def from_capture(path: Path, name: str) -> int:
    began = time.perf_counter_ns()
    for _batch in ff.scan(path, types=[name]):
        pass
    return time.perf_counter_ns() - began


def checked_ticks(path: Path) -> np.ndarray:
    """What the flow leaves resting is what the last book rows hold."""
    day = ff.read(path, types=["tick", "order_flow", "book"])
    flow, books = day["order_flow"], day["book"]
    last = books[len(books) - 1 - np.unique(books["symbol"][::-1], return_index=True)[1]]
    resting = np.where(flow["action"] == b"A", flow["qty"], -flow["qty"]).sum()
    check(resting == last["total_bid_qty"].sum() + last["total_ask_qty"].sum(), "the resting quantity")
    return day["tick"]


def compare(name: str, timed: Callable[[str], int], count: int) -> Result:
    ours, books = np.median([(timed("order_flow"), timed("book")) for _ in range(ROUNDS)], axis=0) / count
    return at_most(f"{name}, against `book`", ours, books, "ns a tick", 1.3)


def run() -> Iterator[Result]:
    if days := [checked_ticks(path) for path in (*REAL_DAYS.glob("wind/*"), *REAL_DAYS.glob("gmd/s*.gz"))]:
        yield compare("Real days, from ticks", partial(from_each, days), sum(map(len, days)))
    with tempfile.TemporaryDirectory() as scratch:
        write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), path := Path(scratch, "day.pcap"))
        ticks = checked_ticks(path)
        yield compare(f"{SYMBOLS:,} symbols, from ticks", partial(from_ticks, ticks), len(ticks))
        yield compare(f"{SYMBOLS:,} symbols, from a capture", partial(from_capture, path), len(ticks))
