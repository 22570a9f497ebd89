"""Finding the captures that the caller named, and putting them in time order."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field

from _fpgafeed.capture import Dissector, PcapReader
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.captures import STDIN, CaptureStream, NotCaptureError, is_capture
from fpgafeed.files.compression import CorruptError, decompressor_for
from fpgafeed.files.kinds import HEAD_BYTES, described, packing_of
from fpgafeed.files.storage import Entry, Storage, reading
from fpgafeed.files.walking import files_under, is_new, walk
from fpgafeed.formats.capture.manifest import Manifest, read_manifest
from fpgafeed.market.timerange import EARLIEST_NS
from fpgafeed.text import printable

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

CHECKPOINTS = "checkpoints"  # the folder of those within a recording's
_MAX_NAMED_IN_WARNING = 5


@dataclass(frozen=True)
class CaptureFile:
    """What its first packet and header tell of a capture."""

    path: str
    size: int | None  # None for a pipe
    first_ts_ns: int  # EARLIEST_NS where unknown
    manifest: Manifest | None = None  # of a recording
    member: Entry | None = field(default=None, compare=False)  # if it is in an archive


@dataclass(frozen=True)
class Position:
    """A place between two datagrams of a recording."""

    run: str
    part: int
    offset: int  # bytes into that file, as it was written

    def is_in(self, file: CaptureFile) -> bool:
        return bool(file.manifest and (file.manifest.run, file.manifest.part) == (self.run, self.part))


def path_names(paths: Paths) -> list[str]:
    """One path or several, as a list of text."""
    return [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]


def find_captures(paths: Paths, storage: Storage | None = None) -> list[CaptureFile]:
    """The files named and those in the folders and archives named, each once, by first time.

    The `path` of one that is found in an archive names it here too. A reader passes its `storage`.
    """
    names = path_names(paths)
    if not names:
        raise FeedError("no capture was named; give a file, a folder, or - for stdin")
    if names.count(STDIN) > 1:
        raise FeedError("stdin is named twice; it can be read only once")
    with closing(Storage()) as own:
        finder = _Finder(storage or own)
        return sorted(
            (file for name in names for file in finder.find(name)), key=lambda file: file.first_ts_ns
        )


def chain_runs(files: list[CaptureFile]) -> list[list[CaptureFile]]:
    """The files of each recorded run in the order written, and every other file alone, by first time."""
    chains: dict[str | int, list[CaptureFile]] = {}
    for position, file in enumerate(files):
        chains.setdefault(file.manifest.run if file.manifest else position, []).append(file)
    for chain in chains.values():
        chain[:] = _each_part_once(chain)
    return sorted(chains.values(), key=lambda chain: chain[0].first_ts_ns)


def _each_part_once(chain: list[CaptureFile]) -> list[CaptureFile]:
    """In the order written. Of a part's copies the largest is read, as one may have been made early."""
    parts: dict[int, CaptureFile] = {}
    copies = []
    for file in sorted(chain, key=lambda file: -(file.size or 0)):
        if (kept := parts.setdefault(file.manifest.part if file.manifest else 0, file)) is not file:
            copies.append(f"{printable(kept.path)} and {printable(file.path)}")
    if copies:
        warn(f"{copies[0]} are the same part of a recording; the first is read")
    return [parts[part] for part in sorted(parts)]


