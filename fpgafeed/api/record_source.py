"""Files of records as a source of batches."""

from collections import Counter
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from _fpgafeed.collector import Batch, Collector
from fpgafeed.api.source import Source
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.records.catalog import DTYPES, WIRE_TYPES, symbol_place
from fpgafeed.records.layout import Records
from fpgafeed.sources.runs import Run, interleave
from fpgafeed.sources.timerange import TimeRange


class RecordSource(Source):
    """Interleaves `runs`, and applies the caller's types, symbols and time range."""

    def __init__(self, runs: list[Run], selection: Selection, time_range: TimeRange) -> None:
        held = {run.type for run in runs}
        for name in selection.types or ():
            # An absent wire type never arrived, but an absent derived one was never computed.
            if name not in (*held, *WIRE_TYPES, "event"):
                raise FeedError(f"these files hold no {name}; convert the original with --types {name}")
        firsts = [run.first_ts_ns for run in runs if run.first_ts_ns is not None]
        span = time_range.resolve(min(firsts, default=0))
        wanted = [run for run in runs if run.type in (*(selection.types or held), "event")]
        self._span = span if time_range else None
        self._symbols = selection.symbols
        self._delivered: Counter[str] = Counter()
        self._rows_read = 0
        self._rows = sum(run.rows for run in wanted)
        cleanup = ExitStack()
        self._stream = cleanup.enter_context(closing(interleave(wanted, *span)))
        super().__init__(Collector(DTYPES, ()), cleanup)

    @property
    def fraction_read(self) -> float:
        return self._rows_read / max(self._rows, 1)

    def stats(self) -> dict[str, Any]:
        return {**self._stats(), "delivered": dict(self._delivered)}

    def _stats(self) -> dict[str, Any]:
        return {"rows": self._rows_read}

    def _fill(self, timeout_ns: int) -> None:
        try:
            name, records = next(self._stream)
        except StopIteration:
            self._release()
            return
        self._rows_read += len(records)
        if self._span:
            records = records[(records["ts_recv"] >= self._span[0]) & (records["ts_recv"] < self._span[1])]
        if self._symbols is not None:
            records = _of_symbols(name, records, self._symbols)
        if len(records):
            self._delivered[name] += len(records)
            self._ready.append(Batch(name, records))


def _of_symbols(name: str, records: Records, symbols: tuple[str, ...]) -> Records:
    fields = records.dtype.names or ()
    if "symbol" in fields:
        return records[np.isin(records["symbol"], np.array(symbols, "S"))]
    if "security_id" in fields:
        suffix = (".SH", ".SZ")[symbol_place(name)[1]]
        codes = [symbol.removesuffix(suffix) for symbol in symbols if symbol.endswith(suffix)]
        return records[np.isin(records["security_id"], np.array(codes, "S"))]
    return records
