"""Many days with two workers, against one. Whole commands, each free to use every core.

Two separate commands, with half the days each, show what the machine's second core can give.
"""

import datetime
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from pathlib import Path

import fpgafeed as ff
from bench.harness import Result, check, faster
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate

DAYS, SYMBOLS, TICKS = 8, 200, 600_000
ROUNDS = 4
TARGET = 1.7
CONTENDERS = {"two": ("--workers", "2"), "one": ("--workers", "1"), "plain": ()}


def timed(*arguments: object) -> tuple[dict, float]:
    began = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "fpgafeed", *map(str, arguments), "--json"])
    return json.loads(output), time.perf_counter() - began


def timed_in_halves(command: str, days: Path, out: Path | None = None) -> tuple[list[dict], float]:
    """Two plain commands at once that share nothing: what the second core gives without workers."""

    def half(first: int) -> dict:
        target = [out / str(first)] if out else []
        return timed(command, *sorted(days.iterdir())[first::2], *target)[0]

    began = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        reports = list(pool.map(half, (0, 1)))
    return reports, time.perf_counter() - began


def records_written(*reports: dict) -> int:
    return sum(file["count"] for report in reports for file in report["files"] if file["type"] != "event")


def rows(name: str, seconds: dict[str, list[float]]) -> Iterator[Result]:
    two, one, plain = (min(seconds[contender]) for contender in CONTENDERS)
    yield faster(f"{name}, two workers against one", two, one, "s", TARGET)
    yield Result("The same, against the command without workers", two, plain, "s")
    yield Result(
        "The same, against two plain commands with half the days each", two, min(seconds["halves"]), "s"
    )


def files_in(root: Path) -> dict[Path, bytes]:
    return {path.relative_to(root): sha256(path.read_bytes()).digest() for path in root.glob("*/date=*/*")}


def records_in(root: Path) -> dict[str, bytes]:
    """Without `index`, which a data set counts from each day's start."""
    digests = {}
    for batch in ff.scan(root):
        if batch.type != "event":
            records = batch.records.copy()
            records["index"] = 0
            digests.setdefault(batch.type, sha256()).update(records.tobytes())
    return {name: digest.digest() for name, digest in digests.items()}


def convert(days: Path) -> Iterator[Result]:
    seconds: dict[str, list[float]] = defaultdict(list)
    reports = {}
    outs = {name: days.with_name(name) for name in CONTENDERS}
    for _ in range(ROUNDS):
        for name, flags in CONTENDERS.items():
            shutil.rmtree(outs[name], ignore_errors=True)
            reports[name], took = timed("convert", days, outs[name], *flags)
            seconds[name].append(took)
        with tempfile.TemporaryDirectory() as out:
            halves, took = timed_in_halves("convert", days, Path(out))
        seconds["halves"].append(took)
        check(records_written(*halves) == records_written(reports["plain"]), "the halves missed records")
    check(files_in(outs["two"]) == files_in(outs["one"]) != {}, "the two data sets differ")
    check(records_in(outs["two"]) == records_in(outs["plain"]), "the data set differs from the plain export")
    yield from rows(f"`convert` {DAYS} days", seconds)
    report, again = timed("convert", days, outs["two"], *CONTENDERS["two"])
    check([day["state"] for day in report["days"]] == ["skipped"] * DAYS, "finished days were done again")
    yield Result("Again, with nothing left to do, against the first time", again, min(seconds["two"]), "s")


def verify(days: Path) -> Iterator[Result]:
    seconds: dict[str, list[float]] = defaultdict(list)
    verdicts = []
    for _ in range(ROUNDS):
        for name, flags in CONTENDERS.items():
            report, took = timed("verify", days, *flags)
            seconds[name].append(took)
            verdicts.append(report["days"])
        halves, took = timed_in_halves("verify", days)
        seconds["halves"].append(took)
        check(sum(len(half["days"]) for half in halves) == DAYS * SYMBOLS, "the halves missed a day")
    check(all(each == verdicts[0] for each in verdicts), "the reports differ")
    check(len(verdicts[0]) == DAYS * SYMBOLS, "a symbol's day is missing")
    yield from rows(f"`verify` {DAYS} days", seconds)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        days = Path(folder, "days")
        days.mkdir()
        for day in range(1, DAYS + 1):
            market = simulate(symbols=SYMBOLS, ticks=TICKS, seed=day, date=datetime.date(2024, 1, day))
            write_capture(market, days / f"{day}.pcap")
            with open(days / f"{day}.pcap") as file:
                os.fsync(file.fileno())  # or the first command to sync its output would wait for these
        yield from convert(days)
        yield from verify(days)
