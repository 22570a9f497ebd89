"""What is fuzzed. A target is a function of bytes; anything that it raises, but FeedError, is a finding.

To add one, write the function and give `@target` a function that yields its first inputs.
"""

import json
import os
import tempfile
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np

import fpgafeed as ff
from _fpgafeed import exact
from _fpgafeed.base import Archive
from _fpgafeed.deliver import Publisher, RingReader, Segment, Subscriber
from _fpgafeed.mdl import MdlDecoder
from fpgafeed.catalog.types import DTYPES, LAYOUTS, symbol_place
from fpgafeed.files.checkpoint import DAMAGE
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import EXCHANGE_SEQS, SEQ_SCOPES, Settings
from fpgafeed.protocols.mdl.layouts import MESSAGES, TYPES
from fpgafeed.transports import links as transports
from fpgafeed.transports.ring_layout import lay_out, one_ring
from fpgafeed.transports.room import MIB
from fuzz import saved, seeds
from fuzz.inputs import DATAGRAM, GREETING, MDL_PIECE, PACKET, PATCH, RING_WRITE, SEPARATOR, headed
from fuzz.stand_ins import reused_collector, reused_dissector
from support.mdl import DATE
from support.mdl import frame as mdl_frame
from support.wire import OPEN_NS

TARGETS = {}
LATEST_NS = 9_200_000_000_000_000_000 - 1  # that a capture can give
SYMBOLS = ("000001.SZ", "600000.SH")
# Fewer stages make quicker runs, and with wire types alone, datagrams take the express loop.
SELECTIONS = (
    tuple(DTYPES),
    None,
    ("tick", "depth", "book", "quote", "order_flow", "auction"),
    ("bar", "money_flow", "group_flow"),
)
MDL_SELECTIONS = ((*TYPES, *DTYPES), TYPES, *SELECTIONS[2:])
MDL_NAMES = tuple(MESSAGES)


def target(first_inputs):
    return lambda function: TARGETS.setdefault(function.__name__, (function, first_inputs))[0]


