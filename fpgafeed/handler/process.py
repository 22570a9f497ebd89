"""The handler: feeds in, records out, on a thread of its own that never takes the GIL."""

import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from _fpgafeed.analysis import BOUNDS_NS, Stopwatch, count_books, held_messages
from _fpgafeed.deliver import Publisher
from fpgafeed.catalog.types import DTYPES, dtypes_for
from fpgafeed.errors import describe_failure
from fpgafeed.formats.capture.manifest import BackupTerms
from fpgafeed.formats.capture.place import Setup
from fpgafeed.formats.capture.rereading import Rereading
from fpgafeed.handler.bookmark import offer_recording
from fpgafeed.handler.checkpointing import Checkpointer
from fpgafeed.handler.losses.standing import Standing, standing_of
from fpgafeed.handler.recording import Recorder, Recording
from fpgafeed.handler.recovery import Recovering
from fpgafeed.live.protocols import LiveFeed, datagram_feeds, feed_text, server_feeds
from fpgafeed.live.receiving import delivered_types, expect_inflows, open_receiver, with_inflows
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.derive import BOOK_TYPES
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.layout import Records
from fpgafeed.transports.links import Publishing, consumer_stats, open_links


def open_publisher(
    publishing: Publishing,
    selection: Selection,
    cleanup: ExitStack,
    stopwatch: Stopwatch | None = None,
    feeds: Sequence[LiveFeed] = (),
) -> Publisher:
    identity = int.from_bytes(os.urandom(8))
    wanted, on_request = delivered_types(feeds, selection), selection.on_request
    wanted = tuple(name for name in wanted if name != "resting")  # it only has the books kept
    links = [*open_links(publishing, cleanup, wanted, on_request), *([stopwatch] if stopwatch else [])]
    return Publisher(dtypes_for(wanted), wanted, on_request, links, identity)


def _recorded_backup(
    feeds: Sequence[LiveFeed], reception: Reception, rereading: Rereading | None
) -> BackupTerms | None:
    """None if the run is to record no repairs."""
    if server_feeds(feeds):  # they are not recorded, and their fills alone would pass for whole channels
        return None
    earlier = rereading.files if rereading else ()
    goes_on_merging = any(file.manifest and file.manifest.backup for file in earlier)
    return reception.backup_terms() if reception.backup or goes_on_merging else None


