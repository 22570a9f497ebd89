"""Input that could not be read, and how a run reports it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Unreadable:
    """Files that were left out, and why. With no paths, a whole task failed."""

    date: int  # 0 if unknown
    paths: list[str]
    error: str


def unreadable_rows(unreadable: Iterable[Unreadable]) -> list[dict[str, Any]]:
    """Each once, though every part of a day may meet it."""
    distinct = sorted({(item.date, item.error) for item in unreadable})
    return [{"date": date_text(date) if date else None, "error": error} for date, error in distinct]


def date_text(date: int) -> str:
    """YYYYMMDD as YYYY-MM-DD."""
    return f"{date // 10_000}-{date // 100 % 100:02}-{date % 100:02}"
