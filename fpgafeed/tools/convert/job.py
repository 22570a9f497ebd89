"""What a conversion is asked to do."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from typing import Any

from _fpgafeed.deliver import Batch
from fpgafeed.api.scan import scan
from fpgafeed.formats.capture import CaptureReader
from fpgafeed.market.timerange import Time
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source

# `files` lists each output's `path`, `type` and `count`. Optional: `stats`, `skipped`.
Report = dict[str, Any]

_PROGRESS_S = 0.1


@dataclass(frozen=True)
class Job:
    inputs: list[str]
    out: str
    selection: Selection
    settings: Settings
    feeds: list[str] | None
    start: Time | None
    end: Time | None
    force: bool
    on_progress: Callable[[float | None], None]  # the fraction of the input read; None for a pipe
    date: str | None = None
    backup: tuple[str, ...] = ()

    def scan(self) -> Source:
        # Passing a default would override the setting that a recording carries.
        changed = asdict(self.settings).items() - asdict(Settings()).items()
        choices: dict[str, Any] = asdict(self.selection) | dict(changed, backup=self.backup or None)
        return scan(self.inputs, feeds=self.feeds, start=self.start, end=self.end, date=self.date, **choices)

    def batches(self, source: Source) -> Iterator[Batch]:
        """All of `source`, with progress reported even while nothing is selected."""
        while not source.done:
            if (batch := source.poll(_PROGRESS_S)) is not None:
                yield batch
            self.on_progress(source.fraction_read)

    def report_progress(self, reader: CaptureReader) -> None:
        self.on_progress(reader.fraction_read)
