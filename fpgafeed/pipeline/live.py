"""A pipeline fed by sockets."""

import os
from contextlib import ExitStack
from dataclasses import dataclass

from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receiver import Receiver
from _fpgafeed.socket_receiver import SocketReceiver
from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.pipeline.assembly import add_feed
from fpgafeed.pipeline.settings import Settings
from fpgafeed.sources.feeds import Feed
from fpgafeed.sources.sockets import DEFAULT_BUFFER_MIB, open_sockets

BACKENDS = ("socket",)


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
    pipeline: Pipeline, feeds: list[Feed], settings: Settings, reception: Reception, cleanup: ExitStack
) -> tuple[Receiver, list[int]]:
    """Join the feeds. Returns the receiver and its descriptors, which `cleanup` closes."""
    sockets = iter(open_sockets([line for feed in feeds for line in feed], reception.buffer_mib, cleanup))
    line_of_fd = {}
    for feed in feeds:
        first_line = add_feed(pipeline, feed, settings)
        for side in range(len(feed)):
            line_of_fd[next(sockets).fileno()] = first_line + side
    return SocketReceiver(pipeline, line_of_fd, reception.spin), list(line_of_fd)