class Handler:
    """Receiving and publishing from construction until `close`."""

    def __init__(
        self,
        feeds: Sequence[LiveFeed],
        publishing: Publishing,
        selection: Selection,
        settings: Settings,
        reception: Reception,
        recording: Recording | None = None,
        names: Sequence[str] = (),
        timed: bool = False,
    ) -> None:
        self._stopwatch = Stopwatch()
        self._failure: str | None = None
        self._names = dict(zip(map(feed_text, feeds), names, strict=False))
        with ExitStack() as cleanup:
            self._publisher = open_publisher(
                publishing, selection, cleanup, self._stopwatch if timed else None, feeds
            )
            self._pipeline = build_pipeline(self._publisher, selection, settings)
            self._pipeline.events.keep_journal()
            self._publisher.watch(self._pipeline)
            self._recorder: Recorder | None = None
            self._checkpointer: Checkpointer | None = None
            setup = Setup(datagram_feeds(feeds), selection, settings)
            rereading = self._record(recording, setup, feeds, reception, cleanup) if recording else None
            tap = self._recorder.spool if self._recorder else None
            # Only the loop welcomes consumers, so none is told that we are ready before the feeds are joined.
            self._receiver, _ = open_receiver(
                self._pipeline, feeds, settings, reception, cleanup, tap, selection.types, bool(rereading)
            )
            if not set(selection.types or ()).isdisjoint(BOOK_TYPES):
                from fpgafeed.transports.images.server import serve_images

                deriver = self._pipeline.deriver
                self._receiver.copier = serve_images(publishing, self._publisher, deriver, cleanup)
            if self._recorder:
                self._recorder.record_repairs(self._pipeline)
            self._recovering = (
                Recovering(rereading, recording.folder, self._pipeline, self._receiver, settings)
                if recording and rereading
                else None
            )
            if self._recorder:
                offer_recording(self._recorder, setup, self._publisher, self._receiver, cleanup)
            pinned: Future[None] = Future()
            thread = threading.Thread(target=self._run, args=(reception, pinned), name="fpgafeed-loop")
            thread.start()
            cleanup.callback(thread.join)
            cleanup.callback(self._receiver.stop)
            pinned.result()
            self._cleanup = cleanup.pop_all()

    def _record(
        self,
        recording: Recording,
        setup: Setup,
        feeds: Sequence[LiveFeed],
        reception: Reception,
        cleanup: ExitStack,
    ) -> Rereading | None:
        """Start the recorder and the checkpoints. Returns what there is to recover from, if anything."""
        folder, choices = recording.folder, (setup.feeds, setup.selection, setup.settings)
        today = Rereading(folder, *choices) if recording.recover else None
        rereading = today if today and today.files else None
        backup = _recorded_backup(feeds, reception, rereading)
        self._recorder = Recorder(
            recording, setup.feeds, setup.settings.sequencing(), bool(rereading), backup
        )
        cleanup.callback(self._recorder.close)
        self._checkpointer = Checkpointer(folder, recording.checkpoint_s, *choices)
        cleanup.callback(self._checkpointer.close)
        return rereading

    def _run(self, reception: Reception, pinned: Future[None]) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        try:
            reception.pin_this_thread()
        except Exception as error:
            pinned.set_exception(error)
            return
        pinned.set_result(None)
        try:
            if self._recovering:
                go_live = partial(expect_inflows, self._pipeline, self._receiver, reception)
                self._recovering.run(self._publisher, go_live)
            self._receiver.run()
            self._pipeline.finish()
        except BaseException as error:
            self._failure = describe_failure(error)
            raise
        finally:
            self._take_leave()

    def _take_leave(self) -> None:
        try:
            if self._failure:
                self._publisher.tend()  # what a recovery has withheld stays so
                self._publisher.withholds_events = False
                self._receiver.report_failure(self._failure)
            if self._recorder:
                self._recorder.finish(self._pipeline.events)
        finally:
            self._publisher.say_goodbye()

    def tend_checkpoints(self, log: Callable[[str], None]) -> None:
        """Call several times a second, from a thread that lasts."""
        recovering = self._recovering
        if self._checkpointer and self._recorder and (not recovering or recovering.done):
            self._checkpointer.look(
                self._recorder.spool.recorded + (recovering.recovered if recovering else 0), log
            )

    def take_events(self) -> Records:
        """The events since the last call."""
        return np.frombuffer((self._recovering or self._pipeline.events).take_journal(), DTYPES["event"])

    @property
    def events_not_taken(self) -> int:
        """Events that were published, but that came too fast for `take_events`."""
        return self._pipeline.events.journal_overflow

    @property
    def heartbeats(self) -> int:
        """Grows about every 20 ms while the loop turns."""
        return self._receiver.heartbeats

    def stats(self) -> dict[str, Any]:
        recorder = {"recorder": self._recorder.stats()} if self._recorder else {}
        if self._checkpointer:
            recorder["recorder"]["checkpoints"] = self._checkpointer.saved
            recorder["recorder"]["checkpoint_failure"] = self._checkpointer.failure
        summary = with_inflows((self._recovering or self._pipeline).summary(), self._receiver)
        for feed in summary["feeds"]:
            feed["name"] = self._names.get(feed["feed"], feed["feed"])
        state = "recovering" if self._recovering and not self._recovering.done else "live"
        published = {"delivered": self._publisher.counts(), **consumer_stats(self._publisher)}
        if copier := self._receiver.copier:
            published["longest_image_slice_us"] = copier.longest_ns // 1000
        return {"state": state, **summary, **published, **recorder}

    def books(self) -> dict[str, int] | None:
        return count_books(self._pipeline)

    def standing(self) -> Standing:
        """No doubts while it recovers, as its books are then those of an earlier moment."""
        if self._recovering and not self._recovering.downtime_ns:
            return Standing([], False, 0)
        return standing_of(self._pipeline)

    def downtime_ns(self) -> tuple[int, int] | None:
        """If it has recovered: from when to when nobody listened."""
        return self._recovering.downtime_ns if self._recovering else None

    def depths(self) -> dict[str, Any]:
        """How full each queue is."""
        spool = self._recorder.spool.fullness() if self._recorder else 0
        return {"lines": self._receiver.fullness(), "held": held_messages(self._pipeline), "spool": spool}

    def load(self) -> dict[str, float]:
        """The loop's lag, and its busiest 100 ms today."""
        return self._receiver.load.summary()

    def latency(self) -> dict[str, Any]:
        """Empty histograms, unless the handler is `timed`."""
        return {"bounds_ns": BOUNDS_NS, **self._stopwatch.delays()}

    def close(self, failure: str | None = None) -> None:
        """Consumers are told of the `failure`, if that is why."""
        self._failure = self._failure or failure
        self._cleanup.close()
