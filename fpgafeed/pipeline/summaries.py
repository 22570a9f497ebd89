"""Checks the settings of bars and money flow, which come as numbers or as a command line's words."""

from collections.abc import Iterable
from typing import Any

from fpgafeed.errors import FeedError

BAR_MINUTES = (1, 3, 5, 15, 30, 60, 120)
LARGEST_THRESHOLD = 10**12


def check_bar_minutes(given: object) -> tuple[int, ...]:
    minutes = set(_numbers(given))
    if not minutes or not minutes <= set(BAR_MINUTES):
        choices = ", ".join(map(str, BAR_MINUTES))
        raise FeedError(f"bar_minutes is {given!r}; give one or more of {choices}")
    return tuple(sorted(map(int, minutes)))


def check_flow_thresholds(given: object) -> tuple[float, ...]:
    yuan = _numbers(given)
    if len(yuan) != 3 or not 0 < yuan[0] < yuan[1] < yuan[2] <= LARGEST_THRESHOLD:
        raise FeedError(
            f"flow_thresholds is {given!r}; give three rising amounts of yuan, above 0 and up to "
            f"{LARGEST_THRESHOLD:.0e}, such as 40000,200000,1000000"
        )
    return yuan


def _numbers(given: Any) -> tuple[float, ...]:
    """Empty unless all are numbers."""
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    try:
        return tuple(map(float, given if is_many else [given]))
    except (TypeError, ValueError, OverflowError):
        return ()
