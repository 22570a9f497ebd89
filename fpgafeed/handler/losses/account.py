"""Keeps the day's losses, from the events that tell of them and of their repair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fpgafeed.handler.losses.standing import channel_key
from fpgafeed.market.clocks import midnight_before
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

# For each layer. The first show how a flood began, and the latest how things stand.
FIRST_KEPT, LATEST_KEPT = 100, 400

LOSSES = {
    *(("exchange", kind) for kind in ("gap", "late_join", "unrepaired", "suspect", "repaired")),
    *((layer, kind) for layer in ("feed", "consumer") for kind in ("gap", "late_join")),
    ("socket", "gap"),
    ("recorder", "unrecorded"),
}
UNCOUNTED = ("suspect", "unrepaired", "down")  # nothing tells how much these lost


@dataclass(slots=True)
class Loss:
    """One event's worth."""

    number: int
    ts_ns: int
    layer: str
    kind: str
    feed: str
    counter: str
    first: int
    last: int
    count: int
    detail: str
    repaired: int = 0
    withdrawn: str = ""  # why it was no loss after all
    is_past: bool = False  # its numbers have begun again


def withdraws_last_gap(kind: str, detail: str) -> bool:
    """Whether an event says that its counter's last gap came from a corrupt number."""
    return kind == "reset" and "corrupt" in detail


class Account:
    """Its memory is bounded, and its totals are exact. It begins afresh each day."""

    def __init__(self) -> None:
        self.midnight_ns = 0
        self.has_earlier_days = False
        self.recording: str | None = None  # which alone has the losses from before a restart
        self.consumers: dict[str, int] = {}  # those that are attached, and what each has lost
        self.proved_after: dict[str, int] = {}  # for each symbol, the last loss that it has outlived
        self._kept: dict[str, list[Loss]] = defaultdict(list)
        self._numbered = 0
        # By layer, kind, and "events" or "count".
        self._heard: Counter[tuple[str, str, str]] = Counter()
        self._counted: Counter[tuple[str, str, str]] = Counter()
        self._before_today: Counter[tuple[str, str, str]] = Counter()

    def losses(self) -> list[Loss]:
        return sorted((loss for kept in self._kept.values() for loss in kept), key=lambda loss: loss.number)

    def totals(self) -> list[dict[str, Any]]:
        """For each layer and kind: today's events, the sum of their counts, and how many are not listed."""
        today = (self._heard | self._counted) - self._before_today
        listed = Counter((loss.layer, loss.kind) for loss in self.losses())
        return [
            {
                "layer": layer,
                "kind": kind,
                "events": events,
                "count": today[layer, kind, "count"],
                "unlisted": 0 if kind == "repaired" else max(events - listed[layer, kind], 0),
            }
            for (layer, kind, what), events in sorted(today.items())
            if what == "events"
        ]

    def move_to(self, now_ns: int) -> None:
        if (midnight_ns := midnight_before(now_ns)) > self.midnight_ns:
            self.has_earlier_days |= bool(self._kept)
            self._before_today = self._heard | self._counted
            self._heard = self._before_today.copy()
            self.recording = None if self.midnight_ns else self.recording
            self.midnight_ns = midnight_ns
            self._kept.clear()
            self.proved_after.clear()

    def add_events(self, events: Records) -> None:
        for ts_ns, _, first, last, count, *texts in events.tolist():
            kind, layer, feed, counter, detail = map(printable, texts)
            if (layer, kind) in LOSSES:
                self._tally(ts_ns, layer, kind, count)
                loss = Loss(0, ts_ns, layer, kind, feed, counter, first, last, count, detail)
                if kind == "repaired":
                    # What no gap had told of was repaired within the wait.
                    loss.count = loss.repaired = self._repair(loss)
                if loss.count:
                    self._keep(loss)
            elif kind == "trusted":
                self.proved_after[counter] = self._numbered
            elif kind in ("cleared", "reset"):
                self._close(self._latest_on(layer, feed, counter), kind, detail)

    def add_totals(self, totals: Iterable[Mapping[str, Any]]) -> None:
        """A pipeline's own, which include the events that came too fast to be heard."""
        for total in totals:
            if (total["layer"], total["kind"]) in LOSSES:
                for what in ("events", "count"):
                    self._counted[total["layer"], total["kind"], what] = total[what]

    def add_consumers(self, now_ns: int, consumers: Iterable[Mapping[str, Any]], lost: int) -> None:
        """They report only how much they have lost. `lost` includes those that have gone."""
        before, self.consumers = self.consumers, {printable(one["id"]): one["lost"] for one in consumers}
        news = {name: total - before.get(name, 0) for name, total in self.consumers.items()}
        left = lost - self._heard["consumer", "gap", "count"]
        for name, grown in [*news.items(), ("", left)]:
            if (count := min(grown, left)) > 0:
                left -= count
                self._tally(now_ns, "consumer", "gap", count)
                self._keep(Loss(0, now_ns, "consumer", "gap", "", name, 0, 0, count, ""))

    def add_restart(self, recording: str, down_ns: int, up_ns: int) -> None:
        """The handler heard nothing between these times, and has rebuilt from its `recording`."""
        self._tally(up_ns, "handler", "down", 1)
        self._keep(Loss(0, up_ns, "handler", "down", "", "", down_ns, up_ns, 1, ""))
        self.recording = printable(recording)

    def end_run(self) -> None:
        """What follows was received by a handler that knew nothing of what came before."""
        for loss in self.losses():
            loss.is_past = True

    def _tally(self, ts_ns: int, layer: str, kind: str, count: int) -> None:
        self.move_to(ts_ns)
        self._heard[layer, kind, "events"] += 1
        self._heard[layer, kind, "count"] += count

    def _keep(self, loss: Loss) -> None:
        self._numbered += 1
        loss.number, kept = self._numbered, self._kept[loss.layer]
        kept.append(loss)
        if len(kept) > FIRST_KEPT + LATEST_KEPT:
            del kept[FIRST_KEPT]

    def _latest_on(self, layer: str, feed: str, counter: str) -> Iterator[Loss]:
        """The losses from one sequence of numbers, newest first."""
        key = channel_key(counter)
        for loss in reversed(self._kept.get(layer, ())):
            if loss.is_past:
                continue
            if (
                channel_key(loss.counter) == key
                if layer == "exchange"
                else (loss.feed, loss.counter) == (feed, counter)
            ):
                yield loss

    def _repair(self, repair: Loss) -> int:
        """Credit the gaps that it falls in, and return how much of it fell in none."""
        left = repair.count
        for loss in self._latest_on(repair.layer, repair.feed, repair.counter):
            if loss.kind in UNCOUNTED or loss.kind == "repaired":
                continue
            if not left or loss.last < repair.first:
                break
            overlap = min(loss.last, repair.last) - max(loss.first, repair.first) + 1
            credit = max(min(overlap, left, loss.count - loss.repaired), 0)
            loss.repaired += credit
            left -= credit
        return left

    @staticmethod
    def _close(latest_first: Iterable[Loss], kind: str, detail: str) -> None:
        for loss in latest_first:
            if withdraws_last_gap(kind, detail):
                if loss.kind == "gap":
                    loss.withdrawn = detail
                    return
            elif kind == "cleared":
                loss.withdrawn = detail
            elif loss.layer == "exchange":
                loss.is_past = True
