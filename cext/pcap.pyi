from typing import Protocol

from _fpgafeed.base import DatagramReader
from _fpgafeed.dissect import Dissector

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
