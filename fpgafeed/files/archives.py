"""The members of each kind of archive, and how to unpack them. A library is loaded when it is needed."""

import os
import re
import struct
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import IO, Any, cast

from fpgafeed.errors import FeedError
from fpgafeed.files.compression import CorruptError, decompressor_for
from fpgafeed.files.storage import (
    BLOCK_BYTES,
    Blocks,
    Entry,
    Member,
    Packed,
    Storage,
    View,
    blocks_of,
    decode,
)
from fpgafeed.text import printable

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_DEFLATE64 = 9
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_LONGEST_TAR_HEADER = 1 << 20
_7Z_STEP_BYTES = 64 << 10
_IS_ENCRYPTED = "it is encrypted; unpack it first, with its password"
_UNKNOWN_METHOD = "it is packed by a method that fpgafeed lacks; unpack it first, with 7z"


def members_of(storage: Storage, archive: Entry, packing: str) -> Iterator[Member]:
    """In the archive's order. A compressed file is an archive of one."""
    if listing := {"zip": _zip_members, "7z": _7z_members, "tar": _tar_members}.get(packing):
        return listing(storage, archive)
    stem = re.sub(r"\.(gz|xz|bz2|zstd?)$", "", os.path.basename(archive.name), flags=re.IGNORECASE)
    return iter([_member(archive, stem, None, Packed(partial(_decompress, archive, packing)))])


def _member(archive: Entry, name: str, size: int | None, packed: Packed, offset: int = 0) -> Member:
    # The tar inside a .tar.gz is not shown.
    shown = archive.member.archive if archive.member and archive.member.size is None else archive
    return Member(
        archive, shown.name + "/" + name.replace("\\", "/").removeprefix("./"), size, packed, offset
    )


def _refusal(archive: Entry, reason: str) -> FeedError:
    return FeedError(f"cannot read {printable(archive.name)}: {reason}")


def _decompress(archive: Entry, packing: str, storage: Storage) -> Blocks:
    with storage.stream(archive) as read:
        if packing in ("xz", "bzip2"):
            import bz2
            import lzma

            source = cast(IO[bytes], SimpleNamespace(read=read))
            with lzma.LZMAFile(source) if packing == "xz" else bz2.BZ2File(source) as file:
                yield from blocks_of(file.read)
            return
        decompressor = decompressor_for(read(4), read)
        assert decompressor
        yield from blocks_of(decompressor.read)
        if decompressor.is_inside_member:
            raise EOFError("it ends early")


def _zip_members(storage: Storage, archive: Entry) -> Iterator[Member]:
    for info in storage.zip(archive).infolist():
        if info.flag_bits & _ENCRYPTED:
            raise _refusal(archive, _IS_ENCRYPTED)
        if info.filename and not info.is_dir():
            yield _member(archive, _zip_name(info), info.file_size, Packed(partial(_unzip, archive, info)))


def _zip_name(info: zipfile.ZipInfo) -> str:
    try:
        # zipfile took the bytes for code page 437, unless an extra field gave it the real name.
        return info.filename if info.flag_bits & _UTF8_NAME else decode(info.filename.encode("cp437"))
    except UnicodeEncodeError:
        return info.filename


def _unzip(archive: Entry, info: zipfile.ZipInfo, storage: Storage) -> Blocks:
    if info.compress_type not in _ZIP_METHODS:
        raise _refusal(archive, _UNKNOWN_METHOD)
    if info.compress_type != _DEFLATE64:
        with storage.zip(archive).open(info) as file:
            yield from blocks_of(file.read)
        return
    import inflate64

    inflater, crc = inflate64.Inflater(), 0
    with _library_errors():
        lengths = struct.unpack("<HH", storage.read_at(archive, info.header_offset + 26, 4))
        for block in _window(archive, info.header_offset + 30 + sum(lengths), info.compress_size, storage):
            for at in range(0, len(block), 2048):  # its output cannot be capped, so its input is
                crc = zlib.crc32(piece := inflater.inflate(block[at : at + 2048]), crc)
                yield piece
    if crc != info.CRC:
        raise CorruptError("wrong checksum")


def _window(archive: Entry, offset: int, size: int, storage: Storage) -> Blocks:
    view = View(lambda at, most: storage.read_at(archive, offset + at, most), size)
    yield from blocks_of(view.read)
    if view.tell() < size:
        raise EOFError("it ends early")


