"""Our Parquet exports and data sets as a `FileFormat`."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from fpgafeed.catalog.types import is_type
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.formats.interface import FileFormat, Piece
from fpgafeed.formats.parquet.dataset_reader import finished_days, is_export, root_of
from fpgafeed.formats.parquet.reader import is_parquet, receive_dates
from fpgafeed.formats.parquet.source import RecordSource


def _survey(*paths: str) -> Iterator[Piece]:
    # Every file joins every day, so that an empty one still says that its type was computed.
    dates = sorted({date for path in paths for date in receive_dates(path)})
    yield from (Piece(path, date, os.path.getsize(path) // len(dates)) for path in paths for date in dates)


def _listed(path: str) -> list[str] | None:
    return [str(file) for day in finished_days(path) for file in day] if root_of(path) else None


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


def _is_one(storage: Storage, entry: Entry) -> bool:
    return entry.member is None and is_parquet(entry.path)


PARQUET = FileFormat(
    "Parquet", is_export, _is_one, RecordSource, _survey, is_export=True, listed=_listed, group=_exports
)
