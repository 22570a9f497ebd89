"""Do the default sizes hold an opening? `python -m bench.hold [PART ...]` picks parts.

It sends only to 127.0.0.1. Run that way it keeps its privileges, so root's socket gets past rmem_max.
"""

import json
import multiprocessing
import os
import socket
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from multiprocessing.connection import Connection

import numpy as np

import fpgafeed as ff
from bench.__main__ import print_table
from bench.harness import Result, check
from bench.open import PACKED_FILL, fills, packed
from bench.opening import OPENING_NS, Floor, Opening, c_library
from fpgafeed.market.load import OPENING_TICKS, PEAK_TICKS
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, ask_for_buffer, socket_bytes

WORK_NS = {"tick": 2000, "book": 0}  # a consumer's, on each record
DATAGRAMS_AT_ONCE = 64
PATIENCE_S = 10


def is_granted(backend: str) -> bool:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        ask_for_buffer(probe, asked := socket_bytes(DEFAULT_BUFFER_MIB))
        return backend == "ring" or probe.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) >= 2 * asked


class Sender:
    """Sends to a free port of this host, whose name is `feed`."""

    def __init__(self, cleanup: ExitStack) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            address = probe.getsockname()
        self.feed, self._library = "{}:{}".format(*address), c_library("sockets")
        self._socket = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self._socket.connect(address)

    def send(self, fill: tuple[bytes, bytes, int]) -> None:
        check(self._library.fill(self._socket.fileno(), *fill) == fill[-1], "a send failed")


def unread(backend: str, count: int, opening: Opening) -> Iterator[Result]:
    """Send so many messages, one to a datagram, before any is read."""
    with ExitStack() as cleanup:
        sender = Sender(cleanup)
        source = cleanup.enter_context(ff.listen(sender.feed, backend=backend))
        auction, burst = np.split(opening.sizes, [opening.auction_datagrams])
        for fill in fills(opening.payloads[auction.sum() :], burst[:count], count):
            sender.send(fill)
        while source.poll(0):
            pass
        lost = count - source.stats()["feeds"][0]["lines"][0]["datagrams"]
    yield Result(
        f"{backend.capitalize()}: lost of {count:,} sent unread", lost, 0, "datagrams", "none", not lost
    )


def consume(url: str, name: str, expected: int, pipe: Connection) -> None:
    """Reports how many records it got, and the longest that one took from the wire to the end of its turn."""
    got = longest_ns = 0
    with ff.subscribe(url, types=[name]) as source:
        pipe.send(True)
        while got < expected and (batch := source.poll(PATIENCE_S)):
            if batch.type == name:
                busy_until = time.perf_counter_ns() + WORK_NS[name] * len(batch)
                while time.perf_counter_ns() < busy_until:
                    pass
                got += len(batch)
                longest_ns = max(longest_ns, time.time_ns() - int(batch.records["ts_recv"][-1]))
    pipe.send((got, longest_ns))


def send_auction(sender: Sender, url: str, opening: Opening) -> None:
    got = 0
    with ff.subscribe(url, types=["tick"], timeout=30) as source:
        for fill in fills(opening.payloads, packed(opening.sizes[: opening.auction_datagrams]), PACKED_FILL):
            sender.send(fill)
            while batch := source.poll(0.001):
                got += len(batch) * (batch.type == "tick")
        while got < opening.auction_ticks and (batch := source.poll(PATIENCE_S)):
            got += len(batch) * (batch.type == "tick")
    check(got == opening.auction_ticks, "the auction did not arrive whole")


def send_burst(sender: Sender, opening: Opening) -> float:
    """At its own pace, several messages to a datagram. Returns the most milliseconds by which it was late."""
    auction, burst = np.split(opening.sizes, [opening.auction_datagrams])
    parts = list(fills(opening.payloads[auction.sum() :], packed(burst), DATAGRAMS_AT_ONCE))
    # The few snapshots among the ticks are taken as evenly spread.
    messages = np.searchsorted(np.cumsum(burst), np.cumsum([0, *(len(part[0]) for part in parts[:-1])]))
    times = opening.ticks["ts_recv"][opening.auction_ticks + messages * opening.burst_ticks // len(burst)]
    started, latest_ns = time.perf_counter_ns(), 0
    for part, due_ns in zip(parts, (times - OPENING_NS).tolist(), strict=True):
        early_ns = started + due_ns - time.perf_counter_ns()
        time.sleep(max(early_ns, 0) / 1e9)
        sender.send(part)
        latest_ns = max(latest_ns, -early_ns)
    return latest_ns / 1e6


def paced(backend: str, transport: str, opening: Opening) -> Iterator[Result]:
    floor = Floor(opening)
    floor.run_to(opening.auction_ticks)
    expected = {"tick": opening.burst_ticks, "book": floor.run_to(opening.all_ticks)}
    with ExitStack() as cleanup:
        folder, sender = cleanup.enter_context(tempfile.TemporaryDirectory()), Sender(cleanup)
        url = f"shm://bench-{os.urandom(4).hex()}" if transport == "shm" else f"ipc://{folder}/feed"
        command = [sys.executable, "-m", "fpgafeed", "run", "--listen", sender.feed, "--publish", url]
        command += ["--types", "tick,book", "--backend", backend, "--json"]
        handler = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        cleanup.enter_context(handler)
        cleanup.callback(handler.terminate)
        send_auction(sender, url, opening)
        pipes = {}
        for name, count in expected.items():
            pipes[name], theirs = multiprocessing.Pipe()
            consumer = multiprocessing.get_context("spawn").Process(
                target=consume, args=(url, name, count, theirs)
            )
            consumer.start()
            cleanup.callback(consumer.kill)
            theirs.close()
        for pipe in pipes.values():
            pipe.recv()
        late_ms = send_burst(sender, opening)
        reports = {name: pipe.recv() for name, pipe in pipes.items()}
        handler.terminate()
        lost = opening.all_ticks - json.load(handler.stdout)["delivered"]["tick"]
    path = f"{backend.capitalize()} to {transport}"
    yield Result(f"{path}: the sender's greatest lateness", late_ms, 0, "ms")
    yield Result(f"{path}: lost by the handler", lost, 0, "ticks", "none", not lost)
    for name, (got, longest_ns) in reports.items():
        lost = expected[name] - got
        yield Result(f"{path}: lost by the consumer of `{name}`", lost, 0, "records", "none", not lost)
        yield Result(f"{path}: its longest delay", longest_ns / 1e6, 0, "ms")


PARTS = {
    "socket": partial(unread, "socket", OPENING_TICKS),
    "ring": partial(unread, "ring", PEAK_TICKS),
    **{
        f"{backend}-{transport}": partial(paced, backend, transport)
        for backend in ("socket", "ring")
        for transport in ("shm", "ipc")
    },
}


def run(parts: list[str] | None = None) -> Iterator[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    opening = Opening()
    for part in parts or PARTS:
        if is_granted(PARTS[part].args[0]):
            yield from PARTS[part](opening)
        else:
            print(f"not run: {part}, as rmem_max is too low; `fpgafeed doctor` has the fix", file=sys.stderr)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"choose from: {' '.join(PARTS)}")
    print_table("hold", run(sys.argv[1:]))
