"""Turns a handler's troubles into few notices: raised, ongoing, cleared. It is handed the time."""

from dataclasses import dataclass, field

from fpgafeed.handler.monitoring.causes import Conditions, Key, places_now, totals
from fpgafeed.handler.monitoring.hours import TradingHours
from fpgafeed.handler.monitoring.kinds import KINDS
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

FIRST_SUMMARY_S, LONGEST_SUMMARY_S = 10, 300
PLACES_NAMED, PLACES_KEPT = 8, 4096
MENDED_FOR_S = 1  # longer than a hole waits to be reported

_KIND_OF_EVENT = {event: name for name, kind in KINDS.items() for event in kind.events}
_KIND_OF_EVENT["recorder stalled"] = "recorder"
_LISTED_BY_GAPS = ("untrusted_books", "exchange_gap", "feed_gap", "suspect", "repaired", "late_join")


@dataclass
class _Context:
    """Where and why, from the events since the last notice."""

    places: dict[str, None] = field(default_factory=dict)
    detail: str = ""

    def add(self, place: str, detail: str) -> None:
        if place and len(self.places) < PLACES_KEPT:
            self.places[place] = None
        self.detail = self.detail or detail


@dataclass
class _Episode:
    """One alarm, from when it is raised until it clears."""

    began_s: float
    active_s: float
    told_s: float
    wait_s: float = FIRST_SUMMARY_S
    condition: str = ""
    total: int = 0
    told: int = 0
    unmended_s: float = 0  # when it last had a cause, or a loss that was not made good
    places: dict[str, None] = field(default_factory=dict)  # from the events that have been told


