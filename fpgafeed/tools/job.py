"""What `convert` and `verify` are asked to do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from _fpgafeed.deliver import Batch
from fpgafeed.api.scan import scan
from fpgafeed.market.timerange import Time
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source

Report = dict[str, Any]
_PROGRESS_S = 0.1


@dataclass(frozen=True, kw_only=True)
class Job:
    """The input of a command, and the caller's choices within it."""

    inputs: Sequence[str]
    selection: Selection
    settings: Settings
    feeds: list[str] | None
    start: Time | None
    end: Time | None
    date: str | None = None
    backup: tuple[str, ...] = ()
    on_progress: Callable[[float | None], None] = lambda _: None  # the fraction read; None for a pipe

    def scan(self, **instead: Any) -> Source:
        choices: dict[str, Any] = {
            "feeds": self.feeds,
            "start": self.start,
            "end": self.end,
            "date": self.date,
            "ordered": False,
        }
        choices |= vars(self.selection) | instead
        return scan(self.inputs, backup=self.backup or None, **choices, **self.settings.changed())

    def batches(self, source: Source) -> Iterator[Batch]:
        """All of `source`, with progress reported even while nothing is selected."""
        while not source.done:
            if (batch := source.poll(_PROGRESS_S)) is not None:
                yield batch
            self.on_progress(source.fraction_read)


@dataclass(frozen=True, kw_only=True)
class Conversion(Job):
    """Its report's `files` lists each output's `path`, `type` and `count`. Optional: `stats`, `skipped`."""

    out: str
    force: bool
