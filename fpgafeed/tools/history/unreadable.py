"""Input that could not be read, and how a run reports it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.text import counted


@dataclass(frozen=True)
class Fault:
    date: int  # 0 if unknown
    paths: list[str]
    error: str


def fault_rows(faults: Iterable[Fault]) -> list[dict[str, Any]]:
    """Each once, though every part of a day may meet it."""
    distinct = sorted({(fault.date, fault.error) for fault in faults})
    return [{"date": date_text(date) if date else None, "error": error} for date, error in distinct]


def failure(rows: list[dict[str, Any]]) -> FeedError | None:
    """What ends a run that has done all the rest."""
    if not rows:
        return None
    return FeedError(
        f"{counted(len(rows), 'fault')} above left work undone; put that right, and run this again"
    )


def date_text(date: int) -> str:
    return f"{date // 10_000}-{date // 100 % 100:02}-{date % 100:02}"
