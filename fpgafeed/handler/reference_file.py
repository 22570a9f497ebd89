"""Reads a handler's reference again when its file changes, so that it can run from day to day."""

import os
import time
from collections.abc import Callable

from _fpgafeed.derive import Reference
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.reference import read_reference

SETTLE_S = 1.0  # a file that changed more lately may be half written


class ReferenceFile:
    """Call `look` now and then. It does nothing for a reference that came from no file."""

    def __init__(self, reference: Reference | None, say: Callable[[str], None]) -> None:
        self._reference, self._say = reference, say
        self._read = self._seen = self._stamp()
        self._seen_at = 0.0

    def look(self) -> None:
        if self._reference is None or self._reference.path is None:
            return
        if (stamp := self._stamp()) != self._seen:
            self._seen, self._seen_at = stamp, time.monotonic()
        elif stamp not in (None, self._read) and time.monotonic() - self._seen_at >= SETTLE_S:
            self._read = stamp
            try:
                renewed = read_reference(self._reference.path)
                if not renewed.is_dated:
                    raise FeedError("nothing says which day it is for; give it a date column, or restart")
            except FeedError as error:
                self._say(f"the reference has changed, but is not taken: {error}")
            else:
                self._reference.renew(renewed.rows)
                self._say(f"read the reference again: {len(renewed.rows):,} rows")

    def _stamp(self) -> tuple[int, int, int] | None:
        try:
            status = os.stat((self._reference and self._reference.path) or "")
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns
