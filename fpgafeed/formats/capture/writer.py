"""Writing datagrams to a capture file."""

import gzip
import os
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import BinaryIO

from _fpgafeed.base import DatagramReader
from _fpgafeed.capture import FILE_HEADER, write_records
from fpgafeed.errors import FeedError
from fpgafeed.files.atomic import atomic_write
from fpgafeed.text import printable


def write_capture(reader: DatagramReader, path: str | os.PathLike[str], *, force: bool = False) -> int:
    """Write a nanosecond pcap, and return the number of datagrams.

    A name that ends in .gz, .zst or .zstd is compressed; "-" is stdout.
    """
    with atomic_write(path, force=force) as file, _compressed(file, Path(path).suffix.lower()) as output:

        def write_now(records: memoryview) -> None:
            file.write(records)
            file.flush()  # whoever reads the pipe should not wait for a buffer to fill

        output.write(FILE_HEADER)
        try:
            return write_records(reader, write_now if output is file else output.write)
        except OverflowError as error:
            raise FeedError(f"cannot write {printable(os.fspath(path))}: {error}") from None


def _compressed(file: BinaryIO, suffix: str) -> AbstractContextManager[BinaryIO | gzip.GzipFile]:
    if suffix == ".gz":
        # With no name and no time in the header, the same datagrams give the same bytes.
        return gzip.GzipFile(filename="", mode="wb", fileobj=file, compresslevel=4, mtime=0)
    if suffix in (".zst", ".zstd"):
        import zstandard

        return zstandard.ZstdCompressor(write_checksum=True).stream_writer(file, closefd=False)
    return nullcontext(file)
