"""Derived types from stored `tick` and `depth` that come in separate batches."""

from collections.abc import Iterable, Iterator

import numpy as np

from _fpgafeed.collector import Batch, Collector
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.catalog import DTYPES
from fpgafeed.records.layout import Records

STORED = ("tick", "depth")
_MOST_HELD = 100_000


def derive_from_stored(batches: Iterable[Batch], selection: Selection, settings: Settings) -> Iterator[Batch]:
    """The selected types and their events, from `STORED` roughly in step. Other batches pass through."""
    collector = Collector(DTYPES, selection.types or ())
    deriver = build_deriver(collector, selection, settings)
    held = {name: np.empty(0, DTYPES[name]) for name in STORED}

    def collected() -> Iterator[Batch]:
        collector.collect()
        while collector.ready:
            yield collector.ready.popleft()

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
            yield from collected()
    deriver.push(*held.values())
    deriver.finish()
    yield from collected()


def joined(first: Records, second: Records) -> Records:
    return np.frombuffer(first.tobytes() + second.tobytes(), first.dtype)
