"""Rebuilds a handler's books and sequences from today's recording, without publishing it again."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from _fpgafeed.book import Bookkeeper
from _fpgafeed.deliver import Publisher
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receive import Receiver, Recovery
from fpgafeed.formats.capture.rereading import Rereading
from fpgafeed.pipeline.settings import Settings

MOST_HELD_BYTES = 2**31


class Recovering:
    """Made before the loop starts; `run` is then called on the receiving thread."""

    def __init__(
        self, rereading: Rereading, folder: Path, pipeline: Pipeline, receiver: Receiver, settings: Settings
    ) -> None:
        self._rereading = rereading
        self._pipeline = pipeline
        self._recovery = Recovery(receiver, os.fsencode(folder), MOST_HELD_BYTES)
        for inflow in receiver.inflows:
            inflow.note_restart()
        self._patience_ns = round(3e6 * settings.reorder_ms)  # the waits of both sequence layers
        self._at_start = pipeline.summary()
        self._recorded: dict[str, Any] | None = None
        self._unread = b""
        self.recovered = 0  # datagrams, after the checkpoint
        self._joined_ns = time.time_ns()
        self.downtime_ns: tuple[int, int] | None = None  # from the recording's end until we listened again
        self.done = False

    def run(self, publisher: Publisher, go_live: Callable[[], None]) -> None:
        """`go_live` is called between the recording and the live feed."""
        recovery = self._recovery
        self._unread = recovery.begin()
        publisher.withholds_records = publisher.withholds_events = True
        self._rereading.load_checkpoint(self._pipeline, publisher, recovery.take_in)
        for count in self._rereading.steps(self._pipeline):
            self.recovered += count
            if not recovery.hold():
                return
        recovery.await_consumers()
        recovery.end_recording()
        self.downtime_ns = self._pipeline.now_ns or self._joined_ns, self._joined_ns
        self._recorded = self._pipeline.summary()
        for line in _lines_of(self._recorded):
            line["kernel_drops"] = 0  # these are live
        publisher.withholds_events = False
        for stage in self._pipeline.deriver.stages:
            if isinstance(stage, Bookkeeper):
                stage.repeat_distrust()
        go_live()
        recovery.resume(self._patience_ns)
        publisher.withholds_records = False
        recovery.catch_up(self.recovered)
        self.done = True

    def take_journal(self) -> bytes:
        unread, self._unread = self._unread, b""
        return unread + self._pipeline.events.take_journal()

    def summary(self) -> dict[str, Any]:
        """The pipeline's counters without the recording's share, which the earlier runs have reported."""
        recorded = self._recorded
        if recorded is None:
            return self._at_start
        return dict(_less(self._pipeline.summary(), {**recorded, "channels": None, "events": None}))


def _lines_of(summary: dict[str, Any]) -> list[dict[str, Any]]:
    return [line for feed in summary["feeds"] for line in feed["lines"]]


def _less(now: Any, before: Any) -> Any:
    if isinstance(before, dict):
        return {name: _less(value, before.get(name)) for name, value in now.items()}
    if isinstance(before, list):
        return [_less(*pair) for pair in zip(now, before, strict=True)]
    return max(now - before, 0) if isinstance(before, int) else now
