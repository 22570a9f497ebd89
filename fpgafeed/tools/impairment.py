"""Seeded loss, duplication and reordering, for testing what a handler makes of them."""

from dataclasses import dataclass

from _fpgafeed.base import DatagramReader
from _fpgafeed.replay import ImpairedReader
from fpgafeed.errors import FeedError
from fpgafeed.network.line import Feed


@dataclass(frozen=True)
class Impairment:
    """The probability of each mishap for each datagram. A seed gives the same ones on every machine.

    A reordered datagram is overtaken by one to three others, none of which is itself reordered.
    """

    loss: float = 0.0
    duplicate: float = 0.0
    reorder: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("loss", "duplicate", "reorder"):
            if not 0 <= (value := getattr(self, name)) <= 1:
                raise FeedError(f"{name} is {value}; give a probability from 0 to 1, such as 0.01 for 1%")
        if not 0 <= self.seed < 2**64:
            raise FeedError(f"seed is {self.seed}; give a whole number from 0 to 2^64 - 1")


def impaired(reader: DatagramReader, impairment: Impairment, lines: Feed | None = None) -> ImpairedReader:
    """With `lines`, a copy of each datagram goes to each line, and each line is impaired apart."""
    destinations = [(None, (int(line.address), line.port)) for line in lines or ()]
    return ImpairedReader(
        reader,
        impairment.loss,
        impairment.duplicate,
        impairment.reorder,
        impairment.seed,
        destinations or [(None, None)],
    )
