"""Our Parquet format: the exact columns of one type, a `_raw` column, and a label in the metadata."""

import json
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np
import pyarrow as pa

from fpgafeed.catalog.arrow import bytes_array, exact_columns, exact_type, fixed_values, stored_values
from fpgafeed.catalog.columns import Column, columns_of
from fpgafeed.catalog.types import LAYOUTS, is_type
from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Layout, Mask, Records

VERSION = 1
LABEL_KEY = b"fpgafeed"
# The bytes of a record that its other columns cannot restore; null in every ordinary row.
RAW = "_raw"


@dataclass(frozen=True)
class Label:
    """What a file's metadata says that it holds."""

    version: int
    type: str
    record_bytes: int  # tells a field that was appended later from a column that was dropped

    @classmethod
    def of(cls, schema: pa.Schema, name: str) -> Self:
        """The label of the file `name`, if this release can read it."""
        try:
            found = json.loads((schema.metadata or {})[LABEL_KEY])
            if (version := int(found["version"])) == VERSION:
                label = cls(version, str(found["type"]), int(found["record_bytes"]))
        except (KeyError, TypeError, ValueError, OverflowError, RecursionError):
            raise FeedError(
                f"{name} is Parquet, but not an fpgafeed export; make one with `fpgafeed convert`"
            ) from None
        if version != VERSION:
            raise FeedError(
                f"{name} has export format version {version}, and this release reads version {VERSION}; "
                "upgrade fpgafeed"
            )
        if not is_type(label.type):
            raise FeedError(f"{name} holds the unknown type {label.type[:40]!r}; upgrade fpgafeed")
        expected = {column.name: exact_type(column) for column in label.columns()} | {RAW: pa.binary()}
        for column, kind in expected.items():
            if schema.names.count(column) != 1 or schema.field(column).type != kind:
                raise FeedError(f"{name} was altered: it lacks the column {column} ({kind}); export it again")
        return label

    def columns(self) -> list[Column]:
        """Those of today's layout that the file has."""
        return list(columns_of(LAYOUTS[self.type].cut(max(self.record_bytes, 1))))


def schema_of(type_name: str, layout: Layout) -> pa.Schema:
    """The columns of a type's file, with its label."""
    fields = [(column.name, exact_type(column)) for column in columns_of(layout)]
    label = Label(VERSION, type_name, layout.dtype.itemsize)
    return pa.schema([*fields, (RAW, pa.binary())], {LABEL_KEY: json.dumps(asdict(label))})


def encode(layout: Layout, records: Records) -> list[pa.Array]:
    """The records as the columns of `schema_of`."""
    arrays, inexact = exact_columns(records, layout)
    size = layout.dtype.itemsize
    wholes = records[inexact].view(np.uint8).reshape(-1, records.itemsize)[:, :size]
    raw = bytes_array(pa.binary(), wholes.flatten(), inexact * size, inexact)
    return [*arrays.values(), raw]


def decode(type_name: str, columns: list[Column], rows: pa.RecordBatch) -> Records:
    """Fields that are not among `columns` are absent. ValueError if rows are not as `encode` left them."""
    layout = LAYOUTS[type_name]
    records = layout.blank(len(rows))
    ordinary: slice | Mask = slice(None)
    if (raw := rows.column(RAW)).null_count < len(rows):
        wholes = raw.drop_null().to_pylist()
        if len(sizes := set(map(len, wholes))) > 1 or 0 in sizes:
            raise ValueError(f"a value of {RAW} is not a whole record")
        is_raw = fixed_values(raw.is_valid().cast(pa.uint8()), bool)
        ordinary = ~is_raw
        records[is_raw] = layout.read(b"".join(wholes), *sizes)
        rows = rows.filter(raw.is_null())
    for column in columns if len(rows) else ():
        array = rows.column(column.name)
        if not array.null_count:
            column.of(records)[ordinary] = stored_values(column, array)
            continue
        # A list's count comes before it, so it has been restored by now.
        in_use = column.in_use(records)[ordinary]
        given = fixed_values(array.is_valid().cast(pa.uint8()), bool)
        values = np.zeros(len(rows), column.dtype)
        if column.field.nullable:
            values[in_use] = np.iinfo(column.dtype).min
        elif (in_use & ~given).any():
            raise ValueError(f"a value of {column.name} is missing")
        if given.any():
            values[given] = stored_values(column, array.drop_null())
        column.of(records)[ordinary] = values
    return records
