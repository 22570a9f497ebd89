"""MDL backups as a source of batches."""

from bisect import bisect_left
from contextlib import ExitStack, closing
from itertools import pairwise
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch, Collector
from _fpgafeed.mdl import MdlDecoder
from fpgafeed.catalog.types import DTYPES, dtypes_for, is_mdl, mdl_file_types
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.interface import Request, refuse_wire_types
from fpgafeed.market.timerange import LATEST_NS
from fpgafeed.pipeline.assembly import build_pipeline
from fpgafeed.pipeline.ordering import Stretch, batches_in, by_time, chosen, is_ordered
from fpgafeed.pipeline.stored import StoredSource, of_symbols, stretches_of, warm_up_to
from fpgafeed.protocols.mdl.files.messages import QUEUE_RECORD, Messages
from fpgafeed.protocols.mdl.files.reader import MdlReader
from fpgafeed.protocols.mdl.layouts.plans import plans
from fpgafeed.text import printable

_FEED = "mdl"
_QUEUES = "order_queue"
_MERGED, _RETIRED = "mdl.4.24", ("mdl.4.18", "mdl.4.19")


class MdlFileSource(StoredSource):
    """Feeds the merged files to the decoder that a live connection uses."""

    def __init__(self, asked: Request) -> None:
        paths, selection, time_range = asked.paths, asked.selection, asked.time_range
        types = mdl_file_types() if selection.types is None else selection.types
        refuse_wire_types(types, "MDL", "ask for tick, depth or an MDL type")
        self._reader = MdlReader(paths, asked.date, time_range, _stored_types(types))
        self._paths, self._symbols = paths, selection.symbols
        self._failure: FeedError | None = None
        self._date = 0
        self._staging = Collector(dtypes_for(types), types, is_ordered(asked.ordered, types))
        self._queues = np.empty(0, DTYPES[_QUEUES])  # of this step; they bypass the pipeline
        # On a real day the vendor's ticks came 15 s behind its snapshots, which is no fault of the book.
        self._pipeline = build_pipeline(self._staging, selection, asked.settings, in_step=False)
        self._decoder = MdlDecoder(self._pipeline, _FEED)
        # Ticks are taken out of their SequenceID order, so the reader finds the breaks.
        self._decoder.checks_sequence = False
        cleanup = ExitStack()
        cleanup.enter_context(closing(self._reader))
        super().__init__(cleanup, types, self._staging.ordered, warm_up_to(self._reader.start_ns))

    def _arrange(self, ordered: bool) -> None:
        if ordered:
            self._staging.keep_order()

    @property
    def fraction_read(self) -> float:
        return self._reader.fraction_read

    def _stats(self) -> dict[str, Any]:
        files = sum(map(len, self._reader.days.values()))
        return {**self._pipeline.summary(), "mdl": [self._decoder.summary()], "files": files}

    def _fill(self, timeout_ns: int) -> None:
        if self._failure:
            self._release()
            raise self._failure
        try:
            if step := next(self._reader.steps, None):
                self._push(*step)
            else:
                self._pipeline.finish()
                self._release()
                self._warn_if_empty()
        except FeedError as error:
            self._failure = error  # raised once all that came before it has been delivered
            self._pipeline.finish()
        for stretch in stretches_of(self._staging):
            self._deliver(self._with_queues(stretch))
        self._deliver(self._take_queues(len(self._queues)))

    def _with_queues(self, stretch: Stretch) -> Stretch:
        if not self._staging.ordered or not len(self._queues):
            return stretch
        end_ns = max(batch.records["ts_recv"].max() for batch in batches_in(stretch))
        count = np.maximum.accumulate(self._queues["ts_recv"]).searchsorted(end_ns)
        return by_time([stretch, self._take_queues(int(count))])

    def _take_queues(self, count: int) -> Batch:
        taken, self._queues = self._queues[:count], self._queues[count:]
        return Batch(_QUEUES, taken)

    def _begin(self, date: int) -> None:
        """Shanghai's merged stream repeats the two that it replaced, so a day's ticks come from it alone."""
        self._date = date
        held = {file.header.binding.type for file in self._reader.days[date] if file.header}
        for name in _RETIRED:
            self._decoder.take_ticks_from(name, _MERGED not in held)
        if _MERGED in held and (retired := sorted(held.intersection(_RETIRED))):
            warn(
                f"{date} has both {_MERGED} and {' and '.join(retired)}, which hold the same ticks; they are "
                f"taken from {_MERGED}, so leave that out if it is incomplete"
            )

    def _push(self, date: int, messages: Messages) -> None:
        if date != self._date:
            self._begin(date)
        if (is_queue := messages.rows["type"] == QUEUE_RECORD).any():
            queues = messages.take(np.flatnonzero(is_queue)).data.view(DTYPES[_QUEUES])
            self._queues = of_symbols(_QUEUES, queues, self._symbols)
            messages = messages.take(np.flatnonzero(~is_queue))
        breaks = messages.rows[messages.rows["expected_id"] >= 0]
        at = 0
        for start, size, code, expected_id in breaks[["start", "size", "type", "expected_id"]].tolist():
            self._decode(date, messages, at, start)
            self._decoder.expect(f"mdl.{code >> 16}.{code & 0xFFFF}", expected_id)
            self._decoder.checks_sequence = True
            self._decode(date, messages, start, at := start + size)
            self._decoder.checks_sequence = False
        self._decode(date, messages, at, len(messages.data))

    def _decode(self, date: int, messages: Messages, start: int, end: int) -> None:
        starts = messages.rows["start"]
        rows = messages.rows[bisect_left(starts, start) : bisect_left(starts, end)]
        runs = rows[np.flatnonzero(np.diff(rows["date"], prepend=-1))]  # the first of each run of one date
        for (at, own_date), (stop, _) in pairwise([*runs[["start", "date"]].tolist(), (end, 0)]):
            used = self._decoder.push_bytes(messages.data[at:stop].data, date=own_date or date)
            if self._decoder.fault:
                row = messages.rows[starts.searchsorted(at + used)]
                name = self._reader.days[date][row["file"]].entry.name
                raise FeedError(f"{printable(name)}: {self._decoder.fault}")

    def _deliver(self, stretch: Stretch) -> None:
        if (end_ns := self._reader.end_ns) != LATEST_NS:
            stretch = chosen(stretch, lambda _, rows: rows["ts_recv"] < end_ns)
        super()._deliver(stretch)

    def _warn_if_empty(self) -> None:
        if not any(self._reader.days.values()):
            where = printable(", ".join(self._paths[:3]))
            warn(f"no MDL file in {where} is of the types and days asked for")


def _stored_types(types: tuple[str, ...]) -> set[str]:
    """The types in the files that `types` are made from."""
    made = {name for name in types if not is_mdl(name)} - {_QUEUES, "event"}
    ticks = {plan.message.name for plan in plans() if plan.tick}
    snapshots = {plan.message.name for plan in plans() if plan.message.category}
    if types == ("event",):
        return ticks
    return {*types, *(ticks if made - {"depth"} else ()), *(snapshots if made - {"tick"} else ())}
