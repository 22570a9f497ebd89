"""Reading the manifest of a recording, which anyone may have edited."""

import json
import struct
from collections.abc import Iterator
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.header import (
    APPLICATION,
    COMMENT,
    FORMAT,
    SECTION_START,
    USER_APPLICATION,
    VERSION,
    Manifest,
)
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.text import printable

_MAX_FEED_TEXT = 128


def read_manifest(section: bytes, file_name: str) -> Manifest | None:
    """From the body of a file's first section header; None if the file is no recording."""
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
    return Manifest(fields["run"], fields["part"], feeds, fields["settings"], continues)


def _options(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(data):
        code, size = struct.unpack_from("<HH", data, at)
        if not code:
            return
        yield code, data[at + 4 : at + 4 + size]
        at += 4 + size + -size % 4
