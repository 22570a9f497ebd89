"""Times, from the ways in which people and libraries give them."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from numbers import Integral

import numpy as np

from fpgafeed.market.clocks import DAY_NS, SECOND_NS
from fpgafeed.text import BEIJING

Time = int | np.integer | str | datetime | date | time | np.datetime64

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LONGEST_TEXT = 64
_DAY = re.compile(
    r"([0-9]{4})[-/.]?([0-9]{2})[-/.]?([0-9]{2})(?=$|[^0-9]|[0-9]{6}$)[ T_-]*"
    r"|([0-9]{4})[-/.年]([0-9]{1,2})[-/.月]([0-9]{1,2})(?![0-9])日?[ T_-]*"
)
_FRACTION = re.compile(r"(?:(?<=:[0-9]{2}:[0-9]{2})|(?<=^[0-9]{6}))[.,]([0-9]+)")


@dataclass(frozen=True)
class Moment:
    """Nanoseconds since 1970, or since a midnight that is not known yet."""

    ns: int
    is_time_of_day: bool = False


def read_time(value: object) -> Moment | None:
    """From ns UTC, text, or a datetime, numpy or pandas value; None if it is no time.

    Whatever has no zone is in Beijing time, and a date alone is its midnight.
    """
    if isinstance(value, bool | np.timedelta64):
        return None
    if isinstance(value, Integral):
        return Moment(int(value))
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    # Each of these types prints in ISO form, with any nanoseconds that it has.
    if not isinstance(value, str | date | time | np.datetime64):
        return None
    if isinstance(value, time):
        value = datetime.combine(datetime.now(BEIJING), value).isoformat().partition("T")[2]
    text = unicodedata.normalize("NFKC", str(value).strip()[: _LONGEST_TEXT + 1]).upper()
    if re.fullmatch("0|[0-9]{18,19}", text):  # ns UTC, as a command line passes it
        return Moment(int(text))
    with suppress(ValueError):
        if day := _DAY.match(text):
            year, month, number = (int(part) for part in day.groups() if part)
            return Moment(_ns_on(date(year, month, number), text[day.end() :] or "00:00"))
        if re.match("[0-9]{1,2}:[0-9]{2}", text):
            today = _EPOCH.date()
            return Moment((_ns_on(today, text) - _ns_on(today, "00:00")) % DAY_NS, is_time_of_day=True)
        return Moment(_ns(datetime.fromisoformat(text)))  # the rarer forms, such as week dates
    return None


def likely_meaning(number: int) -> str | None:
    """What to write for a number that is a time in another unit or in packed digits; None if it is not."""
    digits = str(number)
    if len(digits) in (8, 12, 14, 17) and digits.startswith(("19", "20")):
        with suppress(ValueError):
            packed = datetime.strptime(digits.ljust(17, "0"), "%Y%m%d%H%M%S%f")
            return _shortest(packed.isoformat(" ", "milliseconds"))
    if len(digits) in (10, 13, 16):  # seconds, ms or µs since 1970
        moment = datetime.fromtimestamp(number / 10 ** (len(digits) - 10), BEIJING)
        return _shortest(moment.replace(tzinfo=None).isoformat(" ", "milliseconds"))
    if 3 <= len(digits) <= 9:  # HHMM, HHMMSS, HHMMSSss or HHMMSSmmm, and perhaps an hour of one digit
        clock = (digits if digits[0] in "12" else f"0{digits}").ljust(9, "0")
        with suppress(ValueError):
            return _shortest(time.fromisoformat(f"{clock[:6]}.{clock[6:]}").isoformat("milliseconds"))
    return None


def _shortest(text: str) -> str:
    return text.removesuffix(".000").removesuffix(" 00:00:00")


def _ns_on(day: date, clock: str) -> int:
    clock = re.sub("^(?=[0-9]:)", "0", re.sub(" +(?=[-+Z])", "", clock.replace("UTC", "Z")))
    fraction = _FRACTION.search(clock)  # datetime would drop the nanoseconds
    whole = time.fromisoformat(_FRACTION.sub("", clock, count=1))
    return _ns(datetime.combine(day, whole)) + int((fraction[1] if fraction else "")[:9].ljust(9, "0"))


def _ns(moment: datetime) -> int:
    zoned = moment if moment.tzinfo else moment.replace(tzinfo=BEIJING)
    return (zoned - _EPOCH) // timedelta(microseconds=1) * (SECOND_NS // 1_000_000)
