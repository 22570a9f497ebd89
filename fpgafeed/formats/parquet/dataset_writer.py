"""Changing a partitioned data set, a whole day at a time."""

import errno
import fcntl
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from fpgafeed.errors import FeedError
from fpgafeed.files.atomic import atomic_write
from fpgafeed.formats.parquet.dataset_layout import (
    BOOKKEEPING,
    MARKER,
    RECEIPTS,
    VERSION,
    Receipt,
    check_version,
    is_dataset,
    part_path,
    receipt_path,
)
from fpgafeed.formats.parquet.reader import record_bytes
from fpgafeed.text import printable


def check_target(root: Path) -> None:
    """Raise unless `root` is a data set, an empty folder or new."""
    if is_dataset(root):
        check_version(root)
    elif root.exists() and (not root.is_dir() or set(os.listdir(root)) - {BOOKKEEPING, "lost+found"}):
        raise FeedError(f"{printable(str(root))} is not an fpgafeed data set; name a new or empty folder")


@contextmanager
def open_dataset(root: Path) -> Iterator[Path]:
    """Make it if need be, and hold its lock. Gives a folder to stage parts in, which is removed after."""
    check_target(root)
    shown = printable(str(root))
    try:
        (root / RECEIPTS).mkdir(parents=True, exist_ok=True)
        lock = open(root / BOOKKEEPING / "lock", "wb")  # noqa: SIM115
    except OSError as error:
        raise FeedError(f"cannot write {shown}: {error.strerror}") from None
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # which, unlike flock, no worker inherits
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):  # or else the file system has no locks
                raise FeedError(f"another convert is writing {shown}; wait for it to end") from None
        if not is_dataset(root):
            write_json(root / MARKER, {"format": "fpgafeed-dataset", "version": VERSION})
        staging = root / BOOKKEEPING / "staging"
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir(exist_ok=True)
        try:
            yield staging
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def record_sizes(root: Path) -> dict[str, int]:
    """By type, as its oldest file has them. New files follow it, since polars refuses a mixed table."""
    sizes = {}
    for table in root.iterdir():
        for path in sorted(table.glob("date=*/part-*.parquet")):
            with suppress(FeedError):  # a damaged file is about to be written again
                sizes[table.name] = record_bytes(str(path))
                break
    return sizes


def commit_day(root: Path, date: int, receipt: Receipt, staged: Mapping[int, Path]) -> None:
    """`staged` has the folder of each new part, with a file named for each type. Other parts are kept."""
    moves = {
        part_path(root, table.type, date, number): folder / table.type
        for number, folder in staged.items()
        for table in receipt.parts[number].tables
    }
    try:
        receipt_path(root, date).unlink(missing_ok=True)
        for stale in set(root.glob(f"*/date={date}/part-*.parquet")) - set(receipt.files(root, date)):
            stale.unlink()
            with suppress(OSError):
                os.removedirs(stale.parent)
        for path, source in moves.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            source.replace(path)
    except OSError as error:
        raise FeedError(f"cannot write {printable(str(root))}: {error.strerror}") from None
    write_json(receipt_path(root, date), asdict(receipt))


def write_json(path: Path, content: object) -> None:
    """Replace the file whole, and wait until it is on disk."""
    with atomic_write(path, force=True) as file:
        file.write(json.dumps(content, indent=1).encode() + b"\n")
        file.flush()
        os.fsync(file.fileno())