class _Finder:
    """A folder is searched below its top only if no capture is there."""

    def __init__(self, storage: Storage) -> None:
        self._storage, self._dissector = storage, Dissector()
        self._seen: set[object] = set()
        self._members: dict[str, Entry] = {}

    def find(self, name: str) -> list[CaptureFile]:
        if name != STDIN and not is_new(name, self._seen):
            return []
        if name != STDIN and os.path.isdir(name):
            return self._in_folder(name)
        if name == STDIN or (os.path.exists(name) and not os.path.isfile(name)):
            return [CaptureFile(name, None, EARLIEST_NS)]
        if not os.path.exists(name):
            return [self._probe(self._member_named(name))]
        entries = list(self._entries(name))
        return [self._probe(entries[0])] if len(entries) == 1 else self._among(name, entries, [])

    def _member_named(self, name: str) -> Entry:
        archive = name
        while name not in self._members and archive != (archive := os.path.dirname(archive)):
            if os.path.isfile(archive):
                self._members |= {entry.name: entry for entry in self._entries(archive)}
        return self._members.get(name, Entry(name))

    def _entries(self, path: str) -> Iterator[Entry]:
        # `CaptureStream` undoes gzip and zstd itself, since it must read a recording that is cut short.
        packing = packing_of(self._storage.head(Entry(path), HEAD_BYTES))
        if not packing or (packing in ("gzip", "zstd") and not _holds_archive(self._storage, path)):
            return iter([Entry(path)])
        return walk(self._storage, [path], lambda name: f"/{CHECKPOINTS}/" in name)

    def _in_folder(self, folder: str) -> list[CaptureFile]:
        with reading(folder):
            names = sorted(os.listdir(folder), key=_natural_order)
        if not any(is_capture(os.path.join(folder, name)) for name in names):
            below = files_under([folder], lambda name: name == CHECKPOINTS)
            names = [os.path.relpath(path, folder) for path in below] or names
        entries: list[Entry] = []
        others, has_repeat = [], False
        for name in names:
            path = os.path.join(folder, name)
            # A hidden file is a copy still being written, ours or rsync's, more often than a capture.
            if name.startswith(".") or not os.path.isfile(path):
                others += [printable(name)] * (name != CHECKPOINTS)
            elif is_new(path, self._seen):
                try:
                    entries += list(self._entries(path))
                except FeedError as error:
                    if not os.access(path, os.R_OK):
                        raise
                    others.append(f"{printable(name)} ({error})")
            else:
                has_repeat = True
        return self._among(folder, entries, others, has_repeat)

    def _among(
        self, place: str, entries: list[Entry], others: list[str], has_repeat: bool = False
    ) -> list[CaptureFile]:
        files, notes = [], []
        for entry in entries:
            try:
                files.append(self._probe(entry))
            except NotCaptureError:
                others.append(name := printable(entry.name[len(place) :].lstrip("/")))
                what = described(self._storage, entry) or "text"
                notes += [f"; {name} is {printable(what)}"] * (not what.startswith(("text", "empty")))
        listed = ", ".join(others[:_MAX_NAMED_IN_WARNING])
        if len(others) > _MAX_NAMED_IN_WARNING:
            listed += f" and {len(others) - _MAX_NAMED_IN_WARNING} more"
        listed += "".join(notes[:1])
        if not files and not has_repeat:
            found = f"no pcap or pcapng capture: only {listed}" if others else "nothing: it is empty"
            raise NotCaptureError(f"{printable(place)} holds {found}")
        if others:
            warn(f"{printable(place)}: passed over what is hidden, empty or not a capture: {listed}")
        return files

    def _probe(self, entry: Entry) -> CaptureFile:
        blocks = self._storage.blocks(entry) if entry.member else None
        with closing(CaptureStream(entry.name, warn_if_cut=False, blocks=blocks)) as stream:
            size = self._storage.size(entry)
            reader = PcapReader(stream, self._dissector, EARLIEST_NS)
            first_ts_ns = reader.first_time()
        manifest = read_manifest(reader.section, entry.name)
        first_ts_ns = EARLIEST_NS if first_ts_ns is None else first_ts_ns
        return CaptureFile(entry.name, size, first_ts_ns, manifest, entry if entry.member else None)


def _holds_archive(storage: Storage, path: str) -> bool:
    with storage.stream(Entry(path)) as read, suppress(CorruptError):
        decompressor = decompressor_for(read(4), read)
        return bool(decompressor and packing_of(decompressor.read(HEAD_BYTES)))
    return False


def _natural_order(name: str) -> list[str]:
    """tcpdump numbers its files without padding, and feed.pcap2 comes before feed.pcap10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", name)]
