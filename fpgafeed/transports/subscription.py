"""What every kind of subscription has in common."""

import os
import time
from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass

from fpgafeed.errors import FeedError
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.pipeline.source import Source

ORDER_TOPIC = b"#order\0"  # as in cext/deliver/publisher.pyx


@dataclass(frozen=True)
class Joining:
    """The arguments of `subscribe` that say how to join."""

    start: Time | None = None
    consumer: str | None = None
    latest: bool = False
    spin: bool = False
    timeout: float | None = 10.0
    server_key: str | os.PathLike[str] | None = None
    client_key: str | os.PathLike[str] | None = None
    takes_all: bool = False  # with no types named, also those that are published on request
    ordered: bool = False
    keeps_whole: bool = False  # `poll` may return an `Interleaving`, for a relay to pass on


class Subscription(Source):
    """A source that another process feeds."""

    @abstractmethod
    def offer(self) -> dict[str, bool]:
        """The types that the other end has, and whether each goes only to those who name it."""


def start_time_ns(start: Time | None) -> int | None:
    """None unless `start` is a time."""
    if start is None or start == "first":
        return None
    try:
        return TimeRange(start).resolve(time.time_ns())[0]
    except FeedError as error:
        raise FeedError(f'{error}, or "first"') from None


def require_offered(url: str, named: Collection[str] | None, offer: Collection[str], sender: str) -> None:
    """Raise if a named type is not among those that the `sender` publishes."""
    if missing := [name for name in named or () if name not in offer]:
        raise FeedError(
            f"{url} does not publish {', '.join(missing)}, only {', '.join(offer)}; "
            f"add it to the {sender}'s --types"
        )
