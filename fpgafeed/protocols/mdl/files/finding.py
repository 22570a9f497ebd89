"""Finding the MDL files in folders and archives, and sorting them into days."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from fpgafeed.errors import FeedError, warn
from fpgafeed.files.kinds import pass_over
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import read_head
from fpgafeed.files.walking import walk
from fpgafeed.market.dates import is_date
from fpgafeed.protocols.mdl.files.binary import is_binary
from fpgafeed.protocols.mdl.files.header import Header, find_header
from fpgafeed.text import printable

_HEAD_BYTES = 16_384
_BLOCK_BYTES = 16 << 10
_VENDOR_NAME = re.compile(
    r"([0-9]{8}_)?(mdl_[0-9]+_[0-9]+(_[0-9]+)?|MarketData|OrderQueue|Transaction|Index)\.csv", re.IGNORECASE
)
_DATE = re.compile(r"(?<![0-9A-Za-z])([0-9]{4})([-./]?)([0-9]{2})\2([0-9]{2})(?![0-9A-Za-z])")


@dataclass(frozen=True)
class MdlFile:
    """A backup that has been recognised, but not yet read."""

    entry: Entry
    size: int
    header: Header | None  # None for a binary file
    utf16: bool = False


def is_mdl_backup(storage: Storage, entry: Entry) -> bool:
    """By its content."""
    return _probe(storage, entry) is not None


def _probe(storage: Storage, entry: Entry) -> MdlFile | None:
    if is_binary(storage.head(entry, 64)):
        return MdlFile(entry, storage.size(entry), None)
    head, utf16, _ = read_head(storage, entry, _HEAD_BYTES)
    header = find_header(head, os.path.basename(entry.name))
    return None if header is None else MdlFile(entry, storage.size(entry), header, utf16)


def find_days(storage: Storage, paths: Iterable[str], date: int | None) -> dict[int, list[MdlFile]]:
    """Oldest first. `date` is for files whose path has none, or for all if their paths agree on another."""
    days: dict[int | None, list[MdlFile]] = defaultdict(list)
    copies = []
    for entry in walk(storage, list(paths)):
        if file := usable_file(storage, entry):
            if first := _original_of(storage, file, day := days[date_in(entry.name)]):
                copies.append(f"{printable(first.entry.name)} and {printable(entry.name)}")
            else:
                day.append(file)
    if copies:
        others = f", and likewise for {len(copies) - 1:,} more" * (len(copies) > 1)
        warn(f"{copies[0]} are copies; one is read{others}")
    if date and len(days) == 1:
        return {date: days.popitem()[1]}
    if undated := days.pop(None, []):
        if not date:
            raise FeedError(no_date(undated[0].entry.name))
        days[date] += undated
    return {day: days[day] for day in sorted(filter(None, days))}


def usable_file(storage: Storage, entry: Entry) -> MdlFile | None:
    """None for what is no MDL file."""
    if (file := _probe(storage, entry)) is None:
        _pass_over(storage, entry)
    elif file.header and (problem := file.header.binding.problem):
        raise FeedError(f"{printable(entry.name)}, line {file.header.line}: {printable(problem)}")
    return file


def no_date(name: str) -> str:
    """What to say of a file whose day cannot be told."""
    return (
        f"{printable(name)}: MDL rows hold no date, and this path names none; "
        "give --date YYYYMMDD (date= in Python), or put the file in a folder named YYYYMMDD"
    )


def date_in(name: str) -> int | None:
    """The last date in the absolute path."""
    dates = (int(found[1] + found[3] + found[4]) for found in _DATE.finditer(os.path.abspath(name)))
    return next(filter(is_date, reversed(list(dates))), None)


def _pass_over(storage: Storage, entry: Entry) -> None:
    shown, is_empty = printable(entry.name), not storage.head(entry, 1)
    if _VENDOR_NAME.fullmatch(os.path.basename(entry.name)) and not is_empty:
        raise FeedError(f"{shown}, line 1: no header with the columns of an MDL message; copy it again")
    pass_over(storage, entry, "an MDL backup")


def _original_of(storage: Storage, file: MdlFile, others: list[MdlFile]) -> MdlFile | None:
    """The one that it is a copy of, as where a zip lies beside what was unpacked from it."""
    return next((one for one in others if one.header == file.header and _are_equal(storage, one, file)), None)


def _are_equal(storage: Storage, first: MdlFile, second: MdlFile) -> bool:
    with storage.stream(first.entry) as read, storage.stream(second.entry) as read_second:
        pairs = iter(lambda: (read(_BLOCK_BYTES), read_second(_BLOCK_BYTES)), (b"", b""))
        return all(ours == theirs for ours, theirs in pairs)
