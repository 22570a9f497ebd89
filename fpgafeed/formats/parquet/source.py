"""Files of records as a source of batches."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, cast

import numpy as np

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.catalog.types import DTYPES, is_mdl, is_wire
from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import Request
from fpgafeed.formats.parquet.dataset_reader import export_runs
from fpgafeed.formats.parquet.sieve import Sieve
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS, TimeRange
from fpgafeed.pipeline.assembly import Selection, warn_of_absent
from fpgafeed.pipeline.interleave import Run, interleave, interleave_in_order
from fpgafeed.pipeline.late_start import WarmUp
from fpgafeed.pipeline.ordering import Stretch, batches_in, chosen, is_ordered
from fpgafeed.pipeline.stored import STORED, StoredSource, among, derive_from_steps, of_symbols
from fpgafeed.records.layout import Mask, Records

_LOSSES = (b"gap", b"reset", b"late_join")


class RecordSource(StoredSource):
    """Interleaves the files, computes the named types that they lack, and applies the caller's choices."""

    def __init__(self, asked: Request, runs: list[Run] | None = None) -> None:
        """`runs` stand in for the files."""
        self._sieve = Sieve()
        runs = export_runs(asked.paths, self._sieve) if runs is None else runs
        selection, time_range = asked.selection, asked.time_range
        held = {run.type for run in runs}
        named = selection.types or tuple(held)
        # An absent wire type never arrived, but an absent derived one was never computed.
        absent = [name for name in named if name not in (*held, "event") and not is_wire(name)]
        _warn_of_other_vendors(named, held)
        firsts = [run.first_ts_ns for run in runs if run.first_ts_ns is not None]
        span = time_range.resolve(min(firsts, default=0))
        # Books and bars need the day from its beginning.
        read_span = (max(midnight_before(span[0]), EARLIEST_NS) if absent else span[0], span[1])
        events = _events_to_derive_by(runs, absent, *read_span) if absent else None
        wanted = [run for run in runs if run.type in (*named, "event", *(STORED if absent else ()))]
        self._is_cut = bool(time_range)
        self._symbols = selection.symbols
        # Whether a channel is whole shows only among all its ticks.
        self._sieve.symbols = None if absent else selection.symbols
        self._reference = asked.settings.reference
        self._rows_read = 0
        self._rows = sum(run.rows for run in wanted)
        computed = Selection((*absent, *(name for name in STORED if name in named)), selection.symbols)
        self._runs, self._read_span = wanted, read_span
        self._computed, self._settings, self._events = computed if absent else None, asked.settings, events
        warm_up = WarmUp(TimeRange(span[0]), span[0]) if read_span[0] < span[0] else None
        super().__init__(ExitStack(), named, is_ordered(asked.ordered, named), warm_up)
        self._arrange(self._ordered)
        if "tick" in named and span[0] != EARLIEST_NS:
            self._late_start.pass_over(_some_ticks_before(span[0], runs, selection.symbols))
            self._sieve.passed_over = 0

    def _arrange(self, ordered: bool) -> None:
        # Books and bars need the day in the order in which it came.
        merge = interleave_in_order if ordered or self._computed else interleave
        stored = merge(self._runs, *self._read_span)
        self._cleanup.callback(stored.close)
        self._stream = self._counted(stored)
        if self._computed:
            steps = cast(Iterator[Interleaving], self._stream)
            self._stream = derive_from_steps(steps, self._computed, self._settings, ordered, self._events)

    @property
    def fraction_read(self) -> float:
        return min(int(self._stats()["rows"]) / max(self._rows, 1), 1)

    def _stats(self) -> dict[str, Any]:
        return {"rows": self._rows_read + self._sieve.passed_over}

    def _counted(self, stored: Iterable[Stretch]) -> Iterator[Stretch]:
        for stretch in stored:
            self._rows_read += len(stretch)
            yield (
                chosen(stretch, lambda _, rows: _within(rows, *self._read_span)) if self._is_cut else stretch
            )

    def _completed(self, stretch: Stretch) -> Stretch:
        """With what the reference supplies to rows that were stored without it."""
        if (reference := self._reference) is None:
            return stretch
        batches = [
            Batch(batch.type, reference.completed(batch.records))
            if batch.type in ("depth", "book")
            else batch
            for batch in batches_in(stretch)
        ]
        return batches[0] if isinstance(stretch, Batch) else Interleaving(batches, stretch.order)

    def _fill(self, timeout_ns: int) -> None:
        if (stretch := next(self._stream, None)) is None:
            self._release()
            return
        self._deliver(self._completed(chosen(stretch, partial(among, self._symbols))))


def _within(records: Records, start_ns: int, end_ns: int) -> Mask:
    is_within: Mask = (records["ts_recv"] >= start_ns) & (records["ts_recv"] < end_ns)
    return is_within


def _some_ticks_before(start_ns: int, runs: list[Run], symbols: tuple[str, ...] | None) -> Records:
    """Of that day; none only if there are none."""
    midnight_ns = midnight_before(start_ns)
    for part in (part for run in runs if run.type == "tick" for part in run.chunks(midnight_ns, start_ns)):
        if len(ticks := of_symbols("tick", part[_within(part, midnight_ns, start_ns)], symbols)):
            return ticks
    return np.empty(0, DTYPES["tick"])


def _warn_of_other_vendors(named: Iterable[str], held: Collection[str]) -> None:
    """A wire type may be absent because none came, but only if the files have others of its vendor's."""
    vendors = {is_mdl(name) for name in held if is_wire(name)}
    warn_of_absent([name for name in named if is_wire(name) and is_mdl(name) not in vendors], "these files")


def may_hide_losses(events: Records) -> bool:
    """If they are of the first layout, whose ticks have no index: it told of no loss on a sparse channel."""
    return bool(np.isin(events["kind"], _LOSSES).any() and b"sparse" in events["kind"])


def _events_to_derive_by(runs: list[Run], absent: list[str], start_ns: int, end_ns: int) -> Records:
    """All of them, since they say which rows a loss touches."""
    name = "depth" if "depth" in absent else absent[0]
    fix = f"convert the original with --types {name}"
    if name == "depth" or not {"tick", "event"} <= {run.type for run in runs}:
        raise FeedError(f"these files hold no {name}; {fix}")
    parts = (part for run in runs if run.type == "event" for part in run.chunks(EARLIEST_NS, LATEST_NS))
    events = np.concatenate([np.empty(0, DTYPES["event"]), *parts])
    if may_hide_losses(events):
        firsts = (next(iter(run.chunks(EARLIEST_NS, LATEST_NS)), None) for run in runs if run.type == "tick")
        if any(ticks is not None and (ticks["index"] < 0).any() for ticks in firsts):
            raise FeedError(f"these files hold no {name}, and record a gap, restart or late join; {fix}")
    return events[_within(events, start_ns, end_ns)]
