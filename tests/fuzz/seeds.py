"""Well-formed inputs for each target to start from."""

import gzip
import random
import struct
from functools import cache

import zstandard

import fpgafeed as ff
from _fpgafeed import exact
from _fpgafeed.capture import read_tuples
from _fpgafeed.deliver import Publisher
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import SEQUENCE_SETTINGS, Settings
from fpgafeed.protocols.mdl.layouts import MESSAGES
from fpgafeed.tools.simulate import simulate
from fuzz.inputs import DATAGRAM, GREETING, MDL_PIECE, PACKET, PATCH, RING_WRITE, SEPARATOR, joined
from support import captures, wire
from support.mdl import HEAD, encode, random_values
from support.shared import ROOT


def day(ticks, seed=0):
    market, found = simulate(symbols=2, ticks=ticks, seed=seed), []
    while rows := read_tuples(market):
        found += [(row[0], row[-1]) for row in rows]
    return found


@cache
def short_day():
    return day(40)[:60]


def _timed(payloads, modes=0, switches=0, lines=1, power=20):
    pieces = [(number % lines, 1, power, payload) for number, payload in enumerate(payloads)]
    return bytes([modes, switches]) + joined(DATAGRAM, pieces)


def gmd():
    for stages in range(4):
        payloads = [payload for _, payload in day(60, stages)]
        # The simulator's snapshots are large and many, so some inputs go without them.
        yield _timed([payload for payload in payloads if len(payload) < 200], 3 + 16, stages << 3)
        for start in range(0, min(len(payloads), 120), 15):
            yield _timed(payloads[start : start + 15], stages, stages << 3 | start % 8, power=20 + start % 11)
    for kind in {payload[2:6]: payload for _, payload in day(2000)}.values():
        topic, msg_id, field_id = struct.unpack_from("<2xHH6xH", kind)
        short = wire.message(topic, msg_id, 2, wire.field(field_id, kind[16:-1]))
        yield _timed([kind, short], switches=16)
    for switches in (8, 11, 16):
        for numbers in ([1, 1, 2, 2, 4, 3, 3, 4], [1, 2, 90, 91, 1, 2, 3], [2**32 - 1, 2**32, 2**32 + 2]):
            yield _timed(map(wire.order, numbers), 0, switches, lines=2, power=23)
    for scope in ("topic", "group", "message", "none"):
        yield _timed(wire.numbered_by(scope, ["szse.index", "sse.index", "sse.l1_index"] * 12), 0, 8)
    swapped = wire.message(wire.SZSE, 0x0D15, 1, wire.field(0xBD15, wire.order_body(1, order=">"), ">"), ">")
    extended = wire.message(wire.SZSE, 0x0D15, 2, wire.field(0xBD15, wire.order_body(2)) * 2, "<", b"more")
    yield _timed([swapped, extended + swapped], 0, 8)


def _link_layers():
    frame, body = captures.frame(wire.order(1)), captures.udp(wire.order(2))
    ip = frame[14:]
    yield 1, [frame]
    yield 1, [captures.ip_frame(body[:48], more=True), captures.ip_frame(body[48:], offset=48)]
    for tags in ("8100 0001 0800", "88a8 0001 8100 0002 0800", "8847 00000100", "8864 110000010000 0021"):
        yield 1, [frame[:12] + bytes.fromhex(tags) + ip]
    for tunnel in ("0000 6558", "1000 88be" + "00" * 12, "0000 22eb" + "00" * 12):
        outer = captures.ip_frame(bytes.fromhex(tunnel) + frame)
        yield 1, [outer[:23] + b"\x2f" + outer[24:]]
    for link_type, head in ((0, b"\2\0\0\0"), (101, b""), (113, frame[:2] + frame[:14])):
        yield link_type, [head + ip]
    yield 276, [b"\x08" + bytes(19) + ip]


