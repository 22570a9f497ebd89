"""The files under the inputs, and their format. Only the first few are opened."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from fpgafeed.catalog.types import is_type
from fpgafeed.errors import FeedError
from fpgafeed.files.storage import Storage
from fpgafeed.files.walking import walk
from fpgafeed.formats.capture import is_capture
from fpgafeed.formats.parquet.dataset_reader import finished_days, root_of
from fpgafeed.formats.parquet.reader import is_parquet
from fpgafeed.formats.wind.finding import FILE_NAMES, is_of_another_symbol, looks_like_wind
from fpgafeed.protocols.mdl.files.finding import is_mdl_backup
from fpgafeed.text import printable

CAPTURE, MDL, PARQUET, WIND = "capture", "MDL", "Parquet", "Wind"


def list_inputs(inputs: Sequence[str], symbols: Sequence[str] | None) -> tuple[str, list[list[str]]]:
    """The format, and absolute paths in groups that make sense only together: the files of an export."""
    kinds: dict[str, str] = {}
    groups: list[list[str]] = []
    for name in inputs:
        if not os.path.isdir(name) and not os.path.isfile(name):
            raise FeedError(f"{printable(name)} is no file or folder; workers cannot read a pipe")
        if root_of(name):
            kinds[PARQUET] = name
            groups += [list(map(str, day)) for day in finished_days(name)]
            continue
        files = [entry.path for entry in walk(None, os.path.abspath(name), expected=FILE_NAMES)]
        if kind := next(filter(None, map(_kind_of, files)), None):
            kinds[kind] = name
        groups += [[file] for file in files]
    if len(kinds) > 1:
        found = " and ".join(f"{printable(name)} ({kind})" for kind, name in kinds.items())
        raise FeedError(f"found {found}; read one format at a time")
    if not kinds:
        raise FeedError(f"found no readable capture, Wind, MDL or Parquet file in {printable(inputs[0])}")
    (kind,) = kinds
    files = list(dict.fromkeys(file for group in groups for file in group))
    if kind == PARQUET:
        return kind, _exports(files)
    skips = partial(is_of_another_symbol, symbols=frozenset(symbols) if symbols and kind == WIND else None)
    return kind, [[file] for file in files if not skips(file)]


def stamp_of(path: str) -> list[int]:
    """What changes when a file does."""
    try:
        status = os.stat(path)
    except OSError:
        return [0, 0]
    return [status.st_size, status.st_mtime_ns]


def _kind_of(file: str) -> str | None:
    for kind, recognises in ((CAPTURE, is_capture), (PARQUET, is_parquet), (MDL, is_mdl_backup)):
        if recognises(file):
            return kind
    # Not is_wind, which claims any damaged zip.
    with closing(Storage()) as storage, suppress(FeedError):
        if any(looks_like_wind(storage, entry) for entry in walk(storage, file)):
            return WIND
    return None


def _exports(files: Iterable[str]) -> list[list[str]]:
    exports: dict[Path, list[str]] = defaultdict(list)
    for file in files:
        path = Path(file)
        if path.parent.name.startswith("date=") and is_type(path.parent.parent.name):
            export = path.parents[2] / path.parent.name
        else:
            export = path.parent if is_type(path.stem) else path.with_name(path.stem.removesuffix(".event"))
        if path.suffix == ".parquet" or is_parquet(file):
            exports[export].append(file)
    return list(exports.values())
