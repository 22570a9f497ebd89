"""How a caller asks for the work to be spread."""

from dataclasses import dataclass

MAX_PARTS = 64


@dataclass(frozen=True)
class Spread:
    """A count of local workers or a scheduler's address, and the parts of a day if the caller chose."""

    workers: int | None
    scheduler: str | None
    parts: int | None
