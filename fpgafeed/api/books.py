"""Order books that the caller feeds and can ask about at any moment."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn, Self

import numpy as np

from _fpgafeed.book import Bookkeeper, BookView, ImageLoader
from _fpgafeed.deliver import Batch, Collector
from _fpgafeed.derive import Deriver
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError
from fpgafeed.files.checkpoint import about, loading, saving
from fpgafeed.market.symbols import check_symbol, listed
from fpgafeed.pipeline.reference import ReferenceLike, check_reference, reference_of
from fpgafeed.pipeline.stored import drained
from fpgafeed.records.answers import LEVEL, QUEUED
from fpgafeed.records.images import RESTING
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import DEPTH, TICK

_SIDES: dict[str | bytes, int] = {"B": 0, "S": 1, b"B": 0, b"S": 1}
_NO_TICKS, _NO_DEPTH, _NO_EVENTS = (np.empty(0, DTYPES[name]) for name in ("tick", "depth", "event"))


class Clearing(NamedTuple):
    """The result of `Books.auction`; all 0 if nothing would trade."""

    price: int
    matched_qty: int
    bid_surplus: int
    ask_surplus: int


class RestingOrder(NamedTuple):
    """An order in its queue. `order_qty` and `order_ts` are its size and the exchange's time at entry.

    `ahead` is the quantity before it at its own price.
    """

    side: str
    price: int
    left: int
    order_qty: int
    order_ts: int
    ahead: int


@dataclass(frozen=True, eq=False)
class Book:
    """A copy of one book. `bids` and `asks` have `price`, `qty` and `orders`, best first.

    It is `settled` unless it is crossed, as in an auction, or an order is known to be in mid-sweep. `phase`
    is a letter as in `depth`. `pre_close` and the limits are 0 where nothing has given them.
    """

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
    settled: bool = True
    phase: str = ""
    pre_close: int = 0
    upper_limit: int = 0
    lower_limit: int = 0


class Books:
    """Every symbol's book, as of the last `update`. `reference` is as in `Options`."""

    def __init__(self, *, reference: ReferenceLike = None) -> None:
        """`reference` supplies previous closes and price limits, as it does to `scan`."""
        self._collector = Collector(DTYPES, ())
        self._reference = check_reference(reference)
        self._deriver = Deriver(self._collector, None, self._reference)
        keeper = Bookkeeper(self._deriver, 0, in_step=False)
        self._deriver.add_stage(keeper)
        self._view = view_of(keeper)
        self._images = ImageLoader(self._deriver, keeper)

    def update(self, batch: Batch | Records) -> Records:
        """Apply a batch, or a slice of its records, and return the books' own events.

        `tick` builds the books, `event` tells them of losses, and `depth` checks them. `resting` replaces a
        book with the handler's, and it is flagged until all its records have come. Other types are ignored.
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
        elif records.dtype == RESTING.dtype:
            self._images.load(np.ascontiguousarray(records))
        elif not isinstance(batch, Batch):
            raise FeedError(
                "Books.update takes a batch, or whole `tick`, `depth`, `resting` or `event` records"
            )
        return self._own_events()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every book to a file, with its queues, its trust and the reference. A file is replaced."""
        with saving(path, {"reference": self._reference and self._reference.rows}) as archive:
            self._deriver.keep_in(archive)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The books that `save` wrote. Go on with the batch after the last that they were given."""
        with loading(path) as archive:
            rows = about(path)["reference"]
            books = cls(reference=rows and reference_of(rows))
            books._deriver.keep_in(archive)
        return books

    def _own_events(self) -> Records:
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
        if levels is not None and levels < 0:
            raise FeedError(f"levels is {levels}; give 0 or more, or None for all")
        return self._view.book(symbol, levels) or _refuse(symbol)

    def rows(self, symbols: Iterable[str | bytes] | None = None) -> Records:
        """A new array with a `book` row for each of `symbols`, in that order; by default, for all.

        A row is flagged UNTRUSTED unless its book is both trusted and settled. A symbol that has had no tick
        today gets an empty row, flagged since nothing shows that none was lost. `ts_event` is of the book's
        last tick, `ts_recv` of its channel's, and `index` is -1.
        """
        return self._view.rows(None if symbols is None else listed(symbols))

    def queue(self, symbol: str | bytes, side: str | bytes, price: int) -> Records:
        """The `id` and `qty` of the orders on side "B" or "S" at a price in millionths, in order."""
        if side not in _SIDES:
            raise FeedError(f'side is {side!r}; give "B" for buys or "S" for sells')
        if not isinstance(price, int | np.integer):
            raise FeedError(f"price is {price!r}; give whole millionths of a yuan, such as 10_500_000")
        queue = self._view.queue(symbol, _SIDES[side], price)
        return _refuse(symbol) if queue is None else queue

    def order(self, symbol: str | bytes, order_id: int) -> RestingOrder | None:
        """An order and its place in line, by its `bid_id` or `ask_id`. None if it is not resting."""
        if not isinstance(order_id, int | np.integer) or not -(2**63) <= order_id < 2**63:
            raise FeedError(f"order_id is {order_id!r}; give the bid_id or ask_id of one of its ticks")
        fields = self._view.order(symbol, order_id)
        if fields is None:
            _refuse(symbol)
        return RestingOrder(*fields) if fields else None

    def auction(self, symbol: str | bytes) -> Clearing:
        """What an auction would do if it ended now."""
        return Clearing(*self._view.auction(symbol) or _refuse(symbol))

    def __contains__(self, symbol: str | bytes) -> bool:
        return self._view.has(symbol)


def view_of(keeper: Bookkeeper) -> "BookView[Book]":
    """What reads a keeper's books."""
    return BookView(keeper, check_symbol, Book, LEVEL.dtype, QUEUED.dtype, DEPTH.dtype)


def _refuse(symbol: str | bytes) -> NoReturn:
    raise FeedError(f"there is no book for {symbol!r}: none of its ticks has been given to update()")
