"""The files under the inputs, and their format. Only the first few are opened."""

import os
from collections.abc import Sequence

from fpgafeed.api.formats import FORMATS
from fpgafeed.errors import FeedError
from fpgafeed.files.walking import walk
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
    kind = FORMATS[next(iter(kinds))]
    return kind, kind.group([file for file in dict.fromkeys(files) if kind.may_hold(file, symbols)])


def _files_under(path: str) -> tuple[str | None, list[str]]:
    """The name of their format, if it is known, and the files."""
    for kind in FORMATS.values():
        if (files := kind.listed(path)) is not None:
            return kind.name, files
    expected = {name for kind in FORMATS.values() for name in kind.file_names}
    files = [entry.path for entry in walk(None, os.path.abspath(path), expected=expected)]
    return next((kind.name for file in files for kind in FORMATS.values() if kind.is_one(file)), None), files


def stamp_of(path: str) -> list[int]:
    """What changes when a file does."""
    try:
        status = os.stat(path)
    except OSError:
        return [0, 0]
    return [status.st_size, status.st_mtime_ns]
