"""The books of many symbols as one array, at even steps of time."""

import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import nullcontext
from numbers import Real

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.api.books import Books
from fpgafeed.api.inlet import Inlet
from fpgafeed.api.listen import Listener
from fpgafeed.api.scan import scan
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.capture import Paths
from fpgafeed.formats.frames.source import Tables
from fpgafeed.market.clocks import DAY_NS, SECOND_NS, Int64s, midnight_before
from fpgafeed.market.symbols import check_symbols, listed
from fpgafeed.pipeline.source import Source
from fpgafeed.records.layout import Records
from fpgafeed.transports.subscription import Subscription

Point = tuple[int, Records]

# A live source must have been quiet this long past a step, in case a record from before it is on its way.
_QUIET_NS = 2_000_000
_END_NS = 2**63 - 1
_MOST_WAITING = 64  # batches of ticks; more are applied at once, so that little is left to do at the step


def grid(
    source: Source | Paths | Tables, *, every_ms: float, symbols: Iterable[str | bytes]
) -> Generator[Point, None, None]:
    """Yield `(ts_ns, rows)` at each multiple of `every_ms`: `Books.rows(symbols)` as they stood then.

    The rows hold every tick whose `ts_recv` is up to `ts_ns`, and nothing later.
    `source` is what `scan` takes, or any source of `tick`, which is made `ordered` and left open. With
    `depth` too, books have `pre_close` and the limits, are checked, and can regain trust.
    Stored input gives every step from each day's first tick to its last. A live source skips none, even if it
    is silent or you fall behind.
    """
    if not isinstance(every_ms, Real) or not 0.001 <= float(every_ms) <= DAY_NS / 1e6:
        raise FeedError(f"every_ms is {every_ms!r}; give milliseconds, from 0.001 to a day, such as 100")
    names = [] if symbols is None else listed(symbols)
    if not check_symbols(names):
        raise FeedError('grid needs the symbols of its rows; name them, as in symbols=["000001.SZ"]')
    steps = _Steps(names, round(every_ms * 1e6))
    if isinstance(source, Source):
        if (types := source._delivered_types()) is not None and "tick" not in types:
            raise FeedError('grid needs ticks, which this source lacks; open it with types=["tick", "depth"]')
        with source._lock:
            if not source.done:
                source._keep_order()
        return _points(source, steps, closes=False)
    if isinstance(source, str) and "://" in source:
        raise FeedError(f'{source} is no file; pass fpgafeed.subscribe({source!r}, types=["tick", "depth"])')
    return _points(scan(source, types=["tick", "depth"], symbols=names), steps, closes=True)


class _Waiting:
    """One type's records that are not due yet. None is due before one that was delivered before it."""

    def __init__(self, name: str) -> None:
        self._none = np.empty(0, DTYPES[name])
        self.parts: deque[tuple[Records, Int64s]] = deque()
        self.latest_ns = 0

    def add(self, records: Records) -> None:
        due_ns = np.maximum.accumulate(records["ts_recv"])
        self.latest_ns = max(self.latest_ns, int(due_ns[-1]))
        self.parts.append((records, due_ns))

    def hasten(self, ts_ns: int) -> None:
        """Make all of them due by then."""
        for _, due_ns in reversed(self.parts):
            if due_ns[-1] <= ts_ns:
                return
            np.minimum(due_ns, ts_ns, out=due_ns)

    @property
    def first_ns(self) -> int:
        return int(self.parts[0][1][0])

    def take(self, until_ns: int) -> Records:
        taken = []
        while self.parts and self.first_ns <= until_ns:
            records, due_ns = self.parts.popleft()
            if due_ns[-1] > until_ns:
                count = due_ns.searchsorted(until_ns, "right")
                self.parts.appendleft((records[count:], due_ns[count:]))
                records = records[:count]
            taken.append(records)
        if len(taken) < 2:
            return np.ascontiguousarray(taken[0]) if taken else self._none
        return np.frombuffer(b"".join([records.tobytes() for records in taken]), self._none.dtype)


