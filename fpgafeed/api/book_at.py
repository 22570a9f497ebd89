"""One symbol's book at chosen moments of stored days."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, groupby
from typing import Any, Unpack

import numpy as np

from _fpgafeed.deliver import Batch
from _fpgafeed.pipeline import Pipeline
from fpgafeed.api.books import Books
from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan, settled
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError, FeedWarning, warn
from fpgafeed.files.captures import STDIN
from fpgafeed.files.checkpoint import loading
from fpgafeed.formats.capture import Paths
from fpgafeed.formats.capture.checkpoints import Checkpoint, pass_over
from fpgafeed.formats.capture.resumption import Resumption
from fpgafeed.formats.capture.source import CaptureSource, NoGmdError
from fpgafeed.formats.frames.format import TABLE
from fpgafeed.formats.frames.source import Tables
from fpgafeed.market.clocks import DAY_NS, midnight_before
from fpgafeed.market.dates import DateLike, check_date, date_at, midnight_ns
from fpgafeed.market.symbols import check_symbols
from fpgafeed.market.timerange import Time, TimeRange, moment_ns
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection, add_feed, pipeline_to
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED
from fpgafeed.records.layout import Records


def book_at(
    paths: Paths | Tables,
    symbol: str | bytes,
    times: Time | Iterable[Time],
    *,
    feeds: str | Iterable[str] | None = None,
    date: DateLike | None = None,
    backup: Paths | Tables | None = None,
    **options: Unpack[Options],
) -> Records:
    """A row of `symbol`, as from `Books.rows`, for each of `times`. Other arguments are as in `scan`.

    A row holds that day's ticks whose `ts_event` is up to and including its time. A receiver had them later,
    and Shanghai's auction orders only after the auction; `grid` gives what had arrived. A time such as
    "10:31:07.5" falls on `date`, or else on the input's first day. Any loss before the symbol's next tick
    flags the row UNTRUSTED. A recording's folder is read from a checkpoint if one fits.
    """
    (paths, names), settings = settled(paths), Settings.of(options)
    if STDIN in names or any(
        os.path.exists(n) and not os.path.isfile(n) and not os.path.isdir(n) for n in names
    ):
        raise FeedError(
            "book_at reads its input more than once, so a pipe will not do; name files or folders"
        )
    if len(symbols := check_symbols(symbol) or ()) != 1:
        raise FeedError(f'symbol is {symbol!r}; give one, such as "000001.SZ". For many books, use grid')
    given: list[Any] = (
        list(times) if isinstance(times, Iterable) and not isinstance(times, str | bytes) else [times]
    )
    for time in given[:1]:
        moment_ns(time, 0)  # a mistake is told before anything is read
    kind = input_format(names) if paths is names else TABLE
    opened = partial(scan, paths, feeds=feeds, date=date, **options)
    ticks = opened(types=["tick"], symbols=symbols if kind.by_symbol else None)
    first_recv_ns, first_event_ns = _first_tick(ticks, symbols[0][-3:].encode())
    day_ns = midnight_ns(day) if (day := check_date(date)) else first_event_ns
    moments, places = np.unique(
        np.array([moment_ns(t, day_ns) for t in given], np.int64), return_inverse=True
    )
    # In a recording of a replay, when a tick came says nothing of its day.
    is_dated = midnight_before(first_recv_ns) == midnight_before(first_event_ns)

    def open_capture(resumption: Resumption, start: int | None, end: int | None) -> Source:
        chosen, selection = None if feeds is None else parse_feeds(feeds), Selection(STORED, symbols)
        return CaptureSource(names, selection, settings, chosen, start, end, options, True, resumption)

    rows = [np.empty(0, DTYPES["book"])]
    for midnight, group in groupby(moments.tolist(), midnight_before):
        due = list(group)
        start, end = (midnight, midnight + DAY_NS) if is_dated else (None, None)
        replay = partial(_Replay, symbols[0], due, settings)
        if kind.has_datagrams and backup is None:
            before_ns = due[0] if is_dated else midnight_before(first_recv_ns) + DAY_NS - 1
            rows += _resumed(replay, partial(open_capture, start=start, end=end), names, before_ns)
            continue
        with opened(types=STORED, symbols=symbols, start=start, end=end, backup=backup) as source:
            rows += replay().rows_from(_unless_empty(source))
    result: Records = np.concatenate(rows)[places]
    return result


def _first_tick(source: Source, suffix: bytes) -> tuple[int, int]:
    """Its `ts_recv` and `ts_event`; 0 if there is none. Of one exchange: in a replay, their dates differ."""
    with source, warnings.catch_warnings():
        warnings.simplefilter("ignore", FeedWarning)  # the real reading will give them
        for ticks in (batch.records for batch in source if batch.type == "tick"):
            for tick in ticks[(ticks["ts_event"] > 0) & np.char.endswith(ticks["symbol"], suffix)][:1]:
                return int(tick["ts_recv"]), int(tick["ts_event"])
    return 0, 0


def _unless_empty(source: Source) -> Iterator[Batch]:
    with suppress(NoGmdError):
        yield from source


class _Replay(Books):
    """Applies a symbol's ticks and snapshots by their stamps, and takes a row at each of the moments."""

    def __init__(self, symbol: str, moments: list[int], settings: Settings) -> None:
        """The moments rise, and are of one day."""
        super().__init__(reference=settings.reference)
        self.symbol, self.moments = symbol, deque(moments)
        self._snapshots: deque[Records] = deque()  # that are ahead of the ticks
        self._rows: list[Records] = []
        self._has_ticks = False

    def resume(self, checkpoint: Checkpoint) -> None:
        """Before the first batch: take the books that a handler had."""
        # The channels that were saved refer to their feeds.
        self._pipeline: Pipeline = pipeline_to(self._deriver, Settings())
        with loading(checkpoint.path) as archive:
            for name in archive.part("table").note("feeds", list[str]()):
                add_feed(self._pipeline, [name], Settings())
            self._deriver.keep_in(archive)

    def rows_from(self, batches: Iterable[Batch]) -> list[Records]:
        """Reads no further than it must."""
        for batch in batches:
            if batch.type == "tick":
                self._has_ticks = True
                self._take_ticks(batch.records)
            elif batch.type == "depth":
                self._snapshots.extend(batch.records[:, None])
            else:
                self.update(batch)
            if not self.moments:
                break
        if not self._has_ticks:
            day = date_at(self.moments[0]) or "that day"
            warn(f"the input has no tick of {self.symbol} on {day}, so its rows are empty; check both")
        while self.moments:
            self._take_row()
        return self._rows

    def _take_ticks(self, ticks: Records) -> None:
        stamps, done = np.maximum.accumulate(ticks["ts_event"]), 0
        while self.moments:
            until_ns = min(self.moments[0], self._next_snapshot_ns())
            count = max(done, int(stamps.searchsorted(until_ns, "right")))
            self.update(ticks[done:count])
            if (done := count) == len(ticks):
                return
            if self._next_snapshot_ns() <= self.moments[0]:
                self.update(self._snapshots.popleft())
            else:
                self._take_row()

    def _next_snapshot_ns(self) -> float:
        return int(self._snapshots[0]["ts_event"][0]) if self._snapshots else np.inf

    def _take_row(self) -> None:
        moment = self.moments.popleft()
        while self._next_snapshot_ns() <= moment:
            self.update(self._snapshots.popleft())
        row = self.rows(self.symbol)
        is_stale = 0 < row["ts_event"][0] < midnight_before(moment)
        self._rows.append(Books().rows(self.symbol) if is_stale else row)


