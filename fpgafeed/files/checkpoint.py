"""The checkpoint file: a zip of `checkpoint.json` and compressed arrays. See docs/internals/formats.md."""

import json
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from _fpgafeed.base import Archive
from fpgafeed.errors import FeedError
from fpgafeed.files.atomic import atomic_write
from fpgafeed.text import printable

FORMAT, VERSION = "fpgafeed-checkpoint", 1
MANIFEST, NOTES, ENTRIES = "checkpoint.json", "notes.json", "entries"
MOST_TEXT_BYTES = 256 * 2**20
# What damage can raise: in the zip, in JSON, or where a note of another shape meets the native code.
DAMAGE = (
    zipfile.BadZipFile,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    RuntimeError,
    TypeError,
    ValueError,
)


class _Store:
    """What an `Archive` puts its arrays and notes in, or gets them from."""

    def __init__(self, file: zipfile.ZipFile, meanwhile: Callable[[], object] = tuple) -> None:
        import zstandard

        self._file, self._meanwhile = file, meanwhile
        self._packer, self._unpacker = zstandard.ZstdCompressor(1), zstandard.ZstdDecompressor()
        self.notes: dict[str, Any] = {}

    def put(self, name: str, data: bytes) -> None:
        self._file.writestr(zipfile.ZipInfo(name), self._packer.compress(data))

    def get(self, name: str, size: int) -> bytes:
        import zstandard

        packed = self.read(name, 2 * size + 1024)
        if zstandard.frame_content_size(packed) != size:
            raise ValueError(f"its {name} has another size")
        return self._unpacker.decompress(packed)

    def json(self, name: str) -> dict[str, Any]:
        return dict(json.loads(self.read(name, MOST_TEXT_BYTES)))

    def read(self, name: str, most_bytes: int) -> bytes:
        self._meanwhile()
        entry = self._file.getinfo(name)
        if entry.file_size > most_bytes or entry.compress_type != zipfile.ZIP_STORED:
            raise ValueError(f"its {name} has another size")
        return self._file.read(entry)


@contextmanager
def saving(path: str | os.PathLike[str], about: dict[str, Any]) -> Iterator[Archive]:
    """An archive to keep state in. The file, and `about` with it, appears only once it is whole on disk."""
    with atomic_write(path, force=True) as output:
        with zipfile.ZipFile(output, "w") as file:
            file.writestr(MANIFEST, json.dumps({"format": FORMAT, "version": VERSION, **about}))
            yield Archive(store := _Store(file), is_loading=False)
            file.writestr(NOTES, json.dumps({**store.notes, ENTRIES: file.namelist()}))
        output.flush()
        if os.path.isfile(output.name):
            os.fsync(output.fileno())


@contextmanager
def loading(path: str | os.PathLike[str], meanwhile: Callable[[], object] = tuple) -> Iterator[Archive]:
    """An archive to load state from. After a FeedError, whatever was being loaded must be thrown away."""
    with _opened(path, meanwhile) as (store, _):
        store.notes = store.json(NOTES)
        yield Archive(store, is_loading=True)


def verify(path: str | os.PathLike[str], meanwhile: Callable[[], object]) -> None:
    """Raise unless every checksum holds. Here and in `loading`, `meanwhile` is called between the arrays."""
    with _opened(path, meanwhile) as (store, _):
        for name in store.json(NOTES)[ENTRIES]:
            store.read(name, os.path.getsize(path))


def about(path: str | os.PathLike[str]) -> dict[str, Any]:
    """What a checkpoint was saved with. This reads little of it."""
    with _opened(path) as (_, manifest):
        return manifest


@contextmanager
def _opened(
    path: str | os.PathLike[str], meanwhile: Callable[[], object] = tuple
) -> Iterator[tuple[_Store, dict[str, Any]]]:
    from zstandard import ZstdError

    name = printable(os.fspath(path))
    try:
        with zipfile.ZipFile(path) as file:
            manifest = (store := _Store(file, meanwhile)).json(MANIFEST)
            if manifest["format"] != FORMAT:
                raise ValueError("it names another format")
            if (version := manifest["version"]) > VERSION:
                raise FeedError(
                    f"{name} has format version {version}, and we read up to {VERSION}; upgrade fpgafeed"
                )
            yield store, manifest
    except FeedError:
        raise
    except OSError as error:
        raise FeedError(f"cannot read {name}: {error.strerror or error}") from None
    except (ZstdError, *DAMAGE) as error:
        cause = printable(str(error)[:200])
        raise FeedError(
            f"{name} is cut short, damaged or no checkpoint ({cause}); use another copy"
        ) from None
