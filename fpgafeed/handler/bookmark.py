"""Lets consumers on the handler's host start from its recording."""

import time
from contextlib import ExitStack

from _fpgafeed.deliver import Publisher
from _fpgafeed.gapfill import Backup
from _fpgafeed.receive import Bookmark, Receiver
from fpgafeed.formats.capture.place import Run, Setup
from fpgafeed.handler.recording import Recorder


def offer_recording(
    recorder: Recorder, setup: Setup, publisher: Publisher, receiver: Receiver, cleanup: ExitStack
) -> None:
    """Call it before the loop starts."""
    folder, manifest = recorder.describe()
    has_servers = any(not isinstance(inflow, Backup) for inflow in receiver.inflows)
    run = Run(folder, manifest.run, time.time_ns(), manifest.continues, has_servers)
    run.leave_setup(setup, cleanup)
    publisher.bookmark = Bookmark(receiver, recorder.spool, run.as_text())
    cleanup.callback(setattr, publisher, "bookmark", None)  # they refer to each other
