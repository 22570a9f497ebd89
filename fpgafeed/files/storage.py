"""Reading any part of any of thousands of files, with only a few open at once."""

import codecs
import lzma
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

from fpgafeed.errors import FeedError
from fpgafeed.text import printable

MAX_UNPACKED_BYTES = 4 << 30  # for one file; the busiest symbol's day is under a tenth of it

_OPEN_ARCHIVES = 4
_SPOOL_IN_MEMORY = 16 << 20
_UTF8_NAME = 0x800
_DAMAGE = (OSError, EOFError, RuntimeError, UnicodeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True, slots=True)
class Entry:
    """A file, or the member of a zip."""

    path: str
    member: zipfile.ZipInfo | None = None

    @property
    def name(self) -> str:
        if self.member is None:
            return self.path
        name = self.member.filename
        if not self.member.flag_bits & _UTF8_NAME:
            # zipfile took the bytes for code page 437, unless an extra field gave it the real name.
            try:
                name = decode(name.encode("cp437"))
            except UnicodeEncodeError:
                name = self.member.filename
        return self.path + "/" + name.replace("\\", "/")


def decode(text: bytes) -> str:
    """UTF-8 if it is that, and otherwise GBK."""
    try:
        return text.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        return text.decode("gb18030", "replace")


def is_utf16(head: bytes) -> bool:
    """By its byte order mark."""
    return head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn the errors of a damaged file or zip into a `FeedError` that names it."""
    try:
        yield
    except _DAMAGE as error:
        cause = printable(str(getattr(error, "strerror", None) or error)[:200])
        raise FeedError(f"cannot read {printable(name)}: {cause}") from None


class Storage:
    """Plain files are opened for each read. Zipped and UTF-16 ones are unpacked into one temporary file."""

    def __init__(self) -> None:
        self._archives: dict[str, zipfile.ZipFile] = {}
        self._spool: IO[bytes] | None = None

    def members(self, path: str) -> list[Entry]:
        with reading(path):
            return [Entry(path, info) for info in self._archive(path).infolist() if not info.is_dir()]

    def head(self, entry: Entry, size: int) -> bytes:
        with reading(entry.name), self._open(entry) as file:
            return file.read(size)

    @contextmanager
    def stream(self, entry: Entry) -> Iterator[Callable[[int], bytes]]:
        """Reads from start to end, with nothing unpacked ahead."""

        def read(size: int) -> bytes:
            with reading(entry.name):
                return file.read(size)

        with reading(entry.name):
            file = self._open(entry)
        with file:
            yield read

    def size(self, entry: Entry) -> int:
        with reading(entry.name):
            return entry.member.file_size if entry.member else os.path.getsize(entry.path)

    def unpack(self, entry: Entry, from_utf16: bool) -> tuple[int, int]:
        """Where the content starts and ends, for `read_unpacked`."""
        if self.size(entry) > MAX_UNPACKED_BYTES:
            raise FeedError(f"{printable(entry.name)} unpacks to over {MAX_UNPACKED_BYTES >> 30} GiB")
        if self._spool is None:
            self._spool = tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY)  # noqa: SIM115
        start = self._spool.seek(0, os.SEEK_END)
        decoder = codecs.getincrementaldecoder("utf-16")()
        with reading(entry.name), self._open(entry) as file:
            while block := file.read(1 << 20):
                try:
                    self._spool.write(decoder.decode(block).encode() if from_utf16 else block)
                    self._spool.flush()
                except OSError as error:
                    raise FeedError(
                        f"cannot unpack {printable(entry.name)} into {tempfile.gettempdir()}: "
                        f"{error.strerror}; point TMPDIR at a larger disk, or name fewer symbols"
                    ) from None
        return start, self._spool.tell()

    def read_unpacked(self, offset: int, size: int) -> bytes:
        assert self._spool is not None
        self._spool.seek(offset)
        return self._spool.read(size)

    def close(self) -> None:
        """Forget what was unpacked. The storage can be used again."""
        while self._archives:
            self._archives.popitem()[1].close()
        if self._spool is not None:
            self._spool.close()
            self._spool = None

    def _open(self, entry: Entry) -> IO[bytes]:
        if entry.member is None:
            return open(entry.path, "rb", buffering=0)
        return self._archive(entry.path).open(entry.member)

    def _archive(self, path: str) -> zipfile.ZipFile:
        if path not in self._archives:
            if len(self._archives) == _OPEN_ARCHIVES:
                self._archives.pop(next(iter(self._archives))).close()
            self._archives[path] = zipfile.ZipFile(path)
        return self._archives[path]
