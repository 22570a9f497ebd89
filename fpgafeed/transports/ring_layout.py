"""Where the rings lie in the file of a `shm://NAME`. docs/internals/formats.md has both versions."""

import os
import struct
from collections.abc import Collection
from typing import NamedTuple

from _fpgafeed.deliver import SPARE_BYTES
from fpgafeed.errors import FeedError

MAGIC = b"FFSH"
VERSION = 2
PAGE = 4096
IDENTITY = struct.Struct("<4sIq")  # magic, version, and the count of rings; in version 1, the capacity
ROW = struct.Struct("<32sqqI76x")  # topic, offset, capacity, flags; the writer's counters fill it up
WRITTEN_IN_ROW, RESUME_IN_ROW = 64, 72
ON_REQUEST = 1
LEAST_CAPACITY = 2 * SPARE_BYTES
MOST_RINGS = 512


class Ring(NamedTuple):
    """One ring, with its places as offsets in the file."""

    topic: bytes
    offset: int
    capacity: int
    flags: int
    written_at: int
    resume_at: int

    @property
    def is_for_all(self) -> bool:
        """Whether it is the one ring of version 1."""
        return self.written_at < PAGE

    @property
    def end(self) -> int:
        return self.offset + self.capacity + SPARE_BYTES


def one_ring(capacity: int) -> list[Ring]:
    """Version 1, in which all topics share a ring."""
    return [Ring(b"", PAGE, capacity, 0, 128, 256)]


def lay_out(rooms: dict[str, int], on_request: Collection[str] = (), size: int | None = None) -> list[Ring]:
    """A ring for each topic, with that much room; or with that share of a file of about `size` bytes."""
    offset = _whole_pages(PAGE + len(rooms) * ROW.size)
    to_share = max((size or 0) - offset - len(rooms) * (LEAST_CAPACITY + SPARE_BYTES), 0)
    rings = []
    for number, (topic, room) in enumerate(rooms.items()):
        if size is not None:
            room = LEAST_CAPACITY + to_share * room // sum(rooms.values()) // PAGE * PAGE
        capacity = _whole_pages(max(room, LEAST_CAPACITY))
        rings.append(_in_row(number, topic.encode(), offset, capacity, ON_REQUEST * (topic in on_request)))
        offset = rings[-1].end
    return rings


def write_layout(fd: int, rings: list[Ring]) -> None:
    """Readers take the file as ready once this is done."""
    if rings[0].is_for_all:
        os.pwrite(fd, IDENTITY.pack(MAGIC, 1, rings[0].capacity), 0)
    else:
        os.pwrite(fd, b"".join(ROW.pack(*ring[:4]) for ring in rings), PAGE)
        os.pwrite(fd, IDENTITY.pack(MAGIC, VERSION, len(rings)), 0)


def read_layout(fd: int, refusal: str) -> list[Ring]:
    """There are none while the writer is still setting up."""
    magic, version, number = IDENTITY.unpack(os.pread(fd, IDENTITY.size, 0).ljust(IDENTITY.size, b"\0"))
    if magic == bytes(4):
        return []
    if magic == MAGIC and version > VERSION:
        raise FeedError(
            f"{refusal}: its ring is of version {version}, newer than ours; upgrade fpgafeed here"
        )
    if version == 1:
        rings = one_ring(number)
    else:
        size = number * ROW.size if 0 < number <= MOST_RINGS else 0
        rows = ROW.iter_unpack(os.pread(fd, size, PAGE).ljust(size, b"\0"))
        rings = [_in_row(at, topic.rstrip(b"\0"), *rest) for at, (topic, *rest) in enumerate(rows)]
    if magic != MAGIC or not rings or not _fill(rings, os.fstat(fd).st_size):
        raise FeedError(f"{refusal}: that is no ring of ours, or a damaged one; restart the handler")
    return rings


def _fill(rings: list[Ring], size: int) -> bool:
    """Whether they follow the counters and one another, and end where the file does."""
    end = rings[-1].resume_at + 8
    for ring in rings:
        if ring.offset < end or ring.offset % PAGE or ring.capacity < LEAST_CAPACITY:
            return False
        end = ring.end
    return end == size


def _in_row(number: int, topic: bytes, offset: int, capacity: int, flags: int) -> Ring:
    row = PAGE + number * ROW.size
    return Ring(topic, offset, capacity, flags, row + WRITTEN_IN_ROW, row + RESUME_IN_ROW)


def _whole_pages(size: int) -> int:
    return size + -size % PAGE
