"""Wind's files as a `FileFormat`."""

from collections.abc import Iterator
from contextlib import closing

from fpgafeed.errors import FeedError
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import lines_of, read_head, split_row
from fpgafeed.files.walking import walk
from fpgafeed.formats.interface import FileFormat, Piece, QueueFiles
from fpgafeed.formats.wind.file import HEAD_BYTES, OtherExchangeError, WindFile
from fpgafeed.formats.wind.finding import (
    FILE_NAMES,
    date_named,
    looks_like_wind,
    probe,
    symbol_named,
)
from fpgafeed.formats.wind.layouts import KINDS, ORDERS, TRADES
from fpgafeed.formats.wind.queues import find_queues, read_queues
from fpgafeed.formats.wind.source import WindSource
from fpgafeed.formats.wind.unopened import warn_of_other_exchanges
from fpgafeed.pipeline.stored import STORED

_OPEN = 93_000_000


def _survey(path: str) -> Iterator[Piece]:
    foreign = []
    with closing(Storage()) as storage:
        for entry in walk(storage, [path], expected=FILE_NAMES):
            try:
                if file := probe(storage, entry, KINDS):
                    yield _wind_piece(storage, entry, file)
            except OtherExchangeError as error:
                foreign.append(error)
            except FeedError as error:
                if not (symbol := symbol_named(entry.name)):
                    raise  # only its folder's name could keep a reader of the archive away from it
                yield Piece(path, date_named(entry.name), error=str(error), symbol=symbol)
    warn_of_other_exchanges(foreign)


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


WIND = FileFormat(
    "Wind",
    lambda path: False,
    looks_like_wind,
    WindSource,
    _survey,
    by_symbol=True,
    vendor_types=lambda: STORED,
    file_names=FILE_NAMES,
    named=lambda path: (date_named(path), symbol_named(path)),
    queues=QueueFiles(find_queues, read_queues),
)
