"""Fill a socket with a simulated market, then time emptying it. The contenders take turns.

A plain sender cannot saturate a receiver, hence the filling. All use the same socket options, and the C
loop looks at nothing that it reads. Publishing is timed on the feed's thread, and ZeroMQ sends on others.
"""

import ctypes
import multiprocessing
import socket
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import zmq

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from bench.harness import Result, at_most, check, compile_c, faster
from bench.python_handler import PythonHandler
from fpgafeed.handler.process import open_publisher
from fpgafeed.live.receiving import open_receiver
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds, parse_line
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, open_sockets
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.simulate import simulate
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.zeromq import bind_publisher

ROUNDS = 100
DATAGRAMS = 4096  # what fits a socket under a common rmem_max of 4 MiB
SETTINGS = Settings(silence_s=0)

# A contender's `drain` is timed. Its `settle` is not, and says whether the round's result was right.
Contender = tuple[Callable[[], object], Callable[[object, list[bytes]], bool]]


def market_rounds() -> Iterator[list[bytes]]:
    reader, payloads = simulate(symbols=500, ticks=ROUNDS * DATAGRAMS), []
    for _ in range(ROUNDS):
        while len(payloads) < DATAGRAMS:
            payloads += [datagram[-1] for datagram in read_tuples(reader)]
        yield payloads[:DATAGRAMS]
        del payloads[:DATAGRAMS]


def bare_c(feed: str, library: ctypes.CDLL, cleanup: ExitStack) -> Contender:
    (udp,) = open_sockets([parse_line(feed)], DEFAULT_BUFFER_MIB, cleanup)
    return lambda: library.drain(udp.fileno()), lambda size, sent: size == sum(map(len, sent))


def listening(feed: str, cleanup: ExitStack, **options: Any) -> Contender:
    source = cleanup.enter_context(ff.listen(feed, silence_s=0, **options))

    def drain() -> int:
        count = 0
        while batch := source.poll(0):
            count += len(batch.records)  # an event would spoil the count
        return count

    return drain, lambda count, sent: count == len(sent)


def consume_batches(url: str, pipe: Connection) -> None:
    with ff.subscribe(url) as source:
        pipe.send(True)
        for _ in range(ROUNDS):
            count = 0
            while count < DATAGRAMS:
                batch = next(source)
                count += len(batch) * (batch.type != "event")
            pipe.send(count == DATAGRAMS)


def consume_frames(url: str, pipe: Connection) -> None:
    subscriber = zmq.Context().socket(zmq.SUB)
    subscriber.rcvhwm = 0
    subscriber.connect(url)
    subscriber.subscribe(b"")
    pipe.send(True)
    for _ in range(ROUNDS):
        pipe.send(all(subscriber.recv() for _ in range(DATAGRAMS)))


def start_consumer(consume: Callable[[str, Connection], None], url: str, cleanup: ExitStack) -> Connection:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("spawn").Process(target=consume, args=(url, theirs))
    process.start()
    cleanup.callback(process.kill)
    return ours


def publishing(feed: str, url: str, cleanup: ExitStack) -> Contender:
    """The handler's own loop, run on this thread so that it drains only when told to."""
    publisher = open_publisher(Publishing((url,)), Selection(), cleanup)
    pipeline = build_pipeline(publisher, Selection(), SETTINGS)
    receiver, _ = open_receiver(pipeline, parse_feeds(feed), SETTINGS, Reception(), cleanup)
    consumer = start_consumer(consume_batches, url, cleanup)
    while not consumer.poll(0.01):
        receiver.catch_up()
    consumer.recv()
    return (
        receiver.catch_up,
        lambda *_: consumer.poll(10) and consumer.recv() and not pipeline.events.summary(),
    )


def plain_python(feed: str, url: str, cleanup: ExitStack) -> Contender:
    (udp,) = open_sockets([parse_line(feed)], DEFAULT_BUFFER_MIB, cleanup)
    handler = PythonHandler(udp, bind_publisher([url], cleanup))
    consumer = start_consumer(consume_frames, url, cleanup)
    consumer.recv()
    handler.publisher.recv()
    return handler.drain, lambda *_: consumer.poll(10) and consumer.recv() and not handler.gaps


def run() -> list[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        library = ctypes.CDLL(str(compile_c("sockets", folder, "-shared", "-fPIC")))
        groups = [f"239.255.1.{n}" for n in range(4)]
        feeds = [f"{group}:31001@lo" for group in groups]
        contenders = [
            bare_c(feeds[0], library, cleanup),
            listening(feeds[1], cleanup),
            publishing(feeds[2], f"ipc://{folder}/ours", cleanup),
            plain_python(feeds[3], f"ipc://{folder}/python", cleanup),
        ]
        sender = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        times: list[list[float]] = [[] for _ in contenders]
        for payloads in market_rounds():
            joined, sizes = b"".join(payloads), np.array(list(map(len, payloads)), np.int32).tobytes()
            for group, (drain, settle), taken in zip(groups, contenders, times, strict=True):
                sender.connect((group, 31001))
                check(library.fill(sender.fileno(), joined, sizes, DATAGRAMS) == DATAGRAMS, "a send failed")
                started = time.perf_counter_ns()
                result = drain()
                taken.append((time.perf_counter_ns() - started) / DATAGRAMS)
                check(settle(result, payloads), f"the contender on {group} lost or invented something")
    bare, listen, publish, python = map(statistics.median, times)
    unit = "ns a datagram"
    return [
        at_most("`listen`, against a bare C recvmmsg loop", listen, bare, unit, 1.15),
        at_most("Publishing to a live subscriber, against the same", publish, bare, unit, 1.3),
        faster("Publishing, against Python with recv, struct and pyzmq", publish, python, unit, 4),
    ]
