"""A capture from the middle of a day on, with the books and bars that a whole read has by then."""

from contextlib import ExitStack
from functools import cached_property
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.formats.capture.resumption import Resumption
from fpgafeed.formats.capture.source import CaptureSource
from fpgafeed.formats.interface import Request
from fpgafeed.market.clocks import Int64s
from fpgafeed.pipeline.late_start import WarmUp
from fpgafeed.pipeline.ordering import Stretch, batches_in, chosen
from fpgafeed.pipeline.stored import StoredSource, among, stretches_of
from fpgafeed.records.layout import Mask, Records


class WarmedCapture(StoredSource):
    """Reads from the midnight before the start, or from a checkpoint."""

    def __init__(self, asked: Request, ordered: bool) -> None:
        time_range, selection = asked.time_range, asked.selection
        self._resumption, self._symbols = Resumption(asked.paths, selection, time_range), selection.symbols
        with ExitStack() as cleanup:
            self._whole = cleanup.enter_context(
                CaptureSource(
                    asked.paths,
                    selection,
                    asked.settings,
                    asked.feeds,
                    time_range.day_start,
                    asked.end,
                    asked.explicit,
                    ordered,
                    self._resumption,
                )
            )
            warm_up = WarmUp(time_range, self._whole.first_ns)
            super().__init__(cleanup.pop_all(), selection.types, ordered, warm_up)

    def _arrange(self, ordered: bool) -> None:
        self._whole._keep_order()

    @property
    def fraction_read(self) -> float | None:
        return self._whole.fraction_read

    def _stats(self) -> dict[str, Any]:
        return self._whole.stats()

    def _fill(self, timeout_ns: int) -> None:
        try:
            self._whole._fill(timeout_ns)
            checkpoint = self._resumption.checkpoint
            if checkpoint and self._resumption.follows_ticks:
                self._late_start.pass_over_until(checkpoint.ts_ns)
            for stretch in stretches_of(self._whole._collector):
                self._deliver(
                    self._narrowed(stretch) if self._whole.is_resumed and self._symbols else stretch
                )
        finally:
            if self._whole.done:
                self._release()

    def _narrowed(self, stretch: Stretch) -> Stretch:
        """As if the checkpoint had held the named symbols alone."""
        stretch = chosen(stretch, self._is_ours)
        batches = [self._renumbered(batch) for batch in batches_in(stretch)]
        return batches[0] if isinstance(stretch, Batch) else Interleaving(batches, stretch.order)

    def _is_ours(self, name: str, records: Records) -> Mask | None:
        if name != "event":
            return among(self._symbols, name, records)
        # A book's events have its symbol for their counter.
        return ~np.isin(records["counter"], np.array(self._resumption.book_symbols, "S")[self._other_ids])

    def _renumbered(self, batch: Batch) -> Batch:
        if batch.type != "order_flow":
            return batch
        rows = batch.records.copy()
        rows["symbol_id"] = rows["symbol_id"] - self._other_ids.searchsorted(rows["symbol_id"])
        return Batch(batch.type, rows)

    @cached_property
    def _other_ids(self) -> Int64s:
        """The `symbol_id` of each book that was loaded and is not wanted."""
        return np.flatnonzero(~np.isin(np.array(self._resumption.book_symbols, str), self._symbols or ()))
