"""A day's first SeqNo, judged with the day before in view.

Read alone, a feed whose numbers run on overnight would begin every day with a late join.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.records.layout import Records
from fpgafeed.tools.history.parts import Part
from fpgafeed.tools.job import Job

_RESET_NOTICED_NS = 5 * SECOND_NS


class Seam:
    """`both_days` is a job that reads the events of the day before, and of this one."""

    def __init__(self, both_days: Job, part: Part) -> None:
        self._job, self._midnight_ns = both_days, midnight_ns(part.date)
        self._events: Records | None = None

    @property
    def was_needed(self) -> bool:
        return self._events is not None

    def mended(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        for batch in batches:
            if batch.type == "event":
                events = batch.records.copy()
                is_join = (events["kind"] == b"late_join") & (events["layer"] == b"feed")
                is_false = np.zeros(len(events), bool)
                is_false[is_join] = [not self._settle(events[at]) for at in np.flatnonzero(is_join)]
                batch = Batch("event", events[~is_false])
            yield batch

    def _settle(self, join: np.void) -> bool:
        """Whether anything was missed. If the day before tells how much, the join becomes that gap."""
        if self._events is None:
            self._events = self._read(join.dtype)
        seen = self._events[self._events["feed"] == join["feed"]]
        is_own = seen["counter"] == join["counter"]
        gaps = seen[is_own & (seen["kind"] == b"gap") & (seen["last"] == join["last"])]
        if len(gaps):
            for name in ("kind", "first", "count", "detail"):
                join[name] = gaps[name][0]
            return True
        begins = (seen["kind"] == b"late_join") & (seen["last"] == join["last"])
        is_near = abs(seen["ts_recv"] - join["ts_recv"]) < _RESET_NOTICED_NS
        restarts = (seen["kind"] == b"reset") & ((is_own & is_near) | (seen["first"] == join["last"] + 1))
        return bool((begins | restarts).any())

    def _read(self, dtype: np.dtype[np.void]) -> Records:
        with self._job.scan() as source:
            events: Records = np.concatenate([np.empty(0, dtype), *(batch.records for batch in source)])
        return events.compress((events["layer"] == b"feed") & (events["ts_recv"] >= self._midnight_ns))
