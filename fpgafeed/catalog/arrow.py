"""Records as Arrow columns in real units, and back. This loads pyarrow, so import it where it is needed."""

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from fpgafeed.catalog.columns import Column, columns_of
from fpgafeed.market.clocks import NOT_A_TIME, date_of, from_epoch_ns, to_days, to_epoch_ns
from fpgafeed.records.layout import DATE, Layout, Mask, Records, Values

_TIMESTAMP = pa.timestamp("ns", "Asia/Shanghai")


def exact_type(column: Column) -> pa.DataType:
    """The Arrow type that holds a column without loss."""
    if column.field.clock:
        return pa.date32() if column.field.clock == DATE else _TIMESTAMP
    if column.dtype.kind == "S":
        return pa.string()
    if column.field.scale != 1:
        return pa.decimal128(len(str(np.iinfo(column.dtype).max)), len(str(column.field.scale)) - 1)
    return pa.from_numpy_dtype(column.dtype)


def exact_columns(records: Records, layout: Layout) -> tuple[dict[str, pa.Array], Mask]:
    """Columns of `exact_type`, and the rows that they cannot restore: impossible times and bad UTF-8."""
    arrays = {}
    inexact = np.zeros(len(records), bool)
    for column in columns_of(layout):
        arrays[column.name] = _exact_array(column, records, inexact)
    return arrays, inexact


def float_columns(records: Records, layout: Layout) -> dict[str, pa.Array]:
    """Columns for analysis, in which scaled values are floats."""
    arrays = {}
    inexact = np.zeros(len(records), bool)
    for column in columns_of(layout):
        values, clock = column.of(records), column.field.clock
        if column.field.scale != 1:
            arrays[column.name] = fixed_array(
                pa.float64(), values / column.field.scale, _valid(column, records)
            )
        elif clock.startswith("HH") and "ts_recv" not in (records.dtype.names or ()):
            since_midnight = to_epoch_ns(values, clock, 0)
            possible = since_midnight != NOT_A_TIME
            since_midnight[possible] -= to_epoch_ns(np.zeros(1, int), clock, 0)
            arrays[column.name] = fixed_array(pa.time64("ns"), since_midnight, possible)
        else:
            arrays[column.name] = _exact_array(column, records, inexact)
    return arrays


def stored_values(column: Column, array: pa.Array) -> Values:
    """The inverse of an exact column, with anything for a null. ValueError if a value does not fit."""
    if column.dtype.kind == "S":
        return _padded(array, column.dtype.itemsize)
    if column.field.clock == DATE:
        return date_of(fixed_values(array, np.int32).astype(np.int64))
    if column.field.clock:
        return from_epoch_ns(fixed_values(array, np.int64), column.field.clock)
    if column.field.scale == 1:
        return fixed_values(array, column.dtype)
    low, high = fixed_values(array, np.dtype((np.int64, 2))).T
    values: Values = low.astype(column.dtype)
    if (values != low).any() or (high != low >> 63).any():
        raise ValueError(f"a value of {column.name} is out of range")
    return values


def fixed_array(kind: pa.DataType, values: Values, valid: Mask | None = None) -> pa.Array:
    """Wrap fixed-width values, null where they are not `valid`."""
    # pa.array would load pandas.
    data = pa.py_buffer(np.require(values, requirements=["C", "A"]))
    return pa.Array.from_buffers(kind, len(values), [_bitmap(valid), data])


def fixed_values(array: pa.Array, dtype: npt.DTypeLike) -> Values:
    """A view of a fixed-width array, with anything for a null."""
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def bytes_array(kind: pa.DataType, data: Values, lengths: Values, valid: Mask | None = None) -> pa.Array:
    """Strings or binary values from their bytes, end to end, and their lengths."""
    offsets = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=offsets[1:])
    buffers = [_bitmap(valid), pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(kind, len(lengths), buffers)


def text_array(values: Values, escaped: Mask | None = None) -> pa.Array:
    """Bytes that are not UTF-8 are spelled as \\xff, and their rows are marked in `escaped`."""
    values = np.ascontiguousarray(values)
    lengths = np.char.str_len(values)
    cells = values.view(np.uint8).reshape(-1, values.itemsize)
    longest = lengths.max(initial=0)
    cells = cells[:, :longest]
    data = cells.flatten() if (lengths == longest).all() else cells[np.arange(longest) < lengths[:, None]]
    if data.max(initial=0) < 0x80:
        return bytes_array(pa.string(), data, lengths)
    distinct, positions = np.unique(values, return_inverse=True)
    spelled = np.array([text.decode("utf-8", "backslashreplace").encode() for text in distinct.tolist()])
    if escaped is not None:
        escaped |= (spelled != distinct)[positions]
    texts = pa.array(spelled.tolist(), pa.string())
    return texts.take(fixed_array(pa.int64(), positions.astype(np.int64)))


def _exact_array(column: Column, records: Records, inexact: Mask) -> pa.Array:
    values, clock = column.of(records), column.field.clock
    valid = _valid(column, records)
    if column.counted_by:
        inexact |= ~column.in_use(records) & (values != column.dtype.type())
    if column.dtype.kind == "S":
        texts = text_array(values, inexact)
        return pa.Array.from_buffers(texts.type, len(texts), [_bitmap(valid), *texts.buffers()[1:]])
    if clock == DATE:
        days, possible = to_days(values)
        inexact |= ~possible
        return fixed_array(pa.date32(), days.astype(np.int32), possible)
    if clock:
        ts_ns = to_epoch_ns(values, clock, records["ts_recv"] if clock.startswith("HH") else 0)
        possible = ts_ns != NOT_A_TIME
        inexact |= ~possible
        return fixed_array(_TIMESTAMP, ts_ns, possible)
    if column.field.scale != 1:
        words = np.empty((len(values), 2), np.int64)
        words[:, 0] = values
        words[:, 1] = words[:, 0] >> 63
        values = words
    return fixed_array(exact_type(column), values, valid)


def _valid(column: Column, records: Records) -> Mask | None:
    valid = column.in_use(records) if column.counted_by else None
    if not column.field.nullable:
        return valid
    given: Mask = column.of(records) != np.iinfo(column.dtype).min
    return given if valid is None else given & valid


def _bitmap(valid: Mask | None) -> pa.Buffer | None:
    return None if valid is None or valid.all() else pa.py_buffer(np.packbits(valid, bitorder="little"))


def _padded(array: pa.Array, size: int) -> Values:
    offsets = np.frombuffer(array.buffers()[1], np.int32, array.offset + len(array) + 1)[array.offset :]
    lengths = np.diff(offsets)
    longest = lengths.max(initial=0)
    if longest > size:
        raise ValueError(f"a text is longer than its field's {size} bytes")
    cells = np.zeros((len(array), size), np.uint8)
    if longest:
        data = np.frombuffer(array.buffers()[2], np.uint8)[offsets[0] : offsets[-1]]
        cells[:, :longest][np.arange(longest) < lengths[:, None]] = data
    return cells.view(f"S{size}")[:, 0]
