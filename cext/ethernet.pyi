from collections.abc import Callable

from _fpgafeed.base import DatagramReader

FILE_HEADER: bytes

def write_records(reader: DatagramReader, write: Callable[[memoryview], object]) -> int: ...
