"""Peak memory and time of the file tools, on a capture and on one ten times its size."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.harness import Result, at_most, check
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate

TICKS = 1_000_000
SCAN = "import sys, fpgafeed\nprint(sum(len(b) for b in fpgafeed.scan(sys.argv[1]) if b.type != 'event'))"


def measure(*arguments: object) -> tuple[object, float, float]:
    """The command's JSON, its seconds and its peak MB."""
    # A fresh small parent, because a child's peak starts from the size of the process that forked it.
    parent = "import os, subprocess, sys; print(os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2].ru_maxrss)"
    started = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-c", parent, sys.executable, *map(str, arguments)])
    report, peak_kib = output.rsplit(maxsplit=1)
    return json.loads(report), time.perf_counter() - started, int(peak_kib) * 1024 / 1e6


def tools_on(ticks: int) -> dict[str, tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "day.pcap")
        count = write_capture(simulate(symbols=500, ticks=ticks), path)
        scanned, *scan = measure("-c", SCAN, path)
        inspected, *inspect = measure("-m", "fpgafeed", "inspect", path, "--json")
        _, *convert = measure("-m", "fpgafeed", "convert", path, Path(folder, "out"), "--json")
        exported, *_ = measure("-c", SCAN, Path(folder, "out"))
    check(scanned == inspected["records"] == exported == count, "the tools disagree on the count")
    return {"scan": scan, "inspect": inspect, "convert": convert}


def run() -> Iterator[Result]:
    small, large = tools_on(TICKS), tools_on(10 * TICKS)
    for name, (seconds, peak_mb) in large.items():
        yield at_most(f"`{name}` on {10 * TICKS:,} ticks, against the limit", peak_mb, 300, "MB", 1)
        yield at_most(f"`{name}` on those, against a tenth of them", seconds, small[name][0], "s", 11)
