"""Delay through an opening that is sent at its own pace, from each message's due time to its `book` row.

FPGAFEED_BENCH_PLOT=docs/images/burst.svg also draws the result.

The auction fills the books first, untimed. One core cannot send a datagram for each message, so all that
are due share one; a card that packs fewer costs a socket more. Delay includes the sender's lateness. A
contender's line ends at its first loss.
"""

import ctypes
import os
import socket
import tempfile
import time
import warnings
from array import array
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import Result, check
from bench.live import FEED, compile_paced, new_network
from bench.opening import FRAMING_BYTES, OPENING_NS, Opening
from fpgafeed.network.feeds import parse_line
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB, open_sockets

SECOND = 1_000_000_000
BURST_NS = 2 * SECOND
AUCTION_FILL_BYTES = 1_500_000  # what fits a socket under a common rmem_max of 4 MiB
QUIET_NS = SECOND // 2  # after the auction
PATIENCE_S = 2
MOST_BYTES = 1400
PCAP_HEADER_BYTES = 24
BARE = "bare C receiver"

# When each message or row was due, in ns from 09:30, and its delay in µs.
Delays = tuple[np.ndarray, np.ndarray]


class PacedOpening:
    """Sends the simulated opening up to `BURST_NS` after 09:30, from a core of its own."""

    def __init__(self, folder: Path) -> None:
        check(len(os.sched_getaffinity(0)) > 1, "two cores are needed")
        self.sender_cpu, *_, self.receiver_cpu = sorted(os.sched_getaffinity(0))
        self.library, self.opening = ctypes.CDLL(compile_paced(folder)), Opening()
        self.library.send_packed.restype = self.library.log_reads.restype = ctypes.c_int64
        sizes, self.first = self.opening.sizes, self.opening.auction_datagrams
        heads = PCAP_HEADER_BYTES + np.cumsum([0, *(sizes[:-1] + FRAMING_BYTES).tolist()])[self.first :]
        capture = np.memmap(self.opening.capture, mode="r")
        due_ns = capture[np.add.outer(heads, np.arange(8))].view("<u4") @ [SECOND, 1] - OPENING_NS
        self.due_ns = np.asarray(due_ns[due_ns < BURST_NS])
        check(self.due_ns[0] >= 0 and (np.diff(self.due_ns) >= 0).all(), "the capture's times were misread")
        self.sizes = sizes[: self.first + len(self.due_ns)]
        self.payloads = np.array(self.opening.payloads[: self.sizes.sum()])
        self.datagrams = 0  # that the burst last took

    def send_auction(self, sender: socket.socket) -> Iterator[int]:
        """A socket's worth at a time, for the caller to see taken. Yields how many messages have gone."""
        ends = np.cumsum(self.sizes[: self.first])
        cuts = [0, *np.flatnonzero(np.diff(ends // AUCTION_FILL_BYTES)).tolist(), self.first]
        for first, end in pairwise(cuts):
            self._send(sender, first, np.zeros(end - first, np.int64))
            yield end

    @contextmanager
    def sending_burst(self, sender: socket.socket) -> Iterator[int]:
        """Gives the steady clock's reading at 09:30. The block runs on the other core."""
        cpus, opens_ns = os.sched_getaffinity(0), time.monotonic_ns() + QUIET_NS
        with ThreadPoolExecutor(1, initializer=os.sched_setaffinity, initargs=(0, {self.sender_cpu})) as pool:
            sent = pool.submit(self._send, sender, self.first, self.due_ns + opens_ns)
            os.sched_setaffinity(0, {self.receiver_cpu})
            try:
                yield opens_ns
            finally:
                os.sched_setaffinity(0, cpus)
            self.datagrams = sent.result()

    def _send(self, sender: socket.socket, first: int, due_ns: np.ndarray) -> int:
        arrays = (self.payloads[self.sizes[:first].sum() :], self.sizes[first:], due_ns)
        arguments = (*(one.ctypes for one in arrays), ctypes.c_int64(len(due_ns)), MOST_BYTES)
        datagrams = self.library.send_packed(sender.fileno(), *arguments)
        check(datagrams >= 0, "a send failed")
        return datagrams


def bare(paced: PacedOpening) -> Delays:
    ends, log = np.cumsum(paced.sizes[paced.first :]), np.ones((len(paced.due_ns), 2), np.int64)
    with ExitStack() as cleanup:
        sender = new_network(cleanup)
        (udp,) = open_sockets([parse_line(FEED)], DEFAULT_BUFFER_MIB, cleanup)
        with paced.sending_burst(sender) as opens_ns:
            limits = map(ctypes.c_int64, (ends[-1], opens_ns + BURST_NS + PATIENCE_S * SECOND))
            reads = paced.library.log_reads(udp.fileno(), *limits, log.ctypes)
    times_ns, totals = log[:reads, 0], np.cumsum(log[:reads, 1])
    check(totals[-1] == ends[-1], "the bare receiver lost something")
    return paced.due_ns, (times_ns[np.searchsorted(totals, ends)] - opens_ns - paced.due_ns) / 1000


def rows_due(paced: PacedOpening) -> np.ndarray:
    """When the message behind each `book` row is due, those of the auction too."""
    with ff.scan(paced.opening.capture, types=["book"]) as source:
        due_ns = np.concatenate([batch.records["ts_recv"] - OPENING_NS for batch in source])
    return due_ns[due_ns < BURST_NS]


def listening(paced: PacedOpening, backend: str, due_ns: np.ndarray) -> Delays:
    """Up to the first event, which only a loss causes."""
    times_ns, totals = (array("q", [len(due_ns)]) * len(due_ns) for _ in range(2))
    batches, rows, expected, clock = 0, 0, len(due_ns), time.monotonic_ns
    with ExitStack() as cleanup:
        sender = new_network(cleanup)
        source = ff.listen(FEED, types=["tick", "book"], backend=backend, spin=True, silence_s=0)
        poll = cleanup.enter_context(source).poll
        for sent in paced.send_auction(sender):
            while (batch := poll(0)) or source.stats()["feeds"][0]["messages"] < sent:
                check(not batch or batch.type != "event", "the auction gave an event")
                rows += len(batch) if batch and batch.type == "book" else 0
        with paced.sending_burst(sender) as opens_ns:
            while rows < expected and (batch := poll(PATIENCE_S)) and batch.type != "event":
                if batch.type == "book":
                    times_ns[batches] = clock()
                    totals[batches] = rows = rows + len(batch)
                    batches += 1
        events = source.stats()["events"]
    is_right = any(event["kind"] == "gap" for event in events) if rows < expected else not events
    check(is_right and rows <= expected, f"{backend} gave {rows:,} rows of {expected:,}, and {events}")
    burst = np.flatnonzero(due_ns[:rows] >= 0)
    check(len(burst), f"{backend} gave no row of the burst, and {events}")
    arrived_ns = np.array(times_ns)[np.searchsorted(totals[:batches], burst + 1)]
    return due_ns[burst], (arrived_ns - opens_ns - due_ns[burst]) / 1000


def run() -> Iterator[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    with tempfile.TemporaryDirectory() as folder:
        paced = PacedOpening(Path(folder))
    due_ns = rows_due(paced)
    delays = {BARE: bare(paced)}
    yield Result(
        "Messages sent, against the datagrams that held them", len(paced.due_ns), paced.datagrams, ""
    )
    for backend in ("socket", "ring"):
        delays[f"`listen` to `tick` and `book`, {backend}"] = listening(paced, backend, due_ns)
    if path := os.environ.get("FPGAFEED_BENCH_PLOT"):
        from bench.latency_plot import draw_burst

        draw_burst(paced.due_ns, delays, path)
    first_second = {name: delay_us[due < SECOND] for name, (due, delay_us) in delays.items()}
    baseline = first_second.pop(BARE)
    for name, ours in first_second.items():
        got, rows = len(delays[name][0]), (due_ns >= 0).sum()
        yield Result(f"{name}: rows before any loss", got, rows, "rows", "all", got == rows)
        for label, percentile in (("p50", 50), ("p99", 99), ("worst", 100)) if got == rows else ():
            figures = (np.percentile(one, percentile) for one in (ours, baseline))
            yield Result(f"The first second: {name}, against {BARE}, {label}", *figures, "µs")
