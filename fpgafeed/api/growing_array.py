"""Joining batches of unknown number into one array."""

import mmap
from contextlib import suppress

import numpy as np

from fpgafeed.records.layout import Records

_FIRST_BYTES = 8 << 20


class GrowingArray:
    """Grows by remapping, so a record is copied once and each batch's memory can be used again."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, _FIRST_BYTES, flags=mmap.MAP_PRIVATE)
        with suppress(OSError):  # faulting small pages in takes several times as long as the copy
            self._memory.madvise(mmap.MADV_HUGEPAGE)

    def add(self, records: Records) -> None:
        size = len(self._memory)
        while size < self._memory.tell() + records.nbytes:
            size += min(size, 32 * _FIRST_BYTES)
        if size > len(self._memory):
            self._memory.resize(size)
        self._memory.write(records.view(np.uint8).data)

    def finish(self, dtype: np.dtype[np.void]) -> Records:
        size = self._memory.tell()
        if size < _FIRST_BYTES // 8:  # a process may hold only so many mappings
            return np.frombuffer(bytearray(memoryview(self._memory)[:size]), dtype)
        self._memory.resize(size)
        return np.frombuffer(self._memory, dtype)
