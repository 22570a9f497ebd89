"""Finding the Wind files in folders and archives, and sorting them into days."""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count, takewhile

from fpgafeed.errors import FeedError, warn
from fpgafeed.files.kinds import ARCHIVE_SUFFIX, described, pass_over
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import read_head
from fpgafeed.files.walking import walk
from fpgafeed.formats.wind.file import HEAD_BYTES, WindFile
from fpgafeed.formats.wind.header import find_header
from fpgafeed.formats.wind.layouts import KINDS, Kind
from fpgafeed.formats.wind.unopened import do_without
from fpgafeed.market.dates import is_date
from fpgafeed.text import printable

Day = dict[str, dict[Kind, WindFile]]

FILE_NAMES = {kind.file_name: kind for kind in KINDS}
_SYMBOL_PART = re.compile(rf"(?:^|/)([0-9]{{6}}\.S[HZ])(?:{ARCHIVE_SUFFIX})?(?=/|$)", re.IGNORECASE)
_DATE_PART = re.compile(rf"(?:^|/)([0-9]{{8}})(?:{ARCHIVE_SUFFIX})?(?=/|$)", re.IGNORECASE)


def looks_like_wind(storage: Storage, entry: Entry) -> bool:
    """By the vendor's file name, or else by the header."""
    if os.path.basename(entry.name) in FILE_NAMES:
        return True
    return find_header(read_head(storage, entry, HEAD_BYTES)[0]) is not None


def is_of_another_symbol(name: str, symbols: Collection[str] | None) -> bool:
    """Whether the path is named for a symbol that was not chosen."""
    return symbols is not None and bool(symbol := symbol_named(name)) and symbol not in symbols


def symbol_named(path: str) -> str:
    """The symbol that the innermost such folder or archive is named for, or nothing."""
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
        self._storage, self._kinds = storage, kinds
        self._errors: dict[int, dict[str, FeedError]] = defaultdict(dict)  # by folder's date and name
        self.unread_files = 0
        self._symbols = None if symbols is None else frozenset(symbols)
        self._days: dict[int, list[Entry | WindFile]] = defaultdict(list)
        by_folder_date: dict[int, list[Entry]] = defaultdict(list)
        unwanted = {name for name, kind in FILE_NAMES.items() if kind not in kinds}

        def skips(name: str) -> bool:
            return os.path.basename(name) in unwanted or is_of_another_symbol(name, self._symbols)

        for entry in walk(storage, list(paths), skips, FILE_NAMES):
            by_folder_date[date_named(entry.name)].append(entry)
        for date, entries in by_folder_date.items():
            rest = iter(entries)
            for file in filter(None, map(self._probe, rest)):
                self._days[file.date].append(file)
                if file.date == date and len(by_folder_date) > 1:  # the folder's name tells the truth
                    self._days[date] += rest
        self.dates = sorted(self._days)
        for date in sorted(self._errors.keys() - self._days.keys()):
            self._do_without(date, [f for day in self._days.values() for f in day if isinstance(f, WindFile)])

    def _probe(self, entry: Entry) -> WindFile | None:
        try:
            return probe(self._storage, entry, self._kinds)
        except FeedError as error:
            self._errors[date_named(entry.name)][entry.name] = error
            return None

    def _do_without(self, date: int, readable: list[WindFile]) -> None:
        do_without(errors := self._errors.pop(date, {}), readable)
        self.unread_files += len(errors)

    def take_day(self, date: int) -> Day:
        """Each symbol's files, in order of symbol."""
        day: Day = defaultdict(dict)
        copies = []
        for found in self._days.pop(date):
            if (file := self._probe(found) if isinstance(found, Entry) else found) is None:
                continue
            if file.date != date:
                problem = f"the day is {file.date}; move it out of {date}"
                self._errors[date][file.entry.name] = file.error(file.header.line + 1, problem)
            elif self._symbols is None or file.symbol in self._symbols:
                first = day[file.symbol].setdefault(file.header.kind, file)
                if first is not file:
                    copies.append(_require_copy(first, file))
        if copies:
            warn(copies[0] + f", and likewise for {len(copies) - 1:,} more" * (len(copies) > 1))
        self._do_without(date, [file for files in day.values() for file in files.values()])
        return dict(sorted(day.items()))


def probe(storage: Storage, entry: Entry, kinds: Collection[Kind]) -> WindFile | None:
    """None unless it has rows of one of `kinds`."""
    name = os.path.basename(entry.name)
    if name in FILE_NAMES and FILE_NAMES[name] not in kinds:
        return None
    if file := WindFile.probe(storage, entry):
        return file if file.date and file.header.kind in kinds else None
    shown = printable(entry.name)
    if name in FILE_NAMES and (what := described(storage, entry)) != "empty":
        columns = ",".join(FILE_NAMES[name].columns[:4])
        seems = f"; it is {printable(what)}" if what and not what.startswith(("CSV", "text")) else ""
        raise FeedError(f"{shown}, line 1: no header; it must start {columns}, in UTF-8 or GBK{seems}")
    pass_over(storage, entry, "Wind CSV")
    return None


def _require_copy(first: WindFile, second: WindFile) -> str:
    """What to say of the two."""
    both = f"{printable(first.entry.name)} and {printable(second.entry.name)}"
    what = f"the {first.header.kind.name} of {first.symbol} on {first.date}"
    block = 1 << 20
    pairs = ((first.read(offset, block), second.read(offset, block)) for offset in count(0, block))
    if any(ours != theirs for ours, theirs in takewhile(any, pairs)):
        raise FeedError(f"{both} both hold {what}, and differ; remove one, or join them")
    return f"{both} are copies of {what}; one is read"
