"""Finding the Wind files in folders and zips, and sorting them into days."""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import partial

from fpgafeed.errors import FeedError, warn
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import read_head
from fpgafeed.files.walking import MAY_HOLD_DATA, holds, is_zip, walk
from fpgafeed.formats.wind.file import HEAD_BYTES, WindFile
from fpgafeed.formats.wind.header import find_header
from fpgafeed.formats.wind.layouts import KINDS, Kind
from fpgafeed.market.dates import is_date
from fpgafeed.text import printable

Day = dict[str, dict[Kind, WindFile]]

FILE_NAMES = {kind.file_name: kind for kind in KINDS}
_SYMBOL_PART = re.compile(r"(?:^|/)([0-9]{6}\.S[HZ])(?:\.zip)?(?=/|$)", re.IGNORECASE)
_DATE_PART = re.compile(r"(?:^|/)([0-9]{8})(?:\.zip)?(?=/|$)", re.IGNORECASE)


def is_wind(path: str) -> bool:
    """Whether `path` is a Wind file, or a folder or zip that has some. A capture met first says no."""
    try:
        return holds(path, looks_like_wind, FILE_NAMES)
    except FeedError:
        return is_zip(path) or os.path.isdir(path)  # the reader will name the damage


def looks_like_wind(storage: Storage, entry: Entry) -> bool:
    """By the vendor's file name, or else by the header."""
    if os.path.basename(entry.name) in FILE_NAMES:
        return True
    return find_header(read_head(storage, entry, HEAD_BYTES)[0]) is not None


def is_of_another_symbol(name: str, symbols: Collection[str] | None) -> bool:
    """Whether the path is named for a symbol that was not chosen."""
    return symbols is not None and bool(symbol := symbol_named(name)) and symbol not in symbols


def symbol_named(path: str) -> str:
    """The symbol that the innermost such folder or zip is named for, or nothing."""
    named: list[str] = _SYMBOL_PART.findall(path)
    return named[-1].upper() if named else ""


def date_named(path: str) -> int:
    """As `symbol_named`, or 0."""
    named = _DATE_PART.findall(path)
    return int(named[-1]) if named and is_date(int(named[-1])) else 0


class Finder:
    """Files in a folder named for its date are left unopened until that day is asked for."""

    def __init__(
        self, storage: Storage, paths: Iterable[str], symbols: Collection[str] | None, kinds: Collection[Kind]
    ) -> None:
        self._probe = partial(probe, storage, kinds=kinds)
        self._symbols = None if symbols is None else frozenset(symbols)
        self._days: dict[int, list[Entry | WindFile]] = defaultdict(list)
        by_folder_date: dict[int, list[Entry]] = defaultdict(list)
        skips = partial(is_of_another_symbol, symbols=self._symbols)
        for entry in dict.fromkeys(e for path in paths for e in walk(storage, path, skips, FILE_NAMES)):
            by_folder_date[date_named(entry.name)].append(entry)
        for date, entries in by_folder_date.items():
            rest = iter(entries)
            for file in filter(None, map(self._probe, rest)):
                self._days[file.date].append(file)
                if file.date == date and len(by_folder_date) > 1:  # the folder's name tells the truth
                    self._days[date] += rest
        self.dates = sorted(self._days)

    def take_day(self, date: int) -> Day:
        """Each symbol's files, in order of symbol."""
        day: Day = defaultdict(dict)
        for found in self._days.pop(date):
            if (file := self._probe(found) if isinstance(found, Entry) else found) is None:
                continue
            if file.date != date:
                raise file.error(file.header.line + 1, f"the day is {file.date}; move it out of {date}")
            if self._symbols is None or file.symbol in self._symbols:
                first = day[file.symbol].setdefault(file.header.kind, file)
                if first is not file:
                    _require_copy(first, file)
        return dict(sorted(day.items()))


def probe(storage: Storage, entry: Entry, kinds: Collection[Kind]) -> WindFile | None:
    """None unless it has rows of one of `kinds`."""
    name = os.path.basename(entry.name)
    if name in FILE_NAMES and FILE_NAMES[name] not in kinds:
        return None
    if file := WindFile.probe(storage, entry):
        return file if file.date and file.header.kind in kinds else None
    shown = printable(entry.name)
    if name in FILE_NAMES and storage.size(entry):
        columns = ",".join(FILE_NAMES[name].columns[:4])
        raise FeedError(f"{shown}, line 1: no header; it must start {columns}, in UTF-8 or GBK")
    if name.lower().endswith(MAY_HOLD_DATA):
        reason = "empty" if name in FILE_NAMES else "not Wind CSV; if it holds some, unpack it"
        warn(f"skipped {shown}, which is {reason}")
    return None


def _require_copy(first: WindFile, second: WindFile) -> None:
    both = f"{printable(first.entry.name)} and {printable(second.entry.name)}"
    what = f"the {first.header.kind.name} of {first.symbol} on {first.date}"
    block = 1 << 20
    if first.size != second.size or any(
        first.read(offset, block) != second.read(offset, block) for offset in range(0, first.size, block)
    ):
        raise FeedError(f"{both} both hold {what}, and differ; remove one, or join them")
    warn(f"{both} are copies of {what}; one is read")
