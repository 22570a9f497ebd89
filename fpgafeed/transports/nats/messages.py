"""What one JetStream message holds: a status, then frames of records. docs/nats.md describes it."""

import struct
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fpgafeed.catalog.types import DTYPES, LAYOUTS, is_type
from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Records

# As in cext/deliver/frames.pxd.
HEADER = struct.Struct("<32s4sHHQqII")  # topic, magic, version, flags, publisher, first, count, record_size
STATUS_ROW = struct.Struct("<32sqII")  # name, published, record_size, flags
MAGIC, VERSION = b"FFED", 1
ON_REQUEST, STOPPING = 1, 2
STATUS = b"~status"
LARGEST_NUMBER = 2**62

Offer = dict[str, bool]  # by type: whether it goes only to consumers that name it


class Malformed(Exception):
    """The message is not ours, or is damaged."""

    pass


@dataclass(frozen=True)
class Message:
    """What `unpack` finds."""

    relay: int
    stopping: bool
    offer: Offer
    earlier: dict[str, int]  # by type: the records in this relay's earlier messages
    frames: list[tuple[str, int, Records]]  # the type, the number of the first record, and the records


class Packer:
    """Packs batches, in order, into messages of at most `limit` bytes."""

    def __init__(
        self, relay: int, limit: int, offer: Callable[[], Offer], on_sealed: Callable[[bytes], None]
    ) -> None:
        self.counts: Counter[str] = Counter()
        self._relay, self._limit, self._offer, self._on_sealed = relay, limit, offer, on_sealed
        self._parts: list[bytes | memoryview] = []
        self._room = 0

    def check_room(self) -> None:
        largest = max(DTYPES[name].itemsize for name in self._offer())
        if (needed := len(self._status(0)) + HEADER.size + largest) > self._limit:
            raise FeedError(
                f"the server takes messages of {self._limit:,} bytes, and these types need {needed:,}; "
                "raise its max_payload or the stream's limits, or relay fewer --types"
            )

    def add(self, name: str, records: Records) -> None:
        size, rest = records.itemsize, records.view(np.uint8).data
        while rest:
            if self._room < HEADER.size + size:
                self.seal()
                self._open(0)
            count = min(len(rest), self._room - HEADER.size) // size
            if count <= 0:
                raise FeedError(f"a {name} record does not fit in a message; raise the server's max_payload")
            header = self._header(name.encode(), 0, self.counts[name], count, size)
            self._parts += (header, rest[: count * size])
            self._room -= HEADER.size + count * size
            self.counts[name] += count
            rest = rest[count * size :]

    def seal(self) -> None:
        if self._parts:
            self._on_sealed(b"".join(self._parts))
        self._parts, self._room = [], 0

    def say_hello(self) -> None:
        self._open(0)
        self.seal()

    def say_goodbye(self) -> None:
        self.seal()
        self._open(STOPPING)
        self.seal()

    def _open(self, flags: int) -> None:
        self._parts = [self._status(flags)]
        self._room = self._limit - len(self._parts[0])

    def _status(self, flags: int) -> bytes:
        # A type that has left the offer stays listed, or a loss of its last records would go uncounted.
        offer = dict.fromkeys(self.counts, False) | self._offer()
        rows = [
            STATUS_ROW.pack(name.encode(), self.counts[name], DTYPES[name].itemsize, ON_REQUEST * on_request)
            for name, on_request in offer.items()
        ]
        return b"".join([self._header(STATUS, flags, 0, len(rows), STATUS_ROW.size), *rows])

    def _header(self, topic: bytes, flags: int, first: int, count: int, size: int) -> bytes:
        return HEADER.pack(topic, MAGIC, VERSION, flags, self._relay, first, count, size)


def unpack(data: bytes) -> Message:
    """Checks every size first. Types that this release does not know are left out."""
    message, at = None, 0
    while at < len(data) or message is None:
        if len(data) - at < HEADER.size:
            raise Malformed("not an fpgafeed message")
        topic, magic, version, flags, relay, first, count, size = HEADER.unpack_from(data, at)
        at += HEADER.size
        if magic != MAGIC or version < 1 or (message is None) != (topic.rstrip(b"\0") == STATUS):
            raise Malformed("not an fpgafeed message")
        if version > VERSION:
            raise FeedError(
                f"the stream holds frames of version {version}, newer than ours; upgrade fpgafeed"
            )
        name = _name(topic)
        least = STATUS_ROW.size if message is None else LAYOUTS[name].first_size if is_type(name) else 0
        if size < least or count * size > len(data) - at or not 0 <= first < LARGEST_NUMBER:
            raise Malformed("the message's sizes do not add up")
        if message is None:
            message = Message(relay, bool(flags & STOPPING), {}, {}, [])
            _read_status(message, [STATUS_ROW.unpack_from(data, at + row * size) for row in range(count)])
        elif least and count:
            records = LAYOUTS[name].read(memoryview(data)[at : at + count * size], size)
            message.frames.append((name, first, records))
        at += count * size
    return message


def _read_status(message: Message, rows: list[tuple[bytes, int, int, int]]) -> None:
    for topic, earlier, _, flags in rows:
        if not 0 <= earlier < LARGEST_NUMBER:
            raise Malformed("the message's sizes do not add up")
        if is_type(name := _name(topic)):
            message.offer[name], message.earlier[name] = bool(flags & ON_REQUEST), earlier


def _name(topic: bytes) -> str:
    return topic.rstrip(b"\0").decode("ascii", "replace")
