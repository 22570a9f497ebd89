"""Batches that are made in Python, from files or a stream of stored records."""

from abc import abstractmethod
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch, Collector, Interleaving
from fpgafeed.catalog.types import DTYPES, symbol_place
from fpgafeed.errors import FeedError, warn
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS, TimeRange
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.late_start import LateStart, WarmUp
from fpgafeed.pipeline.ordering import Stretch, batches_in, by_index, by_type, records_of
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored_events import StoredEvents
from fpgafeed.records.layout import Records

STORED = ("tick", "depth")
_MOST_HELD = 100_000
_MOST_HELD_IN_ORDER = 1_000_000  # a whole market's ticks, while a repair holds its snapshots back


def derive_from_stored(batches: Iterable[Batch], selection: Selection, settings: Settings) -> Iterator[Batch]:
    """The selected types and their events, from `STORED` roughly in step. Other batches pass through."""
    return cast(Iterator[Batch], derive_from_steps(in_steps(batches, False), selection, settings, False))


def derive_from_steps(
    steps: Iterable[list[Batch] | Interleaving],
    selection: Selection,
    settings: Settings,
    ordered: bool,
    events: Records | None = None,
    mended: bool = False,
) -> Iterator[Stretch]:
    """As `derive_from_stored`. Records that come interleaved keep that order, and their `index`.

    Losses are taken from all the input's `events` if they are given, and else from the steps as they come.
    The feeds' own breaks do not count if a backup has `mended` them.
    """
    collector = Collector(DTYPES, selection.types or (), ordered)
    # Stored ticks may have come by MDL, where they can trail the snapshots by many seconds.
    deriver = StoredEvents(build_deriver(collector, selection, settings, in_step=False), settings.reorder_ms)
    if events is not None:
        deriver.expect(events)
    for step in steps:
        for batch in step.batches if isinstance(step, Interleaving) else step:
            if batch.type == "event" and events is None:
                deriver.expect(batch.records[batch.records["layer"] != b"feed"] if mended else batch.records)
        if isinstance(step, Interleaving):
            (ticks, is_tick), (depths, is_depth) = (records_of(name, step) for name in STORED)
            deriver.push(ticks, depths, is_depth[is_tick | is_depth].view(np.uint8))
            batches = step.batches
        else:
            batches, given = step, {batch.type: batch.records for batch in step}
            ticks, depths = (given.get(name, np.empty(0, DTYPES[name])) for name in STORED)
            deriver.push(ticks, depths)
        others = [batch for batch in batches if batch.type not in STORED and len(batch)]
        if ordered and others:
            yield by_index([*others, *by_type(stretches_of(collector))])
        else:
            yield from sorted(others, key=lambda batch: batch.type != "event")
            yield from stretches_of(collector)
    deriver.finish()
    yield from stretches_of(collector)


def in_steps(batches: Iterable[Batch], ordered: bool) -> Iterator[list[Batch]]:
    """A batch of each type up to some time, once both of `STORED` have reached it.

    Unless the result is to be `ordered`, other types do not wait.
    """
    held: dict[str, _Held] = defaultdict(_Held)
    for batch in filter(len, batches):
        if batch.type not in STORED and not ordered:
            yield [batch]
            continue
        held[batch.type].add(batch.records)
        ends = [held[name].latest_ns for name in STORED if held[name].count]
        is_full = held[batch.type].count > (_MOST_HELD_IN_ORDER if ordered else _MOST_HELD)
        if is_full or len(ends) == len(STORED):
            until_ns = held[batch.type].latest_ns if is_full else min(ends)
            yield by_type(Batch(name, part) for name, some in held.items() for part in some.take(until_ns))
    yield by_type(Batch(name, part) for name, some in held.items() for part in some.take(LATEST_NS))


class _Held:
    """One type's records, which wait for another's."""

    def __init__(self) -> None:
        self._parts: deque[Records] = deque()
        self.count = self.latest_ns = 0

    def add(self, records: Records) -> None:
        latest_ns = int(records["ts_recv"].max())
        self.latest_ns = max(self.latest_ns, latest_ns) if self.count else latest_ns
        self._parts.append(np.ascontiguousarray(records))
        self.count += len(records)

    def take(self, until_ns: int) -> Iterator[Records]:
        while self._parts:
            part = self._parts.popleft()
            count = int(np.maximum.accumulate(part["ts_recv"]).searchsorted(until_ns, "right"))
            self.count -= count
            yield part[:count]
            if count < len(part):
                self._parts.appendleft(part[count:])
                return


