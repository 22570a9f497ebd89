"""Finding the captures that the caller named, and putting them in time order."""

import os
import re
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass

from _fpgafeed.capture import Dissector, PcapReader
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.captures import STDIN, CaptureStream, NotCaptureError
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


def find_captures(paths: Paths) -> list[CaptureFile]:
    """The files named and those in the folders named, by first time."""
    names = path_names(paths)
    if not names:
        raise FeedError("no capture was named; give a file, a folder, or - for stdin")
    if names.count(STDIN) > 1:
        raise FeedError("stdin is named twice; it can be read only once")
    dissector = Dissector()
    files: list[CaptureFile] = []
    for name in names:
        if name != STDIN and os.path.isdir(name):
            files += _probe_folder(name, dissector)
        elif name == STDIN or (os.path.exists(name) and not os.path.isfile(name)):
            files.append(CaptureFile(name, None, EARLIEST_NS))
        else:
            files.append(_probe(name, dissector))
    return sorted(files, key=lambda file: file.first_ts_ns)


def chain_runs(files: list[CaptureFile]) -> list[list[CaptureFile]]:
    """The files of each recorded run in the order written, and every other file alone, by first time."""
    chains: dict[str | int, list[CaptureFile]] = {}
    for position, file in enumerate(files):
        chains.setdefault(file.manifest.run if file.manifest else position, []).append(file)
    for chain in chains.values():
        chain.sort(key=lambda file: file.manifest.part if file.manifest else 0)
    return sorted(chains.values(), key=lambda chain: chain[0].first_ts_ns)


def _probe(path: str, dissector: Dissector) -> CaptureFile:
    with closing(CaptureStream(path, warn_if_cut=False)) as stream:
        size = os.path.getsize(path)
        reader = PcapReader(stream, dissector, EARLIEST_NS)
        first_ts_ns = reader.first_time()
    manifest = read_manifest(reader.section, path)
    return CaptureFile(path, size, EARLIEST_NS if first_ts_ns is None else first_ts_ns, manifest)


def _probe_folder(folder: str, dissector: Dissector) -> list[CaptureFile]:
    try:
        names = sorted(os.listdir(folder), key=_natural_order)
    except OSError as error:
        raise FeedError(f"cannot read {printable(folder)}: {error.strerror}") from None
    files, others = [], []
    for name in names:
        path = os.path.join(folder, name)
        if name == CHECKPOINTS and os.path.isdir(path):
            continue
        # A hidden file is a copy still being written, ours or rsync's, more often than a capture.
        if name.startswith(".") or not os.path.isfile(path):
            others.append(name)
            continue
        try:
            files.append(_probe(path, dissector))
        except NotCaptureError:
            others.append(name)
    listed = ", ".join(map(printable, others[:_MAX_NAMED_IN_WARNING]))
    if len(others) > _MAX_NAMED_IN_WARNING:
        listed += f" and {len(others) - _MAX_NAMED_IN_WARNING} more"
    if not files:
        found = f"only {listed}" if others else "it is empty"
        raise FeedError(f"{printable(folder)} holds no pcap or pcapng capture: {found}")
    if others:
        warn(f"{printable(folder)}: passed over what is hidden, empty or not a capture: {listed}")
    return files


def _natural_order(name: str) -> list[str]:
    """tcpdump numbers its files without padding, and feed.pcap2 comes before feed.pcap10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", name)]