def capture():
    files = []
    for link_type, packets in _link_layers():
        yield b"\0" + joined(PACKET, [(link_type, 0, packet) for packet in packets])
        yield b"\1" + captures.pcap([(wire.OPEN_NS, packet) for packet in packets], link_type=link_type)
    packets = [(wire.OPEN_NS + n, captures.frame(wire.order(n))) for n in (1, 2, 4)]
    for order in "<>":
        files += [captures.pcap(packets, order=order), captures.pcapng(packets, order=order, offset=1)]
    simple = captures.block(3, struct.pack("<I", len(packets[0][1])) + packets[0][1])
    settings = {name: getattr(Settings(), name) for name in SEQUENCE_SETTINGS} | {"reorder_count": 64}
    manifest = Manifest("run", 1, parse_feeds(["239.255.0.1:31001@a,239.255.0.1:31001@b"]), settings)
    files += [
        captures.pcapng(packets) + simple,
        gzip.compress(files[0], 0),
        zstandard.compress(files[1]),
        manifest.file_header() + b"".join(captures.packet_block(*packet) for packet in packets),
    ]
    yield from (way + file for file in files for way in (b"\1", b"\2"))


def mdl():
    rng, names = random.Random(0), list(MESSAGES)
    for number, name in {MESSAGES[name].declaration: (i, name) for i, name in enumerate(names)}.values():
        whole = encode(name, **random_values(MESSAGES[name].members, rng))
        yield bytes([number]) + joined(
            MDL_PIECE, [(0, number, 1, 1, whole[HEAD.size :]), (2, 0, 1, 1, whole)]
        )
    tick = {"channel_no": 2011, "security_id": b"000001", "transact_time": 93000000}
    for choices in range(16):
        sent = [
            ("mdl.6.33", {"appl_seq_num": 1, "price": 9000, "order_qty": 200, "side": 49, "ord_type": 50}),
            ("mdl.6.33", {"appl_seq_num": 3, "price": 9000, "order_qty": 100, "side": 50, "ord_type": 50}),
            ("mdl.6.36", {"appl_seq_num": 4, "bid_appl_seq_num": 1, "last_qty": 100, "exec_type": 70}),
        ]
        pieces = [
            (0, names.index(name), 1, 1, encode(name, **tick, **more)[HEAD.size :]) for name, more in sent
        ]
        yield bytes([choices]) + joined(MDL_PIECE, [*pieces, (3, names.index("mdl.6.28"), 1, 1, b"\1" * 64)])


def frames():
    link, settings = exact.ScriptedLink(), Settings()
    types = ("depth", "book", "szse.order")
    publisher = Publisher(DTYPES, types, ("tick",), [link], 1)
    pipeline = build_pipeline(publisher, Selection(types), settings)
    add_feed(pipeline, "A", settings)

    def answer(request, datagrams=()):
        link.outbox.clear()
        link.inbox.append(request)
        exact.push(pipeline, 0, list(datagrams))
        exact.serve(publisher, 0)
        return list(link.outbox)

    requests = [b"\1" + topic for topic in (GREETING, b"tick\0", b"depth\0", b"~ask.1\0")]
    name, report = b"~consumer.%016x\0" % 7, struct.pack("<B7xQQqq", 2, 7, 1, 3, 1) + b"\xff" * 32
    yield b"\2" + SEPARATOR.join([*requests, b"\1" + name, report, b"\0" + name] * 3)
    welcome = answer(requests[0])[:1]
    answer(b"", short_day()[:30])
    sweep = answer(requests[3])
    live = [frame for datagram in short_day()[30:40] for frame in answer(b"", [datagram])]
    for choices in range(8):
        yield bytes([0, choices]) + SEPARATOR.join([*welcome, b"", *sweep, b"", *live[choices:][:4]])
    for start in (0, 2**20 - 128):
        written, writes = start, []
        for frame in (*welcome, *live[:4]):
            place, written = written, written + len(frame) + -len(frame) % 64
            writes.append((written.to_bytes(8, "little"), start.to_bytes(8, "little"), place, frame))
        yield b"\1" + joined(RING_WRITE, writes)


def checkpoint():
    """Runs are slow, so each seed changes a few arrays and a note."""
    for first in range(0, 240, 15):
        yield joined(PATCH, [(which == first, which, 0, b"\x01") for which in range(first, first + 15, 5)])


def table():
    ticks = ff.read(ROOT / "pcaps/clean.pcap", types=["tick"])["tick"][:60]
    yield b"\0" + ff.to_pandas(ticks).to_csv(index=False).encode().replace(b"\n", SEPARATOR)
    yield b"\1" + SEPARATOR.join(tick.tobytes() for tick in ticks)
