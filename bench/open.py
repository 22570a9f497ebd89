"""A whole market's opening burst, to `tick` and `book` rows. `python -m bench.open [PART ...]` picks parts.

The auction is fed first, untimed. Each time is the mean over the burst, so that a pause counts.
"""

import multiprocessing
import os
import resource
import socket
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

import fpgafeed as ff
from _fpgafeed.deliver import Collector
from bench.__main__ import enter_private_namespace, print_table
from bench.harness import Result, at_most, check
from bench.opening import Floor, Opening, c_library
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.scanning import build_scanner
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_line
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, open_sockets
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.simulate import simulate

TYPES = ["tick", "book"]
UNIT = "ns a tick"
FILL = 4096  # datagrams: what fits a socket under a common rmem_max of 4 MiB
PACKED_BYTES, PACKED_FILL = 1400, 512  # the untimed auction goes several messages to a datagram
READ_AHEAD_BYTES = 5 << 20  # more than a scan takes in one step
CAPTURE_ROUNDS = 7
STALL_DATAGRAMS, STALL_PASSES = 64, 3
LARGE_TICKS, LARGE_RESTING = 44_000_000, 20_000_000


def page_faults() -> int:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_minflt + usage.ru_majflt


def check_counts(delivered: dict[str, int], opening: Opening) -> None:
    """A book that parts from a snapshot gives an event, so these counts also vouch for the levels."""
    expected = {"tick": opening.all_ticks, "book": Floor(opening).run_to(opening.all_ticks)}
    check(+Counter(delivered) == expected, f"{dict(delivered)} were delivered, and not {expected}")


def check_rows(opening: Opening) -> None:
    floor = Floor(opening)
    for batch in ff.scan(opening.capture, types=TYPES, ordered=False):
        if batch.type == "book":
            ours, theirs = batch.records, floor.next_rows(len(batch))
            check(np.array_equal(ours.view(np.int64), theirs.view(np.int64)), "the floor's rows differ")
    check(len(floor.next_rows(1)) == 0, "the floor has more rows")


def time_floor(opening: Opening) -> float:
    floor = Floor(opening)
    floor.run_to(opening.auction_ticks)
    started = time.perf_counter_ns()
    floor.run_to(opening.all_ticks)
    return (time.perf_counter_ns() - started) / opening.burst_ticks


def time_scan(opening: Opening, ordered: bool) -> float:
    # The clock starts among the last snapshots before the burst.
    quiet = (opening.auction_bytes - READ_AHEAD_BYTES) / opening.capture.stat().st_size
    with ff.scan(opening.capture, types=TYPES, ordered=ordered) as source:
        while source.fraction_read < quiet:
            source.poll(0)
        check(source.stats()["packets"] <= opening.auction_datagrams, "the burst began before the clock")
        started = time.perf_counter_ns()
        for _batch in source:
            pass
        ended = time.perf_counter_ns()
        check_counts(source.stats()["delivered"], opening)
    return (ended - started) / opening.burst_ticks


def capture(opening: Opening) -> Iterator[Result]:
    check_rows(opening)
    for name, ordered in (("`ordered=False`", False), ("ordered", True)):
        rounds = [(time_scan(opening, ordered), time_floor(opening)) for _ in range(CAPTURE_ROUNDS)]
        ours, floor = np.median(rounds, axis=0)
        yield at_most(f"Capture to book rows, {name}, against the C floor", ours, floor, UNIT, 4)


def packed(sizes: np.ndarray) -> np.ndarray:
    """The sizes of datagrams that each hold a run of these messages."""
    ends = np.cumsum(sizes)
    cuts = np.flatnonzero(np.diff(ends // (PACKED_BYTES - sizes.max())))
    return np.diff([0, *ends[cuts], ends[-1]]).astype(np.int32)


def fills(payloads: np.ndarray, sizes: np.ndarray, count: int) -> Iterator[tuple[bytes, bytes, int]]:
    """The arguments of `fill` in sockets.c, for `count` datagrams at a time."""
    start = 0
    for at in range(0, len(sizes), count):
        part = sizes[at : at + count]
        end = start + int(part.sum())
        yield payloads[start:end].tobytes(), part.tobytes(), len(part)
        start = end


def live(backend: str, target: float, opening: Opening) -> Iterator[Result]:
    """Fill the socket or ring and time the drain, in turns with the bare loop."""
    library, delivered = c_library("sockets"), Counter()
    ours_to, bare_to = ("239.255.4.1", 31001), ("239.255.4.2", 31001)
    auction, burst = np.split(opening.sizes, [opening.auction_datagrams])
    our_ns = bare_ns = faults = 0
    with ExitStack() as cleanup:
        source = ff.listen("{}:{}@lo".format(*ours_to), types=TYPES, backend=backend, silence_s=0)
        cleanup.enter_context(source)
        (bare,) = open_sockets([parse_line("{}:{}@lo".format(*bare_to))], DEFAULT_BUFFER_MIB, cleanup)
        sender = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))

        def send(to: tuple[str, int], fill: tuple[bytes, bytes, int]) -> None:
            sender.connect(to)
            check(library.fill(sender.fileno(), *fill) == fill[-1], "a send failed")

        def drain() -> None:
            while batch := source.poll(0):
                delivered[batch.type] += len(batch)

        for fill in fills(opening.payloads, packed(auction), PACKED_FILL):
            send(ours_to, fill)
            drain()
        for fill in fills(opening.payloads[auction.sum() :], burst, FILL):
            send(ours_to, fill)
            faults -= page_faults()
            our_ns -= time.perf_counter_ns()
            drain()
            our_ns += time.perf_counter_ns()
            faults += page_faults()
            send(bare_to, fill)
            bare_ns -= time.perf_counter_ns()
            size = library.drain(bare.fileno())
            bare_ns += time.perf_counter_ns()
            check(size == len(fill[0]), "the bare loop lost something")
    check_counts(delivered, opening)
    name, ticks = f"{backend.capitalize()} to book rows", opening.burst_ticks
    yield at_most(f"{name}, against a bare C recvmmsg loop", our_ns / ticks, bare_ns / ticks, UNIT, target)
    yield Result(f"{name}: page faults in the burst", faults, 0, "faults", "none", faults == 0)


