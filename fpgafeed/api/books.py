"""Order books that the caller feeds and can ask about at any moment."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from _fpgafeed.book import Bookkeeper, BookView
from _fpgafeed.deliver import Batch, Collector
from _fpgafeed.derive import Deriver
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError
from fpgafeed.market.symbols import check_symbols
from fpgafeed.pipeline.reference import ReferenceLike, check_reference
from fpgafeed.pipeline.stored import drained
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import DEPTH, TICK

LEVEL = np.dtype([("price", "<i8"), ("qty", "<i8"), ("orders", "<i8")])
QUEUED = np.dtype([("id", "<i8"), ("qty", "<i8")])
_SIDES: dict[str | bytes, int] = {"B": 0, "S": 1, b"B": 0, b"S": 1}
_NO_TICKS, _NO_DEPTH, _NO_EVENTS = (np.empty(0, DTYPES[name]) for name in ("tick", "depth", "event"))


class Clearing(NamedTuple):
    """What an auction would do if it ended now; all 0 if nothing would trade."""

    price: int
    matched_qty: int
    bid_surplus: int
    ask_surplus: int


@dataclass(frozen=True, eq=False)
class Book:
    """A copy of one book. `bids` and `asks` have `price`, `qty` and `orders`, best first."""

    symbol: str
    bids: Records
    asks: Records
    trusted: bool
    seq: int
    ts_event: int
    last: int
    num_trades: int
    volume: int
    turnover: int


class Books:
    """Every symbol's book, as of the last batch given to `update`. It works with any source."""

    def __init__(self, *, reference: ReferenceLike = None) -> None:
        """`reference` supplies previous closes and price limits, as it does to `scan`."""
        self._collector = Collector(DTYPES, ())
        self._deriver = Deriver(self._collector, None, check_reference(reference))
        keeper = Bookkeeper(self._deriver, 0, in_step=False)
        self._deriver.add_stage(keeper)
        self._view = BookView(keeper)

    def update(self, batch: Batch | Records) -> Records:
        """Apply a batch, or any slice of its records, and return the books' own events.

        `tick` builds the books, `event` tells them of losses, and `depth` checks them. Others are ignored.
        """
        records = batch.records if isinstance(batch, Batch) else np.atleast_1d(batch)
        records = DEPTH.widened(TICK.widened(records))
        if isinstance(batch, Batch) and batch.type == "book":
            return _NO_EVENTS
        if records.dtype == _NO_TICKS.dtype:
            self._deriver.push(np.ascontiguousarray(records), _NO_DEPTH)
        elif records.dtype == _NO_DEPTH.dtype:
            self._deriver.push(_NO_TICKS, np.ascontiguousarray(records))
        elif records.dtype == _NO_EVENTS.dtype:
            self._deriver.take_events(np.ascontiguousarray(records))
        elif not isinstance(batch, Batch):
            raise FeedError("Books.update takes a batch, or whole `tick`, `depth` or `event` records")
        self._collector.collect()
        if not self._collector.ready:
            return _NO_EVENTS
        events = np.concatenate([batch.records for batch in drained(self._collector)])
        return events

    @property
    def symbols(self) -> list[str]:
        """Those that have had a tick today."""
        return [symbol.decode("ascii", "replace") for symbol in self._view.symbols()]

    def book(self, symbol: str | bytes, levels: int | None = None) -> Book:
        """The book to so many `levels` a side, or all of it. In an auction the sides overlap."""
        name = self._known(symbol)
        if levels is not None and levels < 0:
            raise FeedError(f"levels is {levels}; give 0 or more, or None for all")
        depth = min(2**30 if levels is None else levels, 2**30)
        bids, asks = (np.array(self._view.levels(name, side, depth), LEVEL) for side in (0, 1))
        return Book(name.decode(), bids, asks, *self._view.state(name))

    def queue(self, symbol: str | bytes, side: str | bytes, price: int) -> Records:
        """The `id` and `qty` of the orders at a price, first in line first."""
        if side not in _SIDES:
            raise FeedError(f'side is {side!r}; give "B" for buys or "S" for sells')
        if not isinstance(price, int | np.integer):
            raise FeedError(f"price is {price!r}; give whole millionths of a yuan, such as 10_500_000")
        return np.array(self._view.queue(self._known(symbol), _SIDES[side], price), QUEUED)

    def auction(self, symbol: str | bytes) -> Clearing:
        return Clearing(*self._view.auction(self._known(symbol)))

    def __contains__(self, symbol: str | bytes) -> bool:
        return self._view.has(_encoded(symbol))

    def _known(self, symbol: str | bytes) -> bytes:
        if symbol not in self:
            raise FeedError(f"there is no book for {symbol!r}: none of its ticks has been given to update()")
        return _encoded(symbol)


def _encoded(symbol: str | bytes) -> bytes:
    (name,) = check_symbols([symbol]) or ()
    return name.encode()
