"""The `start` and `end` of a stored source: start inclusive, end exclusive."""

from contextlib import suppress
from numbers import Integral

from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import DAY_NS, midnight_before
from fpgafeed.market.times import Moment, likely_meaning, read_time
from fpgafeed.market.times import Time as Time

EARLIEST_NS = -(2**63)
LATEST_NS = 2**63 - 1

_END_OF_1970_NS = 365 * DAY_NS


class TimeRange:
    """Takes what `read_time` reads. It is false if neither bound was given."""

    def __init__(self, start: Time | None = None, end: Time | None = None) -> None:
        self._given = (start, end)
        self._start = Moment(EARLIEST_NS) if start is None else _parse(start, "start")
        self._end = Moment(LATEST_NS) if end is None else _parse(end, "end")
        if self._start.is_time_of_day == self._end.is_time_of_day:
            self.resolve(0)

    def __bool__(self) -> bool:
        return any(bound is not None for bound in self._given)

    @property
    def day_start(self) -> int | None:
        """The midnight before the start; None if that is on the input's first day, whichever it is."""
        midnight_ns = midnight_before(self._start.ns)
        return None if self._start.is_time_of_day or midnight_ns <= EARLIEST_NS else midnight_ns

    def check_units(self, input_ns: int) -> None:
        """Refuse a number that falls in 1970, unless `input_ns`, a time of the input, does too."""
        for what, given in zip(("start", "end"), self._given, strict=True):
            _check_unit(given, what, input_ns)

    def resolve(self, first_ts_ns: int) -> tuple[int, int]:
        """Both bounds in ns UTC, within int64. A time of day falls on the Beijing date of `first_ts_ns`."""
        self.check_units(first_ts_ns)
        start_ns, end_ns = _on_day(self._start, first_ts_ns), _on_day(self._end, first_ts_ns)
        if start_ns > end_ns:
            start, end = self._given
            raise FeedError(f"the start, {start}, is after the end, {end}; swap them, or give both a date")
        return start_ns, end_ns


def moment_ns(time: Time, day_ns: int) -> int:
    """One time in ns UTC, within int64. A time of day falls on the Beijing date of `day_ns`."""
    _check_unit(time, "book", day_ns)
    return _on_day(_parse(time, "book"), day_ns)


def _on_day(moment: Moment, day_ns: int) -> int:
    return max(EARLIEST_NS, min(LATEST_NS, moment.ns + midnight_before(day_ns) * moment.is_time_of_day))


def _parse(value: object, what: str) -> Moment:
    if (moment := read_time(value)) is None:
        raise FeedError(f"bad {what} time {value!r:.70}: {_advice(value)}")
    return moment


def _check_unit(value: object, what: str, input_ns: int) -> None:
    if isinstance(value, Integral) and 0 < int(value) < _END_OF_1970_NS <= input_ns:
        raise FeedError(
            f"bad {what} time {value}: an integer is nanoseconds since 1970 UTC, so this one falls in 1970; "
            f"{_advice(value)}"
        )


def _advice(value: object) -> str:
    with suppress(ValueError):
        if meant := likely_meaning(int(str(value).partition(".")[0])):
            return f'if you mean {meant} in Beijing, write "{meant}"'
    return (
        "write 09:30, 09:30:02.5 or 2024-01-02T09:30:00 (Beijing time), "
        "or give whole nanoseconds since 1970 UTC"
    )
