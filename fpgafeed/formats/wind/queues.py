"""The orders queued at each best price, from 委托队列.csv."""

from collections.abc import Iterable, Sequence
from contextlib import closing

import numpy as np

from _fpgafeed.wind import whole_number
from fpgafeed.files.storage import MAX_UNPACKED_BYTES, Storage
from fpgafeed.files.text_rows import split_row
from fpgafeed.formats.wind.file import WindFile
from fpgafeed.formats.wind.finding import Finder
from fpgafeed.formats.wind.layouts import PRICE_UNIT, QUEUE_LENGTH, QUEUES
from fpgafeed.formats.wind.misfiled import also_under, refile
from fpgafeed.formats.wind.report import Report
from fpgafeed.market.clocks import NOT_A_TIME, to_epoch_ns
from fpgafeed.market.dates import midnight_ns
from fpgafeed.records.layout import Records

# `orders` is how many rest at the price. The first `count` of them are in `qty`, and the rest of it is 0.
QUEUE = np.dtype(
    [
        ("ts_event", "i8"),
        ("side", "S1"),
        ("price", "i8"),
        ("orders", "i8"),
        ("count", "i8"),
        ("qty", "i8", QUEUE_LENGTH),
    ]
)

_SIDES = {"65": b"S", "66": b"B", "A": b"S", "S": b"S", "B": b"B"}
_EARLIEST_HHMMSS, _MIDNIGHT_HHMMSS = 60_000, 240_000


def read_queues(paths: Iterable[str], symbol: str, date: int) -> Records:
    """The `QUEUE` rows of a symbol on the day YYYYMMDD, in file order; none if it has no such file."""
    with closing(Storage()) as storage:
        finder, report = Finder(storage, paths, also_under(".SZ", [symbol]), [QUEUES]), Report()
        day = refile(finder.take_day(date), [symbol], report) if date in finder.dates else {}
        files = next(iter(day.values()), None)
        return _parse(files[QUEUES], report) if files else np.empty(0, QUEUE)


def _parse(file: WindFile, report: Report) -> Records:
    header = file.header
    lines = file.read(header.end, MAX_UNPACKED_BYTES).splitlines()
    rows = [
        (line, row, cells)
        for line, row in enumerate(lines, header.line + 1)
        if any(cells := split_row(row[:4096], header.delimiter))
    ]
    queues = np.array([_parse_row(file, *row) for row in rows], QUEUE)
    times = queues["ts_event"]
    if len(in_seconds := np.flatnonzero((times >= _EARLIEST_HHMMSS) & (times < _MIDNIGHT_HHMMSS))):
        report.note("in seconds", file, rows[in_seconds[0]][0])
        times[in_seconds] *= 1000
    queues["ts_event"] = to_epoch_ns(times, "HHMMSSsss", midnight_ns(file.date))
    if len(impossible := np.flatnonzero(queues["ts_event"] == NOT_A_TIME)):
        line, row, _ = rows[impossible[0]]
        raise file.row_error(line, row, header.positions[2])
    return queues


def _parse_row(
    file: WindFile, line: int, row: bytes, cells: list[str]
) -> tuple[int, bytes, int, int, int, list[int]]:
    symbol_at, date_at, time_at, side_at, price_at, orders_at, count_at, first_at = file.header.positions

    def whole(column: int) -> int:
        if column >= len(cells) or (column >= first_at and not cells[column]):
            raise file.row_error(line, row, column, "short")
        if (number := whole_number(cells[column].encode())) is None:
            raise file.row_error(line, row, column)
        return number

    count = whole(count_at)
    side = _SIDES.get(cells[side_at].removesuffix(".0").upper(), b"") if side_at < len(cells) else b""
    for column, is_good in (
        (date_at, whole(date_at) == file.date),
        (symbol_at, symbol_at < len(cells) and cells[symbol_at].upper() == file.symbol),
        (side_at, bool(side)),
        (count_at, count <= QUEUE_LENGTH),
    ):
        if not is_good:
            raise file.row_error(line, row, column)
    quantities = [whole(first_at + rank) for rank in range(count)] + [0] * (QUEUE_LENGTH - count)
    return whole(time_at), side, whole(price_at) * PRICE_UNIT, whole(orders_at), count, quantities


def find_queues(paths: Sequence[str], symbols: Sequence[str] | None) -> set[tuple[str, int]]:
    """Each symbol and YYYYMMDD that has a queue file."""
    with closing(Storage()) as storage:
        finder, report = Finder(storage, paths, also_under(".SZ", symbols), [QUEUES]), Report()
        return {
            (symbol, date)
            for date in finder.dates
            for symbol in refile(finder.take_day(date), symbols, report)
        }
