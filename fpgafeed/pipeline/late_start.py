"""Tells a reader that it has missed the day's first ticks, which the ticks alone may not show."""

from collections.abc import Iterator

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import midnight_before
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
            self._passed_ns = int(ticks["ts_recv"].max())

    def events_before(self, ticks: Records) -> Iterator[Batch]:
        """These are about to be delivered."""
        if len(ticks) and not self.has_begun:
            self.has_begun, ts_ns = True, int(ticks["ts_recv"][0])
            if self._passed_ns is not None and self._passed_ns >= midnight_before(ts_ns):
                fields = (ts_ns, -1, 0, 0, 1, "late_join", "consumer", self._url, "tick", _DETAIL)
                yield Batch("event", np.array([fields], DTYPES["event"]))
