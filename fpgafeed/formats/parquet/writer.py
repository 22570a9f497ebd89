"""Writing one type as Parquet."""

from functools import cache
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fpgafeed.catalog.arrow import fixed_array
from fpgafeed.catalog.types import DTYPES, LAYOUTS
from fpgafeed.formats.parquet.dataset_layout import ORDER
from fpgafeed.formats.parquet.layout import RAW, Label, encode, schema_of
from fpgafeed.formats.tables import TableWriter
from fpgafeed.records.layout import Records

_PAGE_BYTES = 128 << 10  # a reader holds a page and a dictionary for every column of every type
_CACHED_BYTES = 2 << 20


class ParquetWriter(TableWriter):
    """A row group for each `write`, compressed and with checksums."""

    suffix = ".parquet"
    chunk_bytes = 16 << 20

    def __init__(self, file: BinaryIO, type_name: str, record_bytes: int | None = None) -> None:
        """Fields past `record_bytes` are left out."""
        self._type, self._layout = (
            type_name,
            LAYOUTS[type_name].cut(record_bytes or DTYPES[type_name].itemsize),
        )
        self._schema = self._schema_of(type_name)
        self._writer = pq.ParquetWriter(
            file,
            self._schema,
            compression="zstd",
            # A dictionary would merge NaNs that differ in their bits.
            use_dictionary=[
                f.name for f in self._schema if pa.types.is_decimal(f.type) or f.type == "string"
            ],
            column_encoding={ORDER: "DELTA_BINARY_PACKED"} if ORDER in self._schema.names else None,
            write_statistics=[name for name in self._schema.names if name != RAW],
            data_page_size=_PAGE_BYTES,
            dictionary_pagesize_limit=_PAGE_BYTES,
            write_page_checksum=True,
        )

    @staticmethod
    def wrote(path: Path, type_name: str) -> bool:
        try:
            with open(path, "rb") as file:
                return Label.of(pq.read_schema(file), path.name).type == type_name
        except (OSError, ValueError, pa.ArrowException):
            return False

    def write(self, records: Records) -> None:
        # Each column is a pass over the records, so take as many as stay in the cache.
        step = _CACHED_BYTES // records.itemsize
        pieces = [
            pa.RecordBatch.from_arrays(self._encode(records[at : at + step]), schema=self._schema)
            for at in range(0, len(records), step)
        ]
        self._writer.write_table(pa.Table.from_batches(pieces))

    def close(self) -> None:
        try:
            self._writer.close()
        finally:
            self._writer.is_open = False  # or a failed close is tried again, noisily, when it is collected

    def _schema_of(self, type_name: str) -> pa.Schema:
        return schema_of(type_name, self._layout)

    def _encode(self, records: Records) -> list[pa.Array]:
        return encode(self._layout, records)


class PartWriter(ParquetWriter):
    """For a data set, where each record comes with its place in the day's order."""

    chunk_bytes = 8 << 20  # a reader holds a row group of every part

    @staticmethod
    @cache
    def row_dtype(type_name: str) -> np.dtype[np.void]:
        return np.dtype([("record", f"V{DTYPES[type_name].itemsize}"), (ORDER, "i8")])

    def _schema_of(self, type_name: str) -> pa.Schema:
        return super()._schema_of(type_name).append(pa.field(ORDER, pa.int64()))

    def _encode(self, records: Records) -> list[pa.Array]:
        columns = encode(self._layout, records["record"].view(DTYPES[self._type]))
        return [*columns, fixed_array(pa.int64(), records[ORDER])]
