"""Rebuilds a handler's books and sequences from today's recording, without publishing it again."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from _fpgafeed.book import Bookkeeper
from _fpgafeed.capture import LabelRouter, Scanner
from _fpgafeed.deliver import Publisher
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receive import Receiver, Recovery
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.capture import CaptureReader
from fpgafeed.formats.capture.files import CaptureFile, chain_runs, find_captures
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import EARLIEST_NS, TimeRange
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.settings import Settings

MOST_HELD_BYTES = 2**31
DATAGRAMS_AT_ONCE = 2048


def todays_runs(folder: Path, feeds: list[Feed]) -> list[list[str]]:
    """The files of each run that has recorded any of these lines today, oldest first."""
    lines = {line for feed in feeds for line in feed}
    midnight_ns = midnight_before(time.time_ns())
    files: list[CaptureFile] = []
    for path in folder.glob("[!.]*.pcapng*"):
        try:
            with suppress(FileNotFoundError):
                status = path.stat()
                if path.is_file() and status.st_size and status.st_mtime_ns >= midnight_ns:
                    files += find_captures(path)
        except (FeedError, OSError) as error:
            _go_on_without(error)
    ours = [
        file
        for file in files
        if file.manifest and file.first_ts_ns != EARLIEST_NS
        if any(lines.intersection(feed) for feed in file.manifest.feeds)
    ]
    return [[file.path for file in run] for run in chain_runs(ours)]


class Recovering:
    """Made before the loop starts; `run` is then called on the receiving thread."""

    def __init__(
        self, runs: list[list[str]], folder: Path, pipeline: Pipeline, receiver: Receiver, settings: Settings
    ) -> None:
        self._runs = runs
        self._pipeline = pipeline
        self._recovery = Recovery(receiver, os.fsencode(folder), MOST_HELD_BYTES)
        for inflow in receiver.inflows:
            inflow.note_restart()
        self._patience_ns = round(3e6 * settings.reorder_ms)  # the waits of both sequence layers
        self._at_start = pipeline.summary()
        self._recorded: dict[str, Any] | None = None
        self._unread = b""
        self.done = False

    def run(self, publisher: Publisher) -> None:
        recovery, recovered = self._recovery, 0
        self._unread = recovery.begin()
        publisher.withholds_records = publisher.withholds_events = True
        for count in self._steps():
            recovered += count
            if not recovery.hold():
                return
        recovery.end_recording()
        self._recorded = self._pipeline.summary()
        for line in _lines_of(self._recorded):
            line["kernel_drops"] = 0  # these are live
        publisher.withholds_events = False
        for stage in self._pipeline.deriver.stages:
            if isinstance(stage, Bookkeeper):
                stage.repeat_distrust()
        recovery.resume(self._patience_ns)
        publisher.withholds_records = False
        recovery.catch_up(recovered)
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

    def _steps(self) -> Iterator[int]:
        names = [line["line"] for line in _lines_of(self._at_start)]
        for paths in self._runs:
            try:
                with CaptureReader(paths, TimeRange(midnight_before(time.time_ns()), None)) as reader:
                    reader.labels = {name.encode(): line_id + 1 for line_id, name in enumerate(names)}
                    scanner = Scanner(LabelRouter(reader), self._pipeline)
                    for line_id in range(len(names)):
                        scanner.add_route(line_id + 1, 0, 0, line_id)
                    while count := scanner.step(DATAGRAMS_AT_ONCE, may_block=False):
                        yield count
            except (FeedError, OSError) as error:
                _go_on_without(error)


def _lines_of(summary: dict[str, Any]) -> list[dict[str, Any]]:
    return [line for feed in summary["feeds"] for line in feed["lines"]]


def _less(now: Any, before: Any) -> Any:
    if isinstance(before, dict):
        return {name: _less(value, before.get(name)) for name, value in now.items()}
    if isinstance(before, list):
        return [_less(*pair) for pair in zip(now, before, strict=True)]
    return max(now - before, 0) if isinstance(before, int) else now


def _go_on_without(error: Exception) -> None:
    warn(f"recovery goes on without part of the recording: {error}", stacklevel=3)
