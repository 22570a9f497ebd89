"""Changes to the product in a fuzzing process, made on import: for speed, and to expose over-reads."""

from functools import cache

from _fpgafeed import exact
from _fpgafeed.capture import Dissector
from _fpgafeed.deliver import Collector
from fpgafeed.api import subscribe
from fpgafeed.catalog.types import dtypes_for
from fpgafeed.files.captures import CaptureStream
from fpgafeed.formats.capture import files, reader
from fpgafeed.formats.capture import source as capture_source
from fpgafeed.records.layout import Layout

# Under the sanitizer, making either of these takes longer than most runs.
_DISSECTOR = Dissector()


@cache
def _collector(wanted):
    collector = Collector(dtypes_for(wanted), wanted)
    collector.prefault()  # only an unused one may; later calls then do nothing
    return collector


def reused_collector(_dtypes, wanted):
    collector = _collector(tuple(wanted))
    collector.collect()
    collector.ready.clear()
    return collector


def reused_dissector():
    _DISSECTOR.finish()
    return _DISSECTOR


def _fenced_read(stream, buffer, readinto=CaptureStream.readinto):
    exact.fence(buffer, len(buffer))
    size = readinto(stream, buffer)
    exact.fence(buffer, size)
    return size


subscribe.Collector = capture_source.Collector = reused_collector
files.Dissector = reader.Dissector = reused_dissector
Layout.scalars = cache(Layout.scalars)
CaptureStream.readinto = _fenced_read
