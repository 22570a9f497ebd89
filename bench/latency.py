"""From a datagram's due time to a numpy array. The consumer sends, then waits; the contenders take turns.

FPGAFEED_BENCH_PLOT=docs/images/latency.svg also draws the result.

Due times are fixed in advance, so latency includes the `send` call, and a stall counts against every
datagram that it delays. On two cores only two parties can spin, which is why the consumer's own thread
sends. At 100,000 a second that takes half of the thread, so a small extra cost becomes a queue. Over ZeroMQ
both ends sleep, since its threads need the cores too. Each contender has a network namespace of its own,
and a handler is stopped outside its turn. Every SeqNo is checked, and any event fails the run.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.synchronize import Event
from pathlib import Path
from types import ModuleType

import numpy as np
import zmq

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from bench.harness import Result, at_most, check, faster
from bench.live import FEED, compile_paced, new_network, open_path
from fpgafeed.network.feeds import parse_line
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, open_sockets
from fpgafeed.tools.simulate import simulate
from fpgafeed.transports.zeromq import bind_publisher

ROUNDS = 40
PERCENTILES = (50, 99, 99.9)
PATIENCE_S = 10
SPAWN = multiprocessing.get_context("spawn")
# Time for a handler that was stopped between its turns to be running again.
LEAD_NS = 10_000_000
# The due times of one turn, in ns from its start.
LOADS = {
    "2,000 a second": np.arange(250) * 500_000,
    "Bursts at 50,000 a second": np.add.outer([0, 25_000_000], np.arange(500) * 20_000).ravel(),
    "Bursts at 100,000 a second": np.add.outer([0, 25_000_000], np.arange(500) * 10_000).ravel(),
}

BARE = "bare C receiver"
LISTEN, LISTEN_RING = "`listen`", "`listen`, ring"
SHM, SHM_RING = "shared memory", "shared memory, ring"
FORWARDER_SHM = "C forwarder, shared memory"
ZEROMQ, FORWARDER, FORWARDER_PYZMQ = "ZeroMQ", "C forwarder to C", "C forwarder to pyzmq"


@dataclass(frozen=True)
class Contender:
    sender_fd: int
    carry_out_plan: Callable[[], object]
    spins: bool
    helper_pid: int | None = None


def through_source(source: ff.Source, paced: ModuleType, spin: bool) -> None:
    took_records = paced.took_records
    idle = partial(source.poll, 0) if spin else None
    paced.begin(idle)
    for batch in source:
        if not took_records(batch.records):
            break
    check(not source.stats()["events"], "fpgafeed reported a fault")


def through_pyzmq(subscriber: zmq.Socket, paced: ModuleType) -> None:
    paced.begin(None)
    while paced.took_frame(np.frombuffer(subscriber.recv(), np.uint8)):
        pass


def load_library(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    extension = sys.modules[zmq.backend.Socket.__module__].__file__
    check(library.use_libzmq(os.fsencode(extension)), "pyzmq's libzmq was not found")
    return library


def forward(library_path: str, url: str) -> None:
    warnings.simplefilter("ignore", ff.FeedWarning)
    with ExitStack() as cleanup:
        (udp,) = open_sockets([parse_line(FEED)], DEFAULT_BUFFER_MIB, cleanup)
        udp.setblocking(True)
        publisher = bind_publisher([url], cleanup)
        publisher.recv()
        publisher.send(b"ready")
        load_library(library_path).forward(udp.fileno(), ctypes.c_void_p(publisher.underlying))


def forward_shared(library_path: str, ring: ctypes.Array, ready: Event) -> None:
    warnings.simplefilter("ignore", ff.FeedWarning)
    with ExitStack() as cleanup:
        (udp,) = open_sockets([parse_line(FEED)], DEFAULT_BUFFER_MIB, cleanup)
        library = load_library(library_path)
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        ready.set()
        library.forward_shared(udp.fileno(), ring)


def start(target: Callable[..., None], *arguments: object, cleanup: ExitStack) -> int:
    process = SPAWN.Process(target=target, args=arguments)
    process.start()
    cleanup.callback(process.kill)
    return process.pid


def open_contenders(library_path: str, folder: Path, cleanup: ExitStack) -> dict[str, Contender]:
    library = load_library(library_path)
    paced = ctypes.PYFUNCTYPE(ctypes.py_object)(("python_module", library))()
    sender = new_network(cleanup)
    (udp,) = open_sockets([parse_line(FEED)], DEFAULT_BUFFER_MIB, cleanup)
    contenders = {}

    def add(name: str, carry_out_plan: Callable[[], object], spins: bool, pid: int | None = None) -> None:
        contenders[name] = Contender(sender.fileno(), carry_out_plan, spins, pid)
        if pid:
            os.kill(pid, signal.SIGSTOP)
            cleanup.callback(os.kill, pid, signal.SIGCONT)

    add(BARE, partial(library.time_socket, udp.fileno()), True)
    for name, backend, transport in (
        (LISTEN, "socket", "listen"),
        (LISTEN_RING, "ring", "listen"),
        (SHM, "socket", "shm"),
        (SHM_RING, "ring", "shm"),
        (ZEROMQ, "socket", "ipc"),
    ):
        # ZeroMQ has a thread of its own at each end, which two spinning parties would starve on two cores.
        spin = transport != "ipc"
        sender = new_network(cleanup)
        cpu = max(os.sched_getaffinity(0)) if spin else None
        source, pid = open_path(backend, transport, folder, cleanup, spin=spin, cpu=cpu)
        add(name, partial(through_source, source, paced, spin), spin, pid)
    sender, ready = new_network(cleanup), SPAWN.Event()
    ring = SPAWN.RawArray("b", ctypes.c_int64.in_dll(library, "shared_size").value)
    pid = start(forward_shared, library_path, ring, ready, cleanup=cleanup)
    check(ready.wait(3 * PATIENCE_S), "the forwarder did not start")
    add(FORWARDER_SHM, partial(library.time_shared, ring), True, pid)
    for name in (FORWARDER, FORWARDER_PYZMQ):
        sender, url = new_network(cleanup), f"ipc://{folder}/forwarder{len(contenders)}"
        pid = start(forward, library_path, url, cleanup=cleanup)
        subscriber = cleanup.enter_context(cleanup.enter_context(zmq.Context()).socket(zmq.SUB))
        subscriber.rcvtimeo, subscriber.linger = 3 * PATIENCE_S * 1000, 0
        subscriber.connect(url)
        subscriber.subscribe(b"")
        subscriber.recv()
        bare = partial(library.time_frames, ctypes.c_void_p(subscriber.underlying))
        receive = bare if name == FORWARDER else partial(through_pyzmq, subscriber, paced)
        add(name, receive, False, pid)
    return contenders


@contextmanager
def turn_of(contender: Contender) -> Iterator[None]:
    """Spinning parties get a core each, and a handler runs only in its own turn."""
    cpus = os.sched_getaffinity(0)
    with ExitStack() as undo:
        if contender.spins:
            os.sched_setaffinity(0, {min(cpus)})
            undo.callback(os.sched_setaffinity, 0, cpus)
        if contender.helper_pid:
            os.kill(contender.helper_pid, signal.SIGCONT)
            undo.callback(os.kill, contender.helper_pid, signal.SIGSTOP)
        undo.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, give_up))
        signal.alarm(PATIENCE_S)
        undo.callback(signal.alarm, 0)
        yield


def give_up(*_: object) -> None:
    check(False, "a datagram never arrived")


def measure() -> dict[str, dict[str, np.ndarray]]:
    """Every latency in µs, by load and contender."""
    warnings.simplefilter("ignore", ff.FeedWarning)
    check(len(os.sched_getaffinity(0)) > 1, "two cores are needed")
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        library_path = compile_paced(folder)
        library, contenders = load_library(library_path), open_contenders(library_path, folder, cleanup)
        market, waiting = simulate(symbols=500, ticks=ROUNDS * sum(map(len, LOADS.values()))), []
        taken = {load: {name: [] for name in contenders} for load in LOADS}
        first_index = 0
        for load, offsets_ns in [*LOADS.items()] * ROUNDS:
            count = len(offsets_ns)
            while len(waiting) < count:
                waiting += [datagram[-1] for datagram in read_tuples(market)]
            payloads, waiting = waiting[:count], waiting[count:]
            joined, sizes = b"".join(payloads), np.array(list(map(len, payloads)), np.int32)
            expected = [int.from_bytes(payload[8:12], "little") for payload in payloads]
            for name, contender in contenders.items():
                arrived_ns, seq_nos = np.full(count, -1), np.full(count, 1, np.uint32)
                with turn_of(contender):
                    due_ns = offsets_ns + (time.monotonic_ns() + LEAD_NS)
                    arrays = (array.ctypes for array in (sizes, due_ns, arrived_ns, seq_nos))
                    library.set_plan(contender.sender_fd, count, joined, *arrays, ctypes.c_int64(first_index))
                    contender.carry_out_plan()
                check(seq_nos.tolist() == expected, f"{name} delivered other messages than were sent")
                check((arrived_ns > due_ns).all(), f"{name} lost a message, or had it before it was due")
                taken[load][name].append((arrived_ns - due_ns) / 1000)
            first_index += count
    return {load: {name: np.concatenate(turns) for name, turns in of.items()} for load, of in taken.items()}


def run() -> Iterator[Result]:
    latencies = measure()
    if path := os.environ.get("FPGAFEED_BENCH_PLOT"):
        from bench.latency_plot import draw

        draw(latencies, path)
    for load, of in latencies.items():
        for ours, baseline, judge, targets in (
            (LISTEN, BARE, at_most, {50: 1.3}),
            (LISTEN_RING, BARE, at_most, {50: 1.3}),
            (SHM, BARE, at_most, {50: 1.6, 99: 2}),
            (SHM_RING, BARE, at_most, {50: 1.6, 99: 2}),
            (SHM, FORWARDER_SHM, at_most, {}),
            (SHM, ZEROMQ, faster, {50: 5}),
            (ZEROMQ, FORWARDER, at_most, {50: 1}),
            (ZEROMQ, FORWARDER_PYZMQ, at_most, {50: 1}),
        ):
            for percentile in PERCENTILES:
                name = f"{load}: {ours}, against {baseline}, p{percentile:g}"
                row = (
                    name,
                    np.percentile(of[ours], percentile),
                    np.percentile(of[baseline], percentile),
                    "µs",
                )
                yield judge(*row, targets[percentile]) if percentile in targets else Result(*row)
