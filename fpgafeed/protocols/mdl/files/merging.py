"""A day's files as one stream: in order of arrival, but each channel's ticks in the exchange's order.

Orders and trades are separate messages that share a sequence, and the vendor may deliver one kind many
seconds behind the other. So a tick waits until both kinds have reached its number.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import partial

import numpy as np
import numpy.typing as npt

from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import Int64s
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS
from fpgafeed.pipeline.interleave import Chunks, Run, rounds
from fpgafeed.protocols.mdl.files.messages import NO_CHANNEL, Messages
from fpgafeed.protocols.mdl.files.repeats import Repeats
from fpgafeed.records.layout import Records

LONGEST_WAIT_NS = 60 * 10**9
SORTED_BYTES = 2 << 20  # the least that is sorted at once
PATIENT_BYTES = 16 << 20  # past this, other messages overtake a waiting tick
HELD_BYTES = 256 << 20  # past this, ticks wait no longer

File = Generator[Messages, None, None]


def merge(files: Sequence[File], names: Sequence[str]) -> Generator[Messages, None, None]:
    """Each file's times must never fall. Damage in one ends the stream, after all that came before it."""
    sorter, repeats, pool, size = _Sorter(), Repeats(names), list[Messages](), 0
    try:
        with closing(_by_time(files)) as steps:
            for step in steps:
                pool += step
                size += sum(len(part.data) for part in step)
                if size >= max(SORTED_BYTES, sorter.held_bytes // 2):
                    yield sorter.release(repeats.removed_from(pool))
                    pool, size = [], 0
    except FeedError:
        yield sorter.release(repeats.removed_from(pool), is_last=True)
        raise
    yield sorter.release(repeats.removed_from(pool), is_last=True)


def _by_time(files: Sequence[File]) -> Generator[list[Messages], None, None]:
    current: dict[str, Messages] = {}

    def chunks(key: str, file: File, *_: int) -> Chunks:
        with closing(file):
            for current[key] in file:
                current[key].rows["file"] = int(key)
                yield current[key].rows

    runs = [Run(str(key), 0, 0, partial(chunks, str(key), file)) for key, file in enumerate(files)]
    with closing(rounds(runs, EARLIEST_NS, LATEST_NS)) as steps:
        for step in steps:
            yield [Messages(rows, current[key].data).packed() for key, rows in step]


class _Sorter:
    """Holds each tick back until no earlier one of its channel can still come."""

    def __init__(self) -> None:
        self._held = Messages.join([])
        self._reached: dict[int, list[int]] = {}  # for each channel, the highest number of each kind
        self._next_ids: dict[int, int] = {}  # for each type

    @property
    def held_bytes(self) -> int:
        return len(self._held.data)

    def release(self, arrived: list[Messages], *, is_last: bool = False) -> Messages:
        pool = Messages.join([self._held, *arrived])
        rows = pool.rows
        self._mark_breaks(rows[len(self._held.rows) :])
        due = rows["ts_recv"].copy()
        now = int(due.max(initial=EARLIEST_NS // 2))
        rank = np.arange(len(rows))
        waits = np.zeros(len(rows), bool)
        for channel, places in _channels(pool):
            rank[places] = np.sort(places)
            waits[places] = self._waiting(channel, rows.take(places), now)
            due[places] = np.maximum.accumulate(due[places])
        if is_last or rows["size"][waits].sum() > HELD_BYTES:
            waits[:] = False
        elif waits.any() and rows["size"][later := due > due[waits].min()].sum() <= PATIENT_BYTES:
            waits |= later
        order = np.lexsort((rank, due))
        self._held = pool.take(order[waits[order]])
        return pool.take(order[~waits[order]])

    def _mark_breaks(self, rows: Records) -> None:
        """SequenceID is judged here, while each type is still in the order of its files."""
        is_counted = rows["sequence_id"] > 0
        for code in np.unique(rows["type"][is_counted]).tolist():
            places = np.flatnonzero(is_counted & (rows["type"] == code))
            ids = rows["sequence_id"][places]
            expected = np.concatenate(([self._next_ids.get(code, 0)], ids + 1))
            rows["expected_id"][places] = np.where(ids == expected[:-1], -1, np.maximum(expected[:-1], 0))
            self._next_ids[code] = int(expected[-1])

    def _waiting(self, channel: int, ticks: Records, now: int) -> npt.NDArray[np.bool_]:
        """Which of a channel's ticks, given in order, may yet be preceded by one that has not been read."""
        seq, kind, times = (ticks[name] for name in ("seq", "kind", "ts_recv"))
        # More may follow at the time `now` itself, from any file.
        reached = self._reached[channel] = [
            int(seq[(kind == number) & (times < now)].max(initial=highest))
            for number, highest in enumerate(self._reached.get(channel, [0, 0]))
        ]
        waits = (seq > min(reached)) & (times > now - LONGEST_WAIT_NS)
        return np.logical_or.accumulate(waits)


def _channels(pool: Messages) -> Iterator[tuple[int, Int64s]]:
    """Where each channel's ticks are, in order of sequence."""
    channels = pool.rows["channel"]
    ticks = np.flatnonzero(channels != NO_CHANNEL)
    ticks = ticks[np.lexsort((pool.rows["seq"][ticks], channels[ticks]))]
    for places in np.split(ticks, np.flatnonzero(np.diff(channels[ticks])) + 1) if len(ticks) else ():
        yield int(channels[places[0]]), places
