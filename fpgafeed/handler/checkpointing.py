"""Saves a handler's state beside its recording, from time to time, in a process of its own.

That process does what a restart would: it loads the last checkpoint and reads the recording from there. So
the feed's thread does nothing for it, and a checkpoint holds just what the whole recording would give.
"""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from _fpgafeed.deliver import Link, Publisher
from fpgafeed.catalog.types import dtypes_for
from fpgafeed.errors import FeedWarning, describe_failure
from fpgafeed.files.checkpoint import saving
from fpgafeed.formats.capture.checkpoints import new_checkpoint, remove_unfinished, thin_out
from fpgafeed.formats.capture.place import Setup
from fpgafeed.formats.capture.rereading import Rereading
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings

MOST_DATAGRAMS = 1_000_000  # between checkpoints: under a second of a restart
RETRY_S = 1.0
_SET_PARENT_DEATH_SIGNAL = 1
NOT_AT_REST = 75  # an exit status: try again soon


class Checkpointer:
    """Call `look` several times a second."""

    def __init__(
        self, folder: Path, every_s: float, feeds: list[Feed], selection: Selection, settings: Settings
    ) -> None:
        self._every_s = every_s
        self._job = {
            "folder": os.path.abspath(folder),
            **Setup(feeds, selection, settings).as_json(),
            "handler": os.getpid(),
        }
        self._writer: subprocess.Popen[bytes] | None = None
        self._began_s, self._covered, self._covering = time.monotonic(), 0, 0
        self._earliest_s = 0.0
        self.saved = 0
        self.failure: str | None = None  # of the last attempt

    def look(self, recorded: int, log: Callable[[str], None]) -> None:
        """`recorded` counts the datagrams that the files hold, those that were recovered too."""
        now_s = time.monotonic()
        if self._writer and self._writer.poll() is not None:
            self._take_result(self._writer, now_s, log)
        is_due = recorded - self._covered >= (1 if now_s >= self._began_s + self._every_s else MOST_DATAGRAMS)
        if is_due and self._every_s and not self._writer and now_s >= self._earliest_s:
            self._covering = recorded
            try:
                self._writer = _start_writer(self._job)
            except OSError as error:
                self._fail(describe_failure(error), now_s, log)

    def close(self) -> None:
        if writer := self._writer:
            with writer:
                writer.kill()
            self._writer = None

    def _take_result(
        self, writer: "subprocess.Popen[bytes]", now_s: float, log: Callable[[str], None]
    ) -> None:
        with writer:
            said = writer.stdout.read().decode(errors="replace").strip() if writer.stdout else ""
        self._writer = None
        if writer.returncode == 0:
            self._began_s, self._covered, self.failure = now_s, self._covering, None
            self.saved += 1
        elif writer.returncode == NOT_AT_REST:
            self._earliest_s = now_s + RETRY_S
        else:
            self._fail(said or f"its process ended with the status {writer.returncode}", now_s, log)

    def _fail(self, cause: str, now_s: float, log: Callable[[str], None]) -> None:
        if cause != self.failure:
            log(f"warning: no checkpoint was saved, so a restart will take longer: {cause}")
        self.failure, self._earliest_s = cause, now_s + self._every_s


def _start_writer(job: dict[str, Any]) -> "subprocess.Popen[bytes]":
    # The job goes in a file with no name, since a pipe could hold up the caller.
    with open(os.memfd_create("job"), "w+") as file:
        json.dump(job, file)
        file.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=file,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            process_group=0,  # out of Ctrl-C's reach
        )


def save_checkpoint(folder: Path, feeds: list[Feed], selection: Selection, settings: Settings) -> bool:
    """Of all that has been recorded today. False if that ends at a moment which cannot be saved."""
    wanted = selection.gmd_types
    publisher = Publisher(dtypes_for(wanted), wanted, selection.on_request, [Link()], 0)
    publisher.withholds_records = publisher.withholds_events = True
    pipeline = build_pipeline(publisher, selection, settings)
    for feed in feeds:
        add_feed(pipeline, feed, settings)
    rereading = Rereading(folder, feeds, selection, settings)
    rereading.load_checkpoint(pipeline, publisher)
    if not sum(rereading.steps(pipeline)) or rereading.position is None:
        return True
    if not pipeline.protocol.is_at_rest():
        return False
    checkpoint = new_checkpoint(folder, pipeline.now_ns, rereading.position, rereading.recipe)
    checkpoint.path.parent.mkdir(exist_ok=True)
    remove_unfinished(folder)
    with saving(checkpoint.path, checkpoint.about()) as archive:
        pipeline.keep_in(archive)
        publisher.keep_in(archive.part("latest"))
    thin_out(folder)
    return True


def _main() -> int:
    job = json.load(sys.stdin)
    _give_way_to(job["handler"])
    warnings.simplefilter("ignore", FeedWarning)  # a restart would give the same
    try:
        setup = Setup.from_json(job)
        is_saved = save_checkpoint(Path(job["folder"]), setup.feeds, setup.selection, setup.settings)
        return 0 if is_saved else NOT_AT_REST
    except Exception as error:
        print(describe_failure(error)[:1000])
        return 1


def _give_way_to(handler: int) -> None:
    """End with it, take the processor after it, and be the first to go if memory runs out."""
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    if os.getppid() != handler:
        sys.exit(1)
    os.nice(5)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


if __name__ == "__main__":
    sys.exit(_main())
