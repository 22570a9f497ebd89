"""Columns of CSV text as numbers, clocks and codes, in the spellings that backups and their copies have."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from fpgafeed.market.clocks import Int64s, to_days
from fpgafeed.records.layout import Mask

Texts = Any  # a pyarrow array of strings, null where a cell is empty

_EXACT = 2.0**50  # below this, a float's error is far under half a unit
_TAIL = 0.01  # of a unit: what printing a float may add
_NO_VALUE = r"(?i)^(nan|null|none|n/?a|#n/a)?$"
_DAY = "[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"
_TIME = rf"^(?:{_DAY}[ T])?([0-9]{{1,2}}):([0-9]{{2}}):([0-9]{{2}})(?:[.,]([0-9]{{1,9}}))?(?:\+08:?00)?$"
_DATE = r"^([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})$"


class BadCellError(Exception):
    """A cell of the block is not what was `expected`."""

    def __init__(self, row: int, expected: str, column: int = 0) -> None:
        self.row, self.expected, self.column = row, expected, column


def require(good: Mask, expected: str) -> None:
    """Raise for the first row that is not `good`."""
    if not good.all():
        raise BadCellError(int(good.argmin()), expected)


def filled(texts: Texts) -> Mask:
    """Which cells are not empty."""
    mask: Mask = texts.is_valid().to_numpy(zero_copy_only=False)
    return mask


def _tidy(texts: Texts) -> Texts:
    texts = pc.utf8_trim(texts, " \t\0\xa0\u3000\"'=")
    return pc.if_else(pc.match_substring_regex(texts, _NO_VALUE), None, texts)


def _cast(texts: Texts, kind: Any, expected: str) -> Any:
    try:
        return texts.cast(kind)
    except pa.ArrowInvalid:
        good, bad = 0, len(texts)  # Arrow does not say which cell, so halve the column to find it
        while bad - good > 1:
            middle = (good + bad) // 2
            try:
                texts[good:middle].cast(kind)
                good = middle
            except pa.ArrowInvalid:
                bad = middle
        raise BadCellError(good, expected) from None


def numbers(
    texts: Texts, scale: int, dtype: np.dtype[Any], on_rounded: Callable[[int], None] | None = None
) -> tuple[Int64s, Mask]:
    """Each value times `scale`, 0 where there is none, and where there is one."""
    expected = "a whole number" if scale == 1 else "a number such as 12.34"
    try:
        floats = texts.cast(pa.float64())
    except pa.ArrowInvalid:
        texts = _tidy(texts)
        floats = _cast(texts, pa.float64(), expected)
    scaled = floats.to_numpy(zero_copy_only=False)
    present = ~np.isnan(scaled)
    limits = np.iinfo(dtype)
    # The vendor prints unsigned fields as signed.
    least, most = -(2 ** (limits.bits - 1)), min(limits.max, 2**63 - 1)
    with np.errstate(over="ignore"):
        scaled = np.where(present, scaled, 0) * scale
    in_range = f"{expected} of at most {most // scale:,}"
    require((scaled >= least) & (scaled <= most), in_range)
    nearest = np.rint(scaled)
    is_large = np.abs(nearest) >= _EXACT
    is_whole = np.abs(scaled - nearest) <= _TAIL + np.abs(nearest) * 2.0**-51
    if on_rounded is None or scale == 1:
        require(is_whole, expected)
    elif not is_whole.all():
        on_rounded(int(is_whole.argmin()))
    values = np.where(is_large, 0, nearest).astype(np.int64)
    for row in np.flatnonzero(is_large).tolist():
        if not least <= (exact := round(Decimal(texts[row].as_py()) * scale)) <= most:
            raise BadCellError(row, in_range)
        values[row] = exact
    return values, present


def characters(texts: Texts, dtype: np.dtype[Any]) -> tuple[Int64s, Mask]:
    """A character's code, from the code or from the character itself."""
    codes = pc.dictionary_encode(texts)
    spelt = (text.strip() for text in codes.dictionary.to_pylist())
    known = pa.array([str(ord(text)) if len(text) == 1 and text != "0" else text for text in spelt], "string")
    return numbers(known.take(codes.indices), 1, dtype)


