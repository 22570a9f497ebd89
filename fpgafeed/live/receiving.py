"""A pipeline fed by sockets, packet rings or servers."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from _fpgafeed.book import Bookkeeper
from _fpgafeed.gapfill import merger_of
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receive import Receiver, RingReceiver, SocketReceiver, Tap
from fpgafeed.errors import warn
from fpgafeed.live.backup import open_backup
from fpgafeed.live.memory import lock_memory
from fpgafeed.live.protocols import LiveFeed, client_of, datagram_feeds, server_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.network.line import Line
from fpgafeed.network.rings import open_rings, ring_blocks
from fpgafeed.network.socket_options import (
    ask_for_busy_poll,
    ask_for_destinations,
    ask_for_gro,
    ask_for_hardware_timestamps,
)
from fpgafeed.network.sockets import open_sockets
from fpgafeed.pipeline.assembly import Selection, add_feed
from fpgafeed.pipeline.settings import Settings

_NOT_FOR_RINGS = {
    "gro": "a ring has no system calls to save",
    "busy_poll_us": "a ring makes no call in which the kernel could poll the card",
    "hardware_timestamps": "a ring's frame holds one time, so the card's clock could not be checked",
}


def delivered_types(feeds: Sequence[LiveFeed], selection: Selection) -> tuple[str, ...]:
    """Where no types are named, all that the feeds carry."""
    if selection.types is not None:
        return selection.gmd_types
    carried = (name for server in server_feeds(feeds) for name in client_of(server).carried_types(server))
    return (*selection.gmd_types, *dict.fromkeys(carried))


def open_receiver(
    pipeline: Pipeline,
    feeds: Sequence[LiveFeed],
    settings: Settings,
    reception: Reception,
    cleanup: ExitStack,
    tap: Tap | None = None,
    types: Sequence[str] | None = None,
    recovers: bool = False,
) -> tuple[Receiver, list[int]]:
    """Join the feeds. Returns the receiver and its descriptors, which `cleanup` closes.

    `types` say what to ask of a server. Its descriptor changes, and is in the receiver's `inflows`.
    A caller that first `recovers` from a recording calls `expect_inflows` after that.
    """
    if reception.lock_memory:
        lock_memory()
    line_ids: dict[Line, int] = {}
    for feed in datagram_feeds(feeds):
        first_line = add_feed(pipeline, feed, settings)
        line_ids |= {line: first_line + side for side, line in enumerate(feed)}
    open_backend = _ring_receiver if reception.backend == "ring" else _socket_receiver
    if line_ids:
        receiver, fds = open_backend(pipeline, line_ids, reception, cleanup, tap)
    else:
        receiver, fds = SocketReceiver(pipeline, {}, reception.spin, tap), []
    token_file = reception.mdl_token_file
    for server in server_feeds(feeds):
        receiver.add_inflow(client_of(server).open_feed(server, pipeline, types, token_file, cleanup))
    if spare := reception.backup_feed():
        receiver.add_inflow(open_backup(spare, pipeline, settings, token_file, cleanup))
    if not recovers:
        expect_inflows(pipeline, receiver, reception)
    return receiver, fds


def expect_inflows(pipeline: Pipeline, receiver: Receiver, reception: Reception) -> None:
    """Set the pipeline up for this run's servers, which must have no bearing on how a recording is read."""
    if merger := merger_of(pipeline.deriver):
        terms = reception.backup_terms()
        merger.begin(terms.name, terms.wait_ns)
    for stage in pipeline.deriver.stages if receiver.inflows else ():
        if isinstance(stage, Bookkeeper):
            stage.let_ticks_lag()


def with_inflows(summary: dict[str, Any], receiver: Receiver) -> dict[str, Any]:
    """A pipeline's summary, with the receiver's other feeds after those of datagrams."""
    return {**summary, "feeds": [*summary["feeds"], *(inflow.summary() for inflow in receiver.inflows)]}


def _socket_receiver(
    pipeline: Pipeline, line_ids: dict[Line, int], reception: Reception, cleanup: ExitStack, tap: Tap | None
) -> tuple[Receiver, list[int]]:
    sockets = open_sockets(list(line_ids), reception.buffer_mib, cleanup)
    line_of_fd = {}
    for udp, (line, line_id) in zip(sockets, line_ids.items(), strict=True):
        line_of_fd[udp.fileno()] = line_id
        if tap and line.address.is_unspecified:
            ask_for_destinations(udp, line)
    receiver = SocketReceiver(pipeline, line_of_fd, reception.spin, tap)
    if reception.gro:
        ask_for_gro(sockets)
    if reception.busy_poll_us:
        ask_for_busy_poll(sockets, reception.busy_poll_us)
    if reception.hardware_timestamps:
        ask_for_hardware_timestamps(sockets, list(line_ids))
        cleanup.callback(_warn_of_card_clock, receiver)
    return receiver, list(line_of_fd)


def _warn_of_card_clock(receiver: SocketReceiver) -> None:
    if receiver.stamps_out_of_step:
        warn(
            f"{receiver.stamps_out_of_step:,} datagrams got the kernel's timestamp, as the card's was over "
            "1 ms from it; keep the card's clock in step with phc2sys"
        )


def _ring_receiver(
    pipeline: Pipeline, line_ids: dict[Line, int], reception: Reception, cleanup: ExitStack, tap: Tap | None
) -> tuple[Receiver, list[int]]:
    rings = open_rings(list(line_ids), reception.buffer_mib, cleanup)
    receiver = RingReceiver(
        pipeline,
        {fd: [(line_ids[line], *line.route) for line in lines] for fd, lines in rings.items()},
        ring_blocks(reception.buffer_mib),
        reception.spin,
        tap,
    )
    cleanup.callback(receiver.unmap)
    for option, reason in _NOT_FOR_RINGS.items():
        if getattr(reception, option):
            warn(f"{option} is off: {reason}; leave it out, or use the socket back end")
    return receiver, list(rings)
