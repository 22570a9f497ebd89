"""A set of output files that appears whole or not at all."""

import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fpgafeed.errors import FeedError
from fpgafeed.text import printable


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
