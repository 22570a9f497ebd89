"""What a push costs, of one tick and in bulk, beside a scan of a capture of the same ticks."""

import os
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import Result, at_most, check
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.records.layout import Records
from fpgafeed.tools.simulate import simulate

SYMBOLS, TICKS, SINGLES, ROUNDS = 200, 300_000, 100_000, 3
IN_A_PUSH = 1000
MOST_NS = 2000


def scan_ns(capture: Path) -> int:
    source = ff.scan(capture, types=["book"])
    began = time.perf_counter_ns()
    for _batch in source:
        pass
    return time.perf_counter_ns() - began


def bulk_ns(ticks: Records, rows: int) -> int:
    with ff.inlet(types=["book"]) as inlet:
        began = time.perf_counter_ns()
        for start in range(0, len(ticks), IN_A_PUSH):
            inlet.push(ticks[start : start + IN_A_PUSH])
            while inlet.poll(0) is not None:
                pass
        elapsed = time.perf_counter_ns() - began
    check(inlet.stats()["delivered"]["book"] == rows, "as many rows as the scan's")
    return elapsed


def singly_ns(records: Iterable[object], last: Records, publish: str | None) -> float:
    with ff.inlet(types=["book"], publish=publish) as inlet:
        began = time.perf_counter_ns()
        for record in records:
            inlet.push(record)
        elapsed = time.perf_counter_ns() - began
    row = [batch for batch in inlet if batch.type == "book"][-1].records[-1]
    check(np.array_equal(row["bid_qty"], last["bid_qty"]), "the scan's last book")
    return elapsed / SINGLES


def books_ns(records: list[Records]) -> float:
    books = ff.Books()
    began = time.perf_counter_ns()
    for record in records:
        books.update(record)
    return (time.perf_counter_ns() - began) / len(records)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        capture = Path(scratch, "day.pcap")
        write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), capture)
        day = ff.read(capture, types=["tick", "book"])
        ticks, books = day["tick"], day["book"]
        rounds = [(bulk_ns(ticks, len(books)), scan_ns(capture)) for _ in range(ROUNDS)]
    ours, baseline = np.min(rounds, axis=0) / len(ticks)
    yield at_most(f"books, {IN_A_PUSH:,} ticks a push, beside scan", ours, baseline, "ns a tick", 1.2)
    singles = [ticks[at : at + 1] for at in range(SINGLES)]
    last = books[books["index"] <= singles[-1]["index"]][-1]
    baseline = books_ns(singles)
    for name, publish in (("one tick", None), ("one tick, published", f"shm://bench-{os.getpid()}")):
        ours = min(singly_ns(singles, last, publish) for _ in range(ROUNDS))
        yield Result(f"{name}, beside Books.update", ours, baseline, "ns", f"under {MOST_NS}", ours < MOST_NS)
