"""A field's `clock` to nanoseconds since 1970 UTC and back, for whole arrays."""

from typing import Any

import numpy as np
import numpy.typing as npt

from fpgafeed.records.layout import DATE, EPOCH_NS

Int64s = npt.NDArray[np.int64]

# What an impossible time becomes. Viewed as datetime64, it is NaT.
NOT_A_TIME = -(2**63)

SECOND_NS = 1_000_000_000
DAY_NS = 86_400 * SECOND_NS
BEIJING_NS = 8 * 3600 * SECOND_NS
_LAST_DAY = 2**63 // DAY_NS - 2  # int64 holds every moment of the days from -_LAST_DAY to this


def to_epoch_ns(values: npt.NDArray[Any], clock: str, ts_recv: Int64s | int) -> Int64s:
    """ns UTC, or NOT_A_TIME. A clock without a date takes the Beijing date of `ts_recv`."""
    digits = np.asarray(values, np.int64)
    if clock == EPOCH_NS:
        return digits
    ticks = _ticks_per_second(clock)
    whole, fraction = _split(digits, ticks)
    whole, second = _split(whole, 100)
    whole, minute = _split(whole, 100)
    date, hour = _split(whole, 100)
    if clock.startswith(DATE):
        day = _day_of(date)
        is_date = date_of(day) == date
    else:
        day = _beijing_day(np.asarray(ts_recv, np.int64))[0]
        is_date = date == 0
    possible = is_date & (digits >= 0) & (hour < 24) & (minute < 60) & (second < 60) & (abs(day) <= _LAST_DAY)
    since_midnight = (hour * 3600 + minute * 60 + second) * SECOND_NS + fraction * (SECOND_NS // ticks)
    return np.where(possible, day * possible * DAY_NS + since_midnight - BEIJING_NS, NOT_A_TIME)


def from_epoch_ns(ts_ns: Int64s, clock: str) -> Int64s:
    """The digits that `clock` shows at each time, rounded down; 0 for NOT_A_TIME."""
    if clock == EPOCH_NS:
        return ts_ns
    ticks = _ticks_per_second(clock)
    day, since_midnight = _beijing_day(ts_ns)
    seconds, fraction_ns = _split(since_midnight, SECOND_NS)
    minutes, second = _split(seconds, 60)
    hour, minute = _split(minutes, 60)
    whole = hour * 10_000 + minute * 100 + second
    if clock.startswith(DATE):
        whole += date_of(day) * 1_000_000
    return np.where(ts_ns == NOT_A_TIME, 0, whole * ticks + fraction_ns // (SECOND_NS // ticks))


def to_days(dates: npt.NDArray[Any]) -> tuple[Int64s, npt.NDArray[np.bool_]]:
    """Each YYYYMMDD as days since 1970, and whether it is a possible date."""
    digits = np.asarray(dates, np.int64)
    day = _day_of(digits)
    return day, (date_of(day) == digits) & (digits >= 1000_01_01) & (digits <= 9999_12_31)


def _ticks_per_second(clock: str) -> int:
    return int(10 ** (len(clock) - clock.index("HHMMSS") - len("HHMMSS")))


def _split(values: Int64s, unit: int) -> tuple[Int64s, Int64s]:
    # Several times faster than divmod, since numpy vectorises only the quotient.
    quotient = values // unit
    return quotient, values - quotient * unit


def _beijing_day(ts_ns: Int64s) -> tuple[Int64s, Int64s]:
    """Days since 1970, and ns since that midnight. The zone is added second, so that nothing overflows."""
    day, rest = np.divmod(ts_ns, DAY_NS)
    carry, since_midnight = _split(rest + BEIJING_NS, DAY_NS)
    return day + carry, since_midnight


def _day_of(date: Int64s) -> Int64s:
    months = (date // 10_000 - 1970) * 12 + date // 100 % 100 - 1
    return months.astype("M8[M]").astype("M8[D]").astype(np.int64) + date % 100 - 1


def date_of(day: Int64s) -> Int64s:
    """Days since 1970 as YYYYMMDD."""
    month = day.astype("M8[D]").astype("M8[M]")
    year, month_of_year = _split(month.astype(np.int64), 12)
    day_of_month = day - month.astype("M8[D]").astype(np.int64)
    return (year + 1970) * 10_000 + (month_of_year + 1) * 100 + day_of_month + 1


def midnight_before(ts_ns: int) -> int:
    """When the Beijing day of that moment began."""
    return ts_ns - (ts_ns + BEIJING_NS) % DAY_NS
