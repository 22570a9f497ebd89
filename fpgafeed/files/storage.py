"""Reading any part of any of thousands of files, packed or not, with only a few open at once."""

import codecs
import io
import lzma
import os
import tempfile
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import IO, cast

from fpgafeed.errors import FeedError
from fpgafeed.files.compression import CorruptError
from fpgafeed.files.spool import Spool, Spooled
from fpgafeed.text import printable

MAX_UNPACKED_BYTES = 4 << 30  # for a file that is read whole; the busiest symbol's day is under a tenth of it
MAX_RATIO = 200  # market data packs to no less than about a thirtieth
ANY_RATIO_BYTES = 256 << 20
BLOCK_BYTES = 1 << 20

_OPEN_ARCHIVES = 4
_DAMAGE = (
    *(OSError, EOFError, RuntimeError, UnicodeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, CorruptError),
)

Blocks = Generator[bytes, None, None]


@dataclass(frozen=True, slots=True)
class Entry:
    """A file, or a member at any depth of the archive at `path`."""

    path: str
    member: "Member | None" = None

    @property
    def name(self) -> str:
        return self.member.name if self.member else self.path


@dataclass(eq=False, slots=True)
class Packed:
    """Bytes that can be unpacked only from their start. Those of a solid archive hold many members."""

    unpack: Callable[["Storage"], Blocks]
    is_solid: bool = False
    wanted: list[Entry] = field(default_factory=list)  # by offset; they are kept as they go by


@dataclass(frozen=True, eq=False, slots=True)
class Member:
    """Where in its archive a file is."""

    archive: Entry
    name: str  # with the archive's before it; only ever shown and matched, never opened
    size: int | None  # gzip and its like do not tell
    packed: Packed
    offset: int = 0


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
    """Turn the errors of a damaged file or archive into a `FeedError` that names it."""
    try:
        yield
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None)
        cause = cause or f"it is damaged or cut short ({str(error)[:200]}); copy it again"
        raise FeedError(f"cannot read {printable(name)}: {printable(cause)}") from None


def check_ratio(path: str, unpacked: int) -> None:
    """Refuse a file that unpacks to far more than market data does."""
    if unpacked > ANY_RATIO_BYTES and unpacked > ANY_RATIO_BYTES + MAX_RATIO * os.path.getsize(path):
        raise FeedError(
            f"{printable(path)} unpacks to over {MAX_RATIO} times its size; if you trust it, unpack it first"
        )


