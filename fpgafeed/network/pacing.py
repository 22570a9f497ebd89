"""How fast a replay is to go, and what it sent."""

import math
from dataclasses import dataclass

from fpgafeed.errors import FeedError

TOP_SPEED = math.inf


@dataclass(frozen=True)
class Pace:
    """The recorded timing times `speed`, with no wait over `max_idle` seconds; or `rate` a second."""

    speed: float = 1.0
    rate: float | None = None
    max_idle: float | None = None

    def __post_init__(self) -> None:
        if not self.speed > 0:
            raise FeedError(f"--speed is {self.speed:g}; give a multiple above 0, such as 10, or max")
        if self.rate is not None and not 0 < self.rate < math.inf:
            raise FeedError(f"--rate is {self.rate:g}; give datagrams a second, above 0")
        if self.max_idle is not None and not self.max_idle >= 0:
            raise FeedError(f"--max-idle-s is {self.max_idle:g}; give seconds, 0 or more")
        if self.rate is not None and (self.speed != 1 or self.max_idle is not None):
            raise FeedError("--rate replaces the recorded timing, so leave out --speed and --max-idle-s")


@dataclass(frozen=True)
class ReplayReport:
    """What a replay sent. `datagrams` and `bytes` are what the kernel accepted, over all lines.

    `seconds` runs from the first deadline to the last send. `lateness_ns` has percentiles of the time from a
    deadline until its send call returned, or is None at top speed. After an interruption, the skipped
    datagrams include those that were read ahead.
    """

    datagrams: int
    bytes: int
    seconds: float
    rate: float
    lateness_ns: dict[str, int] | None
    dropped: int
    duplicated: int
    reordered: int
    skipped_not_gmd: int
    skipped_unmapped: int
    full_buffer_waits: int
    interrupted: bool
