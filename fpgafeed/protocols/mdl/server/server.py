"""Plays messages to the clients as they fall due. One thread reads and encodes ahead of the other."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fpgafeed.market.clocks import Int64s
from fpgafeed.protocols.mdl.server.chunks import Chunk
from fpgafeed.protocols.mdl.server.clients import Clients
from fpgafeed.protocols.mdl.server.timelines import Timeline

CHUNKS_AHEAD = 16
STEP_S, IDLE_S = 0.001, 0.05
GOODBYE_S = 1.0
# With no pace to keep, the slowest client sets it.
PAUSE_AT_BYTES = 4 << 20


@dataclass(frozen=True)
class MdlReport:
    """What was played, whoever subscribed; the logons accepted and refused; and the clients cut off."""

    messages: int
    bytes: int
    seconds: float
    logons: int
    refused: int
    too_slow: int


class Server:
    """`read_ahead` and `play` each need a thread."""

    def __init__(self, clients: Clients, timeline: Timeline, lag_ms: float, waits_for_clients: bool) -> None:
        self._clients, self._timeline = clients, timeline
        self._lag_s, self._waits_for_clients = lag_ms / 1e3, waits_for_clients
        self._ahead: queue.Queue[tuple[Chunk, int, Int64s] | Exception | None] = queue.Queue(CHUNKS_AHEAD)
        self._readings: deque[tuple[float, int]] = deque([(0.0, -1)])
        self._stopped = threading.Event()
        self._messages = self._bytes = 0
        self._began_s = self._ended_s = 0.0

    def read_ahead(self, chunks: Iterable[tuple[int, Chunk]]) -> None:
        """Run this on a thread of its own. Each chunk comes with its loop's number."""
        try:
            for loop, chunk in chunks:
                start = 0
                while start < len(chunk.ts_ns):
                    due_ns = self._timeline.due_ns(loop, chunk.ts_ns[start:])
                    if not self._put((chunk, start, due_ns)):
                        return
                    start += len(due_ns)
            self._put(None)
        except Exception as error:
            self._put(error)

    def await_client(self) -> None:
        while not any(client.wanted for client in self._clients.subscribers):
            self._clients.attend(IDLE_S)

    def play(self) -> None:
        """Until the input ends, or `stop`. Raises what reading it raised, after sending all before that."""
        item = None
        while not self._stopped.is_set():
            try:
                item = self._ahead.get_nowait()
            except queue.Empty:
                self._clients.attend(STEP_S)
                continue
            if not isinstance(item, tuple):
                break
            self._play(*item)
        self._clients.dismiss()
        self._attend_while(lambda: any(client.queued_bytes for client in self._clients.all))
        ends_s = time.monotonic() + GOODBYE_S
        self._attend_while(lambda: bool(self._clients.all) and time.monotonic() < ends_s)
        if isinstance(item, Exception):
            raise item

    def stop(self) -> None:
        self._stopped.set()
        self._timeline.release()

    def report(self) -> MdlReport:
        clients, seconds = self._clients, self._ended_s - self._began_s
        return MdlReport(
            self._messages, self._bytes, seconds, clients.logons, clients.refused, clients.too_slow
        )

    def _put(self, item: tuple[Chunk, int, Int64s] | Exception | None) -> bool:
        while not self._stopped.is_set():
            with suppress(queue.Full):
                self._ahead.put(item, timeout=IDLE_S)
                return True
        return False

    def _play(self, chunk: Chunk, start: int, due_ns: Int64s) -> None:
        """`due_ns` is for the chunk's messages from `start` on."""
        first = 0
        self._began_s = self._began_s or time.monotonic()
        while first < len(due_ns) and not self._stopped.is_set():
            clock_ns = self._lagging_clock_ns()
            end = int(np.searchsorted(due_ns, clock_ns, "right"))
            if end > first:
                for client in self._clients.subscribers:
                    if data := chunk.part(start + first, start + end, client.wanted):
                        client.send(data)
                self._messages += end - first
                self._bytes += int(chunk.starts[start + end] - chunk.starts[start + first])
                self._ended_s, first = time.monotonic(), end
            # Short steps begin in time for the lagging clock to have its readings.
            wait_s = (due_ns[first] - clock_ns) / 1e9 if first < len(due_ns) else 0
            self._clients.attend(min(max(wait_s - self._lag_s - IDLE_S, STEP_S), IDLE_S) if wait_s else 0)
        if self._waits_for_clients:
            self._attend_while(lambda: any(c.queued_bytes > PAUSE_AT_BYTES for c in self._clients.all))

    def _lagging_clock_ns(self) -> int:
        """What the timeline's clock showed one lag ago."""
        clock_ns, now_s, readings = self._timeline.clock_ns(), time.monotonic(), self._readings
        readings.append((now_s, clock_ns))
        while len(readings) > 1 and readings[1][0] <= now_s - self._lag_s:
            readings.popleft()
        return readings[0][1]

    def _attend_while(self, condition: Callable[[], bool]) -> None:
        while condition() and not self._stopped.is_set():
            self._clients.attend(IDLE_S)
