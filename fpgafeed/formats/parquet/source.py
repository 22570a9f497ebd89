"""Files of records as a source of batches."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import WIRE_TYPES, is_mdl
from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import Request
from fpgafeed.formats.parquet.dataset_reader import export_runs
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.interleave import Run, interleave
from fpgafeed.pipeline.stored import STORED, StoredSource, derive_from_stored, of_symbols
from fpgafeed.records.layout import Records

_LOSSES = (b"gap", b"reset", b"late_join")


class RecordSource(StoredSource):
    """Interleaves the files, computes the named types that they lack, and applies the caller's choices."""

    def __init__(self, asked: Request) -> None:
        runs, selection, time_range = export_runs(asked.paths), asked.selection, asked.time_range
        held = {run.type for run in runs}
        named = selection.types or tuple(held)
        # An absent wire type never arrived, but an absent derived one was never computed.
        absent = [name for name in named if name not in (*held, *WIRE_TYPES, "event") and not is_mdl(name)]
        if absent:
            _require_whole_ticks(runs, absent[0])
        firsts = [run.first_ts_ns for run in runs if run.first_ts_ns is not None]
        span = time_range.resolve(min(firsts, default=0))
        wanted = [run for run in runs if run.type in (*named, "event", *(STORED if absent else ()))]
        self._span = span if time_range else None
        self._symbols = selection.symbols
        self._rows_read = 0
        self._rows = sum(run.rows for run in wanted)
        cleanup = ExitStack()
        # Books and bars need the day from its beginning.
        stored = cleanup.enter_context(
            closing(interleave(wanted, EARLIEST_NS if absent else span[0], span[1]))
        )
        self._stream = self._counted(stored)
        if absent:
            computed = Selection((*absent, *(name for name in STORED if name in named)), selection.symbols)
            self._stream = derive_from_stored(self._stream, computed, asked.settings)
        super().__init__(cleanup)

    @property
    def fraction_read(self) -> float:
        return self._rows_read / max(self._rows, 1)

    def _stats(self) -> dict[str, Any]:
        return {"rows": self._rows_read}

    def _counted(self, stored: Iterable[tuple[str, Records]]) -> Iterator[Batch]:
        for name, records in stored:
            self._rows_read += len(records)
            yield Batch(name, records[records["ts_recv"] < self._span[1]] if self._span else records)

    def _fill(self, timeout_ns: int) -> None:
        if (batch := next(self._stream, None)) is None:
            self._release()
            return
        name, records = batch.type, batch.records
        if self._span:
            records = records[records["ts_recv"] >= self._span[0]]
        self._deliver(Batch(name, of_symbols(name, records, self._symbols)))


def _require_whole_ticks(runs: list[Run], name: str) -> None:
    """Only the original says which rows a loss touches, so nothing is computed across one."""
    fix = f"convert the original with --types {name}"
    if not {*STORED, "event"} <= {run.type for run in runs}:
        raise FeedError(f"these files hold no {name}; {fix}")
    for run in runs:
        for events in run.chunks(EARLIEST_NS, LATEST_NS) if run.type == "event" else ():
            if np.isin(events["kind"], _LOSSES).any():
                raise FeedError(f"these files hold no {name}, and record a gap, restart or late join; {fix}")
