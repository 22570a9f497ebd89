"""Changes to the product in a fuzzing process, made on import: for speed, and to expose over-reads."""

from functools import cache
from unittest.mock import patch

from _fpgafeed import exact
from _fpgafeed.capture import Dissector
from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import dtypes_for
from fpgafeed.files.captures import CaptureStream
from fpgafeed.formats.capture import files, reader
from fpgafeed.formats.capture import source as capture_source
from fpgafeed.transports import handler_subscription
from fuzz.inputs import GREETING

# Under the sanitizer, making either of these takes longer than most runs.
_DISSECTOR = Dissector()


@cache
def _collector(wanted, ordered):
    collector = Collector(dtypes_for(wanted), wanted, ordered)
    collector.prefault()  # only an unused one may; later calls then do nothing
    return collector


def reused_collector(_dtypes, wanted, ordered=False):
    collector = _collector(tuple(wanted), ordered)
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


# Unlike an assignment, `patch` fails if the name has moved.
for module in (handler_subscription, capture_source):
    patch.object(module, "Collector", reused_collector).start()
for module in (files, reader):
    patch.object(module, "Dissector", reused_dissector).start()
patch.object(handler_subscription, "_unique", lambda _: GREETING).start()
patch.object(handler_subscription, "room_for", lambda _: {"~": 1 << 16}).start()
CaptureStream.readinto = _fenced_read
