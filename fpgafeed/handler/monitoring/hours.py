"""When the exchanges trade, and so when a feed should not be silent."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Self

from _fpgafeed.market import SESSIONS
from fpgafeed.errors import FeedError
from fpgafeed.market.dates import as_date, read_date
from fpgafeed.text import BEIJING

SATURDAY = 5
LONGEST_HOLIDAY_DAYS = 366


@dataclass(frozen=True)
class TradingHours:
    """The sessions of each weekday that is not a holiday."""

    holidays: frozenset[date] = frozenset()

    @classmethod
    def without(cls, holidays: Iterable[str]) -> Self:
        """Each text holds dates, or ranges as `FIRST..LAST`, between commas."""
        parts = (part for text in holidays for part in text.replace(",", " ").split())
        return cls(frozenset(day for part in parts for day in _days(part)))

    def is_open(self, wall_s: float) -> bool:
        moment = datetime.fromtimestamp(wall_s, BEIJING)
        if moment.weekday() >= SATURDAY or moment.date() in self.holidays:
            return False
        return any(opens <= moment.hour * 60 + moment.minute < closes for opens, closes in SESSIONS)


def _days(text: str) -> list[date]:
    start, dots, end = text.partition("..")
    first, last = (
        as_date(day) if (day := read_date(part)) else None for part in (start, end if dots else start)
    )
    if first is None or last is None:
        raise FeedError(f"holidays has {text!r}; write 2026-10-01, or 2026-10-01..2026-10-07")
    if not 0 <= (last - first).days < LONGEST_HOLIDAY_DAYS:
        raise FeedError(f"holidays has {text!r}; put the earlier date first, and span a year at most")
    return [first + timedelta(days) for days in range((last - first).days + 1)]
