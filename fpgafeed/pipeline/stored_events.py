"""Stored events, given to a deriver in step with the ticks that they concern."""

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.derive import Deriver
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.records.layout import Records

_LAYERS = (b"exchange", b"feed", b"consumer")


class StoredEvents:
    """A loss is reported only once the records behind it have waited, so each event is given that early."""

    def __init__(self, deriver: Deriver, reorder_ms: float) -> None:
        self._deriver = deriver
        self._early_ns = SECOND_NS + round(3e6 * reorder_ms)
        self._events = np.empty(0, DTYPES["event"])
        self._due_ns = np.empty(0, np.int64)

    def expect(self, events: Records) -> None:
        """These are to be given when their time comes."""
        events = events[np.isin(events["layer"], _LAYERS)]
        # A feed's break stands only until each channel's next tick, so it is told again when it happened.
        again = events[events["layer"] == b"feed"]
        early_ns = np.where(events["layer"] == b"consumer", 0, self._early_ns)
        due_ns = np.concatenate([self._due_ns, events["ts_recv"] - early_ns, again["ts_recv"]])
        order = np.argsort(due_ns, kind="stable")
        self._events, self._due_ns = np.concatenate([self._events, events, again])[order], due_ns[order]

    def push(self, ticks: Records, depths: Records, is_depth: NDArray[np.uint8] | None = None) -> None:
        """As `Deriver.push`."""
        if not len(self._events):
            self._deriver.push(ticks, depths, is_depth)
            return
        tick_times, depth_times = (np.maximum.accumulate(each["ts_recv"]) for each in (ticks, depths))
        times = np.empty(len(ticks) + len(depths), np.int64)
        if is_depth is not None:
            times[is_depth == 0], times[is_depth != 0] = tick_times, depth_times
            depths_before = np.concatenate([[0], np.cumsum(is_depth)])
        else:
            times = np.concatenate([tick_times, depth_times])
            order = np.argsort(times, kind="stable")
            times, depths_before = times[order], np.concatenate([[0], np.cumsum(order >= len(ticks))])
        places = np.maximum.accumulate(times).searchsorted(self._due_ns)
        start = given = 0
        for end in [*np.unique(places[places < len(times)]).tolist(), len(times)]:
            first, last = int(depths_before[start]), int(depths_before[end])
            kinds = None if is_depth is None else is_depth[start:end]
            self._deriver.push(ticks[start - first : end - last], depths[first:last], kinds)
            due = int(places.searchsorted(min(end, len(times) - 1), "right"))
            self._deriver.take_events(self._events[given:due])
            start, given = end, due
        self._events, self._due_ns = self._events[given:], self._due_ns[given:]

    def finish(self) -> None:
        """The records have ended."""
        self._deriver.take_events(self._events)
        self._deriver.finish()
