"""Feeds received in the caller's own thread."""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Unpack

from _fpgafeed.collector import Collector
from fpgafeed.api.source import Source
from fpgafeed.pipeline.assembly import Names, Selection, build_pipeline
from fpgafeed.pipeline.live import Reception, open_receiver
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.records.catalog import DTYPES
from fpgafeed.sources.feeds import Feed, parse_feeds
from fpgafeed.sources.sockets import DEFAULT_BUFFER_MIB


def listen(
    feeds: str | Iterable[str],
    *,
    types: Names = None,
    symbols: Names = None,
    backend: str = "socket",
    spin: bool = False,
    cpu: int | None = None,
    buffer_mib: float = DEFAULT_BUFFER_MIB,
    gro: bool = False,
    busy_poll_us: int = 0,
    hardware_timestamps: bool = False,
    lock_memory: bool = False,
    **options: Unpack[Options],
) -> Source:
    """Receive one feed or several in this process, with no hop.

    A feed is `[SOURCE@]ADDRESS:PORT[@INTERFACE]`; two joined by a comma are its A and B lines. Between
    polls, datagrams wait in the kernel's buffer. `spin` busy-polls, and `cpu` pins the calling thread.
    `backend` is "socket" or "ring", which is faster and needs CAP_NET_RAW; docs/receiving.md has the rest.
    """
    reception = Reception(backend, spin, cpu, buffer_mib, gro, busy_poll_us, hardware_timestamps, lock_memory)
    return _Listener(parse_feeds(feeds), Selection.of(types, symbols), Settings.of(options), reception)


class _Listener(Source):
    def __init__(
        self, feeds: list[Feed], selection: Selection, settings: Settings, reception: Reception
    ) -> None:
        collector = Collector(DTYPES, selection.gmd_types)
        collector.prefault()
        self._pipeline = build_pipeline(collector, selection, settings)
        with ExitStack() as cleanup:
            self._receiver, fds = open_receiver(self._pipeline, feeds, settings, reception, cleanup)
            cleanup.callback(self._receiver.stop)
            self._filler = self._receiver
            reception.pin_this_thread()
            super().__init__(collector, cleanup.pop_all(), fds)

    def _fill(self, timeout_ns: int) -> None:
        self._receiver.receive(timeout_ns)

    def _has_backlog(self) -> bool:
        return self._receiver.backlog

    def _stats(self) -> dict[str, Any]:
        return self._pipeline.summary()
