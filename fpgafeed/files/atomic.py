"""Output files that appear whole or not at all, and replace nothing unasked."""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fpgafeed.errors import FeedError
from fpgafeed.text import printable


def refuse_overwrite(path: str | os.PathLike[str], *, force: bool) -> None:
    name = printable(os.fspath(path))
    if os.path.isdir(path):
        raise FeedError(f"{name} is a folder; name a file")
    if not force and os.path.isfile(path):
        raise FeedError(f"{name} exists; choose another name, or replace it with --force (force=True)")


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, force: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only if the block succeeds.

    "-" is stdout. That, a named pipe and a device are written directly.
    """
    try:
        if path == "-":
            if sys.stdout.isatty():
                raise FeedError("stdout is a terminal; redirect it, or name a file")
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
            return
        refuse_overwrite(path, force=force)
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.partial")
        try:
            with open(temporary, "xb") as file:
                yield file
            refuse_overwrite(path, force=force)  # it may have appeared in the meantime
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FeedError(f"cannot write {printable(os.fspath(path))}: {error.strerror or error}") from error
