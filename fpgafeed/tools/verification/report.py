"""One pass over the input, and the report that comes of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from _fpgafeed.analysis import Matcher
from _fpgafeed.deliver import Batch
from fpgafeed.api.formats import input_format
from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import FileFormat
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS, TimeRange
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED
from fpgafeed.records.layout import Records
from fpgafeed.text import printable
from fpgafeed.tools.job import Job, Report
from fpgafeed.tools.verification.queues import check_queues
from fpgafeed.tools.verification.rebuilding import TYPES, rebuild
from fpgafeed.tools.verification.results import (
    FAILURES,
    RESULTS,
    UNVERIFIED,
    Day,
    describe,
    result_of,
    totals_of,
)

_OPEN_DAYS = 3
_END_OF_DAY = TimeRange(end="23:59:59.999999999")
# Ticks are read this far past the end, for the snapshots that run ahead of them.
_READ_ON_NS = 30 * 10**9
# What a book is also said to be when the input merely stops between a tick and its sequel.
_UNFINISHED = (b"it does not match the exchange's snapshot", b"it was left crossed in continuous trading")
_NOTHING = {
    "no_orders": "trades but no orders, and a book needs both; Wind has no Shanghai orders before mid-2021",
    "no_snapshots": "orders but no trade, and no ten-level snapshot outside the auctions, to check a book by",
    "no_ticks": "snapshots but no ticks to build a book from",
}


@dataclass(frozen=True, kw_only=True)
class Verification(Job):
    """`start` and `end` choose the snapshots that are compared."""

    queues: bool
    window: tuple[int | None, int | None] = (None, None)  # all that is read, as whole days

    def open(self, types: Sequence[str]) -> Source:
        """From the very beginning, whatever the range: a book needs every tick of its day."""
        return self.scan(types=types, start=self.window[0], end=self.window[1])


class _Pass:
    """Feeds batches to the matcher, and describes each day as it closes."""

    def __init__(self, time_range: TimeRange) -> None:
        self._range = time_range
        self._matcher = Matcher()
        self._distrust: dict[str, list[tuple[int, bytes]]] = defaultdict(list)
        self._days: list[tuple[int, Day]] = []  # each with its first `ts_recv`
        self._span: tuple[int, int] | None = None

    @property
    def span(self) -> tuple[int, int]:
        return self._span or (EARLIEST_NS, LATEST_NS)

    def take(self, name: str, records: Records) -> bool:
        """False once the end of the range is well behind."""
        matcher = self._matcher
        first_ns = int(records["ts_recv"][0])
        start_ns, end_ns = self._span = self._span or self._range.resolve(first_ns)
        matcher.start_ns, matcher.end_ns = start_ns, end_ns
        if name == "tick":
            matcher.add_ticks(records)
        elif name == "book":
            matcher.add_books(records)
        elif name == "auction":
            matcher.add_auctions(records)
        elif name == "depth":
            if self._range:
                records = records[(records["ts_recv"] >= start_ns) & (records["ts_recv"] < end_ns)]
            matcher.add_snapshots(records)
        else:
            events = records[(records["kind"] == b"untrusted") & (records["ts_recv"] < end_ns)]
            for symbol, ts_recv, detail in events[["counter", "ts_recv", "detail"]].tolist():
                self._distrust[printable(symbol)].append((ts_recv, detail))
        self._settle(keep=_OPEN_DAYS)
        return name == "event" or first_ns < end_ns + _READ_ON_NS

    def _settle(self, keep: int) -> None:
        while len(self._matcher.days) > keep:
            for ledger in self._matcher.settle(min(self._matcher.days)):
                day_ends_ns = _END_OF_DAY.resolve(ledger.first_ts_recv)[1]
                if ledger.first_ts_recv < self.span[1] and day_ends_ns >= self.span[0]:
                    self._days.append((ledger.first_ts_recv, describe(ledger, self.span)))

    def finish(self) -> list[Day]:
        self._settle(keep=0)
        self._days.sort(key=lambda pair: pair[0])
        for first_ns, day in reversed(self._days):
            events = self._distrust[day["symbol"]]
            while events and events[-1][0] >= first_ns:
                ts_recv, detail = events.pop()
                is_cut = ts_recv >= self._matcher.last_ts_recv and detail in _UNFINISHED
                if not is_cut or day["snapshots"]["closed"]["compared"]:
                    day["untrusted"] = {"ts_recv": ts_recv, "reason": printable(detail)}
        return sorted((day for _, day in self._days), key=lambda day: (day["date"], day["symbol"]))


def verify(job: Verification) -> tuple[Report, BaseException | None]:
    """The report, and the damage or interruption that ended it early, if any did."""
    days, stopped = examine(job)
    return report_of(job, days, stopped), stopped


def examine(job: Verification) -> tuple[list[Day], BaseException | None]:
    """As `verify`, but only each symbol's days."""
    reading = _Pass(TimeRange(job.start, job.end))
    kind = input_format(job.inputs)
    is_stored = kind.is_export and not job.backup
    stopped: BaseException | None = None
    with job.open(STORED if is_stored else TYPES) as source:
        batches: Iterable[Batch] = rebuild(source) if is_stored else source
        try:
            for number, batch in enumerate(batches):
                if not reading.take(batch.type, batch.records):
                    break
                if number % 256 == 0:
                    job.on_progress(source.fraction_read)
        except (FeedError, KeyboardInterrupt) as error:
            stopped = error
    days = reading.finish()
    if job.queues and kind.queues and not stopped:
        try:
            _add_queues(job, kind, days, reading.span)
        except (FeedError, KeyboardInterrupt) as error:
            stopped = error
    for day in days:
        day["result"] = result_of(day)
    return days, stopped


def report_of(job: Verification, days: list[Day], stopped: BaseException | None) -> Report:
    """Raises if no day could be verified."""
    results = Counter(day["result"] for day in days)
    if set(results) <= set(UNVERIFIED):
        found = next((text for name, text in _NOTHING.items() if name in results), None)
        where = " in the range of time" * bool(job.start or job.end) + " of those symbols" * bool(
            job.selection.symbols
        )
        raise stopped or FeedError(
            f"nothing to verify{where}: the input has {found or 'no ticks and no ten-level snapshots'}"
        )
    return {
        "passed": not stopped and not any(name in results for name in FAILURES),
        "complete": not stopped,
        "results": {name: results[name] for name in RESULTS},
        "totals": totals_of(days),
        "days": days,
    }


def _add_queues(job: Verification, kind: FileFormat, days: list[Day], span: tuple[int, int]) -> None:
    assert kind.queues
    present = kind.queues.find(job.inputs, job.selection.symbols)
    for number, day in enumerate(days):
        date = int(day["date"].replace("-", ""))
        if day["orders"] and (day["symbol"], date) in present:
            job.on_progress(number / len(days))
            paths = [path for path in job.inputs if kind.may_hold(path, [day["symbol"]])]
            day["queues"] = check_queues(kind.queues, paths or job.inputs, day["symbol"], date, span)
