"""Any stored `tick` and `depth` as GMD datagrams, for a capture or a replay."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from _fpgafeed.base import DatagramReader
from _fpgafeed.deliver import Batch
from _fpgafeed.simulate import Encoder
from fpgafeed.errors import warn
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.network.feeds import parse_line
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import stored_types, without_events
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.layout import Records

DEFAULT_LINE = parse_line("239.255.0.1:31001")
_MAX_WAITING_BYTES = 16 << 20
_CHECKED_CHANNELS = 4094  # a handler follows 4,096, and Shanghai takes two


@contextmanager
def open_encoded(
    scan: Callable[..., Source],
    *,
    types: tuple[str, ...] | None = None,
    symbols: tuple[str, ...] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    batches: Callable[[Source], Iterable[Batch]] = iter,
) -> Iterator[DatagramReader]:
    """The datagrams of what `scan` opens. It is `fpgafeed.scan` with its paths and date given."""
    types = stored_types(types, "GMD")
    since = TimeRange(start)
    with scan(types=types, symbols=symbols, start=_start_of_day(since), end=end) as source:
        queues = _Queues(without_events(batches(source)), types)
        encoder = Encoder(
            MESSAGES, DEFAULT_LINE, queues.take, lambda first_ns: TimeRange(start, end).resolve(first_ns)[0]
        )
        yield encoder
    for count, message in (
        (queues.foreign, "records were left out: GMD carries only Shanghai and Shenzhen"),
        (encoder.skipped, "records were left out: options, or records with no time"),
        (encoder.rounded, "records had a time or a price finer than GMD can carry, and were rounded down"),
        (
            max(encoder.own_channels - _CHECKED_CHANNELS, 0),
            "Shenzhen symbols are past the channels that a handler checks for loss; name fewer symbols",
        ),
    ):
        if count:
            warn(f"{count:,} {message}")


def _start_of_day(since: TimeRange) -> int | None:
    """Numbering begins with the day. A start that has no date falls on the first day anyway."""
    midnight_ns = midnight_before(since.resolve(0)[0])
    return midnight_ns if midnight_ns > 0 else None


def _of_our_exchanges(records: Records) -> Records:
    is_ours = np.char.endswith(records["symbol"], b".SZ") | np.char.endswith(records["symbol"], b".SH")
    return records if is_ours.all() else records[is_ours]


class _Queues:
    """Hands out each type on demand. Waiting for a type that has ended holds only so much of the other."""

    def __init__(self, batches: Iterator[Batch], types: tuple[str, ...]) -> None:
        self._batches = batches
        self._queues: dict[str, deque[Records]] = {name: deque() for name in types}
        self._waiting_bytes = 0
        self.foreign = 0  # the records of other markets, which were dropped

    def take(self, name: str) -> Records | None:
        if (queue := self._queues.get(name)) is None:
            return None
        while not queue:
            if self._waiting_bytes > _MAX_WAITING_BYTES or (batch := next(self._batches, None)) is None:
                return None
            records = _of_our_exchanges(batch.records)
            self.foreign += len(batch) - len(records)
            if len(records):
                self._queues[batch.type].append(np.ascontiguousarray(records))
                self._waiting_bytes += records.nbytes
        self._waiting_bytes -= queue[0].nbytes
        return queue.popleft()
