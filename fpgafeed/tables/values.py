"""A column of any Arrow type as a field's stored values. This loads pyarrow."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fpgafeed.catalog.arrow import fixed_values
from fpgafeed.catalog.columns import Column
from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import BEIJING_NS, DAY_NS, Int64s, date_of, from_epoch_ns
from fpgafeed.records.layout import DATE, Mask, Values

_FLOAT_DIGITS = 15  # that survive the way from decimal to a float and back
_ZONE = r":\d\d(\.\d*)? ?(Z|[-+]\d\d(:?\d\d)?)$"


def parsed(column: Column, array: pa.Array) -> pa.Array:
    """Text as the numbers or times that it spells, for a field that is not text."""
    if column.dtype.kind == "S" or not _is_text(array.type):
        return array
    texts = pc.utf8_trim_whitespace(_cast(column, array, pa.large_string(), "text"))
    texts = pc.if_else(pc.is_in(texts, pa.array(["", "NaN", "nan", "NaT", "NA", "NULL"])), None, texts)
    if pc.match_substring_regex(texts, r"^-?\d+$").false_count == 0:
        return _cast(column, texts, pa.uint64() if column.dtype.kind == "u" else pa.int64(), "in range")
    if column.field.clock:
        has_zone = pc.match_substring_regex(texts.drop_null()[:1], _ZONE).true_count
        kind = pa.timestamp("ns", "UTC" if has_zone else None)
        return _cast(column, texts, kind, "a time such as 2024-01-02 09:30:00.120+08:00")
    try:
        return texts.cast(pa.float64() if column.dtype.kind == "f" else pa.decimal128(38, 9))
    except pa.ArrowInvalid:
        return _cast(column, texts, pa.float64(), "a number such as 1234.5")


def is_fractional(array: pa.Array) -> bool:
    """Whether it has numbers other than 0, of a type that can hold fractions."""
    is_real = pa.types.is_floating(array.type) or pa.types.is_decimal(array.type)
    return is_real and bool(np.nan_to_num(array.cast(pa.float64()).to_numpy(zero_copy_only=False)).any())


def is_given(array: pa.Array) -> Mask:
    """False for null and NaN."""
    return ~np.asarray(array.is_null(nan_is_null=True).to_numpy(zero_copy_only=False), bool)


def texts_of(column: Column, array: pa.Array, spell: Callable[[bytes], bytes] = bytes) -> Values:
    """Each distinct text is given to `spell` once. A null is empty."""
    if pa.types.is_boolean(array.type):  # a CSV reader's guess at a column of T or F
        array = pc.if_else(array, "T", "F")
    elif not _is_text(array.type):
        array = _cast(column, array, pa.large_string(), "text")
    coded = array.cast(pa.large_binary()).fill_null(b"").dictionary_encode()
    distinct = [spell(text.rstrip(b"\0")) for text in coded.dictionary.to_pylist()]
    if len(longest := max(distinct, key=len, default=b"")) > column.dtype.itemsize:
        shown = longest[:40].decode(errors="replace")
        raise FeedError(f"{column.name} has {shown!r}; give {column.dtype.itemsize} bytes at most")
    return np.array(distinct, column.dtype).take(np.asarray(coded.indices))


def numbers_of(column: Column, array: pa.Array, in_real_units: bool) -> Values:
    """Null and NaN are the field's value for none. A time with no zone is Beijing's."""
    if column.dtype.kind == "f":
        return np.asarray(_cast(column, array, pa.float64(), "a number").to_numpy(zero_copy_only=False))
    given = is_given(array)
    nothing = np.iinfo(column.dtype).min if column.field.nullable else column.field.absent or 0
    if not given.any():
        return np.full(len(array), nothing, column.dtype)
    present = array if given.all() else array.filter(pa.array(given))
    if column.field.clock and (pa.types.is_timestamp(array.type) or pa.types.is_date(array.type)):
        values = _clock_values(column, present)
    else:
        values = _scaled(column, present, column.field.scale if in_real_units else 1)
    limits = np.iinfo(column.dtype)
    if int(values.min()) < limits.min or int(values.max()) > limits.max:
        raise FeedError(f"{column.name} runs from {values.min()} to {values.max()}, past {column.dtype}")
    if present is array:
        return values
    filled = np.full(len(array), nothing, column.dtype)
    filled[given] = values
    return filled


def _clock_values(column: Column, times: pa.Array) -> Int64s:
    zone = getattr(times.type, "tz", None)
    ts_ns = fixed_values(_cast(column, times, pa.timestamp("ns", zone), "of our era"), np.int64)
    ts_ns = ts_ns if zone else ts_ns - BEIJING_NS
    if column.field.clock == DATE:
        return date_of((ts_ns + BEIJING_NS) // DAY_NS)
    return from_epoch_ns(ts_ns, column.field.clock)


def _scaled(column: Column, numbers: pa.Array, scale: int) -> Values:
    if pa.types.is_decimal(numbers.type):
        try:
            exact = numbers.cast(pa.decimal128(38, len(str(scale)) - 1))
            return fixed_values(exact.view(pa.decimal128(38, 0)).cast(pa.int64()), np.int64)
        except pa.ArrowInvalid:  # it has more places than we keep
            numbers = numbers.cast(pa.float64())
    if pa.types.is_integer(numbers.type) and scale == 1:
        return np.asarray(numbers.to_numpy())
    if pa.types.is_float32(numbers.type):  # by its shortest spelling, or 10.01 would be 10.010000229
        numbers = numbers.cast(pa.string()).cast(pa.float64())
    if not (pa.types.is_floating(numbers.type) or pa.types.is_integer(numbers.type)):
        wanted = "timestamps with their date, or ns since 1970" if column.field.clock else "numbers"
        raise FeedError(f"{column.name} holds {numbers.type}; give {wanted}")
    return _rounded(column, numbers.to_numpy().astype(np.float64, copy=False), scale)


def _rounded(column: Column, reals: Values, scale: int) -> Int64s:
    sizes = np.abs(reals)
    if not sizes.max() < 2**63 / scale:
        raise FeedError(
            f"{column.name} has {reals[sizes.argmax()]}, which is too large; put 0 or NaN for none"
        )
    if scale == 1:
        # A time with a fraction is in the wrong unit, which is told later, with the fix.
        if not column.field.clock and (fractions := reals[reals != np.rint(reals)]).size:
            raise FeedError(f"{column.name} has {fractions[0]}; give whole numbers")
        return reals.astype(np.int64)
    values: Int64s = np.rint(reals * scale).astype(np.int64)
    # A large sum's last places are the float's noise.
    if (is_large := sizes * scale >= 10**_FLOAT_DIGITS).any():
        step = 10 ** (np.log10(sizes[is_large] * scale).astype(np.int64) + 1 - _FLOAT_DIGITS)
        values[is_large] = (values[is_large] + step // 2) // step * step
    return values


def _is_text(kind: pa.DataType) -> bool:
    texts = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())
    return kind in texts or pa.types.is_fixed_size_binary(kind)


def _cast(column: Column, array: pa.Array, kind: pa.DataType, wanted: str) -> pa.Array:
    try:
        return array.cast(kind)
    except pa.ArrowException:
        while len(array) > 1:  # halve it until the first bad value is left
            try:
                array[: len(array) // 2].cast(kind)
                array = array[len(array) // 2 :]
            except pa.ArrowException:
                array = array[: len(array) // 2]
        shown = repr(array.to_pylist())[1:-1][:60]
        raise FeedError(f"{column.name} has {shown}, which is not {wanted}; correct that column") from None
