"""What one JetStream message holds: a status, then frames of records. See docs/internals/formats.md."""

import struct
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.catalog.types import DTYPES, LAYOUTS, is_type
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.ordering import Stretch, by_index, by_type, cut
from fpgafeed.records.layout import Records
from fpgafeed.transports.subscription import ORDER_TOPIC

# As in cext/deliver/frames.pxd.
HEADER = struct.Struct("<32s4sHHQqII")  # topic, magic, version, flags, publisher, first, count, record_size
STATUS_ROW = struct.Struct("<32sqII")  # name, published, record_size, flags
ORDER_ENTRY = struct.Struct("<32sq")  # name, first
MAGIC, VERSION = b"FFED", 1
ON_REQUEST, STOPPING, IN_ORDER, ORDER_FOLLOWS = 1, 2, 16, 32
STATUS, ORDER = b"~status", ORDER_TOPIC.rstrip(b"\0")
LARGEST_NUMBER = 2**62

Offer = dict[str, bool]  # by type: whether it goes only to consumers that name it
Frame = tuple[str, int, Records]  # the type, the number of the first record, and the records


class Malformed(Exception):
    """The message is not ours, or is damaged."""

    pass


@dataclass
class Message:
    """What `unpack` finds."""

    relay: int
    stopping: bool
    offer: Offer
    earlier: dict[str, int]  # by type: the records in this relay's earlier messages
    frames: list[Frame]
    # For the frames from one position up to another, as an `Interleaving` has it.
    orders: dict[tuple[int, int], NDArray[np.uint8]] = field(default_factory=dict)
    tells_order: bool = False  # a relay of the first release did not

    def in_order(self) -> Iterator[tuple[list[Frame], NDArray[np.uint8] | None]]:
        """The frames in groups that follow one another, each with its records' order if it has several."""
        if not self.tells_order and len(frames := _one_of_each_type(self.frames)) > 1:
            yield frames, by_index([Batch(name, records) for name, _, records in frames]).order
            return
        at = 0
        for (start, stop), order in self.orders.items():
            yield from (([frame], None) for frame in self.frames[at:start])
            yield self.frames[start:stop], order
            at = stop
        yield from (([frame], None) for frame in self.frames[at:])


def _one_of_each_type(frames: list[Frame]) -> list[Frame]:
    """The same records; or none, if a type's numbers do not run on."""
    firsts: dict[str, int] = {}
    counts: Counter[str] = Counter()
    for name, first, records in frames:
        if first != firsts.setdefault(name, first) + counts[name]:
            return []
        counts[name] += len(records)
    batches = by_type(Batch(name, np.ascontiguousarray(records)) for name, _, records in frames)
    return [(batch.type, firsts[batch.type], batch.records) for batch in batches]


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

    def add_stretch(self, stretch: Stretch) -> None:
        if isinstance(stretch, Batch):
            self.add(stretch.type, stretch.records)
            return
        overhead = HEADER.size + len(stretch.batches) * (HEADER.size + ORDER_ENTRY.size)
        ends = np.array([batch.records.itemsize + 1 for batch in stretch.batches])[stretch.order].cumsum()
        start = 0
        while start < len(stretch):
            stop = int(ends.searchsorted(self._room - overhead + (ends[start - 1] if start else 0), "right"))
            if stop > start + 1:
                self._add_interleaved(cut(stretch, start, stop))
            else:  # a record on its own needs no order, and opens the next message if it must
                self.add_stretch(next(cut(stretch, start, stop := start + 1)))
            start = stop

    def _add_interleaved(self, whole: Interleaving) -> None:
        entries: list[bytes] = []
        positions = np.zeros(len(whole.batches), np.uint8)
        for position, batch in enumerate(whole.batches):
            if len(batch):
                positions[position] = len(entries)
                entries.append(ORDER_ENTRY.pack(batch.type.encode(), self.counts[batch.type]))
                self.add(batch.type, batch.records, ORDER_FOLLOWS)
        payload = b"".join([*entries, positions[whole.order].tobytes()])
        self._parts += (self._header(ORDER, 0, len(entries), len(payload), 1), payload)
        self._room -= HEADER.size + len(payload)

    def add(self, name: str, records: Records, placing: int = IN_ORDER) -> None:
        size, rest = records.itemsize, records.view(np.uint8).data
        while rest:
            if self._room < HEADER.size + size:
                self.seal()
                self._open(0)
            count = min(len(rest), self._room - HEADER.size) // size
            if count <= 0:
                raise FeedError(f"a {name} record does not fit in a message; raise the server's max_payload")
            header = self._header(name.encode(), placing, self.counts[name], count, size)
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
    message, at, ordered_to = None, 0, 0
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
        elif name == ORDER.decode():
            _read_order(message, ordered_to, first, data[at : at + count * size])
            ordered_to = len(message.frames)
        elif least and count:
            message.tells_order |= bool(flags & (IN_ORDER | ORDER_FOLLOWS))
            records = LAYOUTS[name].read(memoryview(data)[at : at + count * size], size)
            message.frames.append((name, first, records))
        at += count * size
    return message


def _read_order(message: Message, earliest: int, entry_count: int, payload: bytes) -> None:
    """It places the last of the frames so far, none before the `earliest`th."""
    size = entry_count * ORDER_ENTRY.size
    if entry_count > 256 or size > len(payload):
        raise Malformed("the message's sizes do not add up")
    entries = [(_name(topic), first) for topic, first in ORDER_ENTRY.iter_unpack(payload[:size])]
    known = [position for position, (name, _) in enumerate(entries) if is_type(name)]
    turns = np.frombuffer(payload, np.uint8)[size:]
    order = np.searchsorted(known, turns[np.isin(turns, known)]).astype(np.uint8)
    start = max(len(message.frames) - len(known), earliest)
    counts = np.bincount(order, minlength=len(known)).tolist()
    told = [(*entries[position], count) for position, count in zip(known, counts, strict=True)]
    if told != [(name, first, len(records)) for name, first, records in message.frames[start:]]:
        raise Malformed("the message's order does not fit its frames")
    if len(known) > 1:
        message.orders[start, len(message.frames)] = order


def _read_status(message: Message, rows: list[tuple[bytes, int, int, int]]) -> None:
    for topic, earlier, _, flags in rows:
        if not 0 <= earlier < LARGEST_NUMBER:
            raise Malformed("the message's sizes do not add up")
        if is_type(name := _name(topic)):
            message.offer[name], message.earlier[name] = bool(flags & ON_REQUEST), earlier


def _name(topic: bytes) -> str:
    return topic.rstrip(b"\0").decode("ascii", "replace")
