"""Batches that are made in Python, from files or a stream of stored records."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES, symbol_place
from fpgafeed.errors import FeedError, warn
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.records.layout import Records

STORED = ("tick", "depth")
_MOST_HELD = 100_000


def derive_from_stored(batches: Iterable[Batch], selection: Selection, settings: Settings) -> Iterator[Batch]:
    """The selected types and their events, from `STORED` roughly in step. Other batches pass through."""
    collector = Collector(DTYPES, selection.types or ())
    # Stored ticks may have come by MDL, where they can trail the snapshots by many seconds.
    deriver = build_deriver(collector, selection, settings, in_step=False)
    held = {name: np.empty(0, DTYPES[name]) for name in STORED}

    for batch in batches:
        if batch.type not in held:
            yield batch
            continue
        held[batch.type] = joined(held[batch.type], batch.records)
        times = [np.maximum.accumulate(records["ts_recv"]) for records in held.values()]
        ends = [column[-1] for column in times if len(column)]
        if len(ends) == len(STORED) or len(held[batch.type]) > _MOST_HELD:
            counts = dict(
                zip(STORED, (column.searchsorted(min(ends), "right") for column in times), strict=True)
            )
            deriver.push(*(held[name][:count] for name, count in counts.items()))
            held = {name: held[name][count:] for name, count in counts.items()}
            yield from drained(collector)
    deriver.push(*held.values())
    deriver.finish()
    yield from drained(collector)


def drained(collector: Collector) -> Iterator[Batch]:
    """All that has been written to it."""
    collector.collect()
    while collector.ready:
        yield collector.ready.popleft()


def joined(first: Records, second: Records) -> Records:
    """One after the other, read-only."""
    return np.frombuffer(first.tobytes() + second.tobytes(), first.dtype)


def of_symbols(name: str, records: Records, symbols: tuple[str, ...] | None) -> Records:
    """The records of those symbols; all of them for None, or if the type has no symbol."""
    if symbols is None:
        return records
    fields = records.dtype.names or ()
    if "symbol" in fields:
        return records[np.isin(records["symbol"], np.array(symbols, "S"))]
    if "security_id" in fields:
        suffix = (".SH", ".SZ")[symbol_place(name)[1]]
        codes = [symbol.removesuffix(suffix) for symbol in symbols if symbol.endswith(suffix)]
        return records[np.isin(records["security_id"], np.array(codes, "S"))]
    return records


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

    def __init__(self, cleanup: ExitStack) -> None:
        super().__init__(Collector(DTYPES, ()), cleanup)
        self._delivered: Counter[str] = Counter()

    def stats(self) -> dict[str, Any]:
        return {**self._stats(), "delivered": dict(self._delivered)}

    def _deliver(self, batch: Batch) -> None:
        if len(batch):
            self._delivered[batch.type] += len(batch)
            self._ready.append(batch)

    def _deliver_all(self, staging: Collector) -> None:
        for batch in drained(staging):
            self._deliver(batch)
