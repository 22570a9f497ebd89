"""What a file seems to be, by its first bytes, and what to do with one that is not read."""

import os
import re

from fpgafeed.errors import warn
from fpgafeed.files.storage import Entry, Storage, decode, is_utf16
from fpgafeed.text import printable

HEAD_BYTES = 512
# For a pattern that reads a date or a symbol from the name of a folder or an archive.
ARCHIVE_SUFFIX = r"\.(?:zip|7z|tar(?:\.\w{2,4})?|tgz|txz|tbz2?|tzst)"

_PACKINGS = {
    "tar": re.compile(rb".{257}ustar(\x0000|  \0)", re.DOTALL),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "7z": re.compile(rb"7z\xbc\xaf\x27\x1c"),
    "gzip": re.compile(rb"\x1f\x8b"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),
    "xz": re.compile(rb"\xfd7zXZ"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
}
_WORKBOOK = "a workbook or another Office document; save each sheet as CSV"
_UNREAD = {
    b"Rar!\x1a\x07": "a RAR archive; unpack it first, with unrar or 7z",
    b"\x04\x22\x4d\x18": "compressed with lz4; unpack it first",
    b"\x1f\x9d": "compressed with compress; unpack it first",
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    b"PAR1": "Parquet, which holds no datagrams and is read only from a plain file, with no other format",
    b"ARROW1": "an Arrow file; load it with pyarrow, and pass the table",
    b"\x89HDF": "an HDF5 file; load it with pandas, and pass the frame",
}
_OFFICE_PART = re.compile(rb"PK\x03\x04.{26}(\[Content_Types\]|_rels/|docProps/|xl/|mimetype)", re.DOTALL)
_SPLIT = re.compile(r"\.((7z|zip|rar|tar|gz|tgz|xz|zst)\.[0-9]{3}|z[0-9]{2})$", re.IGNORECASE)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]|\0\0")
_NAMED_AS_DATA = re.compile(rf"({ARCHIVE_SUFFIX}|\.(csv|tsv|bin|dat|rar|gz|xz|bz2|zst|xlsx?|pcap\w*))$", re.I)


def is_archive_name(path: str) -> bool:
    """By its name alone, so a damaged one counts."""
    return bool(re.search(ARCHIVE_SUFFIX + "$", path, re.IGNORECASE))


def is_split(name: str) -> bool:
    """Whether it is named as one volume of several."""
    return bool(_SPLIT.search(name))


def packing_of(head: bytes) -> str | None:
    """The archive or compression that starts so, if it is one that is unpacked."""
    if _OFFICE_PART.match(head):
        return None
    return next((name for name, magic in _PACKINGS.items() if magic.match(head)), None)


def seems(name: str, head: bytes) -> str | None:
    """To follow "it is", for a file that no format reads. None if nothing can be told."""
    if not head:
        return "empty"
    if is_split(name) or head.startswith(b"PK\x07\x08"):
        return "one part of a split archive; join the parts, or unpack them with 7z"
    if _OFFICE_PART.match(head):
        return _WORKBOOK
    if known := next((what for magic, what in _UNREAD.items() if head.startswith(magic)), None):
        return known
    if packing := packing_of(head):
        return f"packed with {packing}; unpack it first, or give the file itself"
    if is_utf16(head):
        head = head.decode("utf-16", "ignore").encode()
    if _CONTROL.search(head):
        return None
    first = head.strip().splitlines()[0] if head.strip() else b""
    line = decode(first if len(first) < 120 else re.sub(rb"[\x80-\xff]+$", b"", first[:120]))
    start = f"it starts {line[:40]!r}"
    if line.startswith("ts_recv,"):
        return "a CSV export, which is read only from a plain file, with no other format"
    if not re.search(r"[,;\t|]", line):
        return f"text, but no table ({start})"
    if re.search(r"(^|[,;\t|])[ \"]*[0-9][0-9:.]*[ \"]*[,;\t|]", line):
        return f"CSV with no header ({start}); put the vendor's header line back"
    return f"CSV with a header of another format ({start}); read one format at a time, with its own columns"


def described(storage: Storage, entry: Entry) -> str | None:
    """As `seems`."""
    return seems(entry.name, storage.head(entry, HEAD_BYTES))


def pass_over(storage: Storage, entry: Entry, wanted: str) -> None:
    """Warn that a file is not `wanted`, unless it is plainly no data, as notes and checksums are."""
    what = described(storage, entry)
    is_plain = what is None or what == "empty" or what.startswith("text")
    if not is_plain or _NAMED_AS_DATA.search(os.path.basename(entry.name)):
        reason = what if what == "empty" else f"not {wanted}" + (f": it is {what}" if what else "")
        warn(f"skipped {printable(entry.name)}, which is {printable(reason)}")
