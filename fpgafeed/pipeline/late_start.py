"""A start in the middle of a day: what is left out, and how a reader is told that ticks were."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.timerange import TimeRange
from fpgafeed.pipeline.ordering import Stretch, batches_in, chosen
from fpgafeed.records.layout import Records

_DETAIL = "the day's earlier ticks were passed over"


class LateStart:
    """Gives one `late_join` before the first tick, if ticks of its day were passed over."""

    def __init__(self, url: str = "", passed_ns: int | None = None) -> None:
        self._url, self._passed_ns = url, passed_ns
        self.has_begun = False

    def pass_over(self, ticks: Records) -> None:
        """These are not delivered."""
        if len(ticks):
            self.pass_over_until(int(ticks["ts_recv"].max()))

    def pass_over_until(self, ts_ns: int) -> None:
        """Some that came up to then are not delivered."""
        self._passed_ns = ts_ns

    def events_before(self, ticks: Records) -> Iterator[Batch]:
        """These are about to be delivered."""
        if len(ticks) and not self.has_begun:
            self.has_begun, ts_ns = True, int(ticks["ts_recv"][0])
            if self._passed_ns is not None and self._passed_ns >= midnight_before(ts_ns):
                fields = (ts_ns, -1, 0, 0, 1, "late_join", "consumer", self._url, "tick", _DETAIL)
                yield Batch("event", np.array([fields], DTYPES["event"]))


class WarmUp:
    """The part of a day before the start. It serves the derived types, and its records go no further."""

    def __init__(
        self, time_range: TimeRange, first_ns: int | None = None, keeps_events: bool = False
    ) -> None:
        """A time of day falls on the date of `first_ns`, or else of the first record that is seen."""
        self._time_range, self._keeps_events = time_range, keeps_events
        self._start_ns = None if first_ns is None else time_range.resolve(first_ns)[0]

    def see(self, batch: Batch) -> Batch:
        """Note the input's date, if this is the first to tell it."""
        if self._start_ns is None and len(batch):
            self._start_ns = self._time_range.resolve(int(batch.records["ts_recv"][0]))[0]
        return batch

    def rest_of(self, stretch: Stretch, late_start: LateStart) -> Stretch:
        """What is from the start on. `late_start` hears of the other ticks."""

        def is_due(name: str, records: Records) -> NDArray[np.bool_] | None:
            if not len(records) or (name == "event" and self._keeps_events):
                return None
            due: NDArray[np.bool_] = records["ts_recv"] >= self._start_ns
            if due.all():
                return None
            if name == "tick":
                late_start.pass_over(records[~due])
            return due

        for batch in batches_in(stretch):
            self.see(batch)
        return chosen(stretch, is_due)