def stretches_of(collector: Collector) -> Iterator[Stretch]:
    """All that has been written to it."""
    collector.collect()
    while collector.ready:
        yield collector.ready.popleft()


def drained(collector: Collector) -> Iterator[Batch]:
    """Likewise, with no regard to the order between types."""
    return (batch for stretch in stretches_of(collector) for batch in batches_in(stretch))


def joined(first: Records, second: Records) -> Records:
    """One after the other, read-only."""
    return np.frombuffer(first.tobytes() + second.tobytes(), first.dtype)


def of_symbols(name: str, records: Records, symbols: tuple[str, ...] | None) -> Records:
    """The records of those symbols; all of them for None, or if the type has no symbol."""
    is_chosen = among(symbols, name, records)
    return records if is_chosen is None else records[is_chosen]


def among(symbols: tuple[str, ...] | None, name: str, records: Records) -> NDArray[np.bool_] | None:
    """`of_symbols` as a `Choice`, once given the symbols."""
    if symbols is None:
        return None
    fields = records.dtype.names or ()
    if "symbol" in fields:
        return np.isin(records["symbol"], np.array(symbols, "S"))
    if "security_id" in fields:
        suffix = (".SH", ".SZ")[symbol_place(name)[1]]
        codes = [symbol.removesuffix(suffix) for symbol in symbols if symbol.endswith(suffix)]
        return np.isin(records["security_id"], np.array(codes, "S"))
    return None


def stored_types(types: tuple[str, ...] | None, output: str) -> tuple[str, ...]:
    """The types to read for an `output` that is made from `STORED` alone."""
    if other := next((name for name in types or () if name not in STORED), None):
        raise FeedError(f"{output} is made from tick and depth, not {other}; change --types, or drop it")
    return types or STORED


def without_events(batches: Iterable[Batch]) -> Iterator[Batch]:
    """For outputs that cannot carry events. A loss must not vanish with them unsaid."""
    warned = False
    for batch in batches:
        if batch.type != "event":
            yield batch
        elif not warned and np.isin(batch.records["kind"], (b"gap", b"late_join")).any():
            warned = True
            message = "the input lacks some messages, and the output may not show where"
            warn(message)


class StoredSource(Source):
    """A source whose `_fill` hands whole batches to `_deliver`."""

    def __init__(
        self, cleanup: ExitStack, types: Collection[str] | None, ordered: bool, warm_up: WarmUp | None = None
    ) -> None:
        """`types` are those that it delivers, if they are known."""
        super().__init__(Collector(DTYPES, ()), cleanup)
        self._types, self._ordered = types, ordered
        self._delivered: Counter[str] = Counter()
        self._late_start, self._warm_up = LateStart(), warm_up

    def stats(self) -> dict[str, Any]:
        return {**self._stats(), "delivered": dict(self._delivered)}

    def _delivered_types(self) -> Collection[str] | None:
        return self._types

    def _keep_order(self) -> None:
        if self._ordered:
            return
        if not self._has_filled:
            self._arrange(True)
            self._ordered = True
        elif len({*(self._types or ())} - {"event"}) > 1:
            raise FeedError(
                "this source was read in bulk, so one type is ahead of another; open it with ordered=True"
            )

    @abstractmethod
    def _arrange(self, ordered: bool) -> None:
        """Before the first `_fill`: set up to deliver in order, or in bulk."""

    def _deliver(self, stretch: Stretch) -> None:
        self._hand_on(self._warm_up.rest_of(stretch, self._late_start) if self._warm_up else stretch)

    def _hand_on(self, stretch: Stretch) -> None:
        if len(stretch):
            for batch in filter(len, batches_in(stretch)):
                self._delivered[batch.type] += len(batch)
                for event in self._late_start.events_before(batch.records) if batch.type == "tick" else ():
                    self._hand_on(event)
            self._ready.append(stretch)

    def _deliver_all(self, staging: Collector) -> None:
        for stretch in stretches_of(staging):
            self._deliver(stretch)


def warm_up_to(start_ns: int) -> WarmUp | None:
    """For a vendor's files, whose events are delivered from the whole day."""
    return None if start_ns == EARLIEST_NS else WarmUp(TimeRange(start_ns), start_ns, keeps_events=True)
