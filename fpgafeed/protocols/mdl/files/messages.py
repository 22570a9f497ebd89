"""A run of binary messages, with what is needed to put them in order."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import numpy.typing as npt

from _fpgafeed.mdl import gather
from fpgafeed.market.clocks import DAY_NS, Int64s, midnight_before, to_days, to_epoch_ns
from fpgafeed.protocols.mdl.wire import HEAD, PAIRS, QUOTES
from fpgafeed.records.layout import Bytes, Records

ROW = np.dtype(
    [
        ("ts_recv", "i8"),  # ns since the midnight of its folder
        ("start", "i8"),
        ("size", "i8"),
        ("channel", "i8"),  # for orders and trades that share a sequence
        ("seq", "i8"),
        ("sequence_id", "i8"),  # 0 where it is not to be checked
        ("expected_id", "i8"),  # where SequenceID breaks, the one that was due, 0 for the first; else -1
        ("date", "i8"),  # YYYYMMDD, where the message has one of its own; else 0
        ("type", "i4"),  # the service times 65,536, plus the message id
        ("file", "i2"),
        ("kind", "i2"),  # 0 for an order, 1 for a trade; 2 and 3 for a quote and its trade
    ]
)
NO_CHANNEL = -1
QUEUE_RECORD = -1  # the `type` of what is no message, but an `order_queue` record


@dataclass(frozen=True)
class Messages:
    """Each row says where in `data` its message is."""

    rows: Records  # of `ROW`
    data: Bytes

    @classmethod
    def plain(cls, data: Bytes, ends: Int64s, local_times: Int64s, types: Int64s | int) -> "Messages":
        """`ends` begins with 0."""
        rows = np.zeros(len(ends) - 1, ROW)
        rows["start"], rows["size"], rows["type"] = ends[:-1], np.diff(ends), types
        rows["ts_recv"] = np.maximum(to_epoch_ns(local_times, "HHMMSSsss", 0), midnight_before(0))
        rows["ts_recv"] -= midnight_before(0)
        rows["channel"], rows["expected_id"] = NO_CHANNEL, -1
        return cls(rows, data)

    @classmethod
    def cut(cls, data: Bytes, ends: Int64s, *, checks_sequence: bool) -> "Messages":
        heads = _values(data, ends[:-1], HEAD)
        types = heads["service"].astype(np.int64) << 16 | heads["message_id"]
        rows = (messages := cls.plain(data, ends, heads["local_time"].astype(np.int64), types)).rows
        if checks_sequence:
            rows["sequence_id"] = heads["sequence_id"]
        for code, service, kind, channel_at, seq_at in _paired_ticks():
            ticks = np.flatnonzero((types == code) & (rows["size"] >= max(channel_at + 4, seq_at + 8)))
            starts = rows["start"][ticks]
            channels = _values(data, starts + channel_at, np.dtype("<u4")).astype(np.int64)
            rows["channel"][ticks], rows["kind"][ticks] = channels | service << 32, kind
            rows["seq"][ticks] = _values(data, starts + seq_at, np.dtype("<i8"))
        return messages

    @classmethod
    def join(cls, parts: Sequence["Messages"]) -> "Messages":
        """Of parts that are each packed."""
        rows = np.frombuffer(bytearray().join(part.rows.view(np.uint8).data for part in parts), ROW)
        rows["start"] = np.cumsum(rows["size"]) - rows["size"]
        return cls(rows, np.concatenate([np.empty(0, np.uint8), *(part.data for part in parts)]))

    def values(self, starts: Int64s, dtype: npt.DTypeLike) -> Records:
        """A value from each of those places in `data`."""
        return _values(self.data, starts, dtype)

    def take(self, places: npt.NDArray[np.intp]) -> "Messages":
        """Those messages, packed."""
        return Messages(self.rows.take(places), self.data).packed()

    def packed(self) -> "Messages":
        """With data that is just these messages, in the order of the rows."""
        rows = self.rows.view(np.uint8).copy().view(ROW)  # several times faster than field by field
        data = gather(self.data, rows["start"], rows["size"])
        rows["start"] = np.cumsum(rows["size"]) - rows["size"]
        return Messages(rows, data)


def midnights_ns(dates: Int64s) -> Int64s:
    """When each YYYYMMDD starts."""
    return to_days(dates)[0] * DAY_NS + midnight_before(0)


def _values(data: Bytes, starts: Int64s, dtype: npt.DTypeLike) -> Records:
    return gather(data, starts, np.full(len(starts), np.dtype(dtype).itemsize)).view(dtype)


@cache
def _paired_ticks() -> list[tuple[int, int, int, int, int]]:
    """Each one's `type`, service and `kind`, and the offsets of its channel and sequence."""
    from fpgafeed.protocols.mdl.layouts import MESSAGES
    from fpgafeed.protocols.mdl.layouts.notation import wire_size

    found = []
    for names in (*PAIRS, QUOTES):
        for kind, (name, fields) in enumerate(names.items(), 2 if names is QUOTES else 0):
            message = MESSAGES[name]
            order = [member.name for member in message.members]
            channel, seq = (HEAD.itemsize + wire_size(message.members[: order.index(key)]) for key in fields)
            found.append((message.service << 16 | message.message_id, message.service, kind, channel, seq))
    return found
