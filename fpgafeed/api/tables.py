"""Records as tables for analysis."""

from typing import TYPE_CHECKING

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.columns import layout_of
from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Records

if TYPE_CHECKING:
    import pandas
    import pyarrow


def to_arrow(records: Records | Batch) -> "pyarrow.Table":
    """A table in yuan, shares and Beijing time, with text as strings and a column for each level.

    Takes a batch, or records of one type: whole, sliced, joined, or with only some of their fields.
    """
    import pyarrow

    from fpgafeed.catalog.arrow import float_columns

    type_name, given = (records.type, records.records) if isinstance(records, Batch) else (None, records)
    if not isinstance(given, np.ndarray | np.void):
        raise FeedError(
            f"got a {type(given).__name__}; pass a batch, or one type's records, such as day['szse.trade']"
        )
    rows = np.asarray(given).reshape(-1)
    arrays = float_columns(rows, layout_of(rows.dtype, type_name))
    return pyarrow.Table.from_arrays(list(arrays.values()), list(arrays))


def to_pandas(records: Records | Batch) -> "pandas.DataFrame":
    """`to_arrow`, as a DataFrame."""
    try:
        import pandas  # noqa: F401
    except ImportError as error:
        raise ImportError("to_pandas needs pandas; install it with: pip install pandas") from error
    return to_arrow(records).to_pandas()
