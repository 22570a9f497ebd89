"""The `start` and `end` of a stored source: start inclusive, end exclusive."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from numbers import Integral

from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import SECOND_NS, midnight_before
from fpgafeed.text import BEIJING

Time = int | datetime | str

EARLIEST_NS = -(2**63)
LATEST_NS = 2**63 - 1

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9])(?:[.,]([0-9]{1,9}))?)?")
_FRACTION = re.compile(r"(?<=[0-9]{2}:[0-9]{2}:[0-9]{2})[.,]([0-9]{1,9})(?![0-9])")


@dataclass(frozen=True)
class _Bound:
    """Nanoseconds since 1970, or since a midnight that is not known yet."""

    ns: int
    is_time_of_day: bool = False

    def on(self, midnight_ns: int) -> int:
        return max(EARLIEST_NS, min(LATEST_NS, self.ns + midnight_ns * self.is_time_of_day))


class TimeRange:
    """Takes ns UTC, a datetime (Beijing time if naive), "09:30", "09:30:02.5" or an ISO date and time.

    It is false if neither bound was given.
    """

    def __init__(self, start: Time | None = None, end: Time | None = None) -> None:
        self._given = (start, end)
        self._start = _Bound(EARLIEST_NS) if start is None else _parse(start, "start")
        self._end = _Bound(LATEST_NS) if end is None else _parse(end, "end")
        if self._start.is_time_of_day == self._end.is_time_of_day:
            self.resolve(0)

    def __bool__(self) -> bool:
        return any(bound is not None for bound in self._given)

    @property
    def day_start(self) -> int | None:
        """The midnight before the start; None if that is on the input's first day, whichever it is."""
        midnight_ns = midnight_before(self._start.ns)
        return None if self._start.is_time_of_day or midnight_ns <= EARLIEST_NS else midnight_ns

    def resolve(self, first_ts_ns: int) -> tuple[int, int]:
        """Both bounds in ns UTC, within int64. A time of day falls on the Beijing date of `first_ts_ns`."""
        midnight_ns = midnight_before(first_ts_ns)
        start_ns, end_ns = self._start.on(midnight_ns), self._end.on(midnight_ns)
        if start_ns > end_ns:
            start, end = self._given
            raise FeedError(f"the start, {start}, is after the end, {end}; swap them, or give both a date")
        return start_ns, end_ns


def moment_ns(time: Time, day_ns: int) -> int:
    """One time in ns UTC, within int64. A time of day falls on the Beijing date of `day_ns`."""
    return _parse(time, "book").on(midnight_before(day_ns))


def _parse(value: object, what: str) -> _Bound:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return _Bound(int(value))
    if isinstance(value, datetime):
        return _Bound(_datetime_ns(value))
    if isinstance(value, str):
        text = value.strip()
        if clock := _CLOCK.fullmatch(text):
            seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
            return _Bound(seconds * SECOND_NS + _fraction_ns(clock[4]), is_time_of_day=True)
        if re.fullmatch(r"[0-9]{18,19}", text):  # ns UTC, as a command line passes it
            return _Bound(int(text))
        fraction = _FRACTION.search(text)  # datetime would drop the nanoseconds
        try:
            moment = datetime.fromisoformat(_FRACTION.sub("", text, count=1))
        except ValueError:
            pass
        else:
            return _Bound(_datetime_ns(moment) + _fraction_ns(fraction[1] if fraction else None))
    raise FeedError(
        f"bad {what} time {value!r}: write 09:30, 09:30:02.5 or 2024-01-02T09:30:00 (Beijing time), "
        "or give whole nanoseconds since 1970 UTC"
    )


def _fraction_ns(digits: str | None) -> int:
    return int((digits or "").ljust(9, "0"))


def _datetime_ns(moment: datetime) -> int:
    if moment.utcoffset() is None:
        moment = moment.replace(tzinfo=BEIJING)
    nanosecond: int = getattr(moment, "nanosecond", 0)  # a pandas Timestamp has one
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000 + nanosecond
