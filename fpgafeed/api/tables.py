"""Records as tables for analysis."""

from typing import TYPE_CHECKING

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.columns import columns_of, layout_of
from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Layout, Records

if TYPE_CHECKING:
    import pandas
    import pyarrow


def to_arrow(records: Records | Batch) -> "pyarrow.Table":
    """A table in yuan, shares and Beijing time, with text as strings and a column for each level.

    Takes a batch, or records of one type: whole, sliced, joined, or with only some of their fields.
    It also takes a book's `bids` or `asks`, or a queue.
    """
    import pyarrow

    from fpgafeed.catalog.arrow import float_columns

    arrays = float_columns(*_with_layout(records))
    return pyarrow.Table.from_arrays(list(arrays.values()), list(arrays))


def to_pandas(records: Records | Batch, *, absent_as_nan: bool = False) -> "pandas.DataFrame":
    """`to_arrow`, as a DataFrame.

    An absent price, such as that of an empty level, is 0, or NaN with `absent_as_nan`.
    """
    try:
        import pandas  # noqa: F401
    except ImportError as error:
        raise ImportError("to_pandas needs pandas; install it with: pip install pandas") from error
    frame = to_arrow(records).to_pandas()
    if absent_as_nan:
        prices = [column.name for column in columns_of(_with_layout(records)[1]) if column.is_price]
        frame[prices] = frame[prices].replace(0.0, np.nan)
    return frame


def _with_layout(records: Records | Batch) -> tuple[Records, Layout]:
    type_name, given = (records.type, records.records) if isinstance(records, Batch) else (None, records)
    if not isinstance(given, np.ndarray | np.void):
        raise FeedError(
            f"got a {type(given).__name__}; pass a batch, or one type's records, such as day['szse.trade']"
        )
    rows = np.asarray(given).reshape(-1)
    return rows, layout_of(rows.dtype, type_name)
