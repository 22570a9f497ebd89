"""The inputs, sorted into days."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from os.path import dirname
from typing import Any

from fpgafeed.files.kinds import is_archive_name
from fpgafeed.formats.interface import FileFormat, Piece
from fpgafeed.market.dates import check_date
from fpgafeed.tools.history.listing import list_inputs, stamp_of
from fpgafeed.tools.history.unreadable import Unreadable
from fpgafeed.tools.history.workers import Workers

_FILES_IN_A_TASK = 512
_READ_IN_A_TASK = 64 << 20

# By path: the stamp of a capture, and its pieces as a worker gave them.
Surveyed = dict[str, list[Any]]


@dataclass
class Days:
    """The pieces of each date, and the files that could not be read."""

    kind: FileFormat
    pieces: dict[int, list[Piece]] = field(default_factory=dict)
    unreadable: list[Unreadable] = field(default_factory=list)
    dates_of: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # by path


def find_days(
    inputs: Sequence[str], symbols: Sequence[str] | None, date: str | None, workers: Workers, known: Surveyed
) -> Days:
    """`known` spares captures a second reading, and gains those that were read now."""
    kind, groups = list_inputs(inputs, symbols)
    pieces = [Piece(*row) for rows in _survey(kind, groups, workers, known) for row in rows]
    if kind.no_date:
        pieces = _dated(pieces, check_date(date), kind.no_date)
    days = Days(kind)
    for piece in pieces:
        days.dates_of[piece.path].add(piece.date)
    if symbols is not None:
        chosen = {"", *symbols}
        pieces = [piece for piece in pieces if piece.symbol in chosen]
    days.unreadable = [Unreadable(piece.date, [piece.path], piece.error) for piece in pieces if piece.error]
    # Without one of its files, a symbol's ticks would look whole and not be.
    spoiled = {(bad.symbol, bad.date or _place(bad)) for bad in pieces if bad.error and bad.symbol}
    for piece in sorted(pieces, key=lambda piece: (piece.date, piece.symbol, piece.path)):
        if not piece.error and not spoiled & {(piece.symbol, piece.date), (piece.symbol, _place(piece))}:
            days.pieces.setdefault(piece.date, []).append(piece)
    return days


def _place(piece: Piece) -> str:
    return piece.path if is_archive_name(piece.path) else dirname(piece.path)


def _survey(
    kind: FileFormat, groups: list[list[str]], workers: Workers, known: Surveyed
) -> Iterator[list[Any]]:
    stamps = {path: stamp_of(path) for path, *_ in groups if kind.has_datagrams or is_archive_name(path)}
    batches: list[list[list[str]]] = []
    size = 0
    for group in groups:
        if kind.has_datagrams and known.get(group[0], [None])[0] == stamps[group[0]]:
            yield known[group[0]][1]
            continue
        if not batches or len(batches[-1]) >= _FILES_IN_A_TASK or size >= _READ_IN_A_TASK:
            batches.append([])
            size = 0
        batches[-1].append(group)
        size += stamps.get(group[0], [0])[0]
    tasks = [{"do": "survey", "kind": kind.name, "groups": batch, "needs": batch[0][0]} for batch in batches]
    for position, found, error in workers.run(tasks):
        if error:
            yield [[path, 0, 0, error] for group in batches[position] for path in group]
            continue
        for (path, *_), rows in zip(batches[position], found, strict=True):
            if kind.has_datagrams and not any(Piece(*row).error for row in rows):
                known[path] = [stamps[path], rows]
            yield rows


def _dated(pieces: list[Piece], date: int | None, no_date: Callable[[str], str]) -> list[Piece]:
    """As `scan` takes `date`: for the files whose path has none, or for all if they agree on another."""
    agree = len({piece.date for piece in pieces if not piece.error}) == 1
    if date:
        return [replace(piece, date=date) if agree or not piece.date else piece for piece in pieces]
    return [
        piece if piece.date else replace(piece, error=piece.error or no_date(piece.path)) for piece in pieces
    ]
