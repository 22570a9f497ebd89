from typing import Any

import numpy.typing as npt

from _fpgafeed.base import Histogram
from _fpgafeed.deliver import Link
from _fpgafeed.pipeline import Pipeline
from fpgafeed.records.layout import Records

BOUNDS_NS: tuple[int, ...]
MAX_NAMES: int
PHASES: tuple[str, ...]

class Ledger:
    symbol: bytes
    midnight_ns: int
    first_ts_recv: int
    last_ts_event: int
    ticks: int
    orders: int
    unchecked: int
    has_sequence: bool
    compared: list[int]
    matched: list[int]
    rebuilt_price: list[int]
    rebuilt_qty: list[int]
    real_price: list[int]
    real_qty: list[int]
    mismatch: tuple[str, bytes, bytes] | None
    trades_compared: int
    trades_matched: int
    stray_trade: tuple[bytes, bytes] | None

class Matcher:
    days: dict[int, dict[bytes, Ledger]]
    last_ts_recv: int
    start_ns: int
    end_ns: int
    def __init__(self, budget: int = ...) -> None: ...
    def add_ticks(self, records: Records) -> None: ...
    def add_books(self, records: Records) -> None: ...
    def add_auctions(self, records: Records) -> None: ...
    def add_snapshots(self, records: Records) -> None: ...
    def settle(self, midnight_ns: int) -> list[Ledger]: ...

def record_all(histogram: Histogram, values: npt.ArrayLike) -> None: ...

class Peak:
    def __init__(self, width_ns: int) -> None: ...
    @property
    def count(self) -> int: ...
    @property
    def start_ns(self) -> int: ...
    def add(self, times: npt.ArrayLike) -> None: ...

class NameCounts:
    @property
    def overflow(self) -> int: ...
    def add(self, column: npt.NDArray[Any]) -> None: ...
    def counts(self) -> dict[bytes, int]: ...

class Stopwatch(Link):
    def delays(self) -> dict[str, dict[str, Any]]: ...

def held_messages(pipeline: Pipeline) -> dict[str, int]: ...
def channels_in_doubt(pipeline: Pipeline) -> list[dict[str, Any]]: ...
def last_tick_ns(pipeline: Pipeline) -> int: ...
def count_doubts(pipeline: Pipeline) -> dict[str, int]: ...
def count_books(pipeline: Pipeline) -> dict[str, int] | None: ...
