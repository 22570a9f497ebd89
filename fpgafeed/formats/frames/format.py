"""Files of tables as a `FileFormat`."""

import os
from collections.abc import Iterator

import numpy as np

from fpgafeed.formats.frames.files import is_table, records_in
from fpgafeed.formats.frames.source import TableSource
from fpgafeed.formats.interface import FileFormat, Piece
from fpgafeed.formats.parquet.reader import export_of
from fpgafeed.market.clocks import BEIJING_NS, DAY_NS, date_of


def _survey(*paths: str) -> Iterator[Piece]:
    days = [np.unique((records["ts_recv"] + BEIJING_NS) // DAY_NS) for _, records in records_in([*paths])]
    dates = date_of(np.unique(np.concatenate(days))).tolist()
    yield from (Piece(path, date, os.path.getsize(path) // len(dates)) for path in paths for date in dates)


def _exports(files: list[str]) -> list[list[str]]:
    exports: dict[object, list[str]] = {}
    for file in filter(is_table, files):
        exports.setdefault(export_of(file), []).append(file)
    return list(exports.values())


TABLE = FileFormat(
    "a table",
    is_table,
    lambda storage, entry: entry.member is None and is_table(entry.path),
    lambda asked: TableSource(asked, records_in(asked.paths)),
    _survey,
    is_export=True,
    group=_exports,
)
