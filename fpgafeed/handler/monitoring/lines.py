"""Judges a feed and its A and B lines from their counters."""

from dataclasses import dataclass
from typing import Any

Stats = dict[str, Any]

# A line is dead when it has not brought this many of its twin's datagrams for this long.
DEAD_AFTER_DATAGRAMS, DEAD_AFTER_S = 3, 2
# It is lossy when it misses this share in two windows running: in one, it may only be behind.
LOSSY_SHARE, WINDOW_S, WINDOW_MESSAGES = 0.1, 2, 100


class Silence:
    """Quiet time counts only while the market is open. Once it is an alarm, only data ends it."""

    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        self._datagrams = 0
        self._since_s: float | None = None
        self._is_silent = False

    def judge(self, now_s: float, is_open: bool, feed: Stats) -> str | None:
        datagrams = sum(line["datagrams"] for line in feed["lines"])
        if datagrams != self._datagrams:
            self._datagrams, self._since_s, self._is_silent = datagrams, now_s, False
        if not is_open:
            self._since_s = None
        elif self._since_s is None:
            self._since_s = now_s
        elif 0 < self._limit_s <= now_s - self._since_s:
            self._is_silent = True
        if not self._is_silent:
            return None
        if datagrams:
            return f"silent for over {self._limit_s:g} s in trading hours"
        return 'nothing has arrived, in trading hours; try "fpgafeed doctor"'


@dataclass(frozen=True)
class _Sample:
    """The counters of a line and its twin at one moment."""

    at_s: float
    datagrams: int
    twin_datagrams: int
    messages: int
    missed: int  # of the messages that the twin brought


class LineHealth:
    """One line of a pair. It is measured against its twin, so the hour does not matter."""

    def __init__(self, side: int) -> None:
        self._side = side
        self._heard = _Sample(0, 0, 0, 0, 0)
        self._window: _Sample | None = None
        self._alone_since_s: float | None = None
        self._bad_windows = 0
        self._share = 0.0

    def judge(self, now_s: float, feed: Stats) -> str | None:
        line, twin = feed["lines"][self._side], feed["lines"][1 - self._side]
        now = _Sample(
            now_s, line["datagrams"], twin["datagrams"], feed["messages"], line["missed"] - feed["lost"]
        )
        if self._is_dead(now):
            self._window, self._bad_windows = None, 0
            return "silent while its twin delivers"
        self._weigh(now)
        return f"missing {self._share:.0%} of what its twin delivers" if self._bad_windows >= 2 else None

    def _is_dead(self, now: _Sample) -> bool:
        heard = self._heard
        if now.datagrams != heard.datagrams:
            self._heard, self._alone_since_s = now, None
        elif self._alone_since_s is not None:
            return now.at_s - self._alone_since_s >= DEAD_AFTER_S
        elif now.missed > heard.missed and now.twin_datagrams - heard.twin_datagrams >= DEAD_AFTER_DATAGRAMS:
            self._alone_since_s = now.at_s
        return False

    def _weigh(self, now: _Sample) -> None:
        start = self._window = self._window or now
        messages = now.messages - start.messages
        if now.at_s - start.at_s >= WINDOW_S and messages >= WINDOW_MESSAGES:
            self._window, self._share = now, min((now.missed - start.missed) / messages, 1)
            self._bad_windows = self._bad_windows + 1 if self._share >= LOSSY_SHARE else 0
