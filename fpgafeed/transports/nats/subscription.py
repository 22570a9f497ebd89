"""A subscription to a stream that `relay` fills."""

import re
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from functools import partial
from queue import Empty
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.late_start import LateStart
from fpgafeed.pipeline.ordering import Stretch, chosen
from fpgafeed.pipeline.stored import StoredSource, among
from fpgafeed.transports.nats.ledger import Ledger
from fpgafeed.transports.nats.reader import StreamReader
from fpgafeed.transports.nats.start import Start
from fpgafeed.transports.nats.url import NAME, parse_stream_url
from fpgafeed.transports.subscription import Joining, Subscription, require_offered, start_time_ns

# How long a poll may go on past its timeout, through messages that hold nothing for us.
OVERTIME_S = 0.005


class NatsSubscription(Subscription, StoredSource):
    """Takes one batch at a time, so that a named consumer's place is always that of the last one."""

    _has_threads = True

    def __init__(self, url: str, selection: Selection, joining: Joining) -> None:
        stream, self._name = parse_stream_url(url), joining.consumer
        _check(joining)
        with ExitStack() as cleanup:
            start = Start(joining.start == "first", start_time_ns(joining.start))
            self._reader = StreamReader(stream, start, self._name, joining.timeout)
            cleanup.callback(self._reader.close)
            self._ledger = Ledger(str(stream), self._reader.place, selection.types, joining.takes_all)
            self._ledger.late_start = LateStart(str(stream), self._reader.ticks_passed_ns)
            self._ledger.ordered = joining.ordered
            self._ledger.keeps_whole = joining.keeps_whole or self._name is None
            if newest := self._reader.newest:
                self._ledger.offer = newest.offer
                if joining.start is None and self._name is None:  # earlier messages may have other types
                    require_offered(str(stream), selection.types, newest.offer, "relay")
            self._symbols = selection.symbols
            self._batches: Iterator[Stretch] = iter(())
            self._failure: Exception | None = None
            super().__init__(cleanup.pop_all(), selection.types, joining.ordered)
        self._collector.keeps_whole = joining.keeps_whole

    def offer(self) -> dict[str, bool]:
        return self._ledger.offer

    def _delivered_types(self) -> Collection[str] | None:
        if self._types is not None or not self.offer():
            return self._types
        return list(filter(self._ledger.follows, self.offer()))

    def _keep_order(self) -> None:
        """Each message has its own order, so it is never too late."""
        if not self._ledger.ordered:
            while self._take_batch():  # the rest of a message that `poll` began
                pass
            self._order_what_is_ready()
            self._arrange(True)

    def _arrange(self, ordered: bool) -> None:
        self._ledger.ordered = ordered

    def close(self) -> None:
        with self._lock:
            self._finish_last_batch()
        super().close()

    def __exit__(self, failure: object = None, *_: object) -> None:
        """After an exception the last batch may be half done, so a named consumer gets it again."""
        if failure is None:
            self.close()
        else:
            super().close()

    async def __aexit__(self, *failure: object) -> None:
        self.__exit__(*failure)

    def _stats(self) -> dict[str, Any]:
        return {"events": self._ledger.summary()}

    def _has_backlog(self) -> bool:
        return not self._reader.arrivals.empty()

    def _finish_last_batch(self) -> None:
        if self._name and not self._ready:  # `run` can stop in the middle of a batch
            self._reader.finished = self._ledger.place.copy()

    def _fill(self, timeout_ns: int) -> None:
        if self._failure:
            raise self._failure
        self._finish_last_batch()
        ends = time.monotonic() + timeout_ns / 1e9
        try:
            while not self._take_batch() and time.monotonic() < ends + OVERTIME_S:
                arrival = self._reader.arrivals.get(timeout=max(ends - time.monotonic(), 0))
                if isinstance(arrival, Exception):
                    raise arrival
                if isinstance(arrival, bool):
                    self._batches = self._ledger.presence(arrival)
                else:
                    self._batches = self._ledger.read(arrival.stream, arrival.seq, arrival.data)
        except Empty:
            pass
        except Exception as error:
            self._failure = error
            raise

    def _take_batch(self) -> bool:
        for stretch in self._batches:
            if kept := chosen(stretch, partial(among, self._symbols)):
                self._deliver(kept)
                return True
        return False


def _check(joining: Joining) -> None:
    if joining.latest:
        raise FeedError("latest is not for nats://; give a start instead, to replay from there")
    if joining.server_key is not None or joining.client_key is not None:
        raise FeedError("server_key and client_key are for tcp:// only; NATS takes TLS files in its URL")
    name = joining.consumer
    if name is not None and not (isinstance(name, str) and re.fullmatch(NAME, name)):
        raise FeedError(f"bad consumer name {name!r}: use up to 64 letters, digits, '_' or '-'")