def _resumed(
    new_replay: Callable[[], _Replay],
    open_at: Callable[[Resumption], Source],
    paths: list[str],
    before_ns: int,
) -> list[Records]:
    """The rows, by way of the newest checkpoint that gives just what a whole read would, if any does.

    That is one which the symbol's next tick follows with no loss, and by the first moment: so the checkpoint
    holds no later tick, and what it knows of the other symbols shows in no row.
    """
    while True:
        replay = new_replay()
        resumption = Resumption(paths, Selection(("book",), (replay.symbol,)), TimeRange(before_ns))
        with open_at(resumption) as source:
            batches, head = _unless_empty(source), []
            for batch in batches:
                head.append(batch)
                if batch.type == "tick" or _is_loss(batch):
                    break
            if (checkpoint := resumption.checkpoint) is None:
                return replay.rows_from(chain(head, batches))
            if head and head[-1].type == "tick" and head[-1].records["ts_event"][0] <= replay.moments[0]:
                try:
                    replay.resume(checkpoint)
                except FeedError as error:
                    pass_over(error)
                else:
                    return replay.rows_from(chain(head, batches))
        before_ns = checkpoint.ts_ns


def _is_loss(batch: Batch) -> bool:
    return batch.type == "event" and bool(np.isin(batch.records["kind"], (b"gap", b"reset")).any())
