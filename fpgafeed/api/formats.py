"""The table of file formats, and which of them an input is. Nothing else chooses among them by name."""

import os
from collections.abc import Iterable
from contextlib import closing, suppress
from itertools import islice

from fpgafeed.errors import FeedError
from fpgafeed.files.captures import STDIN, is_capture
from fpgafeed.files.kinds import described
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.walking import files_under, walk
from fpgafeed.formats.capture.format import CAPTURE
from fpgafeed.formats.frames.format import TABLE
from fpgafeed.formats.interface import FileFormat
from fpgafeed.formats.parquet.format import PARQUET
from fpgafeed.formats.wind.format import WIND
from fpgafeed.protocols.mdl.files.format import MDL
from fpgafeed.text import printable

# The first that recognises a path has it.
FORMATS = {kind.name: kind for kind in (CAPTURE, TABLE, PARQUET, MDL, WIND)}
FILE_NAMES = {name for kind in FORMATS.values() for name in kind.file_names}

_FILES_TO_COMPARE = 200
_NAMED_IN_ERROR = 5


def input_format(paths: Iterable[str]) -> FileFormat:
    """The one format of these files, folders and archives, by their content."""
    found: dict[str, str] = {}
    for path in paths:
        whole = next((kind for kind in FORMATS.values() if kind.recognises(path)), None)
        found.setdefault((whole or format_inside(path) or CAPTURE).name, path)
    if TABLE.name in found:  # its reader takes any Parquet
        found.pop(PARQUET.name, None)
    if len(found) > 1:
        (kind, path), (other_kind, other), *_ = sorted(
            found.items(), key=lambda item: item[0] == CAPTURE.name
        )
        what = other_kind if os.path.exists(other) or other == STDIN else "missing"
        raise _mixed(path, kind, other, what)
    return FORMATS[next(iter(found), CAPTURE.name)]


def format_inside(path: str, formats: Iterable[FileFormat] = (CAPTURE, MDL, WIND)) -> FileFormat | None:
    """Of the first file that is known. If none is, the error says what they are, where that can be told."""
    if path == STDIN or is_capture(path):
        return CAPTURE
    search = _Search(list(formats))
    files = files_under([path], expected=FILE_NAMES)
    if not (first := next(filter(None, map(search.first_known, files)), None)):
        search.fail(path)
        return None
    kind, entry = first
    # Two vendors' files have the same ticks, so neither is the other's stray file.
    rivals = _Search([other for other in FORMATS.values() if other.vendor_types and other is not kind])
    for file in islice(files, _FILES_TO_COMPARE if kind.vendor_types else 0):
        if second := rivals.known(Entry(file)):
            raise _mixed(entry.name, kind.name, file, second.name)
    return kind


def _mixed(path: str, kind: str, other: str, other_kind: str) -> FeedError:
    both = f"{printable(path)} is {kind}, but {printable(other)} is {other_kind}"
    return FeedError(f"{both}; read one format at a time")


class _Search:
    """For a file of some formats, with what was met on the way."""

    def __init__(self, formats: list[FileFormat]) -> None:
        self._formats = formats
        self._errors: list[FeedError] = []
        self._others: list[tuple[str, str | None]] = []

    def known(self, entry: Entry) -> FileFormat | None:
        with closing(Storage()) as storage, suppress(FeedError):  # the reader will name the damage
            return self._format_of(storage, entry)
        return None

    def first_known(self, file: str) -> tuple[FileFormat, Entry] | None:
        if kind := self.known(Entry(file)):
            return kind, Entry(file)
        with closing(Storage()) as storage:
            try:
                for entry in walk(storage, [file]):
                    if kind := self._format_of(storage, entry):
                        return kind, entry
                    is_named_so = "cap" in os.path.basename(entry.name).lower().partition(".")[2]
                    unknown = None if is_named_so else "of no format that fpgafeed reads"
                    self._others.append((entry.name, described(storage, entry) or unknown))
            except FeedError as error:
                self._errors.append(error)
        return None

    def fail(self, path: str) -> None:
        if self._errors:
            raise self._errors[0]
        told = [(name, what) for name, what in self._others if what and what != "empty"]
        if not told:
            return
        told.sort(key=lambda item: item[1].startswith(("text", "of no")))
        listed = ". ".join(printable(f"{name} is {what}") for name, what in told[:_NAMED_IN_ERROR])
        more = len(self._others) - len(told[:_NAMED_IN_ERROR])
        opening = "" if told[0][0] == path else f"found nothing to read in {printable(path)}: "
        raise FeedError(opening + listed + f". {more:,} more files are of no known format" * bool(more))

    def _format_of(self, storage: Storage, entry: Entry) -> FileFormat | None:
        return next((kind for kind in self._formats if kind.is_one(storage, entry)), None)
