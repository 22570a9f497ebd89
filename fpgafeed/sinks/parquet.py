"""Writing one type as Parquet."""

from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Records
from fpgafeed.records.parquet import RAW, encode, schema_of
from fpgafeed.sinks.tables import TableWriter
from fpgafeed.sources.parquet import parquet_runs

_PAGE_BYTES = 128 << 10  # a reader holds a page and a dictionary for every column of every type
_CACHED_BYTES = 2 << 20


class ParquetWriter(TableWriter):
    suffix = ".parquet"
    chunk_bytes = 16 << 20

    def __init__(self, file: BinaryIO, type_name: str) -> None:
        self._type = type_name
        self._schema = schema_of(type_name)
        self._writer = pq.ParquetWriter(
            file,
            self._schema,
            compression="zstd",
            # A dictionary would merge NaNs that differ in their bits.
            use_dictionary=[
                f.name for f in self._schema if pa.types.is_decimal(f.type) or f.type == "string"
            ],
            write_statistics=[name for name in self._schema.names if name != RAW],
            data_page_size=_PAGE_BYTES,
            dictionary_pagesize_limit=_PAGE_BYTES,
            write_page_checksum=True,
        )

    @staticmethod
    def wrote(path: Path, type_name: str) -> bool:
        try:
            return [run.type for run in parquet_runs([str(path)])] == [type_name]
        except FeedError:
            return False

    def write(self, records: Records) -> None:
        # Each column is a pass over the records, so take as many as stay in the cache.
        step = _CACHED_BYTES // records.itemsize
        pieces = [
            pa.RecordBatch.from_arrays(encode(self._type, records[at : at + step]), schema=self._schema)
            for at in range(0, len(records), step)
        ]
        self._writer.write_table(pa.Table.from_batches(pieces))

    def close(self) -> None:
        try:
            self._writer.close()
        finally:
            self._writer.is_open = False  # or a failed close is tried again, noisily, when it is collected