@contextmanager
def _library_errors() -> Iterator[None]:
    """These libraries meet damage with errors of any class."""
    try:
        yield
    except (FeedError, OSError):
        raise
    except Exception as error:
        raise CorruptError(str(error) or type(error).__name__) from None


def _tar_members(storage: Storage, archive: Entry) -> Iterator[Member]:
    import tarfile

    # A tar that is itself packed can be read only from its start, as a solid archive is.
    solid = Packed(lambda storage: storage.blocks(archive), is_solid=True) if archive.member else None
    read_at = partial(storage.read_solid, solid) if solid else partial(storage.read_at, archive)

    def read_header(offset: int, size: int) -> bytes:
        if size > _LONGEST_TAR_HEADER:
            raise CorruptError("a header is over a megabyte long")
        return read_at(offset, size)

    view = View(read_header, sys.maxsize)
    with _library_errors(), tarfile.TarFile(fileobj=cast(IO[bytes], view), encoding="utf-8") as tar:
        for info in tar:
            if info.issparse():
                raise _refusal(archive, "it holds a sparse file; unpack it first")
            name = decode(info.name.encode(errors="surrogateescape")) if info.isreg() else ""
            if solid:
                yield _member(archive, name, info.size, solid, info.offset_data)
            else:
                packed = Packed(partial(_window, archive, info.offset_data, info.size))
                yield _member(archive, name, info.size, packed)
    if view.last_read != bytes(tarfile.BLOCKSIZE):  # tarfile takes any bad header for the end
        raise EOFError("it ends early")
    while solid and view.read(BLOCK_BYTES):  # the checksum of the compression comes last
        pass


def _7z_members(storage: Storage, archive: Entry) -> Iterator[Member]:
    import py7zr

    with _library_errors():
        try:
            opened = py7zr.SevenZipFile(cast(Any, storage.view(archive)))
        except py7zr.PasswordRequired:
            raise _refusal(archive, _IS_ENCRYPTED) from None
        if opened.needs_password():
            raise _refusal(archive, _IS_ENCRYPTED)
        for file in opened.files:
            if file.emptystream and not file.is_directory:
                yield _member(archive, file.filename, 0, Packed(partial(_window, archive, 0, 0)))
        if not (streams := opened.header.main_streams):
            return
        # py7zr's own `extract` pushes whole members at a writer. Its decompressor lets a reader pull.
        for folder, position, size in zip(
            streams.unpackinfo.folders,
            streams.packinfo.packpositions,
            streams.packinfo.packsizes,
            strict=False,
        ):
            if len(folder.packed_indices) > 1:
                raise _refusal(archive, _UNKNOWN_METHOD)
            files = [file for file in folder.files or () if not file.emptystream]
            start = opened.afterheader + streams.packinfo.packpos + position
            sums = [(file.uncompressed, file.crc32) for file in files]
            packed, offset = Packed(partial(_un7z, archive, folder, start, size, sums), len(files) > 1), 0
            for file in files:
                name = "" if file.is_symlink else file.filename
                yield _member(archive, name, file.uncompressed, packed, offset)
                offset += file.uncompressed


def _un7z(
    archive: Entry, folder: Any, start: int, size: int, sums: list[tuple[int, int | None]], storage: Storage
) -> Blocks:
    from py7zr import UnsupportedCompressionMethodError
    from py7zr.compressor import SevenZipDecompressor

    source = View(lambda at, most: storage.read_at(archive, start + at, most), size)
    with _library_errors():
        try:
            decompressor: Any = SevenZipDecompressor(
                folder.coders, size, folder.unpacksizes, None, blocksize=_7Z_STEP_BYTES
            )
        except UnsupportedCompressionMethodError:
            raise _refusal(archive, _UNKNOWN_METHOD) from None
        for left, crc in sums:
            decompressor.digest = 0
            while left:
                before = source.tell()
                left -= len(block := decompressor.decompress(source, min(left, BLOCK_BYTES)))
                if not block and source.tell() == before:
                    raise EOFError("it ends early")
                if not left and crc not in (None, decompressor.digest):
                    raise CorruptError("wrong checksum")
                yield block
