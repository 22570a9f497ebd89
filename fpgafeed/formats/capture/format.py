"""Captures as a `FileFormat`."""

import os
from collections.abc import Iterator

from _fpgafeed.capture import MAGIC_BYTES, has_capture_magic, read_tuples
from fpgafeed.catalog.types import only_in_mdl
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.captures import NotCaptureError, is_capture
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.source import CaptureSource
from fpgafeed.formats.capture.warmed import WarmedCapture
from fpgafeed.formats.interface import FileFormat, Piece, Request
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import date_at, midnight_ns
from fpgafeed.pipeline.assembly import warn_of_absent
from fpgafeed.pipeline.derive import derived_among
from fpgafeed.pipeline.ordering import is_ordered
from fpgafeed.pipeline.source import Source
from fpgafeed.text import printable

_CAPTURE_NAMES = (".pcap", ".cap")
_FIRST_TIME = "1970-01-01T08:00:00.000000001"  # 1 ns, which leaves out the packets that have no time


def _open(asked: Request) -> Source:
    selection, ordered = asked.selection, is_ordered(asked.ordered, asked.selection.gmd_types)
    warn_of_absent(only_in_mdl(selection.types), "a capture of GMD")
    if asked.start is not None and derived_among(selection.types):
        return WarmedCapture(asked, ordered)
    return CaptureSource(
        asked.paths, selection, asked.settings, asked.feeds, asked.start, asked.end, asked.explicit, ordered
    )


def _survey(path: str) -> Iterator[Piece]:
    dates: list[int] = []
    while True:
        try:
            with open_capture(
                path, start=midnight_ns(dates[-1]) + DAY_NS if dates else _FIRST_TIME
            ) as reader:
                datagrams, untimed = read_tuples(reader), "no_timestamp" in reader.skipped
        except NotCaptureError as error:
            size = os.path.getsize(path)
            if size and any(name in os.path.basename(path).lower() for name in _CAPTURE_NAMES):
                raise
            warn(f"skipped {printable(path)}, which is empty or not a capture: {error}")
            return
        if not datagrams or not (date := date_at(datagrams[0][0])):
            break
        dates.append(date)
    if not dates and (datagrams or untimed):
        raise FeedError(f"{printable(path)} has no times to tell its day by; convert it without workers")
    yield from (Piece(path, date, os.path.getsize(path) // len(dates)) for date in dates)


def _is_one(storage: Storage, entry: Entry) -> bool:
    return has_capture_magic(storage.head(entry, MAGIC_BYTES)) if entry.member else is_capture(entry.path)


CAPTURE = FileFormat("capture", lambda path: False, _is_one, _open, _survey, has_datagrams=True)
