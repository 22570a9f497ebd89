"""`subscribe(start=)` on a handler: the day from its recording, and then the live stream.

A welcome says where in the recording it falls, and the live stream begins just there. So we read to the
recording's end, subscribe, and read on to that place. If that was slow or the subscription has lost anything
meanwhile, we drop it and go on with the recording, which never laps us.
"""

import time
from collections import Counter
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.following import Follower
from fpgafeed.formats.capture.place import Place
from fpgafeed.market.timerange import EARLIEST_NS
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.late_start import LateStart
from fpgafeed.pipeline.ordering import Stretch, batches_in, chosen
from fpgafeed.pipeline.source import SLICE_NS
from fpgafeed.pipeline.stored import among, stretches_of
from fpgafeed.records.layout import Records
from fpgafeed.transports.handler_subscription import HandlerSubscription
from fpgafeed.transports.subscription import Joining, Subscription, start_time_ns

FRESH_S = 0.5  # a subscription whose place we do not reach this soon is dropped
ANSWER_S = 1.0
MOST_MISSES = 6  # places in a row towards which the recording did not grow
REST_S = 0.005
LONGEST_REST_S = 5.0


class _Live(HandlerSubscription):
    """A subscription that knows its place in the recording."""

    def __init__(self, url: str, selection: Selection, joining: Joining) -> None:
        super().__init__(url, selection, joining)
        self.stale_at = time.monotonic() + FRESH_S
        self.postscript = self._subscriber.postscript

    def gather(self) -> bool:
        """Take in what has come. False if it is stale, or has lost anything."""
        while time.monotonic() < self.stale_at:
            self._fill(0)
            self._collector.collect()
            if not self._has_backlog():
                return not self._stats()["events"]
        return False


