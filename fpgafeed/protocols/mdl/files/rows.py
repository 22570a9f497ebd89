"""The rows of a CSV file, a block at a time, as columns of text that remember their lines."""

import codecs
import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.csv

from fpgafeed.errors import FeedError
from fpgafeed.files.storage import decode
from fpgafeed.files.text_rows import split_row
from fpgafeed.protocols.mdl.files.header import Header
from fpgafeed.text import printable

BLOCK_BYTES = 1 << 20  # and so the longest line


@dataclass(frozen=True)
class Block:
    """About `BLOCK_BYTES` of rows."""

    table: Any  # a pyarrow table with the header's columns, as text
    lines: range | list[int]  # of each row


class CsvRows:
    """Iterates over blocks: by pyarrow where the rows are regular, and else line by line."""

    def __init__(self, name: str, header: Header, read: Callable[[int], bytes], utf16: bool) -> None:
        self._name, self._header, self._read = name, header, read
        self._utf16 = codecs.getincrementaldecoder("utf-16")("replace") if utf16 else None

    def place(self, line: int, column: int) -> str:
        name = printable(self._header.names[column][:40])
        return f"{printable(self._name)}, line {line}, column {column + 1} ({name})"

    def __iter__(self) -> Iterator[Block]:
        line, rest, skip = self._header.line + 1, b"", self._header.end
        while (more := self._read(BLOCK_BYTES)) or rest:
            text = rest + (self._utf16.decode(more).encode() if self._utf16 else more)[skip:]
            end = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1 if more else len(text)
            text, rest, skip = text[:end], text[end:], 0
            if not text.isascii():
                text = decode(text).encode()
            count = text.count(b"\n") + (not text.endswith(b"\n"))
            if b"\r" in text:
                count = len(text.splitlines())
            if text:
                table = self._regular(text)
                if table is not None and len(table) == count:
                    yield Block(table, range(line, line + count))
                else:
                    yield from self._irregular(text, line)
                line += count
            if len(rest) > BLOCK_BYTES:
                raise FeedError(f"{printable(self._name)}, line {line}: over 1 MiB long; copy the file again")

    def _regular(self, text: bytes) -> Any:
        """None unless the rows are alike, with nothing in any cells past the header's."""
        width = len(self._header.names)
        first = text[:65_536].splitlines()[0]
        if (cells := len(split_row(first, self._header.delimiter))) < width:
            return None
        names = [str(number) for number in range(cells)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(text),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1),
                pyarrow.csv.ParseOptions(delimiter=self._header.delimiter),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if any(column.null_count < len(table) for column in table.columns[width:]):
            return None
        keys = table.column(key := self._header.binding.own_time_column)
        # A row with no time may be blank, or the header again, where files were joined.
        if keys.null_count or self._header.names[key].encode() in text:
            return None
        return table.select(range(width))

    def _irregular(self, text: bytes, first_line: int) -> Iterator[Block]:
        names, rows, lines, problem = self._header.names, [], [], None
        for line, row in enumerate(text.splitlines(), first_line):
            try:
                cells = split_row(row.replace(b"\x1a", b""), self._header.delimiter)
            except csv.Error:
                problem = f"{self.place(line, 0)}: a quoted cell is too long; copy the file again"
                break
            if not any(cells) or tuple(cells[: len(names)]) == names:
                continue
            if len(cells) < len(names):
                fix = "if the file was cut short, copy it again or remove this line"
                problem = f"{self.place(line, len(cells))}: the row ends early; {fix}"
                break
            if any(cells[len(names) :]):
                problem = f"{self.place(line, len(names) - 1)}: more cells follow, but the header ends here"
                break
            rows.append([cell or None for cell in cells[: len(names)]])
            lines.append(line)
        if rows:
            columns = [pa.array(column, pa.string()) for column in zip(*rows, strict=True)]
            yield Block(pa.table(columns, [str(number) for number in range(len(names))]), lines)
        if problem:
            raise FeedError(problem)
