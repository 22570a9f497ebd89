"""What the sources share whose batches are made in Python, from files or a stream of stored records."""

from collections import Counter
from contextlib import ExitStack
from typing import Any

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.source import Source


class StoredSource(Source):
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
        staging.collect()
        while staging.ready:
            self._deliver(staging.ready.popleft())
