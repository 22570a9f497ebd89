from collections.abc import Callable, Iterable
from typing import Protocol

from _fpgafeed.base import DatagramReader
from _fpgafeed.pipeline import Pipeline

SKIP_REASONS: tuple[str, ...]

class Dissector:
    @property
    def packets(self) -> int: ...
    @property
    def skipped(self) -> dict[str, int]: ...
    def finish(self) -> None: ...

FILE_HEADER: bytes

def write_records(reader: DatagramReader, write: Callable[[memoryview], object]) -> int: ...

MAGIC_BYTES: int

class _Stream(Protocol):
    magic: bytes
    def readinto(self, buffer: memoryview) -> int: ...
    def finish(self, unused_bytes: int) -> None: ...
    def damaged(self, cause: str) -> Exception: ...

def has_capture_magic(head: bytes) -> bool: ...

class PcapReader(DatagramReader):
    section: bytes
    def __init__(
        self, stream: _Stream, dissector: Dissector, missing_time: int, labels: dict[bytes, int] | None = None
    ) -> None: ...
    def first_time(self) -> int | None: ...

class LabelRouter(DatagramReader):
    def __init__(self, reader: DatagramReader) -> None: ...

class MergedReader(DatagramReader):
    _outside_range: int
    _untimed: int
    def __init__(self, first_times: list[int], has_range: bool, missing_time: int) -> None: ...
    def _stop(self) -> None: ...

def read_tuples(reader: DatagramReader) -> list[tuple[int, int, int, int, int, bytes]]: ...

class ChainedReader(DatagramReader):
    def __init__(self, readers: Iterable[DatagramReader]) -> None: ...
    def follow(self, readers: Iterable[DatagramReader]) -> None: ...

class LineFilter(DatagramReader):
    def __init__(
        self, reader: DatagramReader, lines: list[tuple[int, int, int]], on_progress: Callable[[], object]
    ) -> None: ...

class Scanner:
    unrelated: int
    def __init__(
        self,
        reader: DatagramReader,
        pipeline: Pipeline,
        discover: Callable[[int, int], None] | None = None,
        expected: Iterable[tuple[int, int]] = (),
    ) -> None: ...
    def add_route(self, address: int, port: int, source: int, line_id: int) -> None: ...
    def step(self, wanted: int, may_block: bool = True) -> int: ...
