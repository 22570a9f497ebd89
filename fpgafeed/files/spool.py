"""What has been unpacked, in one temporary file that has no name and so cannot be left behind."""

import tempfile
from dataclasses import dataclass, field
from typing import IO

_PAGE_BYTES = 64 << 10
_IN_MEMORY = 16 << 20


@dataclass(slots=True)
class Spooled:
    """Where the first `size` bytes of one file are."""

    pages: list[int] = field(default_factory=list)
    size: int = 0


class Spool:
    """Files grow side by side, a page at a time, and the pages of one that is freed are used again."""

    def __init__(self) -> None:
        self._file: IO[bytes] = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._free: list[int] = []
        self.size = 0

    def append(self, spooled: Spooled, data: bytes | memoryview) -> None:
        rest = memoryview(data)
        while rest:
            if not (used := spooled.size % _PAGE_BYTES):
                spooled.pages.append(self._free.pop() if self._free else self.size)
                self.size = max(self.size, spooled.pages[-1] + _PAGE_BYTES)
            self._file.seek(spooled.pages[-1] + used)
            written = self._file.write(rest[: _PAGE_BYTES - used])
            spooled.size += written
            rest = rest[written:]
        self._file.flush()

    def read(self, spooled: Spooled, offset: int, size: int) -> bytes:
        parts, end = [], min(offset + size, spooled.size)
        while offset < end:
            page, within = divmod(offset, _PAGE_BYTES)
            self._file.seek(spooled.pages[page] + within)
            parts.append(self._file.read(min(_PAGE_BYTES - within, end - offset)))
            offset += _PAGE_BYTES - within
        return b"".join(parts)

    def free(self, spooled: Spooled) -> None:
        self._free += reversed(spooled.pages)

    def close(self) -> None:
        try:
            self._file.close()
        except OSError:  # a full disk, which `append` has told of
            return
