"""Feeds received in the caller's own thread."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Unpack

from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import dtypes_for, is_mdl, is_wire
from fpgafeed.live.protocols import LiveFeed, datagram_feeds, parse_live_feeds, server_feeds
from fpgafeed.live.receiving import delivered_types, open_receiver, with_inflows
from fpgafeed.live.reception import DEFAULT_BACKUP_MS, Reception
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB
from fpgafeed.pipeline.assembly import Names, Selection, build_pipeline, warn_of_absent
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED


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
    mdl_token_file: str | os.PathLike[str] | None = None,
    backup: str | None = None,
    backup_ms: float = DEFAULT_BACKUP_MS,
    ordered: bool = False,
    **options: Unpack[Options],
) -> Source:
    """Receive one feed or several in this process.

    A feed is `[SOURCE@]ADDRESS:PORT[@INTERFACE]`; two joined by a comma are its A and B lines. Between polls,
    datagrams wait in the kernel's buffer.
    `mdl://HOST:PORT` is an MDL server, whose token is in `mdl_token_file` or FPGAFEED_MDL_TOKEN.
    `backup` is such a server, from which lost ticks are filled; a channel waits `backup_ms` for it at most.
    `spin` busy-polls, and `cpu` pins the calling thread. `types`, `symbols` and `ordered` are as in `scan`.
    The rest are flags of `run`, in docs/reference/commands.md.
    """
    reception = Reception(
        backend,
        spin,
        cpu,
        buffer_mib,
        gro,
        busy_poll_us,
        hardware_timestamps,
        lock_memory,
        mdl_token_file,
        backup,
        backup_ms,
    )
    if backup is not None and types is None:
        types = STORED
    selection, settings = Selection.of(types, symbols), Settings.of(options)
    return Listener(parse_live_feeds(feeds), selection, settings, reception, ordered)


def _may_come(name: str, feeds: list[LiveFeed]) -> bool:
    if is_wire(name):
        return bool(server_feeds(feeds) if is_mdl(name) else datagram_feeds(feeds))
    return name != "order_queue"  # only files have it


class Listener(Source):
    """Receives only while the caller polls."""

    def __init__(
        self,
        feeds: list[LiveFeed],
        selection: Selection,
        settings: Settings,
        reception: Reception,
        ordered: bool,
    ) -> None:
        warn_of_absent([name for name in selection.types or () if not _may_come(name, feeds)], "these feeds")
        wanted = delivered_types(feeds, selection)
        collector = Collector(dtypes_for(wanted), wanted, ordered)
        collector.prefault()
        self._pipeline = build_pipeline(collector, selection, settings)
        with ExitStack() as cleanup:
            self._receiver, fds = open_receiver(
                self._pipeline, feeds, settings, reception, cleanup, types=selection.types
            )
            cleanup.callback(self._receiver.stop)
            self._filler = self._receiver
            self._has_threads = bool(self._receiver.inflows)
            reception.pin_this_thread()
            super().__init__(collector, cleanup.pop_all(), fds)

    def _fill(self, timeout_ns: int) -> None:
        self._receiver.receive(timeout_ns)

    def _has_backlog(self) -> bool:
        return self._receiver.backlog

    def _descriptors(self) -> list[int]:
        return [*self._fds, *(inflow.fd for inflow in self._receiver.inflows if inflow.fd >= 0)]

    def _stats(self) -> dict[str, Any]:
        return with_inflows(self._pipeline.summary(), self._receiver)