class Pass:
    """One reading of some blocks, in pieces of any size."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks, self._rest = blocks, memoryview(b"")
        self.position = 0
        self.members_passed = 0

    def take(self, most: int) -> memoryview:
        """Empty only at the end."""
        self._rest = self._rest or memoryview(next(filter(None, self._blocks), b""))
        piece, self._rest = self._rest[:most], self._rest[most:]
        self.position += len(piece)
        return piece

    def read(self, size: int) -> bytes:
        pieces, end = [], self.position + size
        while self.position < end and (piece := self.take(end - self.position)):
            pieces.append(piece)
        return b"".join(pieces)

    def close(self) -> None:
        self._blocks.close()


class View(io.IOBase):
    """An entry as the seekable file that the readers of archives take."""

    def __init__(self, read_at: Callable[[int, int], bytes], size: int) -> None:
        self._read_at, self._size, self._position = read_at, size, 0
        self.last_read = b""

    def read(self, size: int = -1) -> bytes:
        left = max(self._size - self._position, 0)
        self.last_read = self._read_at(self._position, left if size < 0 else min(size, left))
        self._position += len(self.last_read)
        return self.last_read

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (position := offset + (0, self._position, self._size)[whence]) < 0:
            raise OSError("it points before its own start")
        self._position = position
        return position

    def tell(self) -> int:
        return self._position

    def seekable(self) -> bool:
        return True


class Storage:
    """Plain files are opened for each read. A member is spooled if it is read in parts, or is solid."""

    def __init__(self) -> None:
        self._zips: dict[Entry, zipfile.ZipFile] = {}
        self._passes: dict[Packed, Pass] = {}
        self._spool: Spool | None = None
        self._spooled: dict[tuple[Entry, bool], Spooled] = {}  # by entry, and whether it was UTF-16
        self._begun: dict[Entry, Spooled] = defaultdict(Spooled)  # solid members, as far as they were read
        self._bytes_of: Counter[str] = Counter()

    @property
    def spooled_bytes(self) -> int:
        return self._spool.size if self._spool else 0

    def head(self, entry: Entry, size: int) -> bytes:
        if entry.member is None or entry.member.packed.is_solid:
            return self.read_at(entry, 0, size)
        with self.stream(entry) as read:
            return read(size)

    @contextmanager
    def stream(self, entry: Entry) -> Iterator[Callable[[int], bytes]]:
        """Reads from start to end."""
        with closing(Pass(self.blocks(entry))) as through:
            yield through.read

    def blocks(self, entry: Entry) -> Blocks:
        """The content, from start to end."""
        with reading(entry.name):
            if entry.member is None:
                with open(entry.path, "rb", buffering=0) as file:
                    yield from blocks_of(file.read)
            elif entry.member.packed.is_solid:
                yield from blocks_of(self.view(entry).read)
            else:
                size = 0
                with closing(entry.member.packed.unpack(self)) as blocks:
                    for block in blocks:
                        check_ratio(entry.path, size := size + len(block))
                        yield block

    def size(self, entry: Entry) -> int:
        """Unpacked, or as packed where only unpacking would tell."""
        if entry.member:
            return self.size(entry.member.archive) if entry.member.size is None else entry.member.size
        with reading(entry.name):
            return os.path.getsize(entry.path)

    def read_at(self, entry: Entry, offset: int, size: int, from_utf16: bool = False) -> bytes:
        """Fewer bytes only at the end. With `from_utf16`, both numbers count the text as UTF-8."""
        if from_utf16 or (entry.member and not entry.member.packed.is_solid):
            spooled = self._whole(entry, from_utf16)
        elif entry.member:
            spooled = self._solid_member(entry, entry.member, offset + size)
        else:
            try:
                descriptor = os.open(entry.path, os.O_RDONLY)
                try:
                    return os.pread(
                        descriptor, size if size <= BLOCK_BYTES else min(size, self.size(entry)), offset
                    )
                finally:
                    os.close(descriptor)
            except OSError:
                with reading(entry.path):
                    raise
        return self._spool.read(spooled, offset, size) if self._spool else b""

    def view(self, entry: Entry) -> IO[bytes]:
        is_unknown = entry.member and entry.member.size is None
        size = self._whole(entry, False).size if is_unknown else self.size(entry)
        return cast(IO[bytes], View(lambda offset, size: self.read_at(entry, offset, size), size))

    def zip(self, entry: Entry) -> zipfile.ZipFile:
        if entry not in self._zips:
            if len(self._zips) >= _OPEN_ARCHIVES:
                self._zips.pop(next(iter(self._zips))).close()
            self._zips[entry] = zipfile.ZipFile(self.view(entry) if entry.member else entry.path)
        return self._zips[entry]

    def read_solid(self, packed: Packed, offset: int, size: int) -> bytes:
        """What lies between members, such as tar's headers."""
        through = self._pass_before(packed, offset)
        self._advance(packed, through, offset)
        return through.read(size)

    def forget(self, entries: Iterable[Entry]) -> None:
        """Give up the room of these, and of the inner archives that they came from."""
        for entry in entries:
            found = [self._spooled.pop((entry, from_utf16), None) for from_utf16 in (False, True)]
            for spooled in (*found, self._begun.pop(entry, None)):
                if spooled and self._spool:
                    self._spool.free(spooled)
                    self._bytes_of[entry.path] -= spooled.size
            if entry.member:
                self.forget([entry.member.archive])

    def close(self) -> None:
        """Forget all that was unpacked. The storage and its entries can be used again."""
        for opened in (*self._passes.values(), *self._zips.values(), self._spool):
            if opened:
                opened.close()
        for known in (self._passes, self._zips, self._spooled, self._begun, self._bytes_of):
            known.clear()
        self._spool = None

    def _whole(self, entry: Entry, from_utf16: bool) -> Spooled:
        if (spooled := self._spooled.get((entry, from_utf16))) is None:
            spooled, decoder = Spooled(), codecs.getincrementaldecoder("utf-16")()
            with reading(entry.name), closing(self.blocks(entry)) as blocks:
                size = self.size(entry)
                for block in blocks:
                    if max(size, spooled.size) > MAX_UNPACKED_BYTES:
                        raise FeedError(
                            f"{printable(entry.name)} unpacks to over {MAX_UNPACKED_BYTES >> 30} GiB; "
                            "unpack it first"
                        )
                    self._keep(entry, spooled, decoder.decode(block).encode() if from_utf16 else block)
            self._spooled[entry, from_utf16] = spooled
        return spooled

    def _solid_member(self, entry: Entry, member: Member, end: int) -> Spooled:
        spooled, end = self._begun[entry], min(end, member.size or 0)
        if spooled.size < end:
            with reading(entry.name):
                through = self._pass_before(member.packed, member.offset + spooled.size)
                self._advance(member.packed, through, member.offset + end)
                if spooled.size < end:
                    raise EOFError("it ends early")
        return spooled

    def _pass_before(self, packed: Packed, offset: int) -> Pass:
        through = self._passes.pop(packed, None)
        if through is None or through.position > offset:
            if len(self._passes) >= _OPEN_ARCHIVES:
                self._retire(next(iter(self._passes)))
            through = Pass(packed.unpack(self))
        self._passes[packed] = through
        return through

    def _retire(self, packed: Packed) -> None:
        """A member that is well begun is finished first, since the way back to it is from the start."""
        with closing(self._passes.pop(packed)) as through:
            for entry in packed.wanted[through.members_passed :][:1]:
                if through.position > BLOCK_BYTES or through.members_passed:
                    assert entry.member
                    self._advance(packed, through, entry.member.offset + self.size(entry))

    def _advance(self, packed: Packed, through: Pass, end: int) -> None:
        while (start := through.position) < end and (piece := through.take(end - start)):
            while through.members_passed < len(packed.wanted):
                entry = packed.wanted[through.members_passed]
                assert entry.member and entry.member.size is not None
                spooled, first = self._begun[entry], entry.member.offset - start
                if first + spooled.size >= 0:
                    self._keep(entry, spooled, piece[first + spooled.size : first + entry.member.size])
                if first + entry.member.size > len(piece):
                    break
                through.members_passed += 1

    def _keep(self, entry: Entry, spooled: Spooled, data: bytes | memoryview) -> None:
        self._bytes_of[entry.path] += len(data)
        check_ratio(entry.path, self._bytes_of[entry.path])
        try:
            self._spool = self._spool or Spool()
            self._spool.append(spooled, data)
        except OSError as error:
            raise FeedError(
                f"cannot unpack {printable(entry.name)} into {tempfile.gettempdir()}: "
                f"{error.strerror}; point TMPDIR at a larger disk, or name fewer symbols"
            ) from None


def blocks_of(read: Callable[[int], bytes]) -> Blocks:
    """They start small, since most readers want only a head."""
    size = 4096
    while block := read(size):
        yield block
        size = min(4 * size, BLOCK_BYTES)