def times(texts: Texts) -> tuple[Int64s, Mask]:
    """HHMMSSmmm, from 09:30:00.000 or from those digits."""
    expected = "a time such as 09:30:00.120"
    if (digits := _usual_times(texts)) is not None:
        present = np.ones(len(texts), bool)
    else:
        texts = pc.replace_substring_regex(_tidy(texts), _TIME, r"\1\2\3:\4")
        texts = pc.replace_substring_regex(texts, r"^([0-9]{5,6}:[0-9]*)$", r"\1___")
        texts = pc.replace_substring_regex(texts, r"^([0-9]{5,6}):([0-9_]{3})[0-9_]*$", r"\1\2")
        try:
            digits, present = numbers(pc.replace_substring(texts, "_", "0"), 1, np.dtype("i4"))
        except BadCellError as error:
            raise BadCellError(error.row, expected) from None
    hours, minutes, seconds = digits // 10**7, digits // 10**5 % 100, digits // 1000 % 100
    require((digits >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60), expected)
    return digits, present


def _usual_times(texts: Texts) -> Int64s | None:
    matrix, lengths = text_matrix(texts)
    if not (lengths == len("09:30:00.000")).all() or (matrix[:, [2, 5, 8]] != list(b"::.")).any():
        return None
    digits = matrix[:, [0, 1, 3, 4, 6, 7, 9, 10, 11]] - ord("0")
    joined: Int64s = digits.astype(np.int64) @ 10 ** np.arange(8, -1, -1)
    return joined if (digits < 10).all() else None


def dates(texts: Texts) -> tuple[Int64s, Mask]:
    """YYYYMMDD, from those digits or from 2023-02-01."""
    expected = "a date such as 20230201"
    texts = pc.replace_substring_regex(_tidy(texts), _DATE, r"\1-0\2-0\3")
    try:
        digits, present = numbers(
            pc.replace_substring_regex(texts, r"-0?([0-9]{2})", r"\1"), 1, np.dtype("i4")
        )
    except BadCellError as error:
        raise BadCellError(error.row, expected) from None
    require((digits == 0) | ((digits >= 10**7) & (digits < 10**8)), expected)
    return digits, present


def dates_of_times(texts: Texts) -> Int64s | None:
    """YYYYMMDD where a time has its date before it, and else 0; None if none has."""
    if (pc.max(pc.binary_length(texts)).as_py() or 0) <= len("09:30:00.000"):
        return None
    found = pc.struct_field(pc.extract_regex(_tidy(texts), f"^(?P<date>{_DAY})[ T]"), "date")
    digits = dates(found)[0]
    digits[digits < 19900000] = 0  # what spreadsheets and pandas give a bare time
    require((digits == 0) | (to_days(digits)[1] & (digits < 22000000)), "a time on a date such as 2023-02-01")
    return digits


def codes(texts: Texts, digits: int) -> Texts:
    """Identifiers, with the leading zeros that a spreadsheet took from those that are numbers."""
    found = pc.dictionary_encode(texts)
    tidy = pc.replace_substring_regex(_tidy(found.dictionary), r"^([0-9]+)\.0*$", r"\1")
    return pc.if_else(pc.ascii_is_decimal(tidy), pc.ascii_lpad(tidy, digits, "0"), tidy).take(found.indices)


def text_matrix(texts: Texts, longest: int = 64) -> tuple[npt.NDArray[np.uint8], Int64s]:
    """A row of at most `longest` bytes for each text, of which the first `lengths` count."""
    _, offsets, data = texts.buffers()
    bounds = np.frombuffer(offsets, np.int32)[texts.offset :][: len(texts) + 1]
    lengths = np.where(filled(texts), np.diff(bounds), 0).astype(np.int64)
    if not (width := min(int(lengths.max(initial=0)), longest)):
        return np.zeros((len(texts), 0), np.uint8), lengths
    content = np.frombuffer(data, np.uint8)
    if bounds[-1] - bounds[0] == width * len(texts) and (lengths == width).all():
        return content[bounds[0] : bounds[-1]].reshape(-1, width), lengths
    matrix = content.take(bounds[:-1, None] + np.arange(width), mode="clip")
    return matrix * (np.arange(width) < lengths[:, None]), lengths
