"""Puts today's recording through a pipeline, from its last good checkpoint on."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from _fpgafeed.base import DatagramReader
from _fpgafeed.capture import LabelRouter, Scanner
from _fpgafeed.deliver import Publisher
from _fpgafeed.pipeline import Pipeline
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.checkpoint import loading, verify
from fpgafeed.formats.capture import CaptureReader
from fpgafeed.formats.capture.checkpoints import Checkpoint, checkpoints_between, pass_over, recipe_of
from fpgafeed.formats.capture.files import CaptureFile, Position, chain_runs, find_captures
from fpgafeed.formats.capture.repairs import expect_repairs, read_repairs
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS, TimeRange
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings

DATAGRAMS_AT_ONCE = 2048


class Rereading:
    """Call `load_checkpoint`, then go through `steps`. The pipeline must have just these feeds."""

    def __init__(self, folder: Path, feeds: list[Feed], selection: Selection, settings: Settings) -> None:
        self._folder, self._feeds = folder, feeds
        self._midnight_ns = midnight_before(time.time_ns())
        self.recipe = recipe_of(feeds, selection, settings, self._midnight_ns)
        self.files = self.todays_files()  # that are still to be read, in their order
        self.position: Position | None = None
        self.is_growing = False  # then a file that ends inside a packet is still being written
        self.through: Callable[[DatagramReader], DatagramReader] = lambda reader: reader

    def load_checkpoint(
        self,
        pipeline: Pipeline,
        publisher: Publisher | None,
        meanwhile: Callable[[], object] = tuple,
        last_ns: int = LATEST_NS,
    ) -> None:
        """The newest that is whole and fits, if there is one. `meanwhile` is called as it goes."""
        expect_repairs(pipeline, [file.manifest for file in self.files if file.manifest])
        for checkpoint in checkpoints_between(self._folder, self._midnight_ns, last_ns):
            try:
                checkpoint.require(self.recipe)
                files = checkpoint.tail_of(self.files)
                verify(checkpoint.path, meanwhile)
            except FeedError as error:
                pass_over(error)
                continue
            _load(checkpoint, pipeline, publisher, meanwhile)
            self.files, self.position = files, checkpoint.position
            return

    def steps(self, pipeline: Pipeline) -> Iterator[int]:
        """Yields how many datagrams it has read since the last time."""
        names = [str(line).encode() for feed in self._feeds for line in feed]
        for run in chain_runs(self.files):
            try:
                with CaptureReader([file.path for file in run], TimeRange(self._midnight_ns, None)) as reader:
                    reader.labels = {name: line_id + 1 for line_id, name in enumerate(names)}
                    reader.resume(self.position)
                    reader.warns_if_cut = not self.is_growing
                    scanner = Scanner(self.through(LabelRouter(reader)), pipeline)
                    for line_id in range(len(names)):
                        scanner.add_route(line_id + 1, 0, 0, line_id)
                    if run[0].manifest and set(run[0].manifest.feeds) <= set(self._feeds):
                        expect_repairs(pipeline, [run[0].manifest])
                        read_repairs(reader, scanner, pipeline)
                    try:
                        while count := scanner.step(DATAGRAMS_AT_ONCE, may_block=False):
                            yield count
                    finally:
                        self.position = reader.position or self.position
            except (FeedError, OSError) as error:
                _go_on_without(error)

    def todays_files(self) -> list[CaptureFile]:
        """Of each run that has recorded any of our lines today."""
        lines = {line for feed in self._feeds for line in feed}
        files: list[CaptureFile] = []
        for path in self._folder.glob("[!.]*.pcapng*"):
            try:
                with suppress(FileNotFoundError):
                    status = path.stat()
                    if path.is_file() and status.st_size and status.st_mtime_ns >= self._midnight_ns:
                        files += find_captures(path)
            except (FeedError, OSError) as error:
                _go_on_without(error)
        ours = [
            file
            for file in files
            if file.manifest and file.first_ts_ns != EARLIEST_NS
            if any(lines.intersection(feed) for feed in file.manifest.feeds)
        ]
        return [file for run in chain_runs(ours) for file in run]


def _load(
    checkpoint: Checkpoint, pipeline: Pipeline, publisher: Publisher | None, meanwhile: Callable[[], object]
) -> None:
    try:
        with loading(checkpoint.path, meanwhile) as archive:
            pipeline.keep_in(archive)
            if publisher:
                publisher.keep_in(archive.part("latest"))
    except FeedError as error:
        # Its checksums held, so this is no damage. The pipeline has taken in part of it, and cannot go on.
        if not publisher:
            raise  # only a handler may change its folder
        with suppress(OSError):
            checkpoint.path.rename(checkpoint.path.with_suffix(".refused"))
        raise FeedError(f"{error}. It has been renamed, so start again") from None


def _go_on_without(error: Exception) -> None:
    warn(f"recovery goes on without part of the recording: {error}", stacklevel=3)
