"""Trading days, as YYYYMMDD."""

from datetime import date as Date
from datetime import datetime

import numpy as np

from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import SECOND_NS, to_epoch_ns
from fpgafeed.market.times import read_time
from fpgafeed.text import BEIJING

DateLike = int | np.integer | str | Date | np.datetime64


def is_date(yyyymmdd: int) -> bool:
    """Whether it is a real day, from 1990 to 2200."""
    try:
        return 1990 <= as_date(yyyymmdd).year <= 2200
    except ValueError:
        return False


def midnight_ns(date: int) -> int:
    """When that day begins in Beijing."""
    return int(to_epoch_ns(np.array([date * 1_000_000]), "YYYYMMDDHHMMSS", 0)[0])


def date_at(ts_ns: int) -> int:
    """The Beijing date; 0 where `is_date` would refuse it."""
    date = int(f"{datetime.fromtimestamp(ts_ns // SECOND_NS, BEIJING):%Y%m%d}")
    return date if is_date(date) else 0


def read_date(cell: object) -> int | None:
    """As YYYYMMDD, from that number or the Beijing date of what `read_time` reads; None if it is no date."""
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    moment = read_time(text.strip().removesuffix(".0"))  # as text, since a number is no count of ns here
    if moment is None or moment.is_time_of_day or not 0 < moment.ns < 2**63:
        return None
    return date_at(moment.ns) or None


def check_date(date: DateLike | None) -> int | None:
    """A caller's date as YYYYMMDD; None for None."""
    if date is None:
        return None
    if number := read_date(date):
        return number
    raise FeedError(f"bad date {date!r:.70}: write 20230201 or 2023-02-01")


def as_date(yyyymmdd: int) -> Date:
    """The day as Python's own type."""
    return Date(yyyymmdd // 10_000, yyyymmdd // 100 % 100, yyyymmdd % 100)
