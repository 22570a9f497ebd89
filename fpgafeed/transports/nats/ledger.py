"""Turns a stream's messages into batches, and accounts for every record that the relay numbered."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.timerange import EARLIEST_NS
from fpgafeed.pipeline.late_start import LateStart
from fpgafeed.pipeline.ordering import Stretch, chosen
from fpgafeed.records.layout import Records
from fpgafeed.transports.nats.messages import Malformed, Message, Offer, unpack
from fpgafeed.transports.nats.place import Place


class Ledger:
    """`place` moves past each batch just before it is yielded, so a consumer can stop at any of them."""

    def __init__(self, url: str, place: Place, named: Collection[str] | None, takes_all: bool) -> None:
        self.place = place
        self.ordered = False
        self.keeps_whole = False  # runs come as an `Interleaving`, and `place` moves past all at once
        self.offer: Offer = {}
        self.late_start = LateStart(url)
        self._url, self._named, self._takes_all = url, named, takes_all
        self._unpublished: set[str] = set()
        self._stopped = False
        self._totals: dict[str, list[int]] = defaultdict(lambda: [0, 0])

    def read(self, stream: str, seq: int, data: bytes | None) -> Iterator[Stretch]:
        """Without `data`, only what it means that the stream goes on at `seq`."""
        place = self.place
        if stream != place.stream:
            place.stream, place.seq = stream, 1
            yield self._event("reset", "the stream was deleted and made again")
        if seq > place.seq:
            first, place.seq = place.seq, seq
            yield self._event("expired", "these messages left the stream unread", "messages", first, seq - 1)
        if data is None:
            return
        try:
            message = unpack(data)
        except Malformed as error:
            place.seq = seq + 1
            yield self._event("malformed", str(error), "messages", seq, seq)
            return
        yield from self._read_status(message)
        if not self.late_start.has_begun and self.follows("tick"):
            yield from self._tell_late_start(message)
        groups = message.in_order() if self.ordered else (([frame], None) for frame in message.frames)
        for frames, order in groups:
            for name, first, _ in frames:
                yield from self._account_up_to(name, first)
            batches = [Batch(name, records) for name, _, records in frames]
            whole = batches[0] if order is None else Interleaving(batches, order)
            numbers = {name: first for name, first, _ in frames}
            for stretch in [whole] if isinstance(whole, Batch) or self.keeps_whole else whole:
                if unread := chosen(stretch, partial(self._take, numbers)):
                    # A message is read-only; an interleaving has made its own copy.
                    yield Batch(unread.type, unread.records.copy()) if isinstance(unread, Batch) else unread
        place.seq, self._stopped = seq + 1, message.stopping
        if message.stopping:
            yield self._event("stopped", "the relay was shut down")

    def _tell_late_start(self, message: Message) -> Iterator[Batch]:
        for name, _, records in message.frames:
            if name == "tick":
                is_due = records["ts_recv"] >= (self.place.not_before_ns or EARLIEST_NS)
                self.late_start.pass_over(records[~is_due])
                yield from self.late_start.events_before(records[is_due])

    def _take(self, numbers: dict[str, int], name: str, records: Records) -> NDArray[np.bool_] | None:
        """Move past a type's next records in `numbers`, and say which of them to deliver."""
        place = self.place
        repeats = place.expected.get(name, 0) - numbers[name]
        numbers[name] += len(records)
        place.expected[name] = max(place.expected.get(name, 0), numbers[name])
        if not self.follows(name):
            return np.zeros(len(records), bool)
        if repeats <= 0 and place.not_before_ns is None:
            return None
        is_due: NDArray[np.bool_] = records["ts_recv"] >= (place.not_before_ns or EARLIEST_NS)
        is_due[: max(repeats, 0)] = False
        return is_due

    def presence(self, heard: bool) -> Iterator[Batch]:
        if heard and not self._stopped:
            yield self._event("resumed", "")
        elif not self._stopped:
            yield self._event("silence", "no word from the relay or the server; what came since is unknown")

    def summary(self) -> list[dict[str, Any]]:
        return [
            {"layer": "consumer", "kind": kind, "events": events, "count": count}
            for kind, (events, count) in self._totals.items()
        ]

    def _read_status(self, message: Message) -> Iterator[Batch]:
        place, self.offer = self.place, message.offer
        if message.relay != place.relay:
            earlier_relay, place.relay = place.relay, message.relay
            place.expected = dict(message.earlier) if place.joining else {}
            place.joining = False
            if earlier_relay:
                yield self._event("reset", "the relay restarted; what came in between is lost")
        for name, earlier in message.earlier.items():
            if earlier:
                yield from self._account_up_to(name, earlier)
        missing = {name for name in self._named or () if name not in message.offer}
        newly, self._unpublished = missing - self._unpublished, missing
        for name in sorted(newly):
            yield self._event("unpublished", "add this type to the relay's --types", name)

    def _account_up_to(self, name: str, number: int) -> Iterator[Batch]:
        if number > (first := self.place.expected.get(name, 0)):
            self.place.expected[name] = number
            if self.follows(name):
                yield self._event("gap", "these records left the stream unread", name, first, number - 1)

    def follows(self, name: str) -> bool:
        """Whether records of that type are delivered."""
        if self._named is None:
            return self._takes_all or not self.offer.get(name)
        return name in self._named or name == "event"

    def _event(self, kind: str, detail: str, counter: str = "", first: int = 0, last: int = 0) -> Batch:
        count = last - first + 1
        self._totals[kind][0] += 1
        self._totals[kind][1] += count
        fields = (time.time_ns(), -1, first, last, count, kind, "consumer", self._url, counter, detail)
        return Batch("event", np.array([fields], DTYPES["event"]))
