"""Streaming gzip and zstd that hand on all they can of a cut file or a slow pipe."""

import zlib
from collections.abc import Callable
from typing import Protocol

_READ_BYTES = 64 * 1024
# zstandard cannot cap the output of a call, so the input is capped: 1 KiB expands to 32 MiB at most.
# It also bounds what is lost just ahead of damage.
_STEP_BYTES = 1024


class CorruptError(Exception):
    """The compressed data is damaged."""


class _Member(Protocol):
    """What zlib's and zstandard's decompressors have in common."""

    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /) -> bytes: ...


class Decompressor:
    """Reads any number of gzip members or zstd frames, one after another."""

    def __init__(
        self, head: bytes, read: Callable[[int], bytes], start: Callable[[], _Member], error: type[Exception]
    ) -> None:
        self._read = read
        self._start = start
        self._error = error
        self._member: _Member | None = None
        self._input = head
        self._position = 0
        self._output = memoryview(b"")
        self._damage: str | None = None

    @property
    def is_inside_member(self) -> bool:
        return self._member is not None

    def readinto(self, buffer: memoryview) -> int:
        """Waits for input only while there is nothing to return."""
        filled = 0
        while filled < len(buffer):
            if self._output:
                size = min(len(self._output), len(buffer) - filled)
                buffer[filled : filled + size] = self._output[:size]
                self._output = self._output[size:]
                filled += size
            elif self._position < len(self._input) and not self._damage:
                self._step()
            elif filled:
                break
            elif self._damage:
                raise CorruptError(self._damage)
            else:
                self._input, self._position = self._read(_READ_BYTES), 0
                if not self._input:
                    break
        return filled

    def read(self, size: int) -> bytes:
        buffer = memoryview(bytearray(size))
        return bytes(buffer[: self.readinto(buffer)])

    def _step(self) -> None:
        piece = self._input[self._position : self._position + _STEP_BYTES]
        self._position += len(piece)
        if self._member is None:
            piece = piece.lstrip(b"\0")  # padding, as tape and some archivers add
            if not piece:
                return
            self._member = self._start()
        try:
            self._output = memoryview(self._member.decompress(piece))
        except self._error as error:
            self._damage = str(error)
            return
        if self._member.eof:
            self._position -= len(self._member.unused_data)
            self._member = None


def decompressor_for(head: bytes, read: Callable[[int], bytes]) -> Decompressor | None:
    """The decompressor for a file that starts with `head` and goes on with `read`, if it needs one."""
    if head.startswith(b"\x1f\x8b"):
        return Decompressor(head, read, lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error)
    is_skippable_frame = head[1:4] == b"\x2a\x4d\x18" and head[0] >> 4 == 5  # pzstd starts with one
    if head.startswith(b"\x28\xb5\x2f\xfd") or is_skippable_frame:
        import zstandard

        return Decompressor(head, read, zstandard.ZstdDecompressor().decompressobj, zstandard.ZstdError)
    return None
