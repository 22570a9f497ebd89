"""Telling a CSV backup by its header line, whatever the file is called."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fpgafeed.files.text_rows import TITLE_LINES, header_of, lines_of

if TYPE_CHECKING:
    from fpgafeed.protocols.mdl.files.columns import Binding

_TIME_COLUMN = re.compile(rb"(?i)time(stamp)?[\"' ]*([,;\t|]|$)")


@dataclass(frozen=True)
class Header:
    """A header line, and the message that its columns are of."""

    binding: "Binding"
    names: tuple[str, ...]
    delimiter: str
    line: int
    end: int  # the offset of the first row


def find_header(head: bytes, file_name: str) -> Header | None:
    """The first of the top lines that has the columns of a message."""
    for number, (line, end) in zip(range(1, TITLE_LINES + 1), lines_of(head), strict=False):
        # Every file that is scanned comes here, and most need not pay for loading the catalogue.
        if not _TIME_COLUMN.search(line):
            continue
        from fpgafeed.protocols.mdl.files.columns import bind

        names, delimiter = header_of(line)
        if binding := bind(tuple(names), file_name):
            return Header(binding, tuple(names), delimiter, number, end)
    return None
