"""Cutting a day into parts. The cuts depend on the input and the options, never on the workers."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fpgafeed.api.formats import FORMATS
from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import Piece
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import check_date, midnight_ns
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.history.days import Days
from fpgafeed.tools.history.listing import stamp_of

_PART_BYTES = 512 << 20
_MOST_BY_FILES = 16

Bounds = tuple[int | None, int | None]


@dataclass(frozen=True)
class Part:
    """Plain data. `units` holds the paths of each thing that can be left out: a file, or a Wind symbol."""

    kind: str
    date: int
    units: dict[str, list[str]]
    window: Bounds  # midnights, where a file also holds other days
    span: Bounds  # the caller's range, where it cuts this day
    mdl_date: str | None
    backup: list[str]
    number: int = 0
    sharers: int = 1  # how many parts read all of this, each to keep its own symbols
    is_by_files: bool = False  # other parts read the day's other symbols

    @property
    def paths(self) -> list[str]:
        return list(dict.fromkeys(path for paths in self.units.values() for path in paths))

    def symbols(self, chosen: Sequence[str] | None) -> tuple[str, ...] | None:
        """To read. A zip has other parts' symbols too."""
        return tuple(self.units if FORMATS[self.kind].by_symbol else chosen or ()) or None

    def job_fields(self, options: dict[str, Any]) -> dict[str, Any]:
        """Of a `Job` that reads this part, but for its range of time."""
        return {
            "inputs": self.paths,
            "selection": Selection.of(options.get("types"), self.symbols(options["symbols"])),
            "settings": Settings.from_json(options["settings"]),
            "feeds": options["feeds"],
            "date": self.mdl_date,
            "backup": tuple(self.backup),
        }

    def digest(self, options: dict[str, Any], also: Iterable[str] = ()) -> str:
        stamps = {path: stamp_of(path) for path in (*self.paths, *self.backup, *also)}
        return hashlib.sha256(json.dumps([vars(self), options, stamps], sort_keys=True).encode()).hexdigest()


def whole_days(
    days: Days, backups: Days | None, start: Time | None, end: Time | None, date: str | None
) -> Iterator[Part]:
    """One for each day in the range. A time without a date applies to every day."""
    time_range, takes_date = TimeRange(start, end), days.kind.no_date or (backups and backups.kind.no_date)
    for day, pieces in days.pieces.items():
        if (span := span_on(day, time_range)) is None:
            continue
        begins = midnight_ns(day)
        units: dict[str, list[str]] = defaultdict(list)
        for symbol, path in dict.fromkeys((piece.symbol, piece.path) for piece in pieces):
            units["" if days.kind.is_export else symbol or path].append(path)
        backup = list(dict.fromkeys(piece.path for piece in backups.pieces.get(day, ()))) if backups else []
        held = {other for path in {piece.path for piece in pieces} for other in days.dates_of[path]}
        held |= {other for path in backup if backups for other in backups.dates_of[path]}
        held.discard(0)
        yield Part(
            days.kind.name,
            day,
            dict(units),
            (begins if min(held) < day else None, begins + DAY_NS if max(held) > day else None),
            span,
            date if check_date(date) == day and takes_date else None,
            backup,
        )


def span_on(date: int, time_range: TimeRange) -> Bounds | None:
    """The bounds that fall within the day; None if it is out of the range."""
    begins = midnight_ns(date)
    ends = begins + DAY_NS
    time_range.check_units(begins)
    try:
        start_ns, end_ns = time_range.resolve(begins)
    except FeedError:
        return None  # one bound has a date, and this day lies beyond it
    if start_ns >= ends or end_ns <= begins:
        return None
    return start_ns if start_ns > begins else None, end_ns if end_ns < ends else None


def shared(day: Part, pieces: list[Piece], count: int | None, most: int) -> list[Part]:
    """Parts that each read the whole day, so that all see the same losses. By default up to `most`."""
    count = count or _count(pieces, most)
    return [replace(day, number=number, sharers=count) for number in range(count)]


def by_files(day: Part, pieces: list[Piece], count: int | None, *, for_books: bool) -> list[Part]:
    """A Wind day, as runs of symbols of about one size."""
    count = count or _count(pieces, _MOST_BY_FILES)
    total, before = sum(piece.bytes for piece in pieces), 0
    places: dict[str, int] = {}
    runs: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        runs[places.setdefault(piece.symbol, before * count // total)].append(piece)
        before += piece.bytes
    cut = list(runs.values())
    while for_books and len(cut) > 1 and (late := [at for at, run in enumerate(cut) if _begins_late(run)]):
        at = min(late[0], len(cut) - 2)
        cut[at : at + 2] = [cut[at] + cut[at + 1]]
    return [
        replace(
            day, units={piece.symbol: day.units[piece.symbol] for piece in run}, number=at, is_by_files=True
        )
        for at, run in enumerate(cut)
    ]


def _count(pieces: list[Piece], most: int) -> int:
    return min(1 + sum(piece.bytes for piece in pieces) // _PART_BYTES, most)


def _begins_late(pieces: list[Piece]) -> bool:
    """Whether the books would take an exchange's first tick here for a late join."""
    early = {piece.symbol[-2:] for piece in pieces if piece.is_early}
    return any(piece.has_ticks and piece.symbol[-2:] not in early for piece in pieces)