def time_steps(opening: Opening) -> tuple[np.ndarray, int]:
    """Nanoseconds for each few datagrams of the burst, and its page faults, in the pipeline of `listen`."""
    collector, delivered = Collector(DTYPES, TYPES), Counter()
    collector.prefault()
    pipeline = build_pipeline(collector, Selection.of(TYPES, None), Settings())

    def step() -> int:
        count = scanner.step(STALL_DATAGRAMS)
        collector.collect()
        while collector.ready:
            batch = collector.ready.popleft()
            delivered[batch.type] += len(batch)
        return count

    clock, steps, fed = np.ones(len(opening.sizes), np.int64), 0, 0
    with open_capture([opening.capture]) as reader:
        scanner = build_scanner(reader, pipeline, None, Settings(), {})
        while fed + STALL_DATAGRAMS <= opening.auction_datagrams:
            fed += step()
        faults, clock[0] = page_faults(), time.perf_counter_ns()
        while step():
            steps += 1
            clock[steps] = time.perf_counter_ns()
        faults = page_faults() - faults
    check_counts(delivered, opening)
    return np.diff(clock[: steps + 1]), faults


def stalls(opening: Opening) -> Iterator[Result]:
    passes, faults = zip(*(time_steps(opening) for _ in range(STALL_PASSES)), strict=True)
    # A pause of our own recurs at the same datagram in every pass; the machine's hiccups do not.
    recurring = np.min(passes, axis=0) / 1000
    name = f"Longest stall: the slowest {STALL_DATAGRAMS} datagrams"
    yield Result(f"{name} in every pass, against the mean", recurring.max(), recurring.mean(), "us")
    yield Result(f"{name} in any pass, against the mean", np.max(passes) / 1000, np.mean(passes) / 1000, "us")
    yield Result("Page faults in the burst, from a capture", faults[0], 0, "faults")


def private_bytes() -> int:
    _, resident, shared, *_ = map(int, Path("/proc/self/statm").read_text().split())
    return (resident - shared) * resource.getpagesize()


def write_opening(pipe: Path, ticks: int | None) -> int:
    market = simulate(profile="open", ticks=ticks)
    with open(pipe, "wb") as file:
        os.dup2(file.fileno(), 1)
        write_capture(market, "-")
        os.dup2(2, 1)
    return market.resting_orders


def scan_growth(pipe: Path) -> int:
    before = most = private_bytes()
    for number, batch in enumerate(ff.scan(pipe, types=TYPES, ordered=False)):
        check(batch.type != "event", "the scan gave an event")
        if number % 16 == 0:
            most = max(most, private_bytes())
    return most - before


def memory(ticks: int | None, least_resting: int, _opening: Opening) -> Iterator[Result]:
    """All that a scan adds to a new process, buffers included, for each order that rests at the end."""
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2, spawn) as pool:
        os.mkfifo(pipe := Path(folder, "open.pcap"))
        writing, scanning = pool.submit(write_opening, pipe, ticks), pool.submit(scan_growth, pipe)
        grown, resting = scanning.result(), writing.result()
    check(resting >= least_resting, f"only {resting:,} orders rest")
    name = f"Memory with {resting:,} orders resting, against the floor's order"
    yield Result(name, grown / resting, 16, "bytes an order")


PARTS = {
    "capture": capture,
    "ring": partial(live, "ring", 0.4),
    "socket": partial(live, "socket", 1.4),
    "stalls": stalls,
    "memory": partial(memory, None, 1_000_000),
    "large": partial(memory, LARGE_TICKS, LARGE_RESTING),
}


def run(parts: list[str] | None = None) -> Iterator[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    opening = Opening()
    for part in parts or PARTS:
        yield from PARTS[part](opening)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"choose from: {' '.join(PARTS)}")
    enter_private_namespace()
    print_table("open", run(sys.argv[1:]))
