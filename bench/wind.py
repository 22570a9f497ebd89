"""Reading Wind files, against pandas.read_csv on the same files."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

import fpgafeed as ff
from bench.harness import Result, check, faster
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.formats.wind.layouts import ORDERS, SNAPSHOTS, TRADES
from fpgafeed.formats.wind.writer import WindWriter
from fpgafeed.tools.simulate import simulate

REAL_DAYS = Path(__file__).resolve().parents[2] / "shared/data/wind"
ROUNDS = 15
SYMBOLS, TICKS = 200, 1_000_000


def encoding_of(path: Path) -> str:
    with open(path, "rb") as file:
        return "gbk" if file.read(2) == "万".encode("gbk") else "utf-8"


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def compare(name: str, folder: Path, rounds: int) -> Result:
    names = [kind.file_name for kind in (ORDERS, TRADES, SNAPSHOTS)]
    files = {path: encoding_of(path) for file_name in names for path in folder.rglob(file_name)}

    def with_pandas() -> list[pd.DataFrame]:
        return [pd.read_csv(path, encoding=encoding, index_col=False) for path, encoding in files.items()]

    frames, day = with_pandas(), ff.read(folder)
    check(sum(map(len, frames)) == len(day["tick"]) + len(day["depth"]), "the count of rows")
    shares = sum(
        frame[column].sum() for frame in frames for column in ("委托数量", "成交数量") if column in frame
    )
    check(shares == day["tick"]["qty"].sum(), "the sum of quantities")
    del frames, day
    times = [(seconds(lambda: ff.read(folder)), seconds(with_pandas)) for _ in range(rounds)]
    ours, baseline = (min(column) * 1e3 for column in zip(*times, strict=True))
    return faster(name, ours, baseline, "ms", 3)


def write_market(folder: Path) -> Path:
    write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), folder / "day.pcap")
    writer = WindWriter(folder / "wind", lambda _: None)
    for batch in ff.scan(folder / "day.pcap", types=["tick", "depth"]):
        if batch.type != "event":
            writer.write(batch.type, batch.records)
    writer.flush()
    return folder / "wind"


def run() -> Iterator[Result]:
    for folder in sorted(REAL_DAYS.glob("*/*")):
        yield compare(f"read {folder.name} on {folder.parent.name}", folder, ROUNDS)
    with tempfile.TemporaryDirectory() as scratch:
        yield compare(f"read and merge {SYMBOLS} simulated symbols", write_market(Path(scratch)), 3)
