"""A subscription to a running handler, over ZeroMQ or shared memory."""

import os
import time
from collections.abc import Callable, Collection
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch, Collector, RingReader, Subscriber
from fpgafeed.catalog.types import (
    DTYPES,
    LAYOUTS,
    ON_REQUEST_TYPES,
    WIRE_TYPES,
    dtypes_for,
    is_mdl,
    symbol_place,
)
from fpgafeed.errors import FeedError, warn
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.ordering import batches_in
from fpgafeed.pipeline.source import ASYNC_TIMER_S, SLICE_NS
from fpgafeed.pipeline.stored import of_symbols
from fpgafeed.transports.room import room_for
from fpgafeed.transports.subscription import ORDER_TOPIC, Joining, Subscription, require_offered

KEPT_TYPES = ("depth", "book")
ASK_AGAIN_S = 1.0


class HandlerSubscription(Subscription):
    """Making one waits for the handler's welcome, after which nothing can be missed."""

    def __init__(self, url: str, selection: Selection, joining: Joining) -> None:
        from fpgafeed.transports.links import connect, key_files

        keys = key_files([url], {"server_key": joining.server_key, "client_key": joining.client_key})
        self._named = named = selection.types
        collector = Collector(dtypes_for(named or ()), DTYPES if named is None else named, joining.ordered)
        collector.keeps_whole = joining.keeps_whole
        collector.prefault()
        # Topics match by prefix, so each ends in NUL: `sse.new_bond` must not bring `sse.new_bond_tick`.
        topics = [b""] if named is None else [f"{name}\0".encode() for name in ("event", *named, "~status")]
        if named is None and joining.takes_all:
            topics += [f"{name}\0".encode() for name in ON_REQUEST_TYPES]
        topics += [ORDER_TOPIC] * joining.ordered
        greeting = _unique("~hello." if joining.start is None else "~hello.day.")
        self._url, self._timeout, self._started = url, joining.timeout, time.monotonic()
        with ExitStack() as cleanup:
            identity = int.from_bytes(os.urandom(8))
            self._connection = connect(url, identity, keys, cleanup)
            self._link = self._connection.link
            for topic in (*topics, b"~consumer.%016x\0" % identity):
                self._connection.subscribe(topic)
            self._subscriber = Subscriber(
                self._link,
                collector,
                url,
                greeting,
                named is not None,
                joining.spin,
                selection.symbol_set(),
                [symbol_place(name) for name in collector.names],
            )
            for name, layout in LAYOUTS.items():
                self._subscriber.accept_older(name, layout.first_size, layout.blank(1).tobytes())
            if not isinstance(self._link, RingReader):
                taken = named or (*WIRE_TYPES, *ON_REQUEST_TYPES)
                self._subscriber.read_ahead(sum(room_for(taken).values()))
            self._subscriber.identity = identity
            self._subscriber.takes_all = joining.takes_all
            if named is None:
                self._subscriber.admit = partial(_admit, collector)
            cleanup.callback(self._subscriber.stop)
            self._ask(lambda: greeting, lambda: self._subscriber.welcomed, collector)
            self._check_offer()
            if joining.latest:
                self._start_from_latest(selection, collector)
            self._filler = self._subscriber
            self._has_threads = not isinstance(self._link, RingReader)
            super().__init__(collector, cleanup.pop_all(), self._connection.fds)

    def offer(self) -> dict[str, bool]:
        return self._subscriber.offer()

    def _check_offer(self) -> None:
        require_offered(self._url, self._named, self.offer(), "handler")

    def _delivered_types(self) -> Collection[str] | None:
        return self._subscriber.followed() if self._named is None else self._named

    def _keep_order(self) -> None:
        """What the handler sent before it heard us ask is gathered whole, and its order rebuilt."""
        if self._collector.ordered:
            return
        if self._open:
            self._connection.subscribe(ORDER_TOPIC)
            self._subscriber.order_from(greeting := _unique("~hello."))
            self._connection.subscribe(greeting)
            ends = time.monotonic() + ASK_AGAIN_S
            while self._open and not self._collector.ordered and time.monotonic() < ends:
                self._fill(SLICE_NS)
                self._collector.collect()
            self._subscriber.order_now()
            self._connection.unsubscribe(greeting)
        self._order_what_is_ready()

    def _ask(self, topic: Callable[[], bytes], answered: Callable[[], bool], collector: Collector) -> None:
        """Subscribe to a topic that the handler answers, and again if the answer may have been lost."""
        again = 0.0
        while not answered():
            if version := self._subscriber.newer_version:
                raise FeedError(
                    f"{self._url} sends frames of version {version}, newer than ours; upgrade fpgafeed here"
                )
            if time.monotonic() >= again:
                again = time.monotonic() + ASK_AGAIN_S
                self._connection.subscribe(request := topic())
            self._fill(SLICE_NS)
            collector.collect()
            self._connection.check_admission(self._subscriber.welcomed)
            if answered() or time.monotonic() >= again:
                self._connection.unsubscribe(request)
            late = self._timeout is not None and time.monotonic() - self._started > self._timeout
            if late and not answered():
                if self._subscriber.welcomed:
                    raise FeedError(
                        f"{self._url} answered, but sent no latest rows within {self._timeout:g} s; "
                        "a handler sends them once it has recovered, so give a longer timeout"
                    )
                raise FeedError(
                    f"no handler answered at {self._url} within {self._timeout:g} s; "
                    f"start one with `fpgafeed run --listen FEED --publish {self._url}`"
                )

    def _start_from_latest(self, selection: Selection, collector: Collector) -> None:
        """Put each symbol's kept row before the live ones, unless a live one has superseded it."""
        kept = [name for name in KEPT_TYPES if name in self._subscriber.followed()]
        if not kept:
            raise FeedError("only depth and book have a latest row; name one of them in types")
        self._connection.subscribe(b"~latest.")
        self._subscriber.sweep = []
        self._ask(lambda: _unique("~ask."), lambda: self._subscriber.swept, collector)
        self._connection.unsubscribe(b"~latest.")
        sweep, self._subscriber.sweep = self._subscriber.sweep, None
        for name in reversed(kept):
            layout, its_topic = LAYOUTS[name], f"~latest.{name}".encode()
            parts = [layout.read(payload, size) for topic, size, payload in sweep if topic == its_topic]
            rows = np.concatenate([layout.blank(0), *parts])
            batches = (batch for stretch in collector.ready for batch in batches_in(stretch))
            live = [batch.records["symbol"] for batch in batches if batch.type == name]
            if live:
                rows = rows[~np.isin(rows["symbol"], np.concatenate(live))]
            rows = of_symbols(name, rows, selection.symbols)
            if len(rows):
                collector.ready.appendleft(Batch(name, rows[np.argsort(rows["ts_recv"], kind="stable")]))
        if self._subscriber.sweep_incomplete:
            warn(
                f"{self._url} keeps the latest rows of 32,768 symbols, and has seen more; "
                "the others begin with their next row",
                stacklevel=4,
            )

    def _fill(self, timeout_ns: int) -> None:
        if self._link.needs_tending:
            self._connection.tend()
        self._subscriber.receive(timeout_ns)

    def _has_backlog(self) -> bool:
        return self._subscriber.backlog

    async def _until_readable(self) -> None:
        import asyncio

        if isinstance(self._link, RingReader):  # an event loop cannot wait on a futex
            await asyncio.to_thread(self._link.doze, round(ASYNC_TIMER_S * 1e9))
        else:
            await super()._until_readable()

    def _stats(self) -> dict[str, Any]:
        return {"id": f"{self._subscriber.identity:016x}", "events": self._subscriber.events.summary()}


def _admit(collector: Collector, name: str) -> tuple[int, int] | None:
    if not is_mdl(name):
        return None
    collector.add_lane(name, DTYPES[name])
    return symbol_place(name)


def _unique(prefix: str) -> bytes:
    """ZeroMQ tells the handler only of topics that nobody else has subscribed to."""
    return f"{prefix}{os.urandom(8).hex()}\0".encode()
