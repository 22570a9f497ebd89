"""Our data set format: TYPE/date=YYYYMMDD/part-NNN.parquet, and a receipt for each finished day.

Readers pass over `_fpgafeed`, which lies outside every table and holds no file named as Parquet.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from fpgafeed.catalog.types import is_type
from fpgafeed.errors import FeedError
from fpgafeed.text import printable

VERSION = 1
BOOKKEEPING = "_fpgafeed"
MARKER = Path(BOOKKEEPING, "dataset.json")
RECEIPTS = Path(BOOKKEEPING, "days")
# A day's rows of one type were read in the order of this column, and on a tie, of their parts.
ORDER = "_order"

_DAY = re.compile(r"[0-9]{8}")
_DAMAGE = (OSError, KeyError, TypeError, ValueError, RecursionError)


@dataclass(frozen=True)
class Table:
    """One type's file in a part. The times are the least and the greatest `ts_recv`."""

    type: str
    rows: int
    bytes: int
    first_ts_ns: int | None
    last_ts_ns: int | None

    def __post_init__(self) -> None:
        numbers = (self.rows, self.bytes, *((self.first_ts_ns, self.last_ts_ns) if self.rows else ()))
        if not is_type(self.type) or not all(isinstance(number, int) for number in numbers):
            raise ValueError("not a table")


@dataclass(frozen=True)
class Written:
    """A part. `digest` stands for its input and options, and `missing` sums its gaps by layer."""

    digest: str
    tables: list[Table]
    missing: dict[str, int]


@dataclass(frozen=True)
class Receipt:
    """Written after the day's files, and removed before them."""

    parts: list[Written]
    inputs: list[str]
    left_out: list[str]  # the inputs that could not be read in full

    @classmethod
    def of(cls, fields: dict[str, Any]) -> Self:
        parts = [
            Written(part["digest"], [Table(**table) for table in part["tables"]], dict(part["missing"]))
            for part in fields["parts"]
        ]
        return cls(parts, list(map(str, fields["inputs"])), list(map(str, fields["left_out"])))

    def files(self, root: Path, date: int) -> dict[Path, Table]:
        return {
            part_path(root, table.type, date, number): table
            for number, part in enumerate(self.parts)
            for table in part.tables
        }


def part_path(root: Path, type_name: str, date: int, number: int) -> Path:
    """Where one part of a type's day is kept."""
    # No type has a field named date, and pyarrow, polars and DuckDB all take these digits as an integer.
    return root / type_name / f"date={date}" / f"part-{number:03}.parquet"


def receipt_path(root: Path, date: int) -> Path:
    """The file whose presence says that the day was finished."""
    return root / RECEIPTS / f"{date}.json"


def is_dataset(root: Path) -> bool:
    """Whether the folder has our marker."""
    try:
        return (root / MARKER).is_file()
    except OSError:
        return False


def check_version(root: Path) -> None:
    """Raise unless this release reads the data set."""
    try:
        version = int(json.loads((root / MARKER).read_bytes())["version"])
    except (*_DAMAGE, OverflowError):
        raise FeedError(f"cannot read {printable(str(root / MARKER))}; copy it again") from None
    if version != VERSION:
        raise FeedError(
            f"{printable(str(root))} has data set version {version}, and this release reads version "
            f"{VERSION}; upgrade fpgafeed"
        )


def dates_in(root: Path) -> list[int]:
    """Of every day that has a receipt or a file, oldest first."""
    names = {path.stem for path in (root / RECEIPTS).glob("*.json")}
    names |= {path.name.removeprefix("date=") for path in root.glob("*/date=*") if any(path.glob("*"))}
    return sorted(map(int, filter(_DAY.fullmatch, names)))


def read_receipt(root: Path, date: int) -> Receipt | None:
    """None unless the day was finished."""
    try:
        return Receipt.of(json.loads(receipt_path(root, date).read_bytes()))
    except _DAMAGE:
        return None
