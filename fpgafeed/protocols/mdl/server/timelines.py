"""When each message of a replay is due."""

import threading
import time
from collections import deque
from typing import Protocol

import numpy as np

from _fpgafeed.replay import Playlist, Sender
from fpgafeed.market.clocks import Int64s

CLOCK_STEP_NS = 1_000_000_000
NEVER_NS = 4e18


class Timeline(Protocol):
    """The clock of a replay, and each message's time on it."""

    def due_ns(self, loop: int, ts_ns: Int64s) -> Int64s:
        """From the start, for the next messages of the input: the first of them at least."""

    def clock_ns(self) -> int:
        """How far the replay has come; negative before its start."""

    def release(self) -> None:
        """Nothing more is to be waited for."""


class OwnTimeline:
    """Paces as a `Playlist` does. The clock starts when it is first read."""

    def __init__(self, speed: float, rate: float | None, max_idle: float | None) -> None:
        self._speed, self._rate = speed, rate
        self._max_idle_ns = np.inf if max_idle is None else max_idle * 1e9
        self._loop = self._taken = self._latest_ns = self._started_ns = 0
        self._due_ns = 0.0

    def due_ns(self, loop: int, ts_ns: Int64s) -> Int64s:
        if self._rate:
            due = (self._taken + np.arange(len(ts_ns))) * (1e9 / self._rate)
            self._taken += len(ts_ns)
        else:
            known = ts_ns[ts_ns > 0]
            if loop != self._loop or not 0 < self._latest_ns <= known.max(initial=0) + CLOCK_STEP_NS:
                self._loop, self._latest_ns = loop, int(known[0]) if len(known) else 0
            latest = np.maximum.accumulate(np.append(self._latest_ns, ts_ns))
            due = self._due_ns + np.cumsum(np.minimum(np.diff(latest) / self._speed, self._max_idle_ns))
            self._latest_ns, self._due_ns = int(latest[-1]), due[-1]
        return np.asarray(np.minimum(due, NEVER_NS), np.int64)

    def clock_ns(self) -> int:
        self._started_ns = self._started_ns or time.monotonic_ns()
        return time.monotonic_ns() - self._started_ns

    def release(self) -> None:
        pass


class FollowingTimeline:
    """A message is due with the last datagram of its moment, whether or not that is dropped.

    The clock is the sender's, so TCP stays behind even when the datagrams are late.
    """

    def __init__(self) -> None:
        self._sender: Sender | None = None
        self._marks: deque[tuple[int, bytearray]] = deque()
        self._changed = threading.Condition()
        self._released = False
        self._loop = -1
        self._times = self._dues = np.zeros(1, np.int64)

    def follow(self, playlist: Playlist, sender: Sender) -> None:
        playlist.on_read = self._note
        self._sender = sender

    def due_ns(self, loop: int, ts_ns: Int64s) -> Int64s:
        if loop != self._loop:
            self._loop, self._times, self._dues = loop, np.zeros(1, np.int64), self._dues[-1:]
        times, dues, ts_ns = [self._times], [self._dues], np.maximum.accumulate(ts_ns)
        # The sender reads only a little ahead, so to wait for all of them would make the first ones late.
        while times[-1][-1] <= (ts_ns[-1] if self._marks else ts_ns[0]):
            if (marks := self._next_marks(loop)) is None:
                break
            times.append(np.maximum.accumulate(np.maximum(marks[:, 0], times[-1][-1])))
            dues.append(marks[:, 1])
        all_times, all_dues = np.concatenate(times), np.concatenate(dues)
        known = ts_ns[: np.searchsorted(ts_ns, all_times[-1]) or len(ts_ns)]
        places = np.maximum(np.searchsorted(all_times, known, "right") - 1, 0)
        self._times, self._dues = all_times[places[-1] :], all_dues[places[-1] :]
        return all_dues[places]

    def clock_ns(self) -> int:
        return self._sender.clock_ns() if self._sender else -1

    def release(self) -> None:
        with self._changed:
            self._released = True
            self._changed.notify()

    def _note(self, loop: int, marks: bytearray) -> None:
        with self._changed:
            self._marks.append((loop, marks))
            self._changed.notify()

    def _next_marks(self, loop: int) -> Int64s | None:
        with self._changed:
            while self._changed.wait_for(lambda: self._marks or self._released) and self._marks:
                if self._marks[0][0] > loop:
                    break
                its_loop, marks = self._marks.popleft()
                if its_loop == loop:
                    return np.frombuffer(marks, np.int64).reshape(-1, 2)
        return None
