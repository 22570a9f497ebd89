"""Files that hold records, not datagrams, and how several of them become one stream."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.market.timerange import LATEST_NS
from fpgafeed.pipeline.ordering import by_index, cut
from fpgafeed.records.layout import Records

MAX_OVERLAPPING_RUNS = 256
# How long a record may have waited for its turn, and so stand behind later ones of other types.
_LONGEST_WAIT_NS = SECOND_NS

Chunks = Generator[Records, None, None]


@dataclass(frozen=True)
class Run:
    """Records of one type, roughly in the order of `ts_recv`."""

    type: str
    first_ts_ns: int | None  # the earliest `ts_recv`; None if there is no record
    rows: int  # for progress, so an estimate will do
    chunks: Callable[[int, int], Chunks]  # opens the file; may pass over what is outside start_ns to end_ns


class _Cursor:
    """An open run, and what is left of its current chunk."""

    def __init__(self, type_name: str, chunks: Chunks) -> None:
        self.type = type_name
        self.chunks = chunks

    def advance(self) -> bool:
        for records in self.chunks:
            if len(records):
                self.records = records
                # A clock that steps back must not reorder a file.
                self.times = np.maximum.accumulate(self.records["ts_recv"])
                return True
        return False

    def count_until(self, until_ns: int) -> int:
        return int(np.searchsorted(self.times, until_ns, "right"))

    def take(self, count: int) -> Records:
        taken, self.records, self.times = self.records[:count], self.records[count:], self.times[count:]
        return taken


def interleave(runs: Iterable[Run], start_ns: int, end_ns: int) -> Generator[Batch, None, None]:
    """Each run in its own order, and none more than a chunk ahead. A run is opened once its time comes."""
    with closing(rounds(runs, start_ns, end_ns)) as steps:
        for step in steps:
            yield from (Batch(name, records) for name, records in step)


def rounds(
    runs: Iterable[Run], start_ns: int, end_ns: int
) -> Generator[list[tuple[str, Records]], None, None]:
    """As `interleave`, in groups that each hold all that is left up to some time."""
    with closing(_horizons(runs, start_ns, end_ns, 0)) as horizons:
        for cursors, horizon_ns in horizons:
            # Events go first, so that a gap is known before the records that follow it.
            ranked = sorted(cursors, key=lambda cursor: (cursor.type != "event", cursor.times[0]))
            yield [(cursor.type, cursor.take(cursor.count_until(horizon_ns))) for cursor in ranked]


def interleave_in_order(
    runs: Iterable[Run], start_ns: int, end_ns: int
) -> Generator[Interleaving, None, None]:
    """The records of all runs, in the order in which they were made."""
    with closing(_horizons(runs, start_ns, end_ns, _LONGEST_WAIT_NS)) as horizons:
        for cursors, horizon_ns in horizons:
            merged = by_index([Batch(c.type, c.records[: c.count_until(horizon_ns)]) for c in cursors])
            # What follows the end of a chunk must wait for that run's next one.
            ends = [
                int(np.flatnonzero(merged.order == position)[-1]) + 1
                for position, cursor in enumerate(cursors)
                if len(merged.batches[position]) == len(cursor.records)
            ]
            merged = cut(merged, 0, min(ends))
            for cursor, batch in zip(cursors, merged.batches, strict=True):
                cursor.take(len(batch))
            yield merged


def _horizons(
    runs: Iterable[Run], start_ns: int, end_ns: int, beyond_ns: int
) -> Generator[tuple[Sequence[_Cursor], int], None, None]:
    """The runs to take from, and the time up to which: `beyond_ns` after the first of their chunks ends."""
    waiting = deque(sorted(runs, key=lambda run: run.first_ts_ns or 0))
    cursors: list[_Cursor] = []
    try:
        while waiting or cursors:
            ends = (min(int(cursor.times[-1]) + beyond_ns, LATEST_NS) for cursor in cursors)
            horizon_ns = min(ends, default=None)
            if horizon_ns is None or (waiting and (waiting[0].first_ts_ns or 0) <= horizon_ns):
                if len(cursors) == MAX_OVERLAPPING_RUNS:
                    raise FeedError(f"over {MAX_OVERLAPPING_RUNS} files overlap in time; read fewer at once")
                run = waiting.popleft()
                if (cursor := _Cursor(run.type, run.chunks(start_ns, end_ns))).advance():
                    cursors.append(cursor)
                continue
            yield [cursor for cursor in cursors if cursor.times[0] <= horizon_ns], horizon_ns
            cursors = [cursor for cursor in cursors if len(cursor.records) or cursor.advance()]
    finally:
        for cursor in cursors:
            cursor.chunks.close()
