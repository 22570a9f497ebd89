"""Ends a long-running command when any of its threads fails, so that it never only looks alive."""

import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

import click

from fpgafeed.cli.output import log
from fpgafeed.cli.stopping import StopRequest
from fpgafeed.errors import FeedError, describe_failure

EXIT_FAILED = 3
LONGEST_STOP_S = 10.0


class Supervisor(StopRequest):
    """A stop request that a failure also makes. The block then ends with the status `EXIT_FAILED`."""

    failure: str | None = None  # the first

    def __enter__(self) -> Self:
        self._hooks = threading.excepthook, sys.unraisablehook
        threading.excepthook = lambda raised: self._fail(raised.exc_value)
        sys.unraisablehook = self._note_unraisable
        return self

    def __exit__(self, *_: object) -> None:
        threading.excepthook, sys.unraisablehook = self._hooks
        if self.failure:
            log(f"error: {self.failure}")
            raise click.exceptions.Exit(EXIT_FAILED)

    def __bool__(self) -> bool:
        return bool(self.failure) or super().__bool__()

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Treat an exception in this block as one on any other thread."""
        try:
            yield
        except Exception as error:
            self._fail(error)

    def _note_unraisable(self, raised: "sys.UnraisableHookArgs") -> None:
        # Native code that cannot raise has left its work half done. Cython gives the function's name.
        if isinstance(raised.object, str) and raised.object.startswith("_fpgafeed."):
            self._fail(raised.exc_value)
        else:
            self._hooks[1](raised)

    def _fail(self, error: BaseException | None) -> None:
        if self.failure:
            return
        # An orderly stop may wait for the very thread that has died.
        last_resort = threading.Timer(LONGEST_STOP_S, os._exit, (EXIT_FAILED,))
        last_resort.daemon = True
        try:
            if not isinstance(error, FeedError):
                for line in "".join(traceback.format_exception(error)).splitlines():
                    log(line)
        finally:
            self.failure = describe_failure(error)
            last_resort.start()
