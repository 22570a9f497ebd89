"""What an ordered scan costs for each batch that it adds, over a bulk scan of the same input."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import Result, check
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate

SYMBOLS, TICKS, ROUNDS = 20, 200_000, 5
TYPES = ["tick", "depth", "book"]
MOST_NS = 150


def elapsed_ns(path: Path, ordered: bool) -> int:
    began = time.perf_counter_ns()
    for _batch in ff.scan(path, types=TYPES, ordered=ordered):
        pass
    return time.perf_counter_ns() - began


def count_batches(path: Path) -> int:
    """How many an ordered scan gives, once they are seen to be the bulk scan's records in order."""
    indexes = [b.records["index"].tobytes() for b in ff.scan(path, types=TYPES) if b.type != "event"]
    day = ff.read(path, types=TYPES)
    expected = np.sort(np.concatenate([day[name]["index"] for name in TYPES]))
    check(b"".join(indexes) == expected.tobytes(), "the records in the order of their index")
    return len(indexes)


def compare(name: str, path: Path) -> Result:
    batches = count_batches(path)
    rounds = [(elapsed_ns(path, True), elapsed_ns(path, False)) for _ in range(ROUNDS)]
    ours, baseline = np.min(rounds, axis=0) / batches
    return Result(name, ours, baseline, "ns a batch", f"at most {MOST_NS} more", ours - baseline <= MOST_NS)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        capture, wind, export = (Path(scratch, name) for name in ("day.pcap", "wind", "export"))
        write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), capture)
        for out, options in ((wind, ["--format", "wind"]), (export, ["--types", ",".join(TYPES)])):
            command = [sys.executable, "-m", "fpgafeed", "convert", capture, out, *options]
            subprocess.run(command, check=True, capture_output=True)
        yield compare("a capture", capture)
        yield compare("Wind files", wind)
        yield compare("an export", export)
