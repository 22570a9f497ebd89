"""Finds what is wrong just now in a handler's counters."""

from collections.abc import Iterator

from fpgafeed.handler.losses.standing import Standing
from fpgafeed.handler.monitoring.hours import TradingHours
from fpgafeed.handler.monitoring.kinds import KINDS
from fpgafeed.handler.monitoring.lines import LineHealth, Silence, Stats
from fpgafeed.text import printable

STUCK_AFTER_S = 2
CONSUMER_STALLED_AFTER_S = 10

Key = tuple[str, str]  # the kind of alarm, and the feed or line if it has one alarm for each


def event_totals(stats: Stats) -> dict[str, int]:
    """The summed counts, by "layer kind"."""
    return {f"{total['layer']} {total['kind']}": total["count"] for total in stats["events"]}


def totals(stats: Stats) -> dict[str, int]:
    """Each alarm's count since the start. These stay exact when the journal of events overflows."""
    events = event_totals(stats)
    counts = {name: sum(events.get(event, 0) for event in kind.events) for name, kind in KINDS.items()}
    return counts | {"slow_consumer": stats["consumer_lost"]}


def places_now(stats: Stats) -> dict[str, list[str]]:
    """All that is concerned now, for the alarms where the handler's state shows that without any event."""
    standing: Standing = stats["standing"]
    names = {feed["feed"]: feed["name"] for feed in stats["feeds"]}
    lacking = [doubt for doubt in standing.doubts if doubt.is_lacking]
    return {
        "untrusted_books": [symbol for symbols in standing.affected().values() for symbol in symbols],
        "exchange_gap": sorted({f"{names.get(one.feed, one.feed)} {one.channel}".strip() for one in lacking}),
        "slow_consumer": [printable(one["id"]) for one in stats["consumers"] if one["lost"]],
    }


class Conditions:
    """The troubles that last, as opposed to those that are counted."""

    def __init__(self, hours: TradingHours, silence_s: float) -> None:
        self._hours, self._silence_s = hours, silence_s
        self._feeds: dict[str, tuple[Silence, list[LineHealth]]] = {}
        self._disconnections: dict[str, int] = {}
        self._heartbeats, self._beat_s = -1, 0.0

    def find(self, now_s: float, wall_s: float, stats: Stats) -> Iterator[tuple[Key, str]]:
        recovering = stats["state"] == "recovering"
        if recovering or stats["heartbeats"] != self._heartbeats:
            self._heartbeats, self._beat_s = stats["heartbeats"], now_s
        if recovering:
            yield ("recovering", ""), "the handler restarted, and is rebuilding from today's recording"
            return
        if now_s - self._beat_s >= STUCK_AFTER_S:
            yield ("stuck", ""), "the receiving loop has stopped turning"
        if (books := stats["books"]) and books["untrusted"]:
            yield ("untrusted_books", ""), f"{books['untrusted']:,} of {books['kept']:,} books are untrusted"
        events = event_totals(stats)
        if events.get("recorder stalled", 0) > events.get("recorder resumed", 0):
            yield ("recorder", ""), "the recorder is stalled"
        # A consumer learns of its loss only when it reads again, which a hung one never does.
        if stalled := [
            printable(consumer["id"])
            for consumer in stats["consumers"]
            if consumer["behind"] and consumer["quiet_s"] >= CONSUMER_STALLED_AFTER_S
        ]:
            yield (
                ("slow_consumer", ""),
                f"consumers that stopped reading: {len(stalled)}, such as {stalled[0]}",
            )
        is_open = self._hours.is_open(wall_s)
        for feed in stats["feeds"]:
            yield from self._judge(now_s, is_open, feed)

    def _judge(self, now_s: float, is_open: bool, feed: Stats) -> Iterator[tuple[Key, str]]:
        name = feed["name"]
        if name not in self._feeds:
            pair = [LineHealth(0), LineHealth(1)] if len(feed["lines"]) == 2 else []
            self._feeds[name] = Silence(self._silence_s), pair
        silence, pair = self._feeds[name]
        if feed.get("failed_over"):
            yield ("failover", ""), "our own feed brings nothing, and the backup carries on alone"
        if "connected" in feed:
            # The count shows a connection that was lost and made again between two looks.
            if not feed["connected"] or feed["disconnections"] > self._disconnections.get(name, 0):
                yield ("disconnected", name), printable(feed["trouble"]) or "not connected yet"
            self._disconnections[name] = feed["disconnections"]
        if problem := silence.judge(now_s, is_open, feed):
            yield ("silence", name), problem
        for side, line, health in zip("AB", feed["lines"], pair, strict=False):
            if problem := health.judge(now_s, feed):
                yield ("line_down", f"{name} {side}"), f"{line['line']} is {problem}"
