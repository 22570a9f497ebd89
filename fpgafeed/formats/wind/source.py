"""Wind files as a source of batches."""

from contextlib import ExitStack, closing
from typing import Any

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.interface import Request, refuse_wire_types
from fpgafeed.formats.wind import WindReader
from fpgafeed.formats.wind.finding import Day
from fpgafeed.formats.wind.layouts import ORDERS, TRADES
from fpgafeed.market.timerange import EARLIEST_NS
from fpgafeed.pipeline.assembly import build_deriver
from fpgafeed.pipeline.stored import STORED, StoredSource
from fpgafeed.text import printable


class WindSource(StoredSource):
    """Delivers the files' `tick` and `depth`, and derives any other type from them."""

    def __init__(self, asked: Request) -> None:
        paths, selection, time_range = asked.paths, asked.selection, asked.time_range
        types = STORED if selection.types is None else selection.types
        refuse_wire_types(types, "Wind", "ask for tick or depth, or convert the files to a capture first")
        named = set(types) - {"event"}
        self._reader = WindReader(
            paths, selection.symbols, time_range, ticks=named != {"depth"}, depths=named != {"tick"}
        )
        self._paths = paths
        self._needs_all_ticks = "book" in types
        self._checked_day: Day | None = None
        # Stored records go out as they are, which saves a copy. The deriver is for the other types.
        self._stored = [name for name in STORED if name in types]
        self._staging = Collector(DTYPES, [name for name in types if name not in STORED])
        self._derives = bool(named - {*STORED})
        self._deriver = build_deriver(self._staging, selection, asked.settings)
        cleanup = ExitStack()
        cleanup.enter_context(closing(self._reader))
        super().__init__(cleanup)

    @property
    def fraction_read(self) -> float:
        return self._reader.fraction_read

    def _stats(self) -> dict[str, Any]:
        return self._reader.stats()

    def _fill(self, timeout_ns: int) -> None:
        try:
            step = next(self._reader.steps, None)
        except FeedError:
            self._release()
            raise
        if step is None:
            self._deriver.finish()
            self._release()
            self._warn_if_empty()
        else:
            self._check_day()
            if self._derives:
                self._deriver.push(*step)
            for name in self._stored:
                self._deliver(Batch(name, step[STORED.index(name)]))
        self._deliver_all(self._staging)

    def _deliver(self, batch: Batch) -> None:
        """Rows from before the start have served the derived types, and stop here. Events never do."""
        if self._reader.start_ns != EARLIEST_NS and batch.type != "event":
            batch = Batch(batch.type, batch.records[batch.records["ts_recv"] >= self._reader.start_ns])
        super()._deliver(batch)

    def _check_day(self) -> None:
        if not self._needs_all_ticks or self._reader.day is self._checked_day:
            return
        self._checked_day = day = self._reader.day
        if partial := [symbol for symbol, files in day.items() if (ORDERS in files) != (TRADES in files)]:
            warn(
                f"a book needs both {ORDERS.file_name} and {TRADES.file_name}, and one is missing or empty "
                f"for {', '.join(partial[:3])}{' and others' * (len(partial) > 3)}"
            )

    def _warn_if_empty(self) -> None:
        if not self._stats()["files"]:
            where = printable(", ".join(self._paths[:3]))
            message = f"no Wind file in {where} has rows of the types, symbols and days asked for"
            warn(message)
