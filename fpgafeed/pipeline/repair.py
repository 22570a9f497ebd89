"""Repairs stored `tick` and `depth` from a backup of the same day."""

from collections.abc import Iterable, Iterator

import numpy as np

from _fpgafeed.deliver import Batch, Collector
from _fpgafeed.derive import Deriver
from _fpgafeed.gapfill import StoredBackup
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import DAY_NS, SECOND_NS, midnight_before
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.stored import drained, joined
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Records

# How far out of order the exchanges' own times may be, across channels and symbols.
SLACK_NS = 5 * SECOND_NS
_NO_TICKS, _NO_DEPTH = (np.empty(0, DTYPES[name]) for name in ("tick", "depth"))
_OPENING_MATCH_NS = (9 * 60 + 25) * 60 * 10**9


class _Backup:
    """One type of the backup, read as far as the exchange's clock has come."""

    def __init__(self, batches: Iterable[Batch], name: str) -> None:
        self._parts = (batch.records for batch in batches if batch.type == name)
        self._ahead = np.empty(0, DTYPES[name])

    def first(self) -> Records:
        """Its first records, before any are taken."""
        self._ahead = next(self._parts, self._ahead)
        return self._ahead

    def between(self, start_ns: int, end_ns: int) -> Iterator[Records]:
        while len(self._ahead) or len(part := next(self._parts, self._ahead)):
            records = self._ahead if len(self._ahead) else part
            count = np.maximum.accumulate(records["ts_event"]).searchsorted(end_ns, "right")
            taken, self._ahead = records[:count], records[count:]
            yield np.ascontiguousarray(taken[taken["ts_event"] >= start_ns])
            if len(self._ahead):
                return


class _Snapshots:
    """Holds our snapshots for `SLACK_NS`, and puts in those that only the backup has."""

    def __init__(self, backup: _Backup) -> None:
        self._backup = backup
        self._held = self._recent = _NO_DEPTH
        self._symbols = np.empty(0, "S16")
        self._delay_ns = 0
        self.filled = 0

    def add(self, rows: Records) -> None:
        self._held, self._recent = joined(self._held, rows), joined(self._recent, rows)
        self._symbols = np.union1d(self._symbols, rows["symbol"])
        self._delay_ns = int(np.median(rows["ts_recv"] - rows["ts_event"]))

    def until(self, midnight_ns: int, end_ns: int) -> Records:
        """All that the exchange stamped up to `end_ns` has come by now, or was lost."""
        found = _NO_DEPTH
        for rows in self._backup.between(midnight_ns, end_ns):
            rows = rows[np.isin(rows["symbol"], self._symbols)]
            found = joined(found, rows[~np.isin(_identities(rows), _identities(self._recent))])
        found = found.copy()
        found["flags"] |= int(Flag.FILLED)
        found["ts_recv"] = found["ts_event"] + self._delay_ns
        self.filled += len(found)
        self._recent = self._recent[self._recent["ts_event"] > end_ns - 12 * SLACK_NS]
        stamps = np.maximum.accumulate(self._held["ts_event"])
        count = stamps.searchsorted(end_ns, "right")
        ours, self._held = self._held[:count], self._held[count:]
        # Each goes before our next snapshot of its symbol, and so before any with a later stamp.
        places = stamps[:count].searchsorted(found["ts_event"], "right")
        return np.insert(ours, places, found) if len(found) else ours


def _identities(rows: Records) -> np.ndarray:
    """Two sources may round a snapshot's time differently."""
    keys = np.empty(len(rows), [("symbol", "S16"), ("second", "<i8"), ("volume", "<i8")])
    keys["symbol"], keys["second"], keys["volume"] = (
        rows["symbol"],
        rows["ts_event"] // SECOND_NS,
        rows["volume"],
    )
    return keys.view("S32")


