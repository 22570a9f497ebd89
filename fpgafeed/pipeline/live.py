"""A pipeline fed by sockets."""

import os
import socket
from contextlib import ExitStack
from dataclasses import dataclass

from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receiver import Receiver
from _fpgafeed.socket_receiver import SocketReceiver
from _fpgafeed.tap import Tap
from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.pipeline.assembly import add_feed
from fpgafeed.pipeline.settings import Settings
from fpgafeed.sources.feeds import Feed
from fpgafeed.sources.sockets import DEFAULT_BUFFER_MIB, open_sockets

BACKENDS = ("socket",)
IP_PKTINFO = 8  # the socket module names it from Python 3.12


@dataclass(frozen=True)
class Reception:
    """How to receive."""

    backend: str = "socket"
    spin: bool = False
    cpu: int | None = None
    buffer_mib: float = DEFAULT_BUFFER_MIB

    def __post_init__(self) -> None:
        if self.backend not in BACKENDS:
            raise unknown_name("backend", self.backend, BACKENDS)
        if not 0 < self.buffer_mib <= 1023:
            raise FeedError(f"buffer_mib is {self.buffer_mib!r}; give a size above 0 and up to 1023")

    def pin_this_thread(self) -> None:
        if self.cpu is None:
            return
        try:
            os.sched_setaffinity(0, {self.cpu})
        except (OSError, ValueError, OverflowError):
            allowed = ", ".join(map(str, sorted(os.sched_getaffinity(0))))
            raise FeedError(f"cannot pin to CPU {self.cpu}; this process may use {allowed}") from None


def open_receiver(
    pipeline: Pipeline,
    feeds: list[Feed],
    settings: Settings,
    reception: Reception,
    cleanup: ExitStack,
    tap: Tap | None = None,
) -> tuple[Receiver, list[int]]:
    """Join the feeds. Returns the receiver and its descriptors, which `cleanup` closes."""
    sockets = iter(open_sockets([line for feed in feeds for line in feed], reception.buffer_mib, cleanup))
    line_of_fd = {}
    for feed in feeds:
        first_line = add_feed(pipeline, feed, settings)
        for side, line in enumerate(feed):
            udp = next(sockets)
            line_of_fd[udp.fileno()] = first_line + side
            if tap and line.address.is_unspecified:
                udp.setsockopt(socket.IPPROTO_IP, IP_PKTINFO, 1)
    return SocketReceiver(pipeline, line_of_fd, reception.spin, tap), list(line_of_fd)
