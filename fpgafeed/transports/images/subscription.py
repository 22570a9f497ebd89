"""`subscribe(sync=True)`: an image of the books, then the ticks that came after it.

state       the stream                                        ends
in step     goes natively to the caller                       with a loss, a restart or a healed book
fetching    is held                                           when the image is whole; a loss starts it over
handing on  is queued behind the image, less the older ticks  when the queue is empty
"""

import time
from collections import deque
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.book import spell_image
from _fpgafeed.deliver import Batch
from fpgafeed.errors import FeedError, warn
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.ordering import Choice, Stretch, batches_in, chosen
from fpgafeed.records.images import RESTING
from fpgafeed.records.layout import Records
from fpgafeed.transports.handler_subscription import HandlerSubscription
from fpgafeed.transports.images.fetch import Fetch
from fpgafeed.transports.images.protocol import OFFERED, Reply, images_url
from fpgafeed.transports.links import key_files
from fpgafeed.transports.nats import is_nats
from fpgafeed.transports.subscription import Joining

MOST_HELD_BYTES = 1 << 30  # past this the stream is left unread, so it loses records in the usual way
HEAL_EVERY_S = 0.5
# How long a reply is waited for. While only some books are asked for, the others' ticks wait too.
PATIENCE_S, HEALING_PATIENCE_S = 5.0, 1.0
WAIT_MS = 2  # for a reply, between two looks at the stream
READS_AT_ONCE = 64
_FIX = "subscribe to the handler itself, of this release or later, and add resting to its --types"


class _Cuts:
    """For each symbol, the `index` of the last tick that its image has had."""

    def __init__(self) -> None:
        self._of: dict[bytes, int] = {}
        self._least = self._most = -1
        self.are_passed = True

    def add(self, replies: list[Reply], is_of_all: bool) -> None:
        for reply in replies[1:]:
            self._of.update(zip(reply.heads["symbol"].tolist(), reply.heads["index"].tolist(), strict=True))
        self._least = replies[0].index if is_of_all else self._least
        self._most, self.are_passed = replies[-1].index, False

    def keep(self, name: str, records: Records) -> NDArray[np.bool_] | None:
        """A `Choice` of all but the ticks that an image has had."""
        if name != "tick" or not len(records):
            return None
        index = records["index"]
        self.are_passed |= bool(index[-1] >= self._most)
        if index[0] > self._most:
            return None
        cuts = [self._of.get(symbol, -1) for symbol in records["symbol"].tolist()]
        return np.asarray(index > np.maximum(cuts, self._least))


