"""Finds the checkpoint that saves a reader most of a recording, and loads it."""

from collections.abc import Iterator
from pathlib import Path

from _fpgafeed.pipeline import Pipeline
from fpgafeed.errors import FeedError
from fpgafeed.files.checkpoint import loading, verify
from fpgafeed.formats.capture.checkpoints import Checkpoint, checkpoints_between, pass_over, recipe_of
from fpgafeed.formats.capture.files import CaptureFile
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import TimeRange
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.derive import BOOK_TYPES, derived_among
from fpgafeed.pipeline.settings import Settings


class HalfLoadedError(Exception):
    """The pipeline has taken in part of a checkpoint. Try again with a new one."""


class Resumption:
    """For a reader of `selection` who needs nothing from before the start of `time_range`."""

    def __init__(self, paths: list[str], selection: Selection, time_range: TimeRange) -> None:
        """Only a whole folder will do, since a checkpoint holds what all its files gave."""
        self._folder = Path(paths[0]) if len(paths) == 1 else None
        self._selection = Selection(tuple(derived_among(selection.types)), selection.symbols)
        self._time_range = time_range
        self._candidates: list[Checkpoint] | None = None
        self.checkpoint: Checkpoint | None = None  # the one that was loaded
        self.book_symbols: list[str] = []  # its books, by `symbol_id`
        self.follows_ticks = False

    def load(
        self,
        pipeline: Pipeline,
        files: list[CaptureFile],
        feeds: list[Feed],
        settings: Settings,
        first_ns: int,
    ) -> Checkpoint | None:
        """The newest that is whole, fits, and lies in these files. The recording began at `first_ns`."""
        for checkpoint in self._fitting(files, feeds, settings, self._time_range.resolve(first_ns)[0]):
            try:
                checkpoint.tail_of(files)
                verify(checkpoint.path, tuple)
            except FeedError as error:
                pass_over(error)
                continue
            try:
                with loading(checkpoint.path) as archive:
                    pipeline.keep_in(archive)
                    if any(name in BOOK_TYPES for name in self._selection.types or ()):
                        self.book_symbols = archive.part("bookkeeper").note("symbols", [])
            except FeedError as error:
                pass_over(error)
                raise HalfLoadedError from None
            self.checkpoint, self.follows_ticks = checkpoint, bool(pipeline.summary()["channels"])
            return checkpoint
        return None

    def _fitting(
        self, files: list[CaptureFile], feeds: list[Feed], settings: Settings, start_ns: int
    ) -> Iterator[Checkpoint]:
        """Newest first, and each only once."""
        if self._folder is None or self.checkpoint:
            return
        if self._candidates is None:
            self._candidates = list(
                checkpoints_between(self._folder, midnight_before(start_ns), start_ns - 1)
            )
        for checkpoint in self._candidates[:]:
            recipe = recipe_of(feeds, self._selection, settings, checkpoint.ts_ns)
            if any(map(checkpoint.position.is_in, files)) and checkpoint.serves(recipe):
                self._candidates.remove(checkpoint)
                yield checkpoint
