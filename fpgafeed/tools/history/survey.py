"""Which days a file holds. Workers do this, since a capture must be read to its end."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from _fpgafeed.capture import read_tuples
from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import lines_of, read_head, split_row
from fpgafeed.files.walking import walk
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.stream import NotCaptureError
from fpgafeed.formats.parquet.reader import receive_dates
from fpgafeed.formats.wind.file import HEAD_BYTES, WindFile
from fpgafeed.formats.wind.finding import FILE_NAMES, date_named, probe, symbol_named
from fpgafeed.formats.wind.layouts import KINDS, ORDERS, TRADES
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import date_at, midnight_ns
from fpgafeed.protocols.mdl.files.finding import date_in, usable_file
from fpgafeed.text import printable
from fpgafeed.tools.history.listing import CAPTURE, MDL, PARQUET, WIND

_CAPTURE_NAMES = (".pcap", ".cap")
_OPEN = 93_000_000


@dataclass(frozen=True, slots=True)
class Piece:
    """What a file or a zip holds of one day. With a `fault`, the date and the symbol are known or empty."""

    path: str
    date: int
    bytes: int = 0
    fault: str = ""
    symbol: str = ""  # this and the rest are for Wind
    has_ticks: bool = False
    is_early: bool = False  # it has a tick before continuous trading


def survey(task: dict[str, Any]) -> list[list[list[Any]]]:
    """For each of the task's groups of files, its pieces."""
    found = []
    for group in task["groups"]:
        try:
            pieces = list(_SURVEYS[task["kind"]](*group))
        except FeedError as error:
            date = {WIND: date_named(group[0]), MDL: date_in(group[0]) or 0}.get(task["kind"], 0)
            symbol = symbol_named(group[0]) if task["kind"] == WIND else ""
            pieces = [Piece(path, date, fault=str(error), symbol=symbol) for path in group]
        found.append([[getattr(piece, name) for name in Piece.__slots__] for piece in pieces])
    return found


def _capture(path: str) -> Iterator[Piece]:
    dates: list[int] = []
    while True:
        try:
            with open_capture(path, start=midnight_ns(dates[-1]) + DAY_NS if dates else 1) as reader:
                datagrams, untimed = read_tuples(reader), "no_timestamp" in reader.skipped
        except NotCaptureError:
            size = os.path.getsize(path)
            if size and any(name in os.path.basename(path).lower() for name in _CAPTURE_NAMES):
                raise
            warnings.warn(f"skipped {printable(path)}: empty, or not a capture", FeedWarning, stacklevel=2)
            return
        if not datagrams or not (date := date_at(datagrams[0][0])):
            break
        dates.append(date)
    if not dates and (datagrams or untimed):
        raise FeedError(f"{printable(path)} has no times to tell its day by; convert it without workers")
    yield from (Piece(path, date, os.path.getsize(path) // len(dates)) for date in dates)


def _export(*paths: str) -> Iterator[Piece]:
    # Every file joins every day, so that an empty one still says that its type was computed.
    dates = sorted({date for path in paths for date in receive_dates(path)})
    yield from (Piece(path, date, os.path.getsize(path) // len(dates)) for path in paths for date in dates)


def _mdl(path: str) -> Iterator[Piece]:
    with closing(Storage()) as storage:
        for entry in walk(storage, path):
            if file := usable_file(storage, entry):
                yield Piece(path, date_in(entry.name) or 0, file.size)


def _wind(path: str) -> Iterator[Piece]:
    with closing(Storage()) as storage:
        for entry in walk(storage, path, expected=FILE_NAMES):
            try:
                if file := probe(storage, entry, KINDS):
                    yield _wind_piece(storage, entry, file)
            except FeedError as error:
                if not (symbol := symbol_named(entry.name)):
                    raise  # only its folder's name could keep a reader of the zip away from it
                yield Piece(path, date_named(entry.name), fault=str(error), symbol=symbol)


def _wind_piece(storage: Storage, entry: Entry, file: WindFile) -> Piece:
    if entry.member and (named := symbol_named(entry.name[len(entry.path) :])) not in ("", file.symbol):
        raise file.error(file.header.line + 1, f"the symbol is {file.symbol}; move it out of {named}")
    has_ticks = file.header.kind in (ORDERS, TRADES)
    is_early = has_ticks and 0 < _first_time(storage, file) < _OPEN
    return Piece(entry.path, file.date, file.size, "", file.symbol, has_ticks, is_early)


def _first_time(storage: Storage, file: WindFile) -> int:
    """As HHMMSSmmm; 0 if it is not in plain sight."""
    row, _ = next(lines_of(read_head(storage, file.entry, HEAD_BYTES)[0], file.header.end))
    cells, position = split_row(row, file.header.delimiter), file.header.positions[2]
    digits = cells[position].partition(".")[0] if position < len(cells) else ""
    return int(digits) if digits.isdecimal() else 0


_SURVEYS: dict[str, Callable[..., Iterator[Piece]]] = {
    CAPTURE: _capture,
    PARQUET: _export,
    MDL: _mdl,
    WIND: _wind,
}
