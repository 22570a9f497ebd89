"""Finding a vendor's files in folders and zips."""

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from itertools import islice

from fpgafeed.files.captures import is_capture
from fpgafeed.files.storage import Entry, Storage, reading

MAY_HOLD_DATA = (".csv", ".zip", ".7z", ".rar", ".gz", ".zst", ".xls", ".xlsx")

_FILES_TO_RECOGNISE = 200


def is_zip(path: str) -> bool:
    """By its name, so a damaged one counts."""
    return path.lower().endswith(".zip") and os.path.isfile(path)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def walk(
    storage: Storage | None,
    path: str,
    skips: Callable[[str], bool] = lambda name: False,
    expected: Collection[str] = (),
    above: tuple[str, ...] = (),
) -> Iterator[Entry]:
    """In order of name. An `expected` name is given even if it is no file, so that reading it says why.

    Without a `storage`, a zip is given as a file.
    """
    if os.path.isdir(path):
        if (real := os.path.realpath(path)) in above:
            return  # a link that loops
        with reading(path):
            names = sorted(name for name in os.listdir(path) if not _is_hidden(name))
        for name in names:
            if not skips(name):
                yield from walk(storage, os.path.join(path, name), skips, expected, (*above, real))
    elif storage and (
        is_zip(path) or (not above and os.path.isfile(path) and storage.head(Entry(path), 4) == b"PK\3\4")
    ):
        for entry in storage.members(path):
            inner = entry.name[len(path) :]
            parts = (part for part in inner.split("/") if part != ".")
            if not any(map(_is_hidden, parts)) and not skips(inner):
                yield entry
    elif os.path.isfile(path) or os.path.basename(path) in expected:
        yield Entry(path)


def holds(path: str, is_one: Callable[[Storage, Entry], bool], expected: Collection[str] = ()) -> bool:
    """Whether `path` is such a file, or a folder or zip that has some. A capture met first says no."""
    with closing(Storage()) as storage:
        for entry in islice(walk(storage, path, expected=expected), _FILES_TO_RECOGNISE):
            if is_one(storage, entry):
                return True
            if entry.member is None and is_capture(entry.path):
                return False
    return False
