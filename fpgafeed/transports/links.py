"""Chooses the transport for a URL, at either end."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from _fpgafeed.deliver import Link, Publisher, RingWriter
from fpgafeed.errors import FeedError
from fpgafeed.transports.shared_memory import RingSubscription, SharedMemory, create_rings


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

    def check_admission(self, welcomed: bool) -> None:
        """Raises if the handler has turned us away. Call it until it has `welcomed` us, and once then."""


def is_shared_memory(url: object) -> bool:
    """Whether it is shm://. A handler's other URLs are ZeroMQ's."""
    return isinstance(url, str) and url.startswith("shm://")


@dataclass(frozen=True)
class Publishing:
    """Where a handler publishes, and to whom."""

    urls: tuple[str, ...] = ()
    shared_memory: SharedMemory = field(default_factory=SharedMemory)
    curve_key: str | None = None
    curve_clients: str | None = None

    def __post_init__(self) -> None:
        self.key_files()

    def key_files(self) -> tuple[Path, Path] | None:
        return key_files(self.urls, {"--curve-key": self.curve_key, "--curve-clients": self.curve_clients})


def key_files(urls: Sequence[str], paths: dict[str, str | PathLike[str] | None]) -> tuple[Path, Path] | None:
    """The two `paths`, which are given together or not at all."""
    first, second = paths.values()
    if first is None and second is None:
        return None
    if not first or not second:
        raise FeedError(f"{' and '.join(paths)} go together; give both, made with `fpgafeed keys NAME`")
    if not any(str(url).startswith("tcp://") for url in urls):
        raise FeedError(f"{' and '.join(paths)} are for tcp:// only; leave them out")
    return Path(first), Path(second)


def open_links(
    publishing: Publishing, cleanup: ExitStack, types: Collection[str] = (), on_request: Collection[str] = ()
) -> list[Link]:
    """The handler's ends, the quickest first, with room for the types that it offers."""
    urls = list(dict.fromkeys(publishing.urls))
    links: list[Link] = [
        create_rings(url, publishing.shared_memory, types, on_request, cleanup)
        for url in urls
        if is_shared_memory(url)
    ]
    if others := [url for url in urls if not is_shared_memory(url)]:
        from fpgafeed.transports.zeromq import publishing_link

        links.append(publishing_link(others, publishing.key_files(), cleanup))
    return links


def consumer_stats(publisher: Publisher) -> dict[str, Any]:
    """The consumers' own word, capped at what was published. `consumer_lost` sums it, and never falls.

    After 2 s without a report, `behind` is all that was published past the last one.
    """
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


def connect(url: str, identity: int, keys: tuple[Path, Path] | None, cleanup: ExitStack) -> Connection:
    """A consumer's end, which does not wait for the handler."""
    if is_shared_memory(url):
        return RingSubscription(url, identity, cleanup)
    from fpgafeed.transports.zeromq import ZmqSubscription

    return ZmqSubscription(url, keys, cleanup)
