"""Handing Python a batch of one record, with and without the reuse of arrays that nobody holds."""

import importlib
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from unittest.mock import patch

import numpy as np

from _fpgafeed import deliver
from bench.harness import Result, check
from fpgafeed.catalog.types import DTYPES

BATCHES, ROUNDS = 200_000, 15


def compile_filler(folder: Path) -> type:
    source = shutil.copy(Path(__file__).with_name("single_ticks.pyx"), folder)
    declarations = Path(__file__).parents[1] / "build/src"
    subprocess.run([sys.executable, "-m", "cython", "-I", declarations, source], check=True)
    headers = [f"-I{sysconfig.get_path('include')}", f"-I{np.get_include()}"]
    command = ["cc", "-O2", "-w", "-shared", "-fPIC", *headers, "single_ticks.c", "-o", "single_ticks.so"]
    subprocess.run(command, cwd=folder, check=True)
    with patch.object(sys, "path", [str(folder), *sys.path]):
        return importlib.import_module("single_ticks").SingleTicks


class Source(deliver.Stream):
    """A subclass in Python, as every real source is."""


def ns_a_batch(filler: type, reuses: bool) -> float:
    with patch.object(deliver, "REUSES_BATCHES", reuses):
        source = Source(deliver.Collector(DTYPES, ("tick",)))
    source._filler = filler(source._collector)
    began = time.perf_counter_ns()
    for _batch in islice(source, BATCHES):
        pass
    elapsed = time.perf_counter_ns() - began
    following = [batch.records["seq"].tolist() for batch in islice(source, 5000)]
    check(following == [[BATCHES + 1 + i] for i in range(5000)], "one tick in each batch, in order")
    return elapsed / BATCHES


def run() -> Iterator[Result]:
    check(deliver.REUSES_BATCHES, "reuse failed its check at import")
    with tempfile.TemporaryDirectory() as scratch:
        filler = compile_filler(Path(scratch))
    rounds = [(ns_a_batch(filler, True), ns_a_batch(filler, False)) for _ in range(ROUNDS)]
    ours, baseline = np.median(rounds, axis=0)
    yield Result("a batch of one tick, against a new array each time", ours, baseline, "ns a batch")