class _Steps(Books):
    """Books that take records early, and apply each only at its step."""

    def __init__(self, symbols: list[str | bytes], every_ns: int) -> None:
        super().__init__()
        self._symbols, self._every_ns = symbols, every_ns
        self._waiting = {name: _Waiting(name) for name in ("event", "tick", "depth")}
        self.ticks = self._waiting["tick"]
        self.next_ns, self._has_stepped = 0, False

    def add(self, batch: Batch) -> None:
        if batch.type == "resting":
            self._apply(_END_NS)  # all that came before it
            self.update(batch)
        if batch.type in self._waiting and len(batch):
            self._waiting[batch.type].add(batch.records)
            if batch.type == "tick":
                # A tick that was held back is older than the gap or reset that explains it.
                self._waiting["event"].hasten(int(self.ticks.parts[-1][1][0]))

    def skip_to(self, ts_ns: int) -> None:
        self.next_ns = ts_ns + (midnight_before(ts_ns) - ts_ns) % self._every_ns

    def behind_the_ticks(self, skips_nights: bool) -> Iterator[Point]:
        """The steps that a later tick has shown to be complete."""
        if self.ticks.parts and not self.next_ns:
            self.skip_to(self.ticks.first_ns)
        while self.ticks.latest_ns > self.next_ns:
            point = self.step()
            yield point
            if skips_nights and midnight_before(self.ticks.first_ns) > point[0]:
                self.skip_to(self.ticks.first_ns)
        if len(self.ticks.parts) > _MOST_WAITING:
            self._apply(self.ticks.latest_ns)

    def before(self, ts_ns: int) -> Iterator[Point]:
        """The steps that must not show an image of that time. The first step comes after the first image."""
        if not self._has_stepped:
            self.skip_to(ts_ns)
        while self.next_ns < ts_ns:
            yield self.step()

    def step(self) -> Point:
        ts_ns, self._has_stepped = self.next_ns, True
        self._apply(ts_ns)
        self.next_ns += self._every_ns
        return ts_ns, self._view.rows(self._symbols, ts_ns)

    def _apply(self, until_ns: int) -> None:
        events, ticks, depths = (waiting.take(until_ns) for waiting in self._waiting.values())
        if len(events) or len(ticks) or len(depths):
            self._deriver.take_events(events)
            self._deriver.push(ticks, depths)
            self._own_events()


def _points(source: Source, steps: _Steps, closes: bool) -> Generator[Point, None, None]:
    with source if closes else nullcontext():
        is_live = source._open if isinstance(source, Inlet) else isinstance(source, Listener | Subscription)
        yield from (_live if is_live else _stored)(source, steps)


def _stored(source: Source, steps: _Steps) -> Iterator[Point]:
    for batch in source:
        steps.add(batch)
        yield from steps.behind_the_ticks(skips_nights=True)
    if steps.next_ns:
        yield steps.step()
    else:
        warn("the input has no tick of these symbols, so the grid is empty; check them, and the time range")


def _live(source: Source, steps: _Steps) -> Iterator[Point]:
    # The source's clock may be another host's. Ours stands in for it, less the shortest delay of a tick.
    delay_ns: int | None = None
    opened_ns = time.time_ns()
    while not source.done:
        due_ns = (steps.next_ns or opened_ns) + (delay_ns or 0) + _QUIET_NS
        is_due = time.time_ns() >= due_ns
        if (batch := source.poll(max(due_ns - time.time_ns(), 0) / SECOND_NS)) is not None:
            if batch.type == "resting":
                yield from steps.before(int(batch.records["ts_recv"][-1]))
            steps.add(batch)
            if batch.type == "tick":
                delayed_ns = time.time_ns() - steps.ticks.latest_ns
                delay_ns = delayed_ns if delay_ns is None else min(delay_ns, delayed_ns)
            yield from steps.behind_the_ticks(skips_nights=False)
        elif not is_due or source._has_backlog():
            continue
        elif steps.next_ns:
            yield steps.step()
        else:
            steps.skip_to(opened_ns)