class SyncedSubscription(HandlerSubscription):
    """Making one waits for the first image."""

    def __init__(self, url: str, selection: Selection, joining: Joining) -> None:
        types = tuple(name for name in selection.types or ("tick",) if name != "resting")
        if is_nats(url):
            raise FeedError(f"{url} is a relay's stream, which has no books to sync with; {_FIX}")
        if "tick" not in types:
            raise FeedError('sync=True gives the books and then their ticks; add "tick" to types')
        if joining.latest or joining.start is not None or joining.consumer is not None:
            raise FeedError(
                "sync=True starts from the books as they are now; leave out latest, start and consumer"
            )
        self._keys = key_files([url], {"server_key": joining.server_key, "client_key": joining.client_key})
        self._symbols = None if selection.symbols is None else {name.encode() for name in selection.symbols}
        self._fetch: Fetch | None = None
        self._needs_all = True
        self._held: list[Stretch] = []
        self._due: deque[Stretch | Reply] = deque()
        self._bytes = 0  # of the stream, in those two
        self._cuts = _Cuts()
        self._heal_at = 0.0
        self._resting = 0
        super().__init__(url, replace(selection, types=types), replace(joining, ordered=True))
        self._has_threads = True
        self._cleanup.callback(self._end_fetch)
        try:
            self._await_image()
        except BaseException:
            self.close()
            raise

    def _check_offer(self) -> None:
        if self._subscriber.images_at < OFFERED:
            raise FeedError(f"{self._url} has no books to sync with; {_FIX}")
        super()._check_offer()

    def _await_image(self) -> None:
        self._subscriber.healed, self._subscriber.is_diverted = set(), True
        # What came with the welcome is older than any image.
        self._held += _only(list(self._ready), _is_not_late_join)
        self._ready.clear()
        progress, since = 0, time.monotonic()
        while self._needs_all:
            self._step(WAIT_MS)
            if self._fetch and len(self._fetch.replies) > progress:
                progress, since = len(self._fetch.replies), time.monotonic()
            if self._needs_all and self._timeout is not None and time.monotonic() - since > self._timeout:
                raise FeedError(
                    f"{self._url} answered, but sent no image within {self._timeout:g} s; if the handler is "
                    "recovering, give a longer timeout, "
                    f"and else check that {self._images_url()} can be reached"
                )

    def _fill(self, timeout_ns: int) -> None:
        if self._subscriber.healed is None or not self._subscriber.is_diverted:
            super()._fill(timeout_ns)
            return
        self._step(0 if self._due else min(timeout_ns // 1_000_000, WAIT_MS))
        if self._due:
            self._hand_on()
        elif not (self._fetch or self._needs_all or self._subscriber.healed) and self._cuts.are_passed:
            self._subscriber.is_diverted = False

    def _step(self, wait_ms: int) -> None:
        """Read the stream, and go on with the image that is needed."""
        subscriber, has_read = self._subscriber, False
        if subscriber.has_missed:
            self._start_over()
        if self._fetch is None and (self._needs_all or time.monotonic() >= self._heal_at):
            self._begin_fetch()
        if self._bytes < MOST_HELD_BYTES or not self._due:
            has_read = self._read(0 if self._fetch else wait_ms)
        if self._fetch:
            self._fetch.go_on(0 if has_read else wait_ms)
            if self._fetch.is_whole:
                self._queue_image(self._fetch.replies)
            elif self._needs_all and self._fetch.quiet_s > PATIENCE_S:
                self._start_over()
            elif not self._needs_all and self._fetch.quiet_s > HEALING_PATIENCE_S:
                subscriber.healed = {*(subscriber.healed or ()), *(self._fetch.symbols or ())}
                self._go_on_without_image()
        elif self._needs_all and 0 <= subscriber.images_at < OFFERED:
            warn(f"{self._url} now has no books to sync with, so ours stay flagged; {_FIX}")
            self._go_on_without_image()

    def _go_on_without_image(self) -> None:
        self._due += self._held
        self._held, self._needs_all, self._heal_at = [], False, time.monotonic() + PATIENCE_S
        self._end_fetch()

    def _read(self, wait_ms: int) -> bool:
        """Whether anything came."""
        earlier = list(self._ready)
        self._ready.clear()
        self._collector.has_queued = True  # so nothing goes straight to the callbacks of `run`
        super()._fill(wait_ms * 1_000_000)
        for _ in range(READS_AT_ONCE):
            if not self._subscriber.backlog:
                break
            super()._fill(0)
        self._collector.collect()
        stretches = list(self._ready)
        self._ready.clear()
        self._ready.extend(earlier)
        if self._bytes >= MOST_HELD_BYTES and self._fetch:
            self._subscriber.has_missed = True
        if self._subscriber.has_missed:
            self._held += stretches
            self._start_over()
        else:
            (self._held if self._fetch or self._needs_all else self._due).extend(
                _only(stretches, self._cuts.keep)
            )
        self._bytes += sum(map(_size, stretches))
        return bool(stretches)

    def _start_over(self) -> None:
        """The next image will have had every tick so far. The rest goes on, so the loss is known at once."""
        self._end_fetch()
        self._due += _only(self._held, lambda name, records: np.full(len(records), name != "tick"))
        self._held, self._cuts, self._bytes = [], _Cuts(), 0
        self._subscriber.has_missed, self._needs_all = False, True

    def _begin_fetch(self) -> None:
        healed = self._subscriber.healed or set()
        symbols = healed if self._symbols is None else healed & self._symbols
        if self._subscriber.images_at >= OFFERED and (self._needs_all or symbols):
            wanted = self._symbols if self._needs_all else symbols
            self._fetch = Fetch(self._images_url(), self._keys, self._subscriber.publisher, wanted)
        self._subscriber.healed = set()

    def _end_fetch(self) -> None:
        if self._fetch:
            self._fetch.close()
        self._fetch = None

    def _queue_image(self, replies: list[Reply]) -> None:
        """An event that is older than the image goes before it, or it would cast doubt on the image."""

        def is_older(name: str, records: Records) -> NDArray[np.bool_]:
            return np.asarray(records["ts_recv"] < (replies[0].ts_recv if name == "event" else 0))

        self._cuts.add(replies, self._needs_all)
        self._due += _only(self._held, is_older)
        self._due += replies
        later = _only(self._held, lambda name, records: ~is_older(name, records) if name == "event" else None)
        self._due += _only(later, self._cuts.keep)
        self._held, self._needs_all, self._heal_at = [], False, time.monotonic() + HEAL_EVERY_S
        self._end_fetch()

    def _hand_on(self) -> None:
        """One piece of an image, which is spelled out only now, or else all that is due before the next."""
        if isinstance(reply := self._due[0], Reply):
            self._due.popleft()
            if len(records := spell_image(reply.heads, reply.orders, RESTING.dtype)):
                self._ready.append(Batch("resting", records))
                self._resting += len(records)
            return
        while self._due and not isinstance(stretch := self._due[0], Reply):
            self._ready.append(stretch)
            self._due.popleft()
        self._bytes = self._bytes if self._due or self._held else 0

    def _images_url(self) -> str:
        return images_url(self._url, self._subscriber.images_at % OFFERED)

    def _delivered_types(self) -> Collection[str] | None:
        return ("resting", *(self._named or ()))

    def _has_backlog(self) -> bool:
        return bool(self._due or self._fetch) or super()._has_backlog()

    def stats(self) -> dict[str, Any]:
        stats = super().stats()
        stats["delivered"]["resting"] = self._resting
        return stats


def _only(stretches: list[Stretch], choice: Choice) -> list[Stretch]:
    return [kept for stretch in stretches if len(kept := chosen(stretch, choice))]


def _size(stretch: Stretch) -> int:
    return sum(batch.records.nbytes for batch in batches_in(stretch))


def _is_not_late_join(name: str, records: Records) -> NDArray[np.bool_] | None:
    if name != "event":
        return None
    return np.asarray((records["kind"] != b"late_join") | (records["layer"] != b"consumer"))
