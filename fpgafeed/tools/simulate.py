"""A seeded trading day on both exchanges, as GMD datagrams."""

import datetime

from _fpgafeed.base import DatagramReader
from _fpgafeed.simulate import Market
from fpgafeed.errors import FeedError
from fpgafeed.network.line import Line
from fpgafeed.protocols.gmd.encoding import DEFAULT_LINE
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.text import BEIJING

DEFAULT_SYMBOLS = 20
DEFAULT_TICKS = 100_000
DEFAULT_DATE = datetime.date(2024, 1, 2)

MAX_SYMBOLS = 10_000
MAX_TICKS = 1_000_000_000
FIRST_YEAR, LAST_YEAR = 1991, 2099


def simulate(
    *,
    symbols: int = DEFAULT_SYMBOLS,
    ticks: int = DEFAULT_TICKS,
    seed: int = 0,
    date: datetime.date = DEFAULT_DATE,
    line: Line = DEFAULT_LINE,
) -> DatagramReader:
    """A day of about `ticks` orders, cancels and trades, with its snapshots, addressed to `line`.

    The same arguments give the same bytes on every machine. The day is generated as it is read.
    """
    for name, value, least, most in (
        ("symbols", symbols, 1, MAX_SYMBOLS),
        ("ticks", ticks, 1, MAX_TICKS),
        ("seed", seed, 0, 2**64 - 1),
    ):
        if not least <= value <= most:
            raise FeedError(f"{name} is {value}; give a whole number from {least} to {most:,}")
    if not FIRST_YEAR <= date.year <= LAST_YEAR:
        raise FeedError(f"date is {date}; give one in the years {FIRST_YEAR} to {LAST_YEAR}")
    midnight = datetime.datetime.combine(date, datetime.time(), BEIJING)
    return Market(
        symbols=symbols,
        ticks=ticks,
        seed=seed,
        date=date,
        midnight_ns=int(midnight.timestamp()) * 10**9,
        line=line,
        messages=MESSAGES,
    )
