"""Reads today's recording while its handler writes it, and makes the records that the handler made."""

import time
from collections.abc import Collection, Iterator

from _fpgafeed.deliver import Collector
from _fpgafeed.receive import Gate, note_outage, progress_of
from fpgafeed.catalog.types import DTYPES, is_wire
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.checkpoints import recipe_of
from fpgafeed.formats.capture.files import CaptureFile, chain_runs
from fpgafeed.formats.capture.place import Place
from fpgafeed.formats.capture.rereading import Rereading
from fpgafeed.market.clocks import SECOND_NS, midnight_before
from fpgafeed.pipeline.assembly import add_feed, build_pipeline
from fpgafeed.pipeline.stored import STORED


class Follower:
    """`step` writes to `collector`, up to the recording's end or to the place that it is `aimed` at."""

    def __init__(self, place: Place, types: Collection[str], ordered: bool, start_ns: int | None) -> None:
        """With a `start_ns`, it may begin at a checkpoint before that time."""
        self._handler = run = place.run
        setup = run.read_setup()
        self._midnight_ns = midnight_before(time.time_ns())
        # The handler's stages all run, since one type's flags and events can depend on another's.
        derived = [name for name in setup.selection.types or () if not is_wire(name) and name not in STORED]
        self.collector = Collector(DTYPES, {*types, *derived}, ordered)
        self._pipeline = build_pipeline(self.collector, setup.selection, setup.settings)
        for feed in setup.feeds:
            add_feed(self._pipeline, feed, setup.settings)
        self._rereading = Rereading(run.folder, setup.feeds, setup.selection, setup.settings)
        self._gate = Gate()
        self._rereading.is_growing, self._rereading.through = True, self._gate.before
        self._aim: Place | None = None
        self._steps: Iterator[int] | None = None
        self._has_read_all = False  # since it was aimed
        self._reading: str | None = None  # which run
        runs = {_run_of(file) for file in self._rereading.files}
        self._passed = set() if run.continues else runs - {run.name}
        self.skips_ticks = bool(self._passed)
        if start_ns is not None and not self._passed:
            self._load_checkpoint(min(start_ns, place.last_ns or start_ns) - SECOND_NS, runs)

    def _load_checkpoint(self, last_ns: int, runs: set[str]) -> None:
        self._rereading.load_checkpoint(self._pipeline, None, last_ns=last_ns)
        if position := self._rereading.position:
            self._reading, self._passed = position.run, runs - set(map(_run_of, self._rereading.files))
            self.skips_ticks = progress_of(self._pipeline)[1] > 0

    def aim(self, place: Place | None) -> None:
        """The place must have been given after the last `step`, so that it is not behind us."""
        if place and place.run != self._handler:
            setup = place.run.read_setup()
            recipe = recipe_of(setup.feeds, setup.selection, setup.settings, self._midnight_ns)
            if recipe != self._rereading.recipe:
                raise FeedError("the handler restarted with other feeds, types or settings; subscribe again")
            self._handler = place.run
        self._aim, self._has_read_all = place, False
        self._gate.close_after(*((place.last_ns, place.digest) if place else (0, 0)))

    @property
    def _aims_at_no_datagram(self) -> bool:
        return self._aim is not None and self._aim.last_ns < self._midnight_ns

    @property
    def has_arrived(self) -> bool:
        return self._has_read_all if self._aims_at_no_datagram else self._gate.is_closed

    def step(self) -> bool:
        """False if it has read all that there was. Call it only until it `has_arrived`."""
        self._steps = self._steps or self._read_what_is_there()
        if next(self._steps, None) is None:
            self._steps, self._has_read_all = None, True
        return self._steps is not None

    def _read_what_is_there(self) -> Iterator[int]:
        rereading = self._rereading
        for files in chain_runs(rereading.todays_files()):
            run = _run_of(files[0])
            if run in self._passed or (self._aims_at_no_datagram and run == self._handler.name):
                continue
            self._enter(run, files[0].first_ts_ns)
            at = rereading.position
            first_part = at.part if at and at.run == run else 0
            rereading.files = [file for file in files if file.manifest and file.manifest.part >= first_part]
            yield from rereading.steps(self._pipeline)

    def _enter(self, run: str, joined_ns: int) -> None:
        if self._reading not in (None, run):
            self._passed.add(self._reading or "")
            note_outage(self._pipeline, self._handler.began_ns if run == self._handler.name else joined_ns)
        self._reading = run

    def settle(self, place: Place) -> None:
        """Once it has arrived: run the timers that the handler had run by then."""
        self._enter(place.run.name, place.run.began_ns)
        self._pipeline.advance_to(max(place.now_ns, self._pipeline.now_ns))

    def disagreement(self, place: Place) -> int:
        """By how many messages or ticks we differ from the handler at that place."""
        if place.run.began_ns < self._midnight_ns:  # its counts include other days
            return place.unrecorded
        pairs = zip(progress_of(self._pipeline), place.progress, strict=True)
        return max(abs(ours - its) for ours, its in pairs)

    def close(self) -> None:
        self._steps = None  # which closes its files


def _run_of(file: CaptureFile) -> str:
    return file.manifest.run if file.manifest else ""
