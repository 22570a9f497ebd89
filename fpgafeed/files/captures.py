"""The bytes of one capture, decompressed, with errors and warnings that name the file."""

import os
import select
import sys
from collections.abc import Callable
from io import FileIO, RawIOBase
from typing import Any

from _fpgafeed.capture import MAGIC_BYTES, has_capture_magic
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.compression import CorruptError, decompressor_for
from fpgafeed.files.kinds import HEAD_BYTES, seems
from fpgafeed.files.storage import BLOCK_BYTES, Blocks, Pass
from fpgafeed.text import printable

STDIN = "-"


class NotCaptureError(FeedError):
    """The file is empty, or of another kind."""


class _Member(RawIOBase):
    """A capture in an archive, as a file."""

    def __init__(self, blocks: Blocks) -> None:
        self._pass = Pass(blocks)

    def readinto(self, buffer: Any) -> int:
        piece = self._pass.take(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    def close(self) -> None:
        self._pass.close()
        super().close()


def _open(path: str) -> RawIOBase:
    return FileIO(sys.stdin.fileno(), closefd=False) if path == STDIN else FileIO(path)


class CaptureStream:
    """What a `PcapReader` reads. Making one raises `NotCaptureError` for any other file.

    `blocks` are the content of a capture in an archive, which `path` then only names.
    """

    def __init__(
        self,
        path: str,
        *,
        warn_if_cut: bool = True,
        most_bytes: int | None = None,
        blocks: Blocks | None = None,
    ) -> None:
        self.name = "stdin" if path == STDIN else printable(path)
        self.bytes_read = 0
        self._warn_if_cut, self._most_bytes = warn_if_cut, most_bytes
        try:
            # Unbuffered, so that a read goes straight into the caller's buffer and takes what a pipe has.
            self._file = _Member(blocks) if blocks else _open(path)
        except OSError as error:
            raise self._unreadable(error) from None
        try:
            if self._file.isatty():
                raise FeedError(f"{self.name} is a terminal; pipe a capture in, or name a file")
            self.magic = _read_magic(self._read_file)
            self._decompressor = decompressor_for(self.magic, self._read_bytes)
            if self._decompressor:
                self.magic = _read_magic(self._read_content)
            if not has_capture_magic(self.magic):
                raise self._not_capture(path)
        except BaseException:
            self.close()
            raise
        self._unread = self.magic

    @property
    def closed(self) -> bool:
        return self._file.closed

    def close(self) -> None:
        self._file.close()
        self._decompressor = None

    def readinto(self, buffer: memoryview) -> int:
        """Read at least one byte unless at the end. The first buffer must have room for `magic`."""
        if not self._unread:
            return self._read_content(buffer)
        size = len(self._unread)
        buffer[:size], self._unread = self._unread, b""
        return size

    def skip(self, size: int) -> None:
        """Pass over so many bytes of the content."""
        if not self._decompressor and self._file.seekable():
            self.bytes_read = self._file.seek(size, os.SEEK_CUR)
            return
        buffer = memoryview(bytearray(BLOCK_BYTES))
        while size and (got := self._read_content(buffer[:size])):
            size -= got

    def finish(self, unused_bytes: int) -> None:
        """Close at the end of the stream, of which the last `unused_bytes` made no whole packet."""
        is_cut = unused_bytes or (self._decompressor and self._decompressor.is_inside_member)
        self.close()
        if is_cut and self._warn_if_cut:
            warn(f"{self.name} is cut short after {self.bytes_read} bytes; every whole packet was read")

    def damaged(self, cause: str) -> FeedError:
        return FeedError(f"{self.name} is damaged: {cause}; copy it again, or repair it with pcapfix")

    def _not_capture(self, path: str) -> NotCaptureError:
        rest = memoryview(bytearray(HEAD_BYTES))
        is_all = len(self.magic) < MAGIC_BYTES or not (
            isinstance(self._file, _Member) or os.path.isfile(path)
        )
        if what := seems(path, self.magic + rest[: 0 if is_all else self._read_content(rest)]):
            return NotCaptureError(f"{self.name} holds no datagrams: it is {printable(what)}")
        return NotCaptureError(f"{self.name} is not a pcap or pcapng capture: it starts with {self.magic!r}")

    def _unreadable(self, error: OSError) -> FeedError:
        return FeedError(f"cannot read {self.name}: {error.strerror or error}")

    def _read_content(self, buffer: memoryview) -> int:
        if not self._decompressor:
            return self._read_file(buffer)
        try:
            return self._decompressor.readinto(buffer)
        except CorruptError as error:
            raise FeedError(f"{self.name} is damaged: {error}; copy it again") from None

    def _read_file(self, buffer: memoryview) -> int:
        if self._most_bytes is not None:
            buffer = buffer[: max(self._most_bytes - self.bytes_read, 0)]
        try:
            while (size := self._file.readinto(buffer)) is None:  # a pipe that was left non-blocking
                select.select([self._file], [], [])
        except OSError as error:
            raise self._unreadable(error) from None
        self.bytes_read += size
        return size

    def _read_bytes(self, limit: int) -> bytes:
        buffer = memoryview(bytearray(limit))
        return bytes(buffer[: self._read_file(buffer)])


def is_capture(path: str | os.PathLike[str]) -> bool:
    """Whether `path` is a regular file that starts as a capture does. A pipe is left unread, and is not."""
    if not os.path.isfile(path):
        return False
    try:
        CaptureStream(os.path.abspath(path)).close()
    except FeedError:
        return False
    return True


def _read_magic(readinto: Callable[[memoryview], int]) -> bytes:
    magic = memoryview(bytearray(MAGIC_BYTES))
    size = 0
    while size < MAGIC_BYTES and (got := readinto(magic[size:])):
        size += got
    return bytes(magic[:size])
