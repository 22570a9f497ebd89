"""What each file of a recording says of its run, and the pcapng header that carries it."""

import json
import struct
from dataclasses import dataclass
from typing import Any

from fpgafeed.network.line import Feed

VERSION = 1

FORMAT = "fpgafeed-recording"
APPLICATION = b"fpgafeed"

_SECTION_BLOCK, _INTERFACE_BLOCK = 0x0A0D0D0A, 1
COMMENT, _INTERFACE_NAME, USER_APPLICATION, _RESOLUTION = 1, 2, 4, 9
SECTION_START = struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)
_ETHERNET_INTERFACE = struct.pack("<HHI", 1, 0, 262144)


@dataclass(frozen=True)
class Manifest:
    run: str
    part: int
    feeds: list[Feed]
    settings: dict[str, Any]
    continues: bool = False  # the handler recovered from the runs before this one

    def file_header(self) -> bytes:
        """A section header, and for each line an interface of that name, which counts in nanoseconds."""
        comment = {
            "format": FORMAT,
            "version": VERSION,
            "run": self.run,
            "part": self.part,
            "feeds": [",".join(map(str, feed)) for feed in self.feeds],
            "settings": self.settings,
            "continues": self.continues,
        }
        options = {COMMENT: json.dumps(comment).encode(), USER_APPLICATION: APPLICATION}
        return _block(_SECTION_BLOCK, SECTION_START, options) + b"".join(
            _block(
                _INTERFACE_BLOCK,
                _ETHERNET_INTERFACE,
                {_INTERFACE_NAME: str(line).encode(), _RESOLUTION: b"\t"},
            )
            for feed in self.feeds
            for line in feed
        )


def _block(kind: int, start: bytes, options: dict[int, bytes]) -> bytes:
    body = start + b"".join(
        struct.pack("<HH", code, len(value)) + value + bytes(-len(value) % 4)
        for code, value in (*options.items(), (0, b""))
    )
    length = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + length + body + length
