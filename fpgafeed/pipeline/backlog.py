"""Records that wait for a reader who may never come, in bounded memory."""

import time
from collections import Counter, deque

import numpy as np

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.ordering import Stretch, batches_in

_DETAIL = "the inlet was not read in time: poll sooner, or raise buffer_mib"


class Backlog:
    """Past its limit the oldest records give way, and a `gap` event for each type takes their place."""

    def __init__(self, staging: Collector, limit_bytes: int, name: str) -> None:
        self._staging, self._limit_bytes, self._name = staging, limit_bytes, name
        self._stretches: deque[Stretch] = deque()
        self._bytes = 0
        self._untold: Counter[str] = Counter()
        self.dropped: Counter[str] = Counter()

    def __bool__(self) -> bool:
        return bool(self._stretches)

    def gather(self) -> None:
        """Take over what the collector has sealed."""
        while self._staging.ready:
            self._stretches.append(stretch := self._staging.ready.popleft())
            for batch in batches_in(stretch):
                self._bytes += batch.records.nbytes
        while self._bytes > self._limit_bytes and len(self._stretches) > 1:
            for batch in batches_in(self._stretches.popleft()):
                self._bytes -= batch.records.nbytes
                self._untold[batch.type] += len(batch)
                self.dropped[batch.type] += len(batch)

    def move_to(self, ready: deque[Stretch]) -> None:
        """Hand over all that has been written."""
        if self._untold:
            ready.append(self._gaps())
        if self._stretches:
            ready.extend(self._stretches)
            self._stretches.clear()
            self._bytes = 0
        self._staging.collect()
        ready.extend(self._staging.ready)
        self._staging.ready.clear()

    def _gaps(self) -> Batch:
        ends = Counter(self._staging.counts())
        for stretch in self._stretches:
            ends.subtract({batch.type: len(batch) for batch in batches_in(stretch)})
        now_ns = time.time_ns()
        rows = [
            (
                now_ns,
                -1,
                ends[name] - count,
                ends[name] - 1,
                count,
                "gap",
                "consumer",
                self._name,
                name,
                _DETAIL,
            )
            for name, count in self._untold.items()
        ]
        self._untold.clear()
        return Batch("event", np.array(rows, DTYPES["event"]))