class Alarms:
    """The alarms that stand, and what has been told of each."""

    def __init__(self, hours: TradingHours, silence_s: float, whole_list: str = "see fpgafeed gaps") -> None:
        self._whole_list = whole_list
        self._conditions = Conditions(hours, silence_s)
        self._episodes: dict[Key, _Episode] = {}
        self._counted = dict.fromkeys(KINDS, 0)
        self._contexts: dict[str, _Context] = {}
        self._awaited: set[str] = set()

    def look(self, now_s: float, wall_s: float, stats: Stats, events: Records) -> list[Stats]:
        """The notices that are due. `now_s` is a steady clock, and `stats` are no older than `events`."""
        self._gather_context(stats, events)
        conditions = dict(self._conditions.find(now_s, wall_s, stats))
        counts = {(name, ""): total - self._counted[name] for name, total in totals(stats).items()}
        notices, mended = [], self.mended(stats)
        for key in dict.fromkeys([*self._episodes, *(key for key in counts if counts[key] > 0), *conditions]):
            count, condition = max(counts.get(key, 0), 0), conditions.get(key, "")
            if key not in self._episodes and self._awaits_event(key[0]):
                continue
            self._counted[key[0]] += count
            if state := self._advance(key, now_s, count, condition, key[0] in mended):
                notices.append(self._tell(key, state, now_s, stats))
        return notices

    def finish(self, now_s: float, stats: Stats) -> list[Stats]:
        """At a stop, the counts that have not been told yet."""
        notices = []
        for name, total in totals(stats).items():
            key, count = (name, ""), total - self._counted[name]
            self._counted[name] = total
            is_new = count > 0 and self._advance(key, now_s, count, "") == "raised"
            if (episode := self._episodes.get(key)) and episode.total > episode.told:
                notices.append(self._tell(key, "raised" if is_new else "ongoing", now_s, stats))
        return notices

    def active(self, stats: Stats) -> list[Stats]:
        """Each alarm that stands, with its count so far and the places that it concerns now."""
        now = places_now(stats)
        return [
            {"alarm": key[0], "severity": KINDS[key[0]].severity, "total": episode.total}
            | self._wording(key[0], now.get(key[0], self._places_told(key)), _state_of(key[0], episode))
            for key, episode in self._episodes.items()
        ]

    def mended(self, stats: Stats) -> set[str]:
        """The alarms of gaps whose losses are all repaired, withdrawn, or outlived by every book."""
        has_backup = any("failed_over" in feed for feed in stats["feeds"])
        if not stats["doubts"]["lacking"]:
            return {"exchange_gap", "feed_gap"} if has_backup or stats["books"] else {"exchange_gap"}
        # A channel may lack ticks from long before. What a backup fails to bring now is an exchange gap.
        is_repaired = not stats["doubts"]["in_question"] and ("exchange_gap", "") not in self._episodes
        return {"feed_gap"} if has_backup and is_repaired else set()

    def _gather_context(self, stats: Stats, events: Records) -> None:
        names = {}
        for feed in stats["feeds"] if len(events) else ():
            for side, line in zip("AB", feed["lines"], strict=False):
                names[line["line"]] = f"{feed['name']} {side}"
            names[feed["feed"][: events.dtype["feed"].itemsize]] = feed["name"]
        for row in dict.fromkeys(events[["layer", "kind", "feed", "counter", "detail"]].tolist()):
            layer, kind, feed, counter, detail = map(printable, row)
            if name := _KIND_OF_EVENT.get(f"{layer} {kind}"):
                place = f"{names.get(feed, feed)} {counter}".strip()
                self._contexts.setdefault(name, _Context()).add(place, detail)

    def _awaits_event(self, name: str) -> bool:
        """A total can be one look ahead of the event that says where, which is worth that wait."""
        if KINDS[name].events and name not in self._contexts and name not in self._awaited:
            self._awaited.add(name)
            return True
        self._awaited.discard(name)
        return False

    def _advance(
        self, key: Key, now_s: float, count: int, condition: str, is_mended: bool = False
    ) -> str | None:
        is_new = key not in self._episodes
        episode = self._episodes.setdefault(key, _Episode(now_s, now_s, now_s))
        episode.total += count
        episode.condition = condition
        if count or not is_mended:
            episode.unmended_s = now_s
        if count or condition:
            episode.active_s = now_s
        elif now_s - episode.active_s >= KINDS[key[0]].calm_s or now_s - episode.unmended_s >= MENDED_FOR_S:
            return "cleared"
        if is_new:
            return "raised"
        if episode.total > episode.told and now_s - episode.told_s >= episode.wait_s:
            episode.wait_s = min(2 * episode.wait_s, LONGEST_SUMMARY_S)
            return "ongoing"
        return None

    def _tell(self, key: Key, state: str, now_s: float, stats: Stats) -> Stats:
        name, told = key[0], self._places_told(key)
        episode, context = self._episodes[key], self._contexts.pop(name, _Context())
        episode.places = dict.fromkeys(told)
        places = (state != "cleared" and places_now(stats).get(name)) or told
        count, lasted_s = episode.total - episode.told, round(episode.active_s - episode.began_s, 1)
        what = _state_of(name, episode)
        if state == "cleared":
            what = f"over after {lasted_s:g} s" + (f"; in all, {what}" if episode.total else "")
            del self._episodes[key]
        elif state == "ongoing":
            what = f"{what} ({count:,} since the last notice)"
        episode.told, episode.told_s = episode.total, now_s
        return {
            "alarm": name,
            "state": state,
            "severity": KINDS[name].severity,
            "count": count,
            "total": episode.total,
            "duration_s": lasted_s,
            **self._wording(name, places, "; ".join(filter(None, [what, context.detail]))),
        }

    def _places_told(self, key: Key) -> list[str]:
        """Those of the events since it was raised, the newest notice's first."""
        name, subject = key
        news = self._contexts.get(name, _Context()).places
        return [subject] if subject else list(news | self._episodes[key].places)[:PLACES_KEPT]

    def _wording(self, name: str, places: list[str], what: str) -> Stats:
        named = ", ".join(places[:2])
        if len(places) > 2:
            named += f" and {len(places) - 2:,} more" + f"; {self._whole_list}" * (name in _LISTED_BY_GAPS)
        text = f"{name}: {what}" + (f" [{named}]" if named else "")
        return {"where": places[:PLACES_NAMED], "where_count": len(places), "text": text}


def _state_of(name: str, episode: _Episode) -> str:
    counted = f"{KINDS[name].unit}: {episode.total:,}" if episode.total else ""
    return "; ".join(filter(None, [episode.condition, counted])) or "about to clear"
