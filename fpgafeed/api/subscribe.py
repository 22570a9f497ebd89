"""A subscription to a running handler."""

import os
import time
from contextlib import ExitStack
from typing import Any

from _fpgafeed.collector import Collector
from _fpgafeed.libzmq import ZmqSocket
from _fpgafeed.subscriber import Subscriber
from fpgafeed.api.source import SLICE_NS, Source
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.assembly import Names, Selection
from fpgafeed.records.catalog import DTYPES, symbol_place


def subscribe(
    url: str, *, types: Names = None, symbols: Names = None, timeout: float | None = 10.0
) -> Source:
    """Receive what a handler publishes at `ipc:///PATH` or `tcp://HOST:PORT`.

    Returns once the handler knows of the subscription, or raises after `timeout` seconds without an answer.
    """
    return _Subscription(url, Selection.of(types, symbols), timeout)


class _Subscription(Source):
    def __init__(self, url: str, selection: Selection, timeout: float | None) -> None:
        from fpgafeed.sinks.zeromq import connect_subscriber

        named = selection.types
        collector = Collector(DTYPES, DTYPES if named is None else named)
        # Topics match by prefix, so each ends in NUL: `sse.new_bond` must not bring `sse.new_bond_tick`.
        topics = [b""] if named is None else [f"{name}\0".encode() for name in ("event", *named, "~status")]
        greeting = f"~hello.{os.urandom(8).hex()}\0".encode()
        with ExitStack() as cleanup:
            socket = connect_subscriber(url, [*topics, greeting], cleanup)
            self._subscriber = Subscriber(
                ZmqSocket(socket),
                socket.fileno(),
                collector,
                url,
                greeting,
                named is not None,
                selection.symbol_set(),
                [symbol_place(name) for name in DTYPES],
            )
            cleanup.callback(self._subscriber.stop)
            self._await_welcome(url, collector, timeout)
            offered = self._subscriber.offered()
            if missing := [name for name in named or () if name not in offered]:
                raise FeedError(
                    f"{url} does not publish {', '.join(missing)}, only {', '.join(offered)}; "
                    "add it to the handler's --types"
                )
            super().__init__(collector, cleanup.pop_all(), [socket.fileno()])

    def _await_welcome(self, url: str, collector: Collector, timeout: float | None) -> None:
        started = time.monotonic()
        while not self._subscriber.welcomed:
            if version := self._subscriber.newer_version:
                raise FeedError(
                    f"{url} sends frames of version {version}, newer than ours; upgrade fpgafeed here"
                )
            if timeout is not None and time.monotonic() - started > timeout:
                raise FeedError(
                    f"no handler answered at {url} within {timeout:g} s; "
                    f"start one with `fpgafeed run --listen FEED --publish {url}`"
                )
            self._subscriber.receive(SLICE_NS)
            collector.collect()

    def _fill(self, timeout_ns: int) -> None:
        self._subscriber.receive(timeout_ns)

    def _has_backlog(self) -> bool:
        return self._subscriber.backlog

    def _stats(self) -> dict[str, Any]:
        return {"events": self._subscriber.events.summary()}
