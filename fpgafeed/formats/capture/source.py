"""Captures as a source of batches."""

import warnings
from collections import deque
from collections.abc import Callable, Collection
from contextlib import ExitStack
from typing import Any, TypeVar

from _fpgafeed.base import DatagramReader
from _fpgafeed.capture import ChainedReader, LabelRouter
from _fpgafeed.deliver import Collector
from _fpgafeed.pipeline import Pipeline
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.files.captures import STDIN
from fpgafeed.formats.capture import CaptureReader, Paths, open_capture
from fpgafeed.formats.capture.files import path_names
from fpgafeed.formats.capture.recordings import recorded_runs
from fpgafeed.formats.capture.repairs import expect_repairs, has_fills, read_repairs
from fpgafeed.formats.capture.resumption import HalfLoadedError, Resumption
from fpgafeed.formats.capture.scanning import Scopes, build_scanner, distinguishable, preview_scopes
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.counters import add_counters
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.text import printable

DATAGRAMS_AT_ONCE = 1024

Tap = TypeVar("Tap", bound=DatagramReader)


class NoGmdError(FeedError):
    """What was to be read of a capture holds no message."""


class CaptureSource(Source):
    """Decodes a capture as a handler would have. Each run of a recording gets a new pipeline."""

    def __init__(
        self,
        paths: Paths,
        selection: Selection,
        settings: Settings,
        feeds: list[Feed] | None,
        start: Time | None,
        end: Time | None,
        explicit: Collection[str] = (),
        ordered: bool = False,
        resumption: Resumption | None = None,
    ) -> None:
        """A recording's own settings yield to those that are `explicit` or differ from their defaults.

        With a `resumption`, a recording is read from a checkpoint on, if it has one that will do.
        """
        self._resumption = resumption
        self._resumed_run: int | None = None  # as `runs_left` counts
        self._paths = path_names(paths)
        self._feeds = feeds
        self._selection = selection
        self._settings = settings
        self._failure: FeedError | None = None
        self._has_fills = False  # then the backup may have brought the whole day
        self._earlier: dict[str, Any] = {}  # the counters of the runs that have been read
        self._earlier_settings: list[Settings] = []  # for each of their feeds
        self.runs_left = 0  # changes with the first batch of each run of a recording
        self._collector = Collector(DTYPES, selection.gmd_types, ordered)
        self._chain = ChainedReader(())
        self._input: DatagramReader = self._chain
        with ExitStack() as cleanup:
            self._files = cleanup.enter_context(ExitStack())
            self._reader = self._files.enter_context(open_capture(self._paths, start=start, end=end))
            self._runs = deque(recorded_runs(self._reader, settings, explicit))
            self._found = [file for chain in self._reader.chains for file in chain]
            self.first_ns = next((file.first_ts_ns for file in self._found if file.first_ts_ns > 0), None)
            if self._runs:
                # A time of day means one date for the whole folder, as it does for other captures.
                asked = TimeRange(start, end)
                self._range = TimeRange(*asked.resolve(self.first_ns or 0)) if asked else asked
            else:
                self._feeds = feeds and distinguishable(feeds, {})
                self._input = self._reader
            # A recording has no preview, because the handler had none.
            previews = not self._runs and self._reader.total_bytes is not None
            self._scopes = self._preview(start, end) if previews else {}
            self._start()
            super().__init__(self._collector, cleanup.pop_all())

    def tap(self, wrap: Callable[[DatagramReader, list[Feed]], Tap]) -> Tap:
        """Before the first batch: start over, reading the datagrams through `wrap(reader, known feeds)`."""
        recorded = dict.fromkeys(feed for run in self._runs for feed in run.feeds)
        self._input = tap = wrap(self._input, self._feeds or list(recorded or self._scopes))
        self._start()
        return tap

    @property
    def settings(self) -> Settings:
        """Those in force: a recording brings its own for each run."""
        return self._runs[0].settings if self._runs else self._settings

    @property
    def pipeline(self) -> Pipeline:
        """That of the run which is being read."""
        return self._pipeline

    @property
    def fraction_read(self) -> float | None:
        return self._reader.fraction_read

    @property
    def is_resumed(self) -> bool:
        """Whether the run that gave the last batches began at a checkpoint."""
        return self.runs_left == self._resumed_run

    def feed_settings(self) -> list[Settings]:
        """What each of `stats()["feeds"]` was read with."""
        return self._earlier_settings + [self.settings] * len(self._pipeline.summary()["feeds"])

    def _start(self) -> None:
        """Set up a new pipeline: for the first of `_runs`, or for the whole of any other capture."""
        settings = self.settings
        self._pipeline = build_pipeline(self._collector, self._selection, settings)
        if not self._runs:
            self._scanner = build_scanner(self._input, self._pipeline, self._feeds, settings, self._scopes)
            return
        run = self._runs[0]
        feeds = self._feeds or run.feeds
        recorded = {line for feed in run.feeds for line in feed}
        lines = [line for feed in feeds for line in feed if line in recorded]
        labels = {line: label for label, line in enumerate(lines, 1)}
        self._scanner = build_scanner(
            LabelRouter(self._input),
            self._pipeline,
            feeds := distinguishable(feeds, labels),
            settings,
            {},
            labels,
            discovers=not self._feeds,
        )
        # A tap is for the card's datagrams alone.
        if reads_repairs := self._input is self._chain and recorded == set(lines):
            expect_repairs(self._pipeline, run.manifests)
        paths, position = run.paths, None
        # A checkpoint has all of its day, also the runs before ours, which a new pipeline knows nothing of.
        if self._resumption and self.first_ns and not _has_messages(self._earlier):
            files = [file for file in self._found if file.path in paths]
            try:
                resumed = self._resumption.load(self._pipeline, files, feeds, settings, self.first_ns)
            except HalfLoadedError:
                self._start()
                return
            if resumed:
                paths, position = [file.path for file in resumed.tail_of(files)], resumed.position
                self._resumed_run = len(self._runs)
        self._files.close()
        self._reader = self._files.enter_context(CaptureReader(paths, self._range))
        if position:
            self._reader.resume(position)
        self._reader.labels = {str(line).encode(): label for line, label in labels.items()}
        if reads_repairs:
            read_repairs(self._reader, self._scanner, self._pipeline)
        self._chain.follow([self._reader])

    def _preview(self, start: Time | None, end: Time | None) -> Scopes:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FeedWarning)
            with open_capture(self._paths, start=start, end=end) as reader:
                return preview_scopes(reader, self._feeds)

    def _fill(self, timeout_ns: int) -> None:
        if self._failure:
            self._release()
            raise self._failure
        self.runs_left = len(self._runs)
        try:
            if self._scanner.step(DATAGRAMS_AT_ONCE, may_block=self._reader.total_bytes is None):
                return
            self._has_fills |= has_fills(self._pipeline)
            if len(self._runs) > 1:
                self._pipeline.finish()
                self._earlier, self._earlier_settings = self._stats(), self.feed_settings()
                self._runs.popleft()
                self._start()
                return
            self._require_gmd()
            self._release()
        except FeedError as error:
            self._failure = error  # raised once all that came before it has been delivered
        self._pipeline.finish()

    def _require_gmd(self) -> None:
        stats = self._stats()
        if _has_messages(stats) or self._has_fills or (self._resumption and self._resumption.checkpoint):
            return
        malformed = sum(line["malformed"] for feed in stats["feeds"] for line in feed["lines"])
        found = {**stats["skipped"], "malformed": malformed}
        listed = ", ".join(
            f"{count:,} {reason.replace('_', ' ')}" for reason, count in found.items() if count
        )
        where = " on the feeds named" if self._feeds else ""
        if "truncated" in found:
            fix = "the snap length cut packets short, so capture with tcpdump -s 0"
        elif "outside_time_range" in found:
            fix = 'check the time range against the Beijing times that "fpgafeed inspect" shows without one'
        elif self._feeds and "unrelated_udp" in found:
            fix = 'check them against the feeds that "fpgafeed inspect" shows when none is named'
        else:
            fix = "check the capture's filter and interface"
        names = ", ".join("stdin" if path == STDIN else printable(path) for path in self._paths[:3])
        raise NoGmdError(f"no GMD{where} in {names}: found {listed or 'no packets'}; {fix}")

    def _stats(self) -> dict[str, Any]:
        unrelated = {"unrelated_udp": self._scanner.unrelated} if self._scanner.unrelated else {}
        counters = {
            **self._pipeline.summary(),
            "packets": self._reader.packets,
            "skipped": self._reader.skipped | unrelated,
        }
        return add_counters(self._earlier, counters)


def _has_messages(stats: dict[str, Any]) -> bool:
    return any(feed["messages"] for feed in stats.get("feeds", ()))
