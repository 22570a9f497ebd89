"""MDL's backups as a `FileFormat`."""

from collections.abc import Iterator
from contextlib import closing

from fpgafeed.catalog.types import mdl_file_types
from fpgafeed.files.storage import Storage
from fpgafeed.files.walking import walk
from fpgafeed.formats.interface import FileFormat, Piece, Request
from fpgafeed.pipeline.source import Source
from fpgafeed.protocols.mdl.files.finding import date_in, is_mdl_backup, no_date, usable_file


def _open(asked: Request) -> Source:
    from fpgafeed.protocols.mdl.files.source import MdlFileSource  # loads the catalogue

    return MdlFileSource(asked)


def _survey(path: str) -> Iterator[Piece]:
    with closing(Storage()) as storage:
        for entry in walk(storage, [path]):
            if file := usable_file(storage, entry):
                yield Piece(path, date_in(entry.name) or 0, file.size)


MDL = FileFormat(
    "MDL",
    lambda path: False,
    is_mdl_backup,
    _open,
    _survey,
    vendor_types=mdl_file_types,
    named=lambda path: (date_in(path) or 0, ""),
    no_date=no_date,
)
