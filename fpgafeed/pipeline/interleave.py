"""Files that hold records, not datagrams, and how several of them become one stream."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Records

MAX_OVERLAPPING_RUNS = 256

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

    def take(self, until_ns: int) -> Records:
        count = int(np.searchsorted(self.times, until_ns, "right"))
        taken, self.records, self.times = self.records[:count], self.records[count:], self.times[count:]
        return taken


def interleave(runs: Iterable[Run], start_ns: int, end_ns: int) -> Generator[tuple[str, Records], None, None]:
    """Each run in its own order, and none more than a chunk ahead. A run is opened once its time comes."""
    with closing(rounds(runs, start_ns, end_ns)) as steps:
        for step in steps:
            yield from step


def rounds(
    runs: Iterable[Run], start_ns: int, end_ns: int
) -> Generator[list[tuple[str, Records]], None, None]:
    """As `interleave`, in groups that each hold all that is left up to some time."""
    waiting = deque(sorted(runs, key=lambda run: run.first_ts_ns or 0))
    cursors: list[_Cursor] = []
    try:
        while waiting or cursors:
            horizon_ns = min((int(cursor.times[-1]) for cursor in cursors), default=None)
            if horizon_ns is None or (waiting and (waiting[0].first_ts_ns or 0) <= horizon_ns):
                if len(cursors) == MAX_OVERLAPPING_RUNS:
                    raise FeedError(f"over {MAX_OVERLAPPING_RUNS} files overlap in time; read fewer at once")
                run = waiting.popleft()
                if (cursor := _Cursor(run.type, run.chunks(start_ns, end_ns))).advance():
                    cursors.append(cursor)
                continue
            # Events go first, so that a gap is known before the records that follow it.
            ranked = sorted(cursors, key=lambda cursor: (cursor.type != "event", cursor.times[0]))
            yield [
                (cursor.type, cursor.take(horizon_ns)) for cursor in ranked if cursor.times[0] <= horizon_ns
            ]
            cursors = [cursor for cursor in cursors if len(cursor.records) or cursor.advance()]
    finally:
        for cursor in cursors:
            cursor.chunks.close()
