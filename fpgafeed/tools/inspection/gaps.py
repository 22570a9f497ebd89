"""The events of a source: its gaps by layer, how much of them came later, and all else that happened."""

from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fpgafeed.handler.losses.account import withdraws_last_gap
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

GAPS_LISTED = 1000
EXAMPLES_LISTED = 10
HOLES_WATCHED = 1024

_SEQUENCES = {message.name: message.sequence for message in MESSAGES if message.sequence}


@dataclass
class _Tally:
    """The events of one layer and kind, and the first few in full."""

    events: int = 0
    count: int = 0
    listed: list[dict[str, Any]] = field(default_factory=list)


class _Holes:
    """The latest numbers missing from one channel, in order. An older hole stays counted as lost."""

    def __init__(self) -> None:
        self._holes: list[tuple[int, int, int]] = []  # first, last, and the `index` when it was declared

    def add(self, first: int, last: int, index: int) -> None:
        self._holes.append((first, last, index))
        del self._holes[:-HOLES_WATCHED]

    def cancel_latest(self) -> int:
        """Forget the last gap declared, and return how much of it was still missing."""
        latest = [hole for hole in self._holes if hole[2] == self._holes[-1][2]]
        del self._holes[len(self._holes) - len(latest) :]
        return sum(last - first + 1 for first, last, _ in latest)

    def fill(self, numbers: Records, indexes: Records) -> int:
        """Strike off the ticks that fall in a hole, and return how many do."""
        if not self._holes:
            return 0
        given, positions = numbers.astype(np.int64), indexes.astype(np.int64)
        firsts, lasts, _ = np.array(self._holes, np.int64).T
        place = np.searchsorted(firsts, given, "right") - 1
        inside = (place >= 0) & (given <= lasts[place])
        return sum(map(self._strike, given[inside].tolist(), positions[inside].tolist()))

    def _strike(self, number: int, index: int) -> bool:
        place = bisect_right(self._holes, number, key=lambda hole: hole[0]) - 1
        if place < 0:
            return False
        first, last, declared = self._holes[place]
        if number > last or index < declared:
            return False
        rest = [(first, number - 1, declared), (number + 1, last, declared)]
        self._holes[place : place + 1] = [hole for hole in rest if hole[0] <= hole[1]]
        del self._holes[: -2 * HOLES_WATCHED]
        return True


class Gaps:
    """Is given the events and the records, so that late ticks are struck off their gaps."""

    def __init__(self) -> None:
        self._tallies: dict[tuple[str, str], _Tally] = defaultdict(_Tally)
        self._holes: dict[str, dict[int, _Holes]] = defaultdict(lambda: defaultdict(_Holes))
        self._filled: Counter[str] = Counter()
        self.after_gap = False  # whether any record is flagged so

    def close_holes(self) -> None:
        """What is missing now stays lost: the numbers to come belong to another run."""
        self._holes.clear()

    def add_events(self, events: Records) -> None:
        for ts_ns, index, first, last, count, *texts in events.tolist():
            kind, layer, feed, counter, detail = map(printable, texts)
            tally = self._tallies[layer, kind]
            tally.events += 1
            tally.count += count
            if len(tally.listed) < (GAPS_LISTED if kind == "gap" else EXAMPLES_LISTED):
                numbers = {"first": first, "last": last, "count": count}
                tally.listed.append(
                    {"ts_ns": ts_ns, "feed": feed, "counter": counter, **numbers, "detail": detail}
                )
            family, _, channel = counter.rpartition(".")
            if layer != "exchange" or not channel.isdecimal():
                continue
            if kind == "gap" and count == last - first + 1:  # a summary of many gaps is not one range
                self._holes[family][int(channel)].add(first, last, index)
            elif withdraws_last_gap(kind, detail):
                self._filled[layer] += self._holes[family][int(channel)].cancel_latest()
            elif kind == "reset":
                self._holes[family].pop(int(channel), None)

    def add_records(self, name: str, records: Records) -> None:
        fields = records.dtype.names or ()
        flags = records["flags"].astype(np.uint32) if "flags" in fields else np.zeros(0, np.uint32)
        self.after_gap |= bool((flags & Flag.AFTER_GAP).any())
        if "seq_no" in fields:
            self._filled["feed"] += int(np.count_nonzero(flags & Flag.LATE))
        sequence = _SEQUENCES.get(name)
        if sequence is None or not (watched := self._holes[sequence.family]):
            return
        channels = records[sequence.channel].astype(np.uint32)
        for channel in watched.keys() & set(np.unique(channels).tolist()):
            own = channels == channel
            self._filled["exchange"] += watched[channel].fill(
                records[sequence.number][own], records["index"][own]
            )

    def report(self, feed_lost: int | None) -> dict[str, Any]:
        """`feed_lost` is the sequencer's own count, where there was one; it knows every late message."""
        gaps, events = {}, []
        for (layer, kind), tally in self._tallies.items():
            if kind != "gap":
                totals = {"events": tally.events, "count": tally.count}
                events.append({"layer": layer, "kind": kind, **totals, "listed": tally.listed})
                continue
            lost = (
                feed_lost if layer == "feed" and feed_lost is not None else tally.count - self._filled[layer]
            )
            gaps[layer] = {
                "gaps": tally.events,
                "missing": tally.count,
                "filled": tally.count - max(lost, 0),
                "lost": max(lost, 0),
                "listed": tally.listed,
            }
        return {"gaps": gaps, "events": events}
