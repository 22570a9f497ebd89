"""Output files and folders that appear whole or not at all, and replace nothing unasked."""

import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fpgafeed.errors import FeedError
from fpgafeed.text import printable


def refuse_overwrite(path: str | os.PathLike[str], *, force: bool) -> None:
    """Raise for a folder, and for an existing file unless `force`."""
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


@contextmanager
def atomic_folder(folder: Path, replaceable: Callable[[], list[Path]]) -> Iterator[Path]:
    """A hidden folder whose content moves into `folder` only if the block succeeds.

    `replaceable` gives the files of an earlier run, which are then removed, or raises to refuse them.
    """
    try:
        if folder.exists() and not folder.is_dir():
            raise FeedError(f"{printable(str(folder))} is a file, and the output is a folder; name another")
        replaceable()
        target = folder.resolve()
        staging = (target if target.exists() else target.parent) / f".fpgafeed.{secrets.token_hex(4)}.partial"
        try:
            staging.mkdir()
            yield staging
            if not target.exists():
                staging.rename(target)
                return
            earlier = replaceable()  # some may have appeared in the meantime
            stale = [path for path in earlier if not (staging / path.relative_to(folder)).exists()]
            try:
                _move_in(staging, target, stale)
            except KeyboardInterrupt:
                _move_in(staging, target, stale)  # stopping now would mix two runs
                raise
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise FeedError(f"cannot write {printable(str(folder))}: {error.strerror or error}") from error


def _move_in(staging: Path, folder: Path, stale: list[Path]) -> None:
    for path in list(staging.iterdir()):
        if path.is_dir() and (folder / path.name).is_dir():
            _move_in(path, folder / path.name, [])
        else:
            path.replace(folder / path.name)
    for path in stale:
        path.unlink(missing_ok=True)
