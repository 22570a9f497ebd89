"""What each file of a recording says of its run, and the pcapng header that carries it."""

import json
import struct
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from _fpgafeed.capture import REPAIRS_INTERFACE
from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.network.line import Feed
from fpgafeed.text import printable

VERSION = 2  # a run without a backup is still written as 1
_MAX_FEED_TEXT = 128

FORMAT = "fpgafeed-recording"
APPLICATION = b"fpgafeed"

_SECTION_BLOCK, _INTERFACE_BLOCK = 0x0A0D0D0A, 1
COMMENT, _INTERFACE_NAME, USER_APPLICATION, _RESOLUTION = 1, 2, 4, 9
SECTION_START = struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)
_ETHERNET_INTERFACE = struct.pack("<HHI", 1, 0, 262144)


@dataclass(frozen=True)
class BackupTerms:
    """A run's backup, and how long a hole waits for it. No name: only an earlier run had one."""

    name: str = ""
    wait_ns: int = 0


@dataclass(frozen=True)
class Manifest:
    """Which run a file belongs to, its place in it, and how the handler was set up."""

    run: str
    part: int
    feeds: list[Feed]
    settings: dict[str, Any]
    continues: bool = False  # the handler recovered from the runs before this one
    backup: BackupTerms | None = None  # then its repairs are recorded, on an interface after the lines'

    def file_header(self) -> bytes:
        """A section header, and for each line an interface of that name, which counts in nanoseconds."""
        comment = {
            "format": FORMAT,
            "version": VERSION if self.backup else 1,
            "run": self.run,
            "part": self.part,
            "feeds": [",".join(map(str, feed)) for feed in self.feeds],
            "settings": self.settings,
            "continues": self.continues,
        } | ({"backup": asdict(self.backup)} if self.backup else {})
        names = [str(line).encode() for feed in self.feeds for line in feed]
        options = {COMMENT: json.dumps(comment).encode(), USER_APPLICATION: APPLICATION}
        return _block(_SECTION_BLOCK, SECTION_START, options) + b"".join(
            _block(_INTERFACE_BLOCK, _ETHERNET_INTERFACE, {_INTERFACE_NAME: name, _RESOLUTION: b"\t"})
            for name in names + [REPAIRS_INTERFACE] * bool(self.backup)
        )


def _block(kind: int, start: bytes, options: dict[int, bytes]) -> bytes:
    body = start + b"".join(
        struct.pack("<HH", code, len(value)) + value + bytes(-len(value) % 4)
        for code, value in (*options.items(), (0, b""))
    )
    length = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + length + body + length


def read_manifest(section: bytes, file_name: str) -> Manifest | None:
    """From the body of a file's first section header; None if it is no recording. It may be edited."""
    options = list(_options(section[len(SECTION_START) :]))
    # A tool that merges captures keeps their comments but signs the result, which is no longer one run.
    if (USER_APPLICATION, APPLICATION) not in options:
        return None
    for code, comment in options:
        if code == COMMENT and comment.startswith(b"{") and FORMAT.encode() in comment:
            try:
                return _parse(json.loads(comment))
            except (ValueError, RecursionError) as error:
                raise unusable_manifest(file_name, error) from None
    return None


def unusable_manifest(file_name: str, cause: Exception) -> FeedError:
    """The error for a manifest that we cannot follow, with the way round it."""
    return FeedError(
        f"cannot use the recording {printable(file_name)}: {printable(str(cause)[:200])}. "
        "To read it as an ordinary capture, copy it with editcap --discard-capture-comment"
    )


def _parse(fields: dict[str, Any]) -> Manifest:
    version = fields.get("version")
    if type(version) is int and version > VERSION:
        raise ValueError(f"it has format version {version}, and we read up to {VERSION}; upgrade fpgafeed")
    for name, kind in (("version", int), ("run", str), ("part", int), ("feeds", list), ("settings", dict)):
        if type(fields.get(name)) is not kind:
            raise ValueError(f"its comment has no valid {name!r}")
    for feed in fields["feeds"]:
        if not isinstance(feed, str) or not feed.isprintable() or len(feed) > _MAX_FEED_TEXT:
            raise ValueError(f"its comment has the bad feed {feed!r}")
    feeds, continues = parse_feeds(fields["feeds"]), fields.get("continues") is True
    backup = _parse_backup(fields["backup"]) if "backup" in fields else None
    return Manifest(fields["run"], fields["part"], feeds, fields["settings"], continues, backup)


def _parse_backup(fields: object) -> BackupTerms:
    match fields:
        case {"name": str(name), "wait_ns": int(wait_ns)} if name.isprintable() and 0 <= wait_ns <= DAY_NS:
            return BackupTerms(name, wait_ns)
    raise ValueError("its comment has no valid 'backup'")


def _options(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(data):
        code, size = struct.unpack_from("<HH", data, at)
        if not code:
            return
        yield code, data[at + 4 : at + 4 + size]
        at += 4 + size + -size % 4
