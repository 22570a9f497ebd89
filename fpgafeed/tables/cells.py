"""Each kind of table as flat Arrow columns. This loads pyarrow, so import it where it is needed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fpgafeed.errors import FeedError

_MOST_LEVELS = 50


class Cells:
    """A table's columns, named in lower case. One that nobody asks for may hold anything."""

    def __init__(self, table: Any) -> None:
        self._given: dict[str, Any] = {}
        self._repeated = set()
        for label, values in _columns(table):
            if (name := str(label).strip().lower()) in self._given:
                self._repeated.add(name)
            self._given[name] = values
        if len(lengths := set(map(len, self._given.values()))) > 1:
            raise FeedError(f"the columns have from {min(lengths)} to {max(lengths)} rows; make them equal")
        self.rows = max(lengths, default=0)

    @property
    def names(self) -> list[str]:
        return list(self._given)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def __getitem__(self, name: str) -> pa.Array:
        if name in self._repeated:
            raise FeedError(f"two columns are named {name}; drop one")
        try:
            self._given[name] = _as_array(self._given[name])
        except (pa.ArrowException, TypeError, OverflowError) as error:
            raise FeedError(f"cannot read the column {name}: {str(error)[:200]}; give it one type") from None
        return self._given[name]

    def spread(self, name: str) -> None:
        """Make a column of lists into `name_1` and so on, with nulls where a list is short."""
        values = self._given[name]
        if isinstance(values, np.ndarray) and values.ndim == 2:
            levels = list(values.T)
        elif hasattr((lists := self[name]).type, "value_type"):
            lists = lists.cast(pa.large_list(lists.type.value_type))
            lengths = pc.list_value_length(lists).fill_null(0).to_numpy()
            items, starts = lists.flatten(), np.cumsum(lengths) - lengths
            levels = [
                items.take(pa.array(starts + level, mask=lengths <= level))
                for level in range(min(lengths.max(initial=1) or 1, _MOST_LEVELS))
            ]
        else:
            raise FeedError(
                f"{name} must hold a list in each row; or name its levels {name}_1, {name}_2, ..."
            )
        self._given |= {f"{name}_{level}": each for level, each in enumerate(levels, 1)}


def _columns(table: Any) -> Iterator[tuple[object, Any]]:
    if isinstance(table, np.ndarray | np.void):
        if not table.dtype.names:
            raise FeedError(f"an array of {table.dtype} has no column names; pass a structured array")
        rows = np.asarray(table).reshape(-1)
        yield from ((name, rows[name]) for name in table.dtype.names)
    elif isinstance(table, Mapping):
        for name, values in table.items():
            if isinstance(values, str | bytes) or not hasattr(values, "__len__"):
                raise FeedError(f"{name} is a single value; give each column a list or an array")
            yield name, values
    elif hasattr(table, "iloc") and hasattr(table, "columns"):
        yield from table.items()
        for level, name in enumerate(table.index.names):
            if name is not None and name not in table.columns:
                yield name, table.index.get_level_values(level)
    elif hasattr(table, "__arrow_c_stream__") or isinstance(table, pa.RecordBatch):
        try:
            whole = pa.table(table)
        except (pa.ArrowException, TypeError) as error:
            raise FeedError(f"this {type(table).__name__} is no table ({error}); pass a whole one") from None
        yield from zip(whole.column_names, whole.columns, strict=True)
    else:
        fix = (
            "call its collect()" if hasattr(table, "collect") else "pass an array, a frame or an Arrow table"
        )
        raise FeedError(f"got a {type(table).__name__}, which has no columns to read; {fix}")


def _as_array(values: Any) -> pa.Array:
    if isinstance(values, np.ndarray):
        values = values.astype(values.dtype.newbyteorder("="), order="C", copy=False)
    array = values if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values, from_pandas=True)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if pa.types.is_dictionary(array.type):
        array = _as_array(array.dictionary).take(array.indices)
    if pa.types.is_string_view(array.type):
        return array.cast(pa.large_string())
    return array.cast(pa.large_binary()) if pa.types.is_binary_view(array.type) else array