class DaySubscription(Subscription):
    """Once it has caught up, it takes over the live subscription's collector, and so costs nothing."""

    def __init__(self, url: str, selection: Selection, joining: Joining) -> None:
        _check(url, joining)
        self._start_ns = start_time_ns(joining.start)
        self._url, self._selection = url, selection
        self._joining = replace(joining, timeout=ANSWER_S)
        with _Live(url, selection, joining) as first:
            place = Place.of(first.postscript, url)
            self._offer, self._has_threads = first.offer(), first._has_threads
            self._types = {"event", *(first._delivered_types() or ())}
        if place.run.has_unrecorded_feeds:
            raise FeedError(
                f"{url} has an MDL feed, which is not recorded, so it cannot give the day; "
                "use sync=True, or subscribe to a `fpgafeed relay`"
            )
        self._follower: Follower | None = Follower(place, self._types, joining.ordered, self._start_ns)
        self._late_start = LateStart(url, time.time_ns() if self._follower.skips_ticks else None)
        self._live: _Live | None = None
        self._place = place
        self._is_at_end = self._is_silent = self._has_met = False
        self._misses, self._rests_until = 0, 0.0
        self._delivered: Counter[str] = Counter()
        self._events: Counter[tuple[str, str]] = Counter()
        cleanup = ExitStack()
        cleanup.callback(self._let_go)
        super().__init__(Collector(DTYPES, (), joining.ordered), cleanup)

    def _let_go(self) -> None:
        if self._follower:
            self._follower.close()
        if self._live:
            self._live.close()

    def _fill(self, timeout_ns: int) -> None:
        if self._live and not self._follower:
            self._live._fill(timeout_ns)
            return
        began_ns = time.monotonic_ns()
        while self._follower and not self._ready:
            is_busy = self._go_on(self._follower)
            if time.monotonic_ns() - began_ns >= (SLICE_NS if is_busy else timeout_ns):
                break
            if not is_busy:
                time.sleep(min(timeout_ns / 1e9, REST_S))

    def _go_on(self, follower: Follower) -> bool:
        """Take one step, with nothing left in `_ready`. False if there is only waiting to do."""
        live = self._live
        if live and self._has_met:
            self._go_live(live, follower)
        elif live and (follower.has_arrived or self._misses >= MOST_MISSES):
            self._meet(live, follower)
        elif live and not live.gather():
            self._misses += self._is_at_end
            self._drop_live(follower)
        elif not live and self._is_at_end:
            return self._join(follower)
        else:
            self._is_at_end = not follower.step()
            if not self._is_at_end:
                self._misses = 0
            self._hand_on(follower)
            return not (live and self._is_at_end and not follower.has_arrived)
        return True

    def _join(self, follower: Follower) -> bool:
        if time.monotonic() < self._rests_until:
            return False
        self._is_at_end = False  # whatever comes of it, the recording is read again
        try:
            self._live = live = _Live(self._url, self._selection, self._joining)
        except FeedError as error:
            if not self._is_silent:
                self._tell("silence", "", 1, str(error))
            self._is_silent = True
            return False
        if self._is_silent:
            self._tell("resumed", "", 1, "")
        self._is_silent = False
        try:
            self._place = Place.of(live.postscript, self._url)
            follower.aim(self._place)
        except FeedError:
            self._release()
            raise
        if not self._place.is_live:
            self._drop_live(follower, FRESH_S / 5)
        return True

    def _meet(self, live: _Live, follower: Follower) -> None:
        place, has_arrived = self._place, follower.has_arrived
        if has_arrived:
            follower.settle(place)
            self._hand_on(follower)
        if (early_ns := (self._start_ns or 0) - place.now_ns) > 0:
            self._drop_live(follower, min(early_ns / 1e9, LONGEST_REST_S))
        elif has_arrived and not live.gather():
            self._drop_live(follower)
        else:
            self._has_met = True
            if "tick" in self._types:  # or the first tick, which may yet be to come, would have no warning
                self._warn_if_late(time.time_ns())
            if count := follower.disagreement(place) or int(not has_arrived):
                for name in sorted(self._types - {"event"}):
                    self._tell("gap", name, count, "the recording does not hold just what the handler had")
        self._misses = 0

    def _go_live(self, live: _Live, follower: Follower) -> None:
        follower.close()
        self._follower = None
        self._collector, self._ready, self._filler = live._collector, live._ready, live._filler

    def _drop_live(self, follower: Follower, rest_s: float = 0.0) -> None:
        if self._live:
            self._live.close()
        self._live, self._is_at_end, self._rests_until = None, False, time.monotonic() + rest_s
        follower.aim(None)

    def _hand_on(self, follower: Follower) -> None:
        for stretch in stretches_of(follower.collector):
            for ticks in (batch.records for batch in batches_in(stretch) if batch.type == "tick"):
                is_early = ticks["ts_recv"] < (self._start_ns or EARLIEST_NS)
                self._late_start.pass_over(ticks[is_early])
                if not is_early.all():
                    self._warn_if_late(ticks["ts_recv"][is_early.argmin()])
            self._deliver(chosen(stretch, self._asked_for))

    def _warn_if_late(self, ts_ns: int) -> None:
        for event in self._late_start.events_before(np.array([(ts_ns,)], [("ts_recv", "i8")])):
            self._deliver(event)

    def _asked_for(self, name: str, records: Records) -> NDArray[np.bool_] | None:
        if name not in self._types:
            return np.zeros(len(records), bool)
        kept = among(self._selection.symbols, name, records)
        if self._start_ns is None:
            return kept
        is_due: NDArray[np.bool_] = records["ts_recv"] >= self._start_ns
        return is_due if kept is None else kept & is_due

    def _deliver(self, stretch: Stretch) -> None:
        if len(stretch):
            self._delivered.update({batch.type: len(batch) for batch in batches_in(stretch) if len(batch)})
            self._ready.append(stretch)

    def _tell(self, kind: str, counter: str, count: int, detail: str) -> None:
        texts = (text.encode() for text in (kind, "consumer", self._url, counter, detail))
        self._events.update({(kind, "events"): 1, (kind, "count"): count})
        self._deliver(Batch("event", np.array([(time.time_ns(), -1, 0, 0, count, *texts)], DTYPES["event"])))

    def offer(self) -> dict[str, bool]:
        return self._offer

    def _delivered_types(self) -> Collection[str]:
        return self._types

    def _keep_order(self) -> None:
        if self._live and self._has_met:
            self._live._keep_order()
        elif self._follower and not self._joining.ordered:
            self._drop_live(self._follower)
            self._follower.collector.keep_order()
        self._joining = replace(self._joining, ordered=True)
        super()._keep_order()

    def _has_backlog(self) -> bool:
        if self._live and not self._follower:
            return self._live._has_backlog()
        return self._has_met or not self._is_at_end

    async def _until_readable(self) -> None:
        if self._live and not self._follower:
            await self._live._until_readable()
        else:
            await super()._until_readable()

    def _stats(self) -> dict[str, Any]:
        live = self._live._stats() if self._live and self._has_met else {"events": []}
        ours = [
            {"layer": "consumer", "kind": kind, "events": count, "count": self._events[kind, "count"]}
            for (kind, figure), count in self._events.items()
            if figure == "events"
        ]
        return {**live, "state": "catching_up" if self._follower else "live", "events": ours + live["events"]}

    def stats(self) -> dict[str, Any]:
        return {**self._stats(), "delivered": dict(self._delivered + Counter(self._collector.counts()))}


def _check(url: str, joining: Joining) -> None:
    if joining.latest:
        raise FeedError("start and latest each say how to begin; give only one of them")
    host = urlsplit(url).hostname if str(url).startswith("tcp://") else None
    if host and host != "localhost" and not host.startswith("127."):
        raise FeedError(
            f"start reads the handler's recording, so it needs shm://, ipc:// or tcp://127.0.0.1, not {url}; "
            "from another host use sync=True, or subscribe to a `fpgafeed relay`"
        )
