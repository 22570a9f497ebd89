"""A small table that a person keeps: a CSV file in whatever encoding and dialect it was saved."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fpgafeed.errors import FeedError
from fpgafeed.files.text_rows import TITLE_LINES

MAX_FILE_MIB = 32

Row = dict[str, str]


@dataclass(frozen=True)
class Table:
    """What a kind of table holds. Other columns are ignored."""

    subject: str
    headings: Mapping[str, str]  # for each column, what it may be called, as `_plain` spells it
    needed: Sequence[Sequence[str]]  # one column of each
    header: str  # an example

    def columns(self, where: str, names: Sequence[str]) -> dict[str, int] | None:
        """Where each column is, if these are the names of such a table."""
        plain = list(map(_plain, names))
        found = {
            column: places
            for column, known in self.headings.items()
            if (places := [at for at, name in enumerate(plain) if name in known.split()])
        }
        if any(found.keys().isdisjoint(choices) for choices in self.needed):
            return None
        for column, places in found.items():
            if len(places) > 1:
                several = " and ".join(repr(names[at]) for at in places[:3])
                raise FeedError(f"{where} has several columns of {column}, {several}; keep one")
        return {column: places[0] for column, places in found.items()}

    def rows(self, path: str) -> Iterator[tuple[int, Row]]:
        """Each row that is not blank, with its line."""
        text = self._text(path)
        for delimiter in ",;\t|":
            reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
            columns, width = None, 0
            try:
                for row in reader:
                    cells = [cell.strip() for cell in row]
                    if columns is None:
                        columns, width = self.columns(path, cells), len(cells)
                        if columns is None and reader.line_num >= TITLE_LINES:
                            break
                    elif any(cells[width:]):
                        raise FeedError(
                            f"{path}, line {reader.line_num}: more cells than the header has; "
                            f"give one symbol to a row, and quote a cell that holds {delimiter!r}"
                        )
                    elif any(cells):
                        cells += [""] * width
                        yield reader.line_num, {column: cells[at] for column, at in columns.items()}
            except csv.Error as error:
                raise FeedError(f"{path}, line {reader.line_num}: {error}; save it as CSV in UTF-8") from None
            if columns:
                return
        raise FeedError(f"{path} has no header that names its columns; begin it with the line {self.header}")

    def _text(self, path: str) -> str:
        try:
            with open(path, "rb") as file:
                data = file.read((MAX_FILE_MIB << 20) + 1)
        except OSError as error:
            raise FeedError(f"cannot read the {self.subject} in {path}: {error.strerror}") from None
        if len(data) > MAX_FILE_MIB << 20:
            raise FeedError(f"{path} is over {MAX_FILE_MIB} MiB, which is too large for the {self.subject}")
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        for encoding in ("utf-16",) if is_utf16 else ("utf-8-sig", "gb18030"):
            try:
                return data.decode(encoding).removesuffix("\x1a")
            except UnicodeDecodeError:
                continue
        raise FeedError(f"{path} is not text in UTF-8 or GBK; save it as CSV in UTF-8")


def _plain(name: str) -> str:
    """In lower case, without what parts its words, or yuan as its unit."""
    return re.sub(r"[\s_-]|\((元|yuan|cny|rmb)\)", "", unicodedata.normalize("NFKC", name).lower())
