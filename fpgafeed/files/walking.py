"""The one walk over the inputs: through folders, links and archives, to each file once."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

from fpgafeed.errors import FeedError
from fpgafeed.files.archives import members_of
from fpgafeed.files.kinds import HEAD_BYTES, is_split, packing_of
from fpgafeed.files.storage import Entry, Member, Storage, check_ratio, reading
from fpgafeed.text import printable

MAX_NESTING = 6  # a .tar.gz counts as two
MAX_MEMBERS = 1_000_000  # in one file, at all depths; a month of the whole market has under half as many

_KEPT_WHILE_LISTING = 2 << 30

Skips = Callable[[str], bool]


def _skips_none(name: str) -> bool:
    return False


def _is_hidden(name: str) -> bool:
    """A checkpoint is a zip too, of hundreds of entries that are no input."""
    is_stray = name == "__MACOSX" or name.endswith(".checkpoint")
    return is_stray or (name.startswith((".", "~$")) and name not in (".", ".."))


def is_new(path: str, seen: set[object]) -> bool:
    """Whether this file or folder is met for the first time, under any name. It is added to `seen`."""
    try:
        status = os.stat(path)
        identity: object = (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
    except OSError:
        identity = path
    is_first = identity not in seen
    seen.add(identity)
    return is_first


def files_under(
    paths: Iterable[str], skips: Skips = _skips_none, expected: Collection[str] = ()
) -> Iterator[str]:
    """Unopened, in order of name. An `expected` name is given even if it is no file, so reading says why."""
    seen: set[object] = set()

    def under(path: str) -> Iterator[str]:
        if not is_new(path, seen):
            return
        if os.path.isdir(path):
            with reading(path):
                names = sorted(name for name in os.listdir(path) if not _is_hidden(name))
            for name in names:
                if not skips(name):
                    yield from under(os.path.join(path, name))
        elif os.path.isfile(path) or os.path.basename(path) in expected:
            yield path

    for path in paths:
        yield from under(path)


def walk(
    storage: Storage, paths: Collection[str], skips: Skips = _skips_none, expected: Collection[str] = ()
) -> Iterator[Entry]:
    """As `files_under`, with each archive's members in its place. What `skips` names is never kept.

    In a folder, a file with an `expected` name is not opened to see whether it is packed.
    """
    named = set(paths)
    for path in files_under(paths, skips, expected):
        if storage.spooled_bytes > _KEPT_WHILE_LISTING:
            storage.close()
        if os.path.basename(path) in expected and path not in named:
            yield Entry(path)
        else:
            yield from _Unpacking(storage, skips).entries(Entry(path))


@dataclass
class _Unpacking:
    """One file, and how much of the limits it has used."""

    storage: Storage
    skips: Skips
    members: int = 0
    bytes: int = 0

    def entries(self, entry: Entry, depth: int = 0) -> Iterator[Entry]:
        if not (packing := self._packing(entry)):
            yield entry
            return
        if depth == MAX_NESTING:
            raise FeedError(
                f"{printable(entry.path)} nests archives over {MAX_NESTING} deep; unpack it first"
            )
        members: Iterable[Entry] = self._wanted(entry, packing)
        if packing != "tar":  # an index is judged whole, before anything is unpacked
            try:
                members = list(members)
            except FeedError:
                if not is_split(entry.name):
                    raise
                yield entry
                return
        for member in members:
            yield from self.entries(member, depth + 1)

    def _packing(self, entry: Entry) -> str | None:
        if entry.member and entry.member.packed.is_solid and entry.name.lower().endswith(".csv"):
            return None  # to look would be to unpack all that comes before it
        head = self.storage.head(entry, HEAD_BYTES)
        # A zip's index is at its end, whatever comes first.
        may_be_zip = entry.name.lower().endswith(".zip") and not head.startswith((b"PK", b"Rar!"))
        return packing_of(head) or ("zip" if may_be_zip else None)

    def _wanted(self, archive: Entry, packing: str) -> Iterator[Entry]:
        with reading(archive.name):
            for member in members_of(self.storage, archive, packing):
                self._count(member)
                inner = member.name[len(archive.path) :]
                if inner.endswith("/") or any(map(_is_hidden, inner.split("/"))) or self.skips(inner):
                    continue
                entry = Entry(archive.path, member)
                if member.packed.is_solid:
                    member.packed.wanted.append(entry)
                yield entry

    def _count(self, member: Member) -> None:
        self.members += 1
        self.bytes += member.size or 0
        check_ratio(member.archive.path, self.bytes)
        if self.members > MAX_MEMBERS:
            raise FeedError(f"{printable(member.archive.path)} has over {MAX_MEMBERS:,} members; split it")
