"""Trading days, as YYYYMMDD."""

import re
from datetime import date as Date
from datetime import datetime

import numpy as np

from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import SECOND_NS, to_epoch_ns
from fpgafeed.text import BEIJING

DateLike = int | str | Date


def is_date(yyyymmdd: int) -> bool:
    """Whether it is a real day, from 1990 to 2200."""
    try:
        return 1990 <= Date(yyyymmdd // 10_000, yyyymmdd // 100 % 100, yyyymmdd % 100).year <= 2200
    except ValueError:
        return False


def midnight_ns(date: int) -> int:
    """When that day begins in Beijing."""
    return int(to_epoch_ns(np.array([date * 1_000_000]), "YYYYMMDDHHMMSS", 0)[0])


def date_at(ts_ns: int) -> int:
    """The Beijing date; 0 where `is_date` would refuse it."""
    date = int(f"{datetime.fromtimestamp(ts_ns // SECOND_NS, BEIJING):%Y%m%d}")
    return date if is_date(date) else 0


def check_date(date: DateLike | None) -> int | None:
    """A caller's date as YYYYMMDD; None for None."""
    if date is None:
        return None
    text = f"{date:%Y%m%d}" if isinstance(date, Date) else str(date).strip()
    if (parts := re.fullmatch(r"([0-9]{4})[-/.]?([0-9]{2})[-/.]?([0-9]{2})", text)) and is_date(
        number := int("".join(parts.groups()))
    ):
        return number
    raise FeedError(f"bad date {date!r}: write 20230201 or 2023-02-01")