@target(seeds.gmd)
def gmd(data):
    """Two bytes of settings, then timed datagrams on the A and B lines of one feed, and on a second feed."""
    modes, switches = data[:2].ljust(2, b"\0")
    settings = Settings(
        seq_scope=SEQ_SCOPES[modes % len(SEQ_SCOPES)],
        exchange_seq=EXCHANGE_SEQS[modes // 8 % len(EXCHANGE_SEQS)],
        reorder_count=(64, 0, 1, 4)[switches & 3],
        book_interval_ms=100 if switches & 4 else 0,
        bar_minutes=(1, 5),
        groups={"both": SYMBOLS},
    )
    selection = Selection(SELECTIONS[switches >> 3 & 3], SYMBOLS if switches & 32 else None)
    collector = reused_collector(DTYPES, selection.gmd_types)
    pipeline = build_pipeline(collector, selection, settings)
    for lines in ("AB", "C"):
        add_feed(pipeline, lines, settings)
    run, ts_ns = [], OPEN_NS
    for (control, factor, power), payload in headed(DATAGRAM, data[2:]):
        ts_ns = min(max(ts_ns + (factor << power % 64), 0), LATEST_NS)
        run.append((ts_ns, payload))
        if not control & 4:
            exact.push(pipeline, (control & 3) % 3, run)
            run.clear()
    pipeline.finish()
    collector.collect()
    json.dumps(pipeline.summary())


@target(seeds.mdl)
def mdl(data):
    """A byte of settings, then pieces: a body received or read from a file, or raw bytes."""
    choices, seq_nos, ts_ns = sum(data[:1]), dict.fromkeys(MDL_NAMES, 0), OPEN_NS
    selection = Selection(MDL_SELECTIONS[choices & 3], (*SYMBOLS, "IF2401.CFE") if choices & 4 else None)
    collector = reused_collector(DTYPES, selection.types)
    settings = Settings(
        exchange_seq=EXCHANGE_SEQS[choices // 8 % 3], reorder_count=4, groups={"both": SYMBOLS}
    )
    pipeline = build_pipeline(collector, selection, settings)
    decoder = MdlDecoder(pipeline, "vendor")
    for (control, number, step, pause), content in headed(MDL_PIECE, data[1:]):
        name = MDL_NAMES[number % len(MDL_NAMES)]
        seq_nos[name] += step
        ts_ns += pause**5
        if control & 8:
            decoder.reconnected()
        stream = content if control & 2 else mdl_frame(name, content, seq_nos[name] % 2**64)
        exactly = np.frombuffer(stream, np.uint8).copy()  # bytes have a spare NUL, which would hide a read
        used = decoder.push_bytes(exactly, **{"date": DATE} if control & 1 else {"ts_ns": ts_ns})
        assert used <= len(stream) and (control & 2 or decoder.fault or used == len(stream))
    pipeline.finish()
    collector.collect()
    json.dumps(decoder.summary())


@target(seeds.capture)
def capture(data):
    """A byte that picks the way in, then bare packets or a file."""
    pick(data, _packets, _datagrams_of_file, _records_of_file)


@target(seeds.frames)
def frames(data):
    """A byte that picks the end, then what it is sent."""
    pick(data, _subscription, _damaged_ring, _requests)


@target(seeds.checkpoint)
def checkpoint(data):
    """Changes to a saved pipeline, made behind its checksums. What loads must also go on with the day."""
    store, pipeline = saved.changed(headed(PATCH, data)), saved.new_pipeline()
    try:
        pipeline.keep_in(Archive(store, is_loading=True))
    except DAMAGE:
        return
    exact.push(pipeline, 0, saved.DAY[saved.CUT :])
    pipeline.finish()


@target(seeds.table)
def table(data):
    """A byte that picks the way in, then a CSV file or an array of ticks."""
    pick(data, _csv_table, _array_table)


def _csv_table(data):
    with tempfile.NamedTemporaryFile(suffix=".csv", dir="/dev/shm") as file:
        file.write(data.replace(SEPARATOR, b"\n"))
        file.flush()
        ff.read(file.name, types=["book", "bar"])


def _array_table(data):
    rows = b"".join(
        row.ljust(DTYPES["tick"].itemsize, b"\0")[: DTYPES["tick"].itemsize] for row in data.split(SEPARATOR)
    )
    ff.read(np.frombuffer(rows, DTYPES["tick"]), types=["order_flow", "book", "bar"])


def pick(data, *ways):
    if data:
        ways[data[0] % len(ways)](data[1:])


def _packets(data):
    dissector = reused_dissector()
    for number, ((link_type, seconds), packet) in enumerate(headed(PACKET, data)):
        short_way, long_way = exact.dissect(dissector, link_type, packet, seconds * 10**9, number)
        assert short_way in (None, long_way)


def _file_of(data, cleanup):
    fd = os.memfd_create("input")
    cleanup.callback(os.close, fd)
    os.write(fd, data)
    return fd


def _datagrams_of_file(data):
    with ExitStack() as cleanup:
        list(ff.datagrams(f"/proc/self/fd/{_file_of(data, cleanup)}"))


def _records_of_file(data):
    with ExitStack() as cleanup, ff.scan(f"/proc/self/fd/{_file_of(data, cleanup)}") as source:
        list(source)
        json.dumps(source.stats())


def _subscription(data):
    """A byte of choices, then frames. Each request is answered with the frames up to an empty one."""
    choices, link, waiting = sum(data[:1]), exact.ScriptedLink(), iter(data[1:].split(SEPARATOR))

    def answer(topic):
        if topic == GREETING:
            link.inbox.extend(iter(lambda: next(waiting, b""), b""))

    connection = SimpleNamespace(
        link=link,
        fds=(),
        subscribe=answer,
        unsubscribe=lambda topic: None,
        check_admission=lambda welcomed: None,
    )
    transports.connect = lambda *_: connection
    types, symbols = (
        ("depth", "book", "szse.order") if choices & 1 else None,
        SYMBOLS if choices & 2 else None,
    )
    with ff.subscribe(
        "scripted", types=types, symbols=symbols, latest=bool(choices & 4), timeout=0
    ) as source:
        link.inbox.extend(waiting)
        while source.poll(0) is not None or link.inbox:
            pass
        json.dumps(source.stats())


def _damaged_ring(data):
    """Writes to the rings of each version: the writer's counters, and bytes at any place."""
    _write_and_read(data, one_ring(MIB))
    _write_and_read(data, lay_out({"~": MIB, "tick": MIB}))


def _write_and_read(data, rings):
    link, collector = RingReader(-1), reused_collector(DTYPES, DTYPES)
    places = [symbol_place(name) for name in DTYPES]
    subscriber = Subscriber(link, collector, "ring", GREETING, False, False, None, places)
    subscriber.accept_older("tick", LAYOUTS["tick"].first_size, LAYOUTS["tick"].blank(1).tobytes())
    with ExitStack() as cleanup:
        fd = _file_of(b"", cleanup)
        os.ftruncate(fd, rings[-1].end)
        link.attach(Segment(fd, rings, False))
        link.follow(range(len(rings)), True)
        for (written, resume, place), content in headed(RING_WRITE, data):
            ring = rings[place // MIB % len(rings)]
            serial = b"" if ring.is_for_all else resume
            os.pwrite(fd, serial + content, ring.offset + place % MIB)
            for counter, at in ((written, ring.written_at), (resume, ring.resume_at), (written, 128)):
                os.pwrite(fd, counter, at)
            subscriber.receive(0)
        collector.collect()


def _requests(data):
    """Requests to a handler. After each, it takes one datagram, and all that it sends must be frames."""
    link, settings = exact.ScriptedLink(), Settings()
    publisher = Publisher(DTYPES, ("book", "szse.order"), ("tick", "depth"), [link], 1)
    pipeline = build_pipeline(publisher, Selection(("book",)), settings)
    add_feed(pipeline, "A", settings)
    for request, datagram in zip(data.split(SEPARATOR), seeds.short_day(), strict=False):
        link.inbox.append(request)
        exact.push(pipeline, 0, [datagram])
        exact.serve(publisher, datagram[0])
    publisher.consumers()
    publisher.say_goodbye()
    for frame in link.outbox:
        count, size = memoryview(frame)[56:64].cast("I")
        assert frame[32:36] == b"FFED" and len(frame) == 64 + count * size
