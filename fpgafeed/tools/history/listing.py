"""The files under the inputs, and their format. Only the first few are opened."""

import os
from collections.abc import Sequence

from fpgafeed.api.formats import FILE_NAMES, FORMATS, format_inside
from fpgafeed.errors import FeedError
from fpgafeed.files.walking import files_under, is_new
from fpgafeed.formats.interface import FileFormat
from fpgafeed.text import printable


def list_inputs(inputs: Sequence[str], symbols: Sequence[str] | None) -> tuple[FileFormat, list[list[str]]]:
    """The format, and absolute paths in groups that make sense only together: the files of an export."""
    kinds: dict[str, str] = {}
    files: list[str] = []
    for name in inputs:
        if not os.path.isdir(name) and not os.path.isfile(name):
            raise FeedError(f"{printable(name)} is no file or folder; workers cannot read a pipe")
        its_format, its_files = _files_under(name)
        kinds |= {its_format: name} if its_format else {}
        files += its_files
    if len(kinds) > 1:
        found = " and ".join(f"{printable(name)} ({kind})" for kind, name in kinds.items())
        raise FeedError(f"found {found}; read one format at a time")
    if not kinds:
        *others, last = FORMATS
        raise FeedError(f"found no readable {', '.join(others)} or {last} file in {printable(inputs[0])}")
    seen: set[object] = set()
    kind = FORMATS[next(iter(kinds))]
    return kind, kind.group([file for file in files if kind.may_hold(file, symbols) and is_new(file, seen)])


def _files_under(path: str) -> tuple[str | None, list[str]]:
    """The name of their format, if it is known, and the files."""
    for kind in FORMATS.values():
        if (files := kind.listed(path)) is not None:
            return kind.name, files
    found = format_inside(path, FORMATS.values())
    return found.name if found else None, list(files_under([os.path.abspath(path)], expected=FILE_NAMES))


def stamp_of(path: str) -> list[int]:
    """What changes when a file does."""
    try:
        status = os.stat(path)
    except OSError:
        return [0, 0]
    return [status.st_size, status.st_mtime_ns]
