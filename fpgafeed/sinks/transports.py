"""Chooses the transport for a URL, at either end."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, Protocol

from _fpgafeed.link import Link
from _fpgafeed.publisher import Publisher
from _fpgafeed.shared_ring import RingWriter
from fpgafeed.sinks.shared_memory import RingSubscription, SharedMemory, create_ring


class Connection(Protocol):
    """A consumer's end of a transport."""

    @property
    def link(self) -> Link: ...

    @property
    def fds(self) -> Sequence[int]:
        """What signals that frames have come, if the transport has such."""

    def subscribe(self, topic: bytes) -> None:
        """Topics reach the handler in the order given."""

    def unsubscribe(self, topic: bytes) -> None: ...

    def tend(self) -> None:
        """Call it when the link `needs_tending`."""


def is_shared_memory(url: object) -> bool:
    return isinstance(url, str) and url.startswith("shm://")


@dataclass(frozen=True)
class Publishing:
    """Where a handler publishes, and to whom."""

    urls: tuple[str, ...] = ()
    shared_memory: SharedMemory = field(default_factory=SharedMemory)


def open_links(publishing: Publishing, cleanup: ExitStack) -> list[Link]:
    """The handler's ends, the quickest first."""
    urls = list(dict.fromkeys(publishing.urls))
    links: list[Link] = [
        create_ring(url, publishing.shared_memory, cleanup) for url in urls if is_shared_memory(url)
    ]
    if others := [url for url in urls if not is_shared_memory(url)]:
        from fpgafeed.sinks.zeromq import publishing_link

        links.append(publishing_link(others, cleanup))
    return links


def consumer_stats(publisher: Publisher) -> dict[str, Any]:
    """What the consumers have reported; docs/transport.md defines it."""
    consumers = [
        {
            "id": f"{identity:016x}",
            "transport": "shm" if isinstance(link, RingWriter) else "zeromq",
            "behind": behind,
            "lost": lost,
            "quiet_s": round(quiet_ns / 1e9, 3),
        }
        for link, identity, behind, lost, quiet_ns in publisher.consumers()
    ]
    return {"consumers": consumers, "consumer_lost": publisher.consumer_lost}


def connect(url: str, identity: int, cleanup: ExitStack) -> Connection:
    if is_shared_memory(url):
        return RingSubscription(url, identity, cleanup)
    from fpgafeed.sinks.zeromq import ZmqSubscription

    return ZmqSubscription(url, cleanup)
