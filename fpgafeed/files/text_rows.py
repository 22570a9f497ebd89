"""The first lines of a vendor's CSV file, in whatever encoding and dialect it was saved."""

import csv
import re
import unicodedata
from collections.abc import Iterator

from fpgafeed.files.storage import Entry, Storage, decode, is_utf16

TITLE_LINES = 10  # how far down a header is looked for

_LINE = re.compile(rb"([^\r\n]*)(?:\r\n|\r|\n|$)")


def read_head(storage: Storage, entry: Entry, size: int) -> tuple[bytes, bool, bool]:
    """The first lines, whether they were UTF-16, and whether they are the whole file."""
    head = storage.head(entry, size)
    utf16, is_whole = is_utf16(head), len(head) < size
    if utf16:
        head = head.decode("utf-16", "ignore").encode()
    return head if is_whole else head[: max(head.rfind(b"\n"), head.rfind(b"\r", 0, -1)) + 1], utf16, is_whole


def split_row(row: bytes, delimiter: str) -> list[str]:
    """The cells of a line, decoded, unquoted and stripped."""
    text = decode(row).replace("\0", "")
    if '"' not in text:
        return list(map(str.strip, text.split(delimiter)))
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]


def lines_of(text: bytes, start: int = 0) -> Iterator[tuple[bytes, int]]:
    """Each line and where the next begins, found only as far as they are asked for."""
    return ((line[1], line.end()) for line in _LINE.finditer(text, start))


def header_of(line: bytes) -> tuple[list[str], str]:
    """The names of the columns, and the delimiter."""
    delimiter = max(",;\t|", key=lambda mark: line.count(mark.encode()))
    names = [unicodedata.normalize("NFKC", name) for name in split_row(line, delimiter)]
    while names and not names[-1]:
        names.pop()
    return names, delimiter
