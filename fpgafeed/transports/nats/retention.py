"""How much a stream keeps, and on how many servers."""

from dataclasses import dataclass

from fpgafeed.errors import FeedError

DEFAULT_HOURS = 168
LONGEST_HOURS = 100 * 365 * 24
LARGEST_MIB = 2**40
MOST_REPLICAS = 5


@dataclass(frozen=True)
class Retention:
    """None leaves a stream as it is, and 0 lifts a limit."""

    hours: float | None = None
    mib: int | None = None
    replicas: int | None = None

    def __post_init__(self) -> None:
        if self.hours and not 1 / 3600 <= self.hours <= LONGEST_HOURS:
            raise FeedError(f"--retain-hours is {self.hours:g}; give 0, or from a second to 100 years")
        if self.mib and not 1 <= self.mib <= LARGEST_MIB:
            raise FeedError(f"--retain-mib is {self.mib}; give a whole number from 0 to {LARGEST_MIB}")
        if self.replicas is not None and not 1 <= self.replicas <= MOST_REPLICAS:
            raise FeedError(f"--replicas is {self.replicas}; give a whole number from 1 to {MOST_REPLICAS}")
