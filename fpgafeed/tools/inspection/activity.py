"""What the records of any source say: types, symbols, rates and delays."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import numpy.typing as npt

from _fpgafeed.analysis import NameCounts, Peak, record_all
from _fpgafeed.base import Histogram
from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.market.clocks import to_epoch_ns
from fpgafeed.pipeline.counters import percentiles
from fpgafeed.records.layout import DATE, EPOCH_NS, Field, Records
from fpgafeed.text import printable

Times = npt.NDArray[np.int64]

MILLISECOND, SECOND = 10**6, 10**9
PLOT_COLUMNS = 66
MAX_BINS = 8192
BUSIEST_LISTED = 10


def exchange_clock(name: str) -> Field | None:
    clocks = (field for field in LAYOUTS[name].fields if field.clock not in ("", DATE))
    return next((field for field in clocks if field.name not in ("ts_recv", "local_time")), None)


def _resolution_ns(clock: str) -> int | None:
    """None where the field does not say how coarse the clock behind it is."""
    return None if clock == EPOCH_NS else SECOND // 10 ** len(clock.partition("SS")[2])


class Timeline:
    """Records over time, in bins that widen as the span grows."""

    def __init__(self) -> None:
        self._width_ns = 1000
        self._bins: Counter[int] = Counter()

    def add(self, times: Times, span_ns: int) -> None:
        """`span_ns` covers all times so far, these too."""
        while span_ns > MAX_BINS * self._width_ns:
            self._width_ns *= 10
            self._bins = self._merged(10, 0)
        numbers = times // self._width_ns
        first = int(numbers.min())
        self._bins.update(dict(enumerate(np.bincount(numbers - first).tolist(), first)))

    def _merged(self, factor: int, origin: int) -> Counter[int]:
        merged: Counter[int] = Counter()
        for number, count in self._bins.items():
            merged[(number - origin) // factor] += count
        return merged

    def report(self) -> dict[str, Any]:
        first = min(self._bins)
        factor = (max(self._bins) - first) // PLOT_COLUMNS + 1
        columns = self._merged(factor, first)
        return {
            "start_ns": first * self._width_ns,
            "step_ns": factor * self._width_ns,
            "records": [columns[column] for column in range(max(columns) + 1)],
        }


class Activity:
    """Is given each batch, and keeps only counts."""

    def __init__(self) -> None:
        self.types: Counter[str] = Counter()
        self._symbols: dict[str, NameCounts] = defaultdict(NameCounts)  # by the suffix that they lack
        self._delays: dict[str, Histogram] = defaultdict(Histogram)
        self._peaks = {"peak_1ms": Peak(MILLISECOND), "peak_1s": Peak(SECOND)}
        self._timeline = Timeline()
        self._timed = 0
        self._first_ns, self._last_ns = 2**63, 0

    def add(self, name: str, records: Records) -> None:
        self.types[name] += len(records)
        fields = records.dtype.names or ()
        if "symbol" in fields:
            self._symbols[""].add(records["symbol"])
        elif "security_id" in fields:
            self._symbols[".SZ" if name.startswith("szse.") else ".SH"].add(records["security_id"])
        received = np.ascontiguousarray(records["ts_recv"], np.int64)
        if clock := exchange_clock(name):
            sent = to_epoch_ns(records[clock.name], clock.clock, received)
            record_all(self._delays[name], (received - sent)[(received > 0) & (sent > 0)])
        if "ts_event" in fields:
            received = np.where(received > 0, received, records["ts_event"].astype(np.int64))
        self._add_times(received[received > 0])

    def _add_times(self, times: Times) -> None:
        if not len(times):
            return
        self._timed += len(times)
        self._first_ns = min(self._first_ns, int(times.min()))
        self._last_ns = max(self._last_ns, int(times.max()))
        self._timeline.add(times, self._last_ns - self._first_ns)
        for peak in self._peaks.values():
            peak.add(times)

    def report(self) -> dict[str, Any]:
        return {
            "records": self.types.total(),
            "types": dict(self.types.most_common()),
            "symbols": self._report_symbols(),
            "time": self._report_time() if self._timed else None,
            "delay_ns": self._report_delays(),
        }

    def _report_symbols(self) -> dict[str, Any]:
        counts: Counter[str] = Counter()
        for suffix, names in self._symbols.items():
            counts.update({printable(code) + suffix: count for code, count in names.counts().items()})
        return {
            "count": len(counts),
            "count_is_exact": not any(names.overflow for names in self._symbols.values()),
            "busiest": dict(counts.most_common(BUSIEST_LISTED)),
        }

    def _report_time(self) -> dict[str, Any]:
        span_ns = self._last_ns - self._first_ns
        return {
            "first_ns": self._first_ns,
            "last_ns": self._last_ns,
            "mean_per_s": self._timed * SECOND / span_ns if span_ns else None,
            **{
                name: {"records": peak.count, "start_ns": peak.start_ns} for name, peak in self._peaks.items()
            },
            "timeline": self._timeline.report(),
        }

    def _report_delays(self) -> dict[str, Any]:
        """By type, so that a clock of whole seconds does not blur a finer one."""
        return {
            name: {"records": delay.count, "clock_step": _resolution_ns(clock.clock), **percentiles(delay)}
            for name, _ in self.types.most_common()
            # A source that has no receive times repeats the exchange's.
            if (clock := exchange_clock(name)) and ((delay := self._delays[name]).min or delay.max)
        }
