"""A `.bin` backup: head, body, head, body."""

from collections.abc import Callable, Iterator

import numpy as np

from _fpgafeed.mdl import bounds
from fpgafeed.errors import FeedError, warn
from fpgafeed.protocols.mdl.files.messages import Messages
from fpgafeed.protocols.mdl.wire import HEAD
from fpgafeed.text import printable

_BLOCK_BYTES = 1 << 20
_VERSIONS = range(100, 200)  # the reference is of 101


def is_binary(start: bytes) -> bool:
    """Whether a file starts with a plausible message head."""
    if len(start) < HEAD.itemsize:
        return False
    head = np.frombuffer(start, HEAD, 1)[0]
    return bool(head["head_size"] == HEAD.itemsize <= head["size"] and int(head["version"]) in _VERSIONS)


def read_binary(name: str, read: Callable[[int], bytes]) -> Iterator[Messages]:
    """The whole messages, a block at a time. Warns if the file is cut short."""
    from _fpgafeed.mdl import MESSAGE_LIMIT  # loads the catalogue

    rest, offset = b"", 0
    while more := read(_BLOCK_BYTES):
        block = rest + more
        data = np.frombuffer(block, np.uint8)
        ends = bounds(data)
        if len(ends) > 1:
            yield Messages.cut(data, ends, checks_sequence=True)
        rest, offset = block[ends[-1] :], offset + int(ends[-1])
        if len(rest) >= HEAD.itemsize and not (
            HEAD.itemsize == rest[0] <= int.from_bytes(rest[1:5], "little") <= MESSAGE_LIMIT
        ):
            raise FeedError(
                f"{printable(name)}, byte {offset:,}: no MDL message of up to {MESSAGE_LIMIT >> 20} MiB "
                "starts here; the file is damaged, so copy it again"
            )
    if rest:
        warn(
            f"{printable(name)} is cut short: the last {len(rest):,} bytes are part of a message; "
            "all before them was read"
        )
