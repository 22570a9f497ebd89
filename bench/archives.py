"""Reading a Wind day in a solid 7z, against unpacking it with 7-Zip and reading the folder."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import Result, check
from bench.wind import SYMBOLS, seconds, write_market
from fpgafeed.records.layout import Records

ROUNDS = 3


def seven_zip(*arguments: str | Path) -> None:
    subprocess.run(["7zz", *arguments], check=True, capture_output=True)


def compare(name: str, archive: Path, symbol: str | None) -> Result:
    def directly() -> Records:
        return ff.read(archive, symbols=symbol)["tick"]

    def unpacked_first() -> Records:
        with tempfile.TemporaryDirectory() as folder:
            seven_zip("x", archive, f"-o{folder}", *([f"-ir!*{symbol}/*"] if symbol else []))
            return ff.read(folder, symbols=symbol)["tick"]

    ticks = directly()
    check(len(ticks) and np.array_equal(ticks, unpacked_first()), "the ticks")
    times = [(seconds(directly), seconds(unpacked_first)) for _ in range(ROUNDS)]
    ours, baseline = (min(column) * 1e3 for column in zip(*times, strict=True))
    return Result(name, ours, baseline, "ms")


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, archive = write_market(Path(scratch)), Path(scratch) / "day.7z"
        seven_zip("a", "-mx=1", "-ms=on", archive, folder)
        yield compare(f"read {SYMBOLS} symbols", archive, None)
        yield compare("read the last symbol", archive, max(path.name for path in folder.glob("*/*")))
