"""Watches a running handler: raises its alarms, and keeps the status that the metrics show."""

import shlex
import socket
import threading
import time
from collections import Counter, deque
from collections.abc import Callable

import numpy as np

from fpgafeed.handler.losses.account import Account
from fpgafeed.handler.losses.report import report
from fpgafeed.handler.monitoring.address import STATUS_VERSION
from fpgafeed.handler.monitoring.alarms import Alarms
from fpgafeed.handler.monitoring.causes import event_totals
from fpgafeed.handler.monitoring.hours import TradingHours
from fpgafeed.handler.monitoring.kinds import CRITICAL
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.handler.monitoring.log import Log
from fpgafeed.handler.process import Handler
from fpgafeed.records.layout import Records
from fpgafeed.text import counted, printable
from fpgafeed.version import __version__

LOG_LINES_AT_ONCE = 50
RECENT_LINES = 20
# A look takes half a millisecond from whoever shares our core, so a quiet handler gets few.
QUIET_LOOK_EVERY_S = 0.5


class Monitor:
    """The main thread has it `look` at the new events. Any thread may ask for its `status`."""

    def __init__(
        self,
        handler: Handler,
        log: Log,
        hours: TradingHours,
        silence_s: float,
        describe: Callable[[np.void], str],
        address: tuple[str, int] | None = None,
    ) -> None:
        """`address` is where its status is served, if anywhere."""
        self._handler, self._log, self._hours, self._describe = handler, log, hours, describe
        self._alarms = Alarms(hours, silence_s, _whole_list(address, handler.stats()))
        self._account = Account()
        self._has_told_restart = False
        self._recent: deque[str] = deque(maxlen=RECENT_LINES)
        self._overflow = 0
        self._started_s = time.time()
        self._look_due_s = 0.0
        self._lock = threading.Lock()

    def look(self, events: Records) -> None:
        if not len(events) and time.monotonic() < self._look_due_s:
            return
        self._look_due_s = time.monotonic() + QUIET_LOOK_EVERY_S
        with self._lock:
            self._log_events(events)
            self._remember(events)
            stats = self._stats()
            self._enter(events, stats)
            for notice in self._alarms.look(time.monotonic(), time.time(), stats, events):
                self._recent.append(self._log.alarm(notice))

    def close(self) -> None:
        with self._lock:
            for notice in self._alarms.finish(time.monotonic(), self._stats()):
                self._log.alarm(notice)

    def status(self) -> Stats:
        with self._lock:
            stats, recent = self._stats(), list(self._recent)
            alarms = self._alarms.active(stats)
            depths, mended = self._handler.depths(), self._alarms.mended(stats)
        lines = [line for feed in stats["feeds"] for line in feed["lines"]]
        for line_id, share in depths["lines"].items():
            lines[line_id]["fill"] = share
        if "recorder" in stats:
            stats["recorder"]["fill"] = depths["spool"]
        del stats["channels"]  # up to 4,096 rows that nobody draws
        del stats["standing"]  # `gaps` tells it
        return {
            "version": STATUS_VERSION,
            "fpgafeed": __version__,
            "started_s": self._started_s,
            "time_s": time.time(),
            "market_open": self._hours.is_open(time.time()),
            "health": _health(stats, alarms),
            "alarms": alarms,
            "lost": _lost_by_layer(stats),
            "mended": {layer: f"{layer}_gap" in mended for layer in ("exchange", "feed")},
            "held": depths["held"],
            "latency": self._handler.latency(),
            "load": self._handler.load(),
            "outlets": self._log.counts(),
            "recent": recent,
            **stats,
        }

    def gaps(self) -> Stats:
        """Today's losses, and what has become of each."""
        with self._lock:
            stats = self._stats()
            self._account.add_totals(stats["events"])
            return report(self._account, stats["standing"], stats["feeds"])

    def _stats(self) -> Stats:
        handler, standing = self._handler, self._handler.standing()
        doubts = {
            "in_question": sum(doubt.is_in_question for doubt in standing.doubts),
            "lacking": sum(doubt.is_lacking for doubt in standing.doubts),
        }
        gauges = {"heartbeats": handler.heartbeats, "books": handler.books(), "doubts": doubts}
        return handler.stats() | gauges | {"standing": standing}

    def _enter(self, events: Records, stats: Stats) -> None:
        account, now_ns = self._account, time.time_ns()
        if not self._has_told_restart and (downtime_ns := self._handler.downtime_ns()):
            self._has_told_restart = True
            account.add_restart(stats["recorder"]["folder"], *downtime_ns)
        account.add_events(events)
        account.move_to(now_ns)
        account.add_totals(stats["events"])
        account.add_consumers(now_ns, stats["consumers"], stats["consumer_lost"])

    def _remember(self, events: Records) -> None:
        """One line for each kind, or the books of one channel would push out the gap that they came from."""
        kinds = events[["layer", "kind"]].tolist()
        for kind, count in Counter(kinds).items():
            more = f" (+{count - 1:,} alike)" if count > 1 else ""
            self._recent.append(self._describe(events[kinds.index(kind)]) + more)

    def _log_events(self, events: Records) -> None:
        before, self._overflow = self._overflow, self._handler.events_not_taken
        for event in events[:LOG_LINES_AT_ONCE]:
            fields = {
                name: printable(value) if isinstance(value, bytes) else value
                for name, value in zip(events.dtype.names or (), event.item(), strict=True)
            }
            self._log.write("event", fields | {"text": self._describe(event)})
        if unlogged := len(events[LOG_LINES_AT_ONCE:]) + self._overflow - before:
            self._log.say(f"and {counted(unlogged, 'more event')}; consumers get them all")


def _whole_list(address: tuple[str, int] | None, stats: Stats) -> str:
    """Where an alarm sends its reader."""
    if address:
        host = socket.gethostname() if address[0] in ("0.0.0.0", "::") else address[0]
        return f"see fpgafeed gaps {f'[{host}]' if ':' in host else host}:{address[1]}"
    if "recorder" in stats:
        return f"see fpgafeed gaps {printable(shlex.quote(stats['recorder']['folder']))}"
    return "fpgafeed gaps lists all, for a handler with --metrics or --record"


def _health(stats: Stats, alarms: list[Stats]) -> Stats:
    reasons = [alarm for alarm in alarms if alarm["severity"] == CRITICAL]
    return {
        "version": STATUS_VERSION,
        "healthy": not reasons and stats["state"] == "live",
        "state": stats["state"],
        "reasons": reasons,
        "warnings": [alarm for alarm in alarms if alarm["severity"] != CRITICAL],
    }


def _lost_by_layer(stats: Stats) -> dict[str, int]:
    events = event_totals(stats)
    gaps = {layer: events.get(f"{layer} gap", 0) for layer in ("exchange", "feed", "socket")}
    return gaps | {"consumer": stats["consumer_lost"], "recorder": events.get("recorder unrecorded", 0)}
