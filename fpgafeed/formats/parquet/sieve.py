"""Leaves out other symbols' rows while they are still columns, so that they never become records."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fpgafeed.catalog.columns import Column
from fpgafeed.pipeline.stored import among

_ROWS_AT_ONCE = 1 << 18  # more than any row group of ticks that we write


class Sieve:
    """Lets through the rows of `symbols`, and those whose symbol shows only once they are records."""

    def __init__(self) -> None:
        self.symbols: tuple[str, ...] | None = None  # set them before reading
        self.passed_over = 0

    def key_among(self, columns: list[Column]) -> Column | None:
        """The column to go by; None if every row is wanted."""
        keys = {column.name: column for column in columns if self.symbols and column.dtype.kind == "S"}
        return keys.get("symbol") or keys.get("security_id")

    def rows_of(self, file: Any, group: int, names: list[str], type_name: str, key: Column) -> Iterator[Any]:
        """Record batches, none empty, from a file that reads its texts as dictionaries."""
        import pyarrow as pa

        from fpgafeed.catalog.arrow import fixed_array, fixed_values, stored_values
        from fpgafeed.formats.parquet.layout import RAW

        for rows in file.iter_batches(_ROWS_AT_ONCE, [group], names, use_threads=True):
            texts = rows.column(key.name)
            if texts.null_count or rows.column(RAW).null_count < len(rows):
                places = np.arange(len(rows))
            else:
                distinct = stored_values(key, texts.dictionary).view([(key.name, key.dtype)])
                is_named = np.asarray(among(self.symbols, type_name, distinct))
                places = np.flatnonzero(is_named.take(fixed_values(texts.indices, np.int32), mode="clip"))
            self.passed_over += len(rows) - len(places)
            if len(places):
                kept = rows.take(fixed_array(pa.int64(), places)).columns
                plain = [one.dictionary_decode() if pa.types.is_dictionary(one.type) else one for one in kept]
                yield pa.RecordBatch.from_arrays(plain, rows.schema.names)
