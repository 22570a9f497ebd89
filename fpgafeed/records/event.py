"""The `event` record and the data-quality flags."""

import enum

from fpgafeed.records.layout import EPOCH_NS, Field, layout


class Flag(enum.IntFlag):
    """Bits of a record's `flags`, as in `records["flags"] & Flag.UNTRUSTED`."""

    LATE = 1
    AFTER_GAP = 2
    FILLED = 4
    UNTRUSTED = 8
    STRAY = 16
    TRUNCATED = 32
    INFERRED = 64


EVENT = layout(
    "Event",
    Field("ts_recv", "i8", doc="when it was noticed", clock=EPOCH_NS),
    Field("index", "i8", doc="the `index` of the next wire record; -1 on the consumer layer"),
    Field("first", "i8", doc="first number concerned"),
    Field("last", "i8", doc="last number concerned, inclusive"),
    Field("count", "i8", doc="how many messages or occurrences"),
    Field("kind", "S16", doc="what happened"),
    Field(
        "layer",
        "S8",
        doc="where: exchange, feed, socket, consumer, book, derive, recorder, backup or handler",
    ),
    Field("feed", "S80", doc="the feed, line or URL"),
    Field("counter", "S32", doc="which sequence, record type or symbol"),
    Field("detail", "S96", doc="the cause or the fix, in words"),
)
