"""Turns a stream's messages into batches, and accounts for every record that the relay numbered."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES
from fpgafeed.transports.nats.messages import Malformed, Message, Offer, unpack
from fpgafeed.transports.nats.place import Place


class Ledger:
    """`place` moves past each batch just before it is yielded, so a consumer can stop at any of them."""

    def __init__(self, url: str, place: Place, named: Collection[str] | None, takes_all: bool) -> None:
        self.place = place
        self.offer: Offer = {}
        self._url, self._named, self._takes_all = url, named, takes_all
        self._unpublished: set[str] = set()
        self._stopped = False
        self._totals: dict[str, list[int]] = defaultdict(lambda: [0, 0])

    def read(self, stream: str, seq: int, data: bytes | None) -> Iterator[Batch]:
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
        for name, first, records in message.frames:
            yield from self._account_up_to(name, first)
            unread = records[place.expected.get(name, 0) - first :]
            place.expected[name] = place.expected.get(name, 0) + len(unread)
            if place.not_before_ns is not None:
                unread = unread[unread["ts_recv"] >= place.not_before_ns]
            if len(unread) and self._follows(name):
                yield Batch(name, unread.copy())
        place.seq, self._stopped = seq + 1, message.stopping
        if message.stopping:
            yield self._event("stopped", "the relay was shut down")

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
            if self._follows(name):
                yield self._event("gap", "these records left the stream unread", name, first, number - 1)

    def _follows(self, name: str) -> bool:
        if self._named is None:
            return self._takes_all or not self.offer.get(name)
        return name in self._named or name == "event"

    def _event(self, kind: str, detail: str, counter: str = "", first: int = 0, last: int = 0) -> Batch:
        count = last - first + 1
        self._totals[kind][0] += 1
        self._totals[kind][1] += count
        fields = (time.time_ns(), -1, first, last, count, kind, "consumer", self._url, counter, detail)
        return Batch("event", np.array([fields], DTYPES["event"]))