class Repair:
    """`ticks` and `depths` are two readings of the backup."""

    def __init__(
        self, name: str, ticks: Iterable[Batch], depths: Iterable[Batch], selection: Selection
    ) -> None:
        self._name, self._selection = name, selection
        self._ticks = _Backup(ticks, "tick")
        snapshots = _Backup(depths, "depth")
        # Then the merger's verdicts are all that is left of a break in our own feed.
        self.mends_feeds = bool((snapshots.first()["category"] != b"S").any())
        self._snapshots = _Snapshots(snapshots)
        self._collector = Collector(DTYPES, ("tick",))
        self._midnight_ns = self._clock_ns = 0
        self._earlier = {"filled_ticks": 0, "compared": 0}
        self._gaps: list[tuple[bytes, bool, int, int]] = []
        self._start_day()

    def stats(self) -> dict[str, int]:
        ticks = {name: count + getattr(self._filling.merger, name) for name, count in self._earlier.items()}
        return {**ticks, "filled_snapshots": self._snapshots.filled}

    def apply(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """The same stream, repaired. A channel's gap is reported only where the backup lacks it too."""
        for batch in batches:
            if batch.type == "event":
                yield from self._take_events(batch.records)
            elif batch.type in ("tick", "depth"):
                yield from self._take_by_day(batch.type, batch.records)
            else:
                yield batch
        self._note_gaps()
        yield from self._end_day()

    def _start_day(self) -> None:
        self._deriver = Deriver(self._collector, self._selection.symbol_set())
        self._filling = StoredBackup(self._deriver, self._name)
        self._backup_began_ns = 0
        self._begun: set[tuple[int, bytes]] = set()  # the backup's channels so far, with their exchanges

    def _end_day(self) -> Iterator[Batch]:
        self._read_backup()
        self._filling.fill_to(self._clock_ns)
        self._deriver.finish()
        yield from self._collected(self._clock_ns)

    def _take_events(self, events: Records) -> Iterator[Batch]:
        judged = (events["layer"] == b"exchange") & np.isin(
            events["kind"], (b"gap", b"late_join", b"suspect")
        )
        for kind, counter, first, last in events[judged][["kind", "counter", "first", "last"]].tolist():
            if kind == b"suspect":
                self._filling.note_suspicion(counter, last)
            else:
                self._gaps.append((counter, kind == b"late_join", first, last))
        if len(others := events[~judged]):
            yield Batch("event", others)

    def _take_by_day(self, name: str, records: Records) -> Iterator[Batch]:
        while len(records):
            stamps = np.maximum.accumulate(records["ts_event"])
            count = stamps.searchsorted(self._midnight_ns + DAY_NS)
            if count == 0:
                yield from self._end_day()
                self._earlier = {key: self.stats()[key] for key in self._earlier}
                self._midnight_ns = midnight_before(int(stamps[0]))
                self._start_day()
                continue
            self._clock_ns = max(self._clock_ns, int(stamps[count - 1]))
            taken, records = np.ascontiguousarray(records[:count]), records[count:]
            if name == "depth":
                self._snapshots.add(taken)
                self._filling.note_symbols(taken)
                yield from self._collected(int(stamps[count - 1]) - SLACK_NS)
            else:
                self._read_backup()
                # Events come ahead of their batch, so a gap may concern these ticks or earlier ones.
                self._note_gaps()
                self._deriver.push(taken, _NO_DEPTH)
                self._note_gaps()
                self._gaps.clear()
                self._filling.forget_backup_before(int(stamps[count - 1]) - 12 * SLACK_NS)
                yield from self._collected(None)

    def _note_gaps(self) -> None:
        for gap in self._gaps:
            self._filling.note_gap(*gap)

    def _read_backup(self) -> None:
        for ticks in self._ticks.between(self._midnight_ns, self._clock_ns + SLACK_NS):
            self._filling.merger.push_backup(self._with_late_start(ticks))

    def _with_late_start(self, ticks: Records) -> Records:
        """A backup that begins after the opening auction cannot vouch for a channel's earlier numbers."""
        if len(ticks) and not self._backup_began_ns:
            self._backup_began_ns = int(ticks["ts_event"][0])
        if self._backup_began_ns < self._midnight_ns + _OPENING_MATCH_NS:
            return ticks
        ticks = ticks.copy()
        for at in np.sort(np.unique(ticks["symbol"], return_index=True)[1]):
            if (channel := (int(ticks["channel"][at]), bytes(ticks["symbol"][at])[-2:])) not in self._begun:
                self._begun.add(channel)
                ticks["flags"][at] |= Flag.AFTER_GAP.value
        return ticks

    def _collected(self, snapshots_until_ns: int | None) -> Iterator[Batch]:
        yield from drained(self._collector)
        if snapshots_until_ns is not None and len(
            rows := self._snapshots.until(self._midnight_ns, snapshots_until_ns)
        ):
            yield Batch("depth", rows)
