"""Telling a Wind file by its header line, whatever the file is called."""

from dataclasses import dataclass
from functools import lru_cache

from fpgafeed.files.text_rows import TITLE_LINES, header_of, lines_of
from fpgafeed.formats.wind.layouts import KINDS, OPTIONAL, Kind

MAX_COLUMNS = 256

_KNOWN = frozenset(column for kind in KINDS for column in kind.columns)


@dataclass(frozen=True)
class Header:
    """Which kind of file a header line is of, and where the columns that we read are."""

    kind: Kind
    names: tuple[str, ...]
    delimiter: str
    line: int
    end: int  # the offset of the first row
    positions: tuple[int, ...]  # of `kind.used`; -1 for one that is optional and absent
    problem: str  # why the rows cannot be read, or empty

    @property
    def width(self) -> int:
        return len(self.names)


def find_header(head: bytes) -> Header | None:
    """The first of the top lines that has Wind's columns."""
    for number, (line, end) in zip(range(1, TITLE_LINES + 1), lines_of(head), strict=False):
        if not line.isascii() and (header := _parse(line, number, end)):
            return header
    return None


@lru_cache(maxsize=32)
def _parse(line: bytes, number: int, end: int) -> Header | None:
    names, delimiter = header_of(line)
    names = [name.upper() for name in names]
    if len(_KNOWN.intersection(names)) < 4:
        return None
    kind = max(KINDS, key=lambda kind: len({*names} & {*kind.columns}) / len({*names, *kind.columns}))
    problem = ""
    required = [name for name in kind.used if name not in OPTIONAL]
    if missing := [name for name in required if name not in names]:
        problem = f"no column {', '.join(missing[:5])}, which {kind.file_name} must have"
    elif repeated := [name for name in required if names.count(name) > 1]:
        problem = f"column {repeated[0]} appears twice; remove one"
    elif len(names) > MAX_COLUMNS:
        problem = f"over {MAX_COLUMNS} columns; remove those that are not Wind's"
    positions = () if problem else tuple(names.index(name) if name in names else -1 for name in kind.used)
    return Header(kind, tuple(names), delimiter, number, end, positions, problem)
