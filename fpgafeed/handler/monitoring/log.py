"""A handler's log, and the fan-out of its alarms."""

import json
import socket
import time
from collections.abc import Iterable
from datetime import datetime

from fpgafeed.handler.monitoring.destinations import Stderr
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.handler.monitoring.outlets import Destination, Outlet, close_all
from fpgafeed.text import BEIJING, beijing_time, printable

LOG_VERSION = 1
_LABELS = {"raised": "ALARM", "ongoing": "ONGOING", "cleared": "CLEARED"}


class Log:
    """No method waits for anyone to read."""

    def __init__(self, as_json: bool, destinations: Iterable[Destination]) -> None:
        self._as_json = as_json
        self._host = socket.gethostname()
        self._stderr = Outlet(Stderr(), self.say)
        self._outlets = [Outlet(destination, self.say) for destination in destinations]

    def say(self, text: str) -> None:
        self.write("message", {"text": printable(text)})

    def write(self, line_type: str, fields: Stats) -> None:
        self._stderr.put(self._json(line_type, fields) if self._as_json else fields["text"])

    def alarm(self, notice: Stats) -> str:
        """Send it everywhere, and return it as a line of text."""
        label = _LABELS[notice["state"]]
        line = self._json("alarm", notice | {"text": f"{label} {notice['text']}"})
        for outlet in self._outlets:
            outlet.put(line)
        text = printable(f"{beijing_time(time.time_ns())} {label:<11} {notice['text']}")
        self._stderr.put(line if self._as_json else text)
        return text

    def counts(self) -> dict[str, dict[str, int]]:
        return {outlet.name: outlet.counts() for outlet in (self._stderr, *self._outlets)}

    def close(self) -> None:
        close_all(self._outlets)
        close_all([self._stderr])

    def _json(self, line_type: str, fields: Stats) -> str:
        now = datetime.now(BEIJING).isoformat(timespec="milliseconds")
        return json.dumps(
            {"version": LOG_VERSION, "type": line_type, "time": now, "host": self._host, **fields}
        )
