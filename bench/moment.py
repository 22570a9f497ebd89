"""Reaching into a stored day: one symbol of an export, and a late book from a recording."""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

import fpgafeed as ff
from bench.harness import Result, at_most, check, use_test_support
from fpgafeed.formats.parquet.writer import ParquetWriter

SYMBOL, SYMBOLS, TICKS, ROUNDS = "000001.SZ", 5000, 2_000_000, 3
SAVED_AT, ASKED_AT = "14:29", "14:30"


def best_of(*calls: Callable[[], Any]) -> list[tuple[float, Any]]:
    """Each call's shortest time and its result. They take turns."""

    def timed(call: Callable[[], Any]) -> tuple[float, Any]:
        began = time.perf_counter()
        result = call()
        return time.perf_counter() - began, result

    rounds = [[timed(call) for call in calls] for _ in range(ROUNDS)]
    return [min(turns, key=lambda turn: turn[0]) for turns in zip(*rounds, strict=True)]


def one_symbol(capture: Path, export: Path) -> Result:
    ticks = ff.read(capture, types="tick")["tick"]
    with open(export, "wb") as file:
        writer, step = ParquetWriter(file, "tick"), ParquetWriter.chunk_bytes // ticks.itemsize
        for at in range(0, len(ticks), step):
            writer.write(ticks[at : at + step])
        writer.close()
    (ours, rows), (baseline, frame) = best_of(
        lambda: ff.read(export, symbols=SYMBOL)["tick"],
        lambda: pl.scan_parquet(export).filter(pl.col("symbol") == SYMBOL).collect(),
    )
    check(rows.tobytes() == ticks[ticks["symbol"] == SYMBOL.encode()].tobytes(), "the symbol's ticks")
    check(len(rows) and frame["seq"].to_list() == rows["seq"].tolist(), "the ticks of polars")
    return at_most("One symbol of an export, against polars", ours * 1e3, baseline * 1e3, "ms", 1)


def late_books(folder: Path) -> Iterator[Result]:
    reads: dict[str, Callable[[Path], Any]] = {
        "`book_at`": lambda path: ff.book_at(path, SYMBOL, ASKED_AT),
        "`start=` for all books": lambda path: ff.read(path, types="book", start=ASKED_AT, end="14:31")[
            "book"
        ],
    }
    for name, read in reads.items():
        # A file that is named alone is read without the folder's checkpoints.
        (ours, rows), (baseline, expected) = best_of(
            partial(read, folder), partial(read, folder / "day.pcapng")
        )
        check(rows["volume"].any() and rows.tobytes() == expected.tobytes(), "the books")
        yield Result(f"{name}, with a checkpoint and without", ours * 1e3, baseline * 1e3, "ms")


def run() -> Iterator[Result]:
    use_test_support()
    from support.recorded_day import record, simulate_today

    with tempfile.TemporaryDirectory() as scratch:
        capture = simulate_today(Path(scratch, "day.pcap"), symbols=SYMBOLS, ticks=TICKS)
        yield one_symbol(capture, Path(scratch, "tick.parquet"))
        yield from late_books(record(capture, Path(scratch, "today"), ("book",), [SAVED_AT]))
