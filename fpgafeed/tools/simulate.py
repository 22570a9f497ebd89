"""A seeded trading day, or its opening, on both exchanges, as GMD datagrams."""

import datetime
from typing import NamedTuple

from _fpgafeed.simulate import Day, Market, Opening
from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.network.line import Line
from fpgafeed.protocols.gmd.encoding import DEFAULT_LINE
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.text import BEIJING


class Profile(NamedTuple):
    """A kind of market, its default size, and the most ticks that it can have."""

    market: type[Market]
    symbols: int
    ticks: int
    max_ticks: int


PROFILES = {
    "day": Profile(Day, 20, 100_000, 1_000_000_000),
    "open": Profile(Opening, 5_000, 3_100_000, 50_000_000),  # its books grow with its ticks
}
DEFAULT_PROFILE = "day"
DEFAULT_DATE = datetime.date(2024, 1, 2)

MAX_SYMBOLS = 10_000
FIRST_YEAR, LAST_YEAR = 1991, 2099


def simulate(
    *,
    profile: str = DEFAULT_PROFILE,
    symbols: int | None = None,
    ticks: int | None = None,
    seed: int = 0,
    date: datetime.date = DEFAULT_DATE,
    line: Line = DEFAULT_LINE,
) -> Market:
    """A market of about `ticks` orders, cancels and trades, with snapshots, addressed to `line`.

    The same arguments give the same bytes on every machine. The market is generated as it is read.
    """
    if profile not in PROFILES:
        raise unknown_name("profile", profile, PROFILES)
    chosen = PROFILES[profile]
    symbols = chosen.symbols if symbols is None else symbols
    ticks = chosen.ticks if ticks is None else ticks
    for name, value, least, most in (
        ("symbols", symbols, 1, MAX_SYMBOLS),
        ("ticks", ticks, 1, chosen.max_ticks),
        ("seed", seed, 0, 2**64 - 1),
    ):
        if not least <= value <= most:
            raise FeedError(f"{name} is {value}; give a whole number from {least} to {most:,}")
    if not FIRST_YEAR <= date.year <= LAST_YEAR:
        raise FeedError(f"date is {date}; give one in the years {FIRST_YEAR} to {LAST_YEAR}")
    midnight = datetime.datetime.combine(date, datetime.time(), BEIJING)
    return chosen.market(
        symbols=symbols,
        ticks=ticks,
        seed=seed,
        date=date,
        midnight_ns=int(midnight.timestamp()) * 10**9,
        line=line,
        messages=MESSAGES,
    )
