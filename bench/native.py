"""`Source.run`: what it adds to each record of a scan, and the time from a send to its callback."""

import ctypes
import os
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numba
import numpy as np

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from bench.harness import Result, at_most, check, compile_c
from bench.live import FEED, compile_paced, new_network
from fpgafeed.catalog.types import WIRE_TYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_line
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, open_sockets
from fpgafeed.tools.simulate import simulate

SYMBOLS, TICKS, SCANS, MOST_NS = 20, 500_000, 7, 10
ROUNDS, TURN, GAPS_NS = 20, 200, {"2,000 a second": 500_000, "50,000 a second": 20_000}
LEAD_NS, PATIENCE_NS = 3_000_000, 10**10


@numba.njit
def add_up(record, state):
    state[0] += np.uint64(1)
    state[1] += np.uint64(record.ts_recv)


def scan_ns(path: Path, types: list[str], consume: Callable[[ff.Source], object]) -> int:
    with ff.scan(path, types=types, ordered=False) as source:
        began = time.perf_counter_ns()
        consume(source)
        return time.perf_counter_ns() - began


def drain(source: ff.Source) -> None:
    for _batch in source:
        pass


def per_record(path: Path, types: list[str], language: str, callback: object) -> Result:
    day, state = ff.read(path, types=types), np.zeros(2, np.uint64)
    times = np.concatenate([day[name]["ts_recv"] for name in types]).astype(np.uint64)
    call_back = partial(ff.Source.run, callbacks=dict.fromkeys(types, callback), state=state)
    rounds = []
    for _ in range(SCANS):
        state[:] = 0
        rounds.append((scan_ns(path, types, call_back), scan_ns(path, types, drain)))
        check(state.tolist() == [len(times), times.sum()], "a call for each record")
    ours, bulk = np.min(rounds, axis=0) / len(times)
    name = f"{language}, {' and '.join(types)}, against a bulk scan"
    return Result(name, ours, bulk, "ns a record", f"at most {MOST_NS} more", ours - bulk <= MOST_NS)


def bare_arrivals(paced: ctypes.CDLL, fd: int, payloads: list[bytes]) -> np.ndarray:
    log, ends = np.zeros((len(payloads), 2), np.int64), np.cumsum(list(map(len, payloads)))
    limits = map(ctypes.c_int64, (ends[-1], time.monotonic_ns() + PATIENCE_NS))
    times, sizes = log[: paced.log_reads(fd, *limits, log.ctypes)].T
    check(sizes.sum() == ends[-1], "the bare receiver got every datagram")
    return times[sizes.cumsum().searchsorted(ends)]


def callback_arrivals(source: ff.Source, callback: object, payloads: list[bytes]) -> np.ndarray:
    state = np.zeros((1 + len(payloads), 2), np.int64)
    state[0, 1] = len(payloads)
    source.run(dict.fromkeys(WIRE_TYPES, callback), state)
    times, seq_nos = state[1:].T
    sent = [int.from_bytes(payload[8:12], "little") for payload in payloads]
    check(seq_nos.tolist() == sent, "the callback got the messages that were sent")
    return times


def latencies(folder: Path, callback: object) -> Iterator[Result]:
    """A C sender has one core, and the receivers take turns to spin on the other."""
    paced, cpus = ctypes.CDLL(compile_paced(folder)), os.sched_getaffinity(0)
    check(len(cpus) > 1, "two cores are needed")
    with ExitStack() as cleanup:
        bare_sender = new_network(cleanup)
        (udp,) = open_sockets([parse_line(FEED)], DEFAULT_BUFFER_MIB, cleanup)
        sender = new_network(cleanup)
        source = cleanup.enter_context(ff.listen(FEED, spin=True, silence_s=0))
        contenders = (
            (sender.fileno(), partial(callback_arrivals, source, callback)),
            (bare_sender.fileno(), partial(bare_arrivals, paced, udp.fileno())),
        )
        pool = cleanup.enter_context(ThreadPoolExecutor(1, "", os.sched_setaffinity, (0, {max(cpus)})))
        pool.submit(int).result()  # its thread must not start on the receivers' core
        os.sched_setaffinity(0, {min(cpus)})
        cleanup.callback(os.sched_setaffinity, 0, cpus)
        market, waiting = simulate(symbols=500, ticks=ROUNDS * TURN * len(GAPS_NS)), []
        taken = {load: ([], []) for load in GAPS_NS}
        for load, gap_ns in [*GAPS_NS.items()] * ROUNDS:
            while len(waiting) < TURN:
                waiting += [datagram[-1] for datagram in read_tuples(market)]
            payloads, waiting = waiting[:TURN], waiting[TURN:]
            joined, sizes = b"".join(payloads), np.array(list(map(len, payloads)), np.int32)
            for (fd, receive), turns in zip(contenders, taken[load], strict=True):
                due_ns = np.arange(TURN) * gap_ns + time.monotonic_ns() + LEAD_NS
                plan = (fd, joined, sizes.ctypes, due_ns.ctypes, ctypes.c_int64(TURN), 0)
                sending = pool.submit(paced.send_packed, *plan)
                turns.append((receive(payloads) - due_ns) / 1000)
                check(sending.result() == TURN, "every datagram was sent")
    for load, turns in taken.items():
        name = f"{load}: send to callback under `listen`, against a bare C receiver"
        yield at_most(f"{name}, p50", *np.median(turns, axis=(1, 2)), "µs", 1.15)


def run() -> Iterator[Result]:
    warnings.filterwarnings("ignore", "receive buffer", ff.FeedWarning)
    with tempfile.TemporaryDirectory() as scratch:
        library = ctypes.CDLL(compile_c("native", Path(scratch), "-shared", "-fPIC"))
        write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), path := Path(scratch, "day.pcap"))
        for types in (["tick"], ["order_flow", "book"]):
            yield per_record(path, types, "C", library.add_up)
            yield per_record(path, types, "njit", add_up)
        yield from latencies(Path(scratch), library.note_arrival)
