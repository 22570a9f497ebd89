"""Says of each loss whether it is open, repaired or harmless, as docs/reference/monitoring.md defines."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fpgafeed.handler.losses.account import UNCOUNTED, Account, Loss
from fpgafeed.handler.losses.standing import Standing, channel_key

OPEN, REPAIRED, HARMLESS, PAST = "open", "repaired", "harmless", "past"
UPSTREAM = ("feed", "socket", "handler")  # these harm a book only through a channel

# A channel shows a loss at its next tick: at about the same time if it is busy, and later if it is quiet.
TOGETHER_NS, QUIET_NS = 10**9, 60 * 10**9
MOST_NAMED = 50_000  # in all the losses together; `affected` is whole in any case


class _Verdict(NamedTuple):
    """What has become of a loss."""

    state: str
    why: str
    symbols: frozenset[str] = frozenset()


def report(account: Account, standing: Standing, feeds: Iterable[Mapping[str, Any]] = ()) -> dict[str, Any]:
    """`feeds` are a pipeline's counters, which alone show that a feed's messages came after all."""
    losses, totals, affected = account.losses(), account.totals(), standing.affected()
    lacking = sorted({doubt.channel for doubt in standing.doubts if doubt.is_lacking})
    lacks_unlisted = bool(lacking) and any(one["unlisted"] for one in totals if one["layer"] == "exchange")
    effects = _effects(losses)
    judge = _Judge(account, standing, feeds, lacks_unlisted)
    verdicts = {loss.number: judge.own(loss) for loss in losses if loss.layer not in UPSTREAM}
    for loss in losses:
        if loss.layer in UPSTREAM:
            verdicts[loss.number] = judge.upstream(
                loss, [verdicts[one.number] for one in effects[loss.number]]
            )
    rows, room = [], MOST_NAMED
    for loss in reversed(losses):
        verdict = verdicts[loss.number]
        room -= len(verdict.symbols)
        has_numbers = loss.last > 0 and loss.kind != "down"
        on_channels = [loss] if loss.layer == "exchange" else effects[loss.number]
        rows.append(
            {
                "ts_ns": loss.first if loss.kind == "down" else loss.ts_ns,
                "until_ns": loss.last if loss.kind == "down" else None,
                "layer": loss.layer,
                "kind": "gap" if loss.kind == "repaired" else loss.kind,
                "feed": loss.feed,
                "counter": loss.counter,
                "first": loss.first if has_numbers else None,
                "last": loss.last if has_numbers else None,
                "count": None if loss.kind in UNCOUNTED else loss.count,
                "repaired": loss.repaired,
                "state": verdict.state,
                "why": verdict.why,
                "channels": sorted({one.counter for one in on_channels}),
                "affected": len(verdict.symbols) if standing.keeps_books else None,
                "symbols": sorted(verdict.symbols) if standing.keeps_books and room >= 0 else None,
            }
        )
    has_untold = lacks_unlisted or bool(lacking and account.recording)
    return {
        "open": bool(affected) or has_untold or any(row["state"] == OPEN for row in rows),
        "keeps_books": standing.keeps_books,
        "affected": affected,
        "lacking": lacking,
        "losses": rows[::-1],
        "totals": totals,
        "earlier_in": account.recording,
        "earlier_days": account.has_earlier_days,
    }


def _effects(losses: list[Loss]) -> dict[int, list[Loss]]:
    """The channel losses that each upstream one may have caused. No event says, so this goes by time."""
    effects: dict[int, list[Loss]] = defaultdict(list)
    on_channels = [loss for loss in losses if loss.layer == "exchange"]
    for layer in UPSTREAM:
        for exchange, other in (("sse", "szse"), ("szse", "sse")):
            causes = [one for one in losses if one.layer == layer and not one.counter.startswith(other)]
            causes.sort(key=lambda cause: cause.ts_ns)
            times = [cause.ts_ns for cause in causes]
            for loss in (one for one in on_channels if one.counter.startswith(exchange)):
                begin = bisect_left(times, loss.ts_ns - TOGETHER_NS)
                end = bisect_right(times, loss.ts_ns + (0 if layer == "handler" else TOGETHER_NS))
                if begin and bisect_right(times, loss.ts_ns) == begin:
                    begin -= loss.ts_ns - times[begin - 1] <= QUIET_NS
                for cause in causes[begin:end]:
                    effects[cause.number].append(loss)
    return effects


class _Judge:
    """Holds each loss to the present standing."""

    def __init__(
        self, account: Account, standing: Standing, feeds: Iterable[Mapping[str, Any]], lacks_unlisted: bool
    ) -> None:
        self._account, self._standing, self._lacks_unlisted = account, standing, lacks_unlisted
        self._whole_feeds = {feed["feed"] for feed in feeds if feed["late"] and not feed["lost"]}
        self._in_question = [one for one in standing.doubts if one.is_in_question and one.is_lacking]
        # A book that was proved after a loss is not affected by it, whatever has flagged it since.
        self._untrusted: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for channel, symbols in standing.affected().items():
            self._untrusted[channel_key(channel)] += [(account.proved_after.get(s, 0), s) for s in symbols]
        for books in self._untrusted.values():
            books.sort()
        # In a flood most losses affect the same books, so each set is made once.
        self._oldest: dict[tuple[str, int], frozenset[str]] = {}
        self._unions: dict[frozenset[frozenset[str]], frozenset[str]] = {}

    def own(self, loss: Loss) -> _Verdict:
        """Of a loss that is not upstream."""
        if loss.withdrawn:
            return _Verdict(HARMLESS, loss.withdrawn)
        if loss.repaired == loss.count:
            return _Verdict(REPAIRED, loss.detail if loss.kind == "repaired" else "its ticks came after all")
        if loss.layer == "recorder":
            return _Verdict(OPEN, "the recording lacks these datagrams; no live book does")
        if loss.layer == "consumer":
            if loss.feed or loss.counter in self._account.consumers:
                return _Verdict(OPEN, "this consumer lacks these records; the handler's books do not")
            return _Verdict(PAST, "the consumer has gone")
        if loss.is_past:
            return _Verdict(PAST, "its channel has begun again")
        if not self._standing.keeps_books:
            return _Verdict(OPEN, "no books are kept, so nothing can prove it harmless")
        if symbols := self._affected_by(loss):
            return _Verdict(OPEN, "these books have not been proved since", symbols)
        return _Verdict(HARMLESS, "every book of its channel has been proved since")

    def upstream(self, loss: Loss, effects: list[_Verdict]) -> _Verdict:
        """Of one that is as grave as its `effects` on the channels."""
        states = {effect.state for effect in effects}
        if loss.withdrawn:
            return _Verdict(HARMLESS, loss.withdrawn)
        if OPEN in states:
            parts = frozenset(effect.symbols for effect in effects)
            if parts not in self._unions:
                self._unions[parts] = frozenset().union(*parts)
            return _Verdict(OPEN, "channels lost ticks at that time", self._unions[parts])
        if loss.is_past or PAST in states:
            return _Verdict(PAST, "its channels have begun again")
        if loss.kind == "gap" and loss.layer == "feed" and loss.feed in self._whole_feeds:
            return _Verdict(REPAIRED, "its messages came after all")
        if waiting := [one.channel for one in self._in_question if one.last_tick_ns <= loss.ts_ns]:
            return _Verdict(OPEN, f"the next tick of {min(waiting)} will show whether it lost any")
        if loss.layer == "socket" and self._standing.last_tick_ns < loss.ts_ns:
            return _Verdict(OPEN, "no tick has come since, to show whether any was lost")
        if self._lacks_unlisted:
            return _Verdict(OPEN, "it may have caused channel losses that are not listed")
        if states == {REPAIRED}:
            return _Verdict(REPAIRED, "the ticks that its channels lost were repaired")
        if states:
            return _Verdict(HARMLESS, "no book of its channels is affected any more")
        return _Verdict(HARMLESS, "no channel lost a tick")

    def _affected_by(self, loss: Loss) -> frozenset[str]:
        channel = channel_key(loss.counter)
        books = self._untrusted.get(channel, [])
        count = bisect_left(books, (loss.number, ""))
        if (channel, count) not in self._oldest:
            self._oldest[channel, count] = frozenset(symbol for _, symbol in books[:count])
        return self._oldest[channel, count]
