"""Telling a Wind file by its header line, whatever the file is called."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from fpgafeed.records.wind import KINDS, Kind
from fpgafeed.sources.wind.storage import decode

MAX_COLUMNS = 256

_TITLE_LINES = 10
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n|\r|\n|$)")
_KNOWN = frozenset(column for kind in KINDS for column in kind.columns)


@dataclass(frozen=True)
class Header:
    kind: Kind
    names: tuple[str, ...]
    delimiter: str
    line: int
    end: int  # the offset of the first row
    positions: tuple[int, ...]  # of `kind.used`
    fault: str  # why the rows cannot be read, or empty

    @property
    def width(self) -> int:
        return len(self.names)


def split_row(row: bytes, delimiter: str) -> list[str]:
    text = decode(row).replace("\0", "")
    if '"' not in text:
        return list(map(str.strip, text.split(delimiter)))
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]


def lines_of(text: bytes, start: int = 0) -> Iterator[tuple[bytes, int]]:
    """Each line and where the next begins, found only as far as they are asked for."""
    return ((line[1], line.end()) for line in _LINE.finditer(text, start))


def find_header(head: bytes) -> Header | None:
    for number, (line, end) in zip(range(1, _TITLE_LINES + 1), lines_of(head), strict=False):
        if not line.isascii() and (header := _parse(line, number, end)):
            return header
    return None


@lru_cache(maxsize=32)
def _parse(line: bytes, number: int, end: int) -> Header | None:
    delimiter = max(",;\t|", key=lambda mark: line.count(mark.encode()))
    names = [unicodedata.normalize("NFKC", name).upper() for name in split_row(line, delimiter)]
    while names and not names[-1]:
        names.pop()
    if len(_KNOWN.intersection(names)) < 4:
        return None
    kind = max(KINDS, key=lambda kind: len({*names} & {*kind.columns}) / len({*names, *kind.columns}))
    fault = ""
    if missing := [name for name in kind.used if name not in names]:
        fault = f"no column {', '.join(missing[:5])}, which {kind.file_name} must have"
    elif repeated := [name for name in kind.used if names.count(name) > 1]:
        fault = f"column {repeated[0]} appears twice; remove one"
    elif len(names) > MAX_COLUMNS:
        fault = f"over {MAX_COLUMNS} columns; remove those that are not Wind's"
    positions = () if fault else tuple(map(names.index, kind.used))
    return Header(kind, tuple(names), delimiter, number, end, positions, fault)
