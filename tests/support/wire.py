"""A plain GMD encoder built on `struct`, and a pipeline whose clock the test moves."""

import itertools
import socket
import struct
from collections import defaultdict

import numpy as np

from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings

SSE, SZSE = 0x0201, 0x0301
MS = 1_000_000
OPEN_NS = 1_704_159_000 * 10**9  # 2024-01-02 09:30 in Beijing


def field(field_id, body, order="<"):
    return struct.pack(f"{order}HH", field_id, len(body)) + body


def message(topic, msg_id, seq, fields, order="<", extension=b"", counts_extension=True):
    length = len(fields) + len(extension) * counts_extension
    return (
        struct.pack(f"{order}BBHHHI", 1, len(extension), topic, msg_id, length, seq % 2**32)
        + extension
        + fields
    )


def order_body(number, channel=2011, symbol=b"000001", price=100_000, qty=10_000, order="<", time=93000000):
    values = (number, channel, b"011", symbol, price, qty, 20240102 * 10**9 + time, b"102", b"1", b"2")
    return struct.pack(f"{order}qI4s8sqqq4s2s2s", *values)


def order(seq, number=None, **fields):
    """A Shenzhen order, numbered on its channel as on the feed unless told otherwise."""
    return message(SZSE, 0x0D15, seq, field(0xBD15, order_body(seq if number is None else number, **fields)))


def trade(seq, number, channel=2011, symbol=b"000001"):
    values = (number, channel, b"011", 1, 2, symbol, 100_000, 10_000, b"102", b"F", 20240102093000000)
    return message(SZSE, 0x0D14, seq, field(0xBD14, struct.pack("<qI4sqq8sqq4s4sq", *values)))


# Messages with no channel sequence, for tests of the feed layer alone. `last` carries the test's mark.
_MARKED = {
    "szse.index": (SZSE, 0x0D11, 0xBD11, "<16x8s56xq24x"),
    "szse.stock": (SZSE, 0x0D12, 0xBD12, "<16x8s48xq400x"),
    "sse.index": (SSE, 0x0D01, 0xBC11, "<16x8s40xq16x"),
    "sse.l1_index": (SSE, 0x0D21, 0xBD21, "<8x8s40xq24x"),
}
MARKED_TYPES = tuple(_MARKED)


def marked(seq, mark=None, name="szse.index", symbol=b"399001"):
    topic, msg_id, field_id, format = _MARKED[name]
    return message(
        topic, msg_id, seq, field(field_id, struct.pack(format, symbol, seq if mark is None else mark))
    )


def numbered_by(scope, names, start=1):
    keys = {"topic": lambda name: name.split(".")[0], "group": lambda _: 0, "message": lambda name: name}
    counts = {}
    for mark, name in enumerate(names):
        seq = 0 if scope == "none" else next(counts.setdefault(keys[scope](name), itertools.count(start)))
        yield marked(seq, mark, name)


def write_pcap(path, packets):
    """Each packet is a payload, or (payload, "ADDRESS:PORT"); they are a microsecond apart."""
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 65535, 101))
        for at, packet in enumerate(packets):
            payload, to = packet if isinstance(packet, tuple) else (packet, "239.255.0.1:31001")
            address, port = to.split(":")
            size = 28 + len(payload)
            file.write(struct.pack("<IIII", *divmod(OPEN_NS + at * 1000, 10**9), size, size))
            file.write(
                struct.pack(">BxH4xBB2x4s4s", 0x45, size, 64, 17, b"\x0a\0\0\x01", socket.inet_aton(address))
            )
            file.write(struct.pack(">HHH2x", 5000, int(port), size - 20) + payload)
    return path


class Received:
    """Batches, gathered by type."""

    def __init__(self, batches=()):
        self.parts = defaultdict(list)
        self.record_count = 0
        for batch in batches:
            self.add(batch)

    def add(self, batch):
        self.parts[batch.type].append(batch.records)
        self.record_count += len(batch) * (batch.type != "event")

    def __getitem__(self, name):
        return np.frombuffer(b"".join(part.tobytes() for part in self.parts[name]), DTYPES[name])

    def take(self, source, until, timeout=20):
        while not until(self):
            batch = source.poll(timeout)
            assert batch is not None, f"stalled after {self.record_count} records and {self.events()}"
            self.add(batch)
        return self

    def in_order(self, field):
        """One field of the marked records, in the order that they were delivered."""
        rows = [row for name in MARKED_TYPES for row in self[name][["index", field]].tolist()]
        return [value for _, value in sorted(rows)]

    @property
    def marks(self):
        return self.in_order("last")

    def events(self, layer=None):
        """(kind, first, last) of each event."""
        rows = self["event"][["kind", "layer", "first", "last"]].tolist()
        return [
            (kind.decode(), first, last) for kind, at, first, last in rows if layer in (None, at.decode())
        ]

    def total(self, kind, layer=None):
        rows = self["event"][["kind", "layer", "count"]].tolist()
        return sum(
            count for name, at, count in rows if name.decode() == kind and layer in (None, at.decode())
        )

    def lost(self, layer="feed"):
        return [
            n for kind, first, last in self.events(layer) if kind == "gap" for n in range(first, last + 1)
        ]


class Rig(Received):
    """A pipeline whose clock moves only when the test says so."""

    def __init__(self, feeds=("A",), types=None, symbols=None, **options):
        super().__init__()
        selection, settings = Selection.of(types, symbols), Settings(**{"silence_s": 0, **options})
        self.collector = Collector(DTYPES, selection.gmd_types)
        self.pipeline = build_pipeline(self.collector, selection, settings)
        self.now_ns = OPEN_NS
        for feed in feeds:
            add_feed(self.pipeline, feed, settings)

    def send(self, *payloads, line=0, step_ns=1000):
        for payload in payloads:
            self.now_ns += step_ns
            self.pipeline.push_datagram(
                line, marked(payload) if isinstance(payload, int) else payload, self.now_ns
            )
        return self.collect()

    def wait(self, ms):
        self.now_ns += round(ms * MS)
        self.pipeline.advance_to(self.now_ns)
        return self.collect()

    def finish(self):
        self.pipeline.finish()
        return self.collect()

    def collect(self):
        self.collector.collect()
        while self.collector.ready:
            self.add(self.collector.ready.popleft())
        return self

    @property
    def feed(self):
        return self.pipeline.summary()["feeds"][0]
