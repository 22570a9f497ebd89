"""The recorder: a thread that moves datagrams from the spool to rotated pcapng files."""

import errno
import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from _fpgafeed.gapfill import Merger, merger_of
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receive import Spool, SpooledNotes
from _fpgafeed.records import EventLog
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.manifest import BackupTerms, Manifest
from fpgafeed.network.line import Feed
from fpgafeed.text import printable

SPOOL_BYTES = 64 * 2**20
IDLE_S = 0.02
RETRY_S = 0.2
LAST_WRITES_S = 2.0


@dataclass(frozen=True)
class Recording:
    """Where to record, when to start a file or save a checkpoint, and whether to recover from there."""

    folder: Path
    rotate_mib: float = 1024.0
    rotate_s: float = 3600.0
    recover: bool = True
    checkpoint_s: float = 60.0

    def __post_init__(self) -> None:
        for name, least in (("rotate_mib", 0.01), ("rotate_s", 0.1), ("checkpoint_s", 0)):
            if not least <= (value := getattr(self, name)) <= 1e6:
                raise FeedError(f"{name} is {value!r}; give a number from {least} to 1000000")


class _File:
    """One file of a recording. A write that fails leaves it ending with a whole block."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._path = (
            folder / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}-{manifest.run}-{manifest.part:06}.pcapng"
        )
        self._fd = os.open(self._path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self.opened_s = time.monotonic()
        self.size = self.datagrams = 0
        try:
            self.append(manifest.file_header(), 0)
        except OSError:
            self.close()
            raise

    def append(self, blocks: bytes, datagrams: int) -> None:
        written = 0
        try:
            while written < len(blocks):
                written += os.write(self._fd, blocks[written:])
        except OSError:
            written, datagrams = _whole_blocks(blocks[:written]) if datagrams else (0, 0)
            with suppress(OSError):
                os.ftruncate(self._fd, self.size + written)
            raise
        finally:
            self.size += written
            self.datagrams += datagrams

    def close(self) -> None:
        with suppress(OSError):
            os.close(self._fd)
            if not self.datagrams:
                self._path.unlink()


def _whole_blocks(data: bytes) -> tuple[int, int]:
    """The bytes and the number of the whole blocks with which `data` starts."""
    at = count = 0
    while at + 8 <= len(data) and (end := at + int.from_bytes(data[at + 4 : at + 8], "little")) <= len(data):
        at, count = end, count + 1
    return at, count


class Recorder:
    """Writes what `spool` is given, from construction until `finish` or `close`."""

    def __init__(
        self,
        recording: Recording,
        feeds: list[Feed],
        settings: dict[str, Any],
        continues: bool = False,
        backup: BackupTerms | None = None,
    ) -> None:
        self._recording = recording
        self._manifest = Manifest(os.urandom(4).hex(), 1, feeds, settings, continues, backup)
        self._files = self._bytes = 0
        self._blocks, self._block_count = b"", 0
        self._stopping = threading.Event()
        self._given_up = False
        self.spool = Spool(SPOOL_BYTES, os.fsencode(recording.folder))
        try:
            self._file: _File | None = _File(recording.folder, self._manifest)
        except OSError as error:
            cause = "it is not a folder" if error.errno == errno.EEXIST else error.strerror
            raise FeedError(
                f"cannot record to {printable(str(recording.folder))}: {cause}; "
                "choose a folder that can be written"
            ) from None
        # A daemon, so that a disk that never answers cannot hold up the exit.
        self._thread = threading.Thread(target=self._run, name="fpgafeed-recorder", daemon=True)
        self._thread.start()

    def describe(self) -> tuple[Path, Manifest]:
        """The folder, and what each file says of this run."""
        return self._recording.folder, self._manifest

    def record_repairs(self, pipeline: Pipeline) -> None:
        """If it was given a `backup`. Call it before the first datagram is received."""
        if backup := self._manifest.backup:
            notes = SpooledNotes(self.spool, sum(map(len, self._manifest.feeds)))
            merger = merger_of(pipeline.deriver) or Merger(pipeline.deriver)
            merger.write_to(notes, backup.name, backup.wait_ns)

    def finish(self, events: EventLog) -> None:
        """Call on the receiving thread, after its last datagram."""
        self.close()
        self.spool.finish(events)

    def close(self) -> None:
        if not self._stopping.is_set():
            self._stopping.set()
            self._thread.join(LAST_WRITES_S)
            self._given_up = True

    def stats(self) -> dict[str, Any]:
        spool, file = self.spool, self._file
        return {
            "folder": str(self._recording.folder),
            "recorded": spool.received - spool.unrecorded if self._given_up else spool.recorded,
            "unrecorded": spool.unrecorded,
            "files": self._files + (file is not None),
            "bytes": self._bytes + (file.size if file else 0),
        }

    def _run(self) -> None:
        while not self._given_up:
            is_last_round, recorded = self._stopping.is_set(), self.spool.recorded
            try:
                self._write_what_waits()
            except OSError as error:
                self.spool.note_error(error.errno or errno.EIO)
                # A new file gets past a limit on size, and closing frees the space of a deleted one.
                self._close_file()
                if self.spool.recorded > recorded:
                    continue
                if not is_last_round:
                    self._stopping.wait(RETRY_S)
            if is_last_round:
                break
            self._stopping.wait(IDLE_S)
        self._close_file()

    def _write_what_waits(self) -> None:
        limit = round(self._recording.rotate_mib * 2**20)
        while not self._given_up:
            file = self._file
            is_old = file and time.monotonic() - file.opened_s >= self._recording.rotate_s
            if file and file.datagrams and (file.size >= limit or is_old):
                self._close_file()
                file = None
            if not self._blocks:
                room = limit - file.size if file else 0
                self._blocks, self._block_count = self.spool.take_blocks(max(room, 1))
                if not self._blocks:
                    return
            if not file:
                manifest = replace(self._manifest, part=self._files + 1)
                file = self._file = _File(self._recording.folder, manifest)
            size, datagrams = file.size, file.datagrams
            try:
                file.append(self._blocks, self._block_count)
            finally:
                self._blocks = self._blocks[file.size - size :]
                self._block_count -= file.datagrams - datagrams
                self.spool.note_written(file.datagrams - datagrams)
            self.spool.note_error(0)

    def _close_file(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()
            if file.datagrams:
                self._files += 1
                self._bytes += file.size
