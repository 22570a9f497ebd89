"""The order frame: who is sent it, and what a consumer does without it."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest
import zmq
from hypothesis import given
from hypothesis import strategies as st

import fpgafeed as ff
from _fpgafeed.deliver import Batch, Interleaving, Publisher
from fpgafeed.catalog.types import DTYPES
from fpgafeed.transports.links import Publishing, open_links
from fpgafeed.transports.nats.ledger import Ledger
from fpgafeed.transports.nats.messages import HEADER, ORDER_ENTRY, ORDER_FOLLOWS, STATUS_ROW, Packer
from fpgafeed.transports.nats.place import Place
from support.shared import ROOT

TYPES = ("tick", "depth", "book")


def rows(name, times):
    records = np.zeros(len(times), DTYPES[name])
    records["ts_recv"], records["index"] = times, -1
    return records


def interleaved(turns):
    """Each record's `seq` is its turn, and the times tell nothing."""
    order, batches = np.array(turns, np.uint8), []
    for position, name in enumerate(TYPES):
        batches.append(Batch(name, rows(name, [0] * turns.count(position))))
        batches[-1].records["seq"] = np.flatnonzero(order == position)
    return Interleaving(batches, order)


def values(batches, field):
    return [value for batch in batches if batch.type != "event" for value in batch.records[field].tolist()]


def frame(name, payload, count, first=0, flags=0):
    return HEADER.pack(name.encode(), b"FFED", 1, flags, 7, first, count, len(payload) // count) + payload


def records_frame(name, times, first=0, flags=0):
    return frame(name, rows(name, times).tobytes(), len(times), first, flags)


def order_frame(entries, turns):
    payload = b"".join(ORDER_ENTRY.pack(name.encode(), first) for name, first in entries) + bytes(turns)
    return frame("#order", payload, len(payload), len(entries))


def status(topic="~status"):
    offered = [STATUS_ROW.pack(name.encode(), 0, DTYPES[name].itemsize, 0) for name in TYPES]
    return frame(topic, b"".join(offered), len(offered))


def test_it_is_sent_only_once_a_consumer_asks(url):
    turns = random.Random(0).choices(range(3), k=500)
    with ExitStack() as cleanup, ThreadPoolExecutor(1) as joiner:
        publisher = Publisher(DTYPES, TYPES, (), open_links(Publishing((url,)), cleanup, TYPES), 1)

        def join(**choices):
            joining = joiner.submit(ff.subscribe, url, **choices)
            while not joining.done():
                publisher.tend()
            return cleanup.enter_context(joining.result())

        in_bulk = join()
        assert not publisher.ordered
        in_order = join(ordered=True)
        publisher.forward_runs(interleaved(turns))
        got = {in_bulk: [], in_order: []}
        for source, seqs in got.items():
            while len(seqs) < len(turns):
                seqs += values([source.poll(20)], "seq")
        assert got[in_order] == sorted(got[in_bulk]) == list(range(len(turns))) != got[in_bulk]


FOLLOWED = {"flags": ORDER_FOLLOWS}
EARLIER = [records_frame("tick", [1, 3], **FOLLOWED), records_frame("depth", [2], **FOLLOWED)]
LATER = [records_frame("tick", [5, 6], 2, **FOLLOWED), records_frame("depth", [9], 1, **FOLLOWED)]
LATER_ORDER = order_frame([("tick", 2), ("depth", 1)], [0, 1, 0])


@pytest.mark.parametrize(
    ("frames", "times", "kinds"),
    [
        ([*EARLIER, *LATER, LATER_ORDER], [1, 2, 3, 5, 9, 6], []),
        ([*EARLIER, status()], [1, 2, 3], []),
        ([EARLIER[0], LATER[0], LATER_ORDER], [1, 3, 5, 6], []),
        ([*LATER, LATER_ORDER], [5, 9, 6], [b"gap", b"gap"]),
        ([*EARLIER, frame("#order", b"x", 1, first=3), status()], [1, 2, 3], [b"malformed"]),
    ],
)
def test_what_lacks_its_order_comes_by_time_and_nothing_is_lost(frames, times, kinds, ipc_url):
    with zmq.Context() as context, context.socket(zmq.XPUB) as handler, ThreadPoolExecutor(1) as joiner:
        handler.rcvtimeo, handler.linger = 20_000, 0
        handler.bind(ipc_url)
        joining = joiner.submit(ff.subscribe, ipc_url, ordered=True)
        while not (request := handler.recv()).startswith(b"\1~hello."):
            pass
        handler.send(status(request[1:-1].decode()))
        with joining.result() as source:
            for one in frames:
                handler.send(one)
            got = []
            while len(values(got, "ts_recv")) < len(times):
                got.append(source.poll(20))
    assert values(got, "ts_recv") == times
    assert [kind for batch in got if batch.type == "event" for kind in batch.records["kind"]] == kinds


def ledger_at(place):
    ledger = Ledger("url", place, None, False)
    ledger.ordered = True
    return ledger


@given(st.lists(st.integers(0, 2), max_size=60), st.integers(1000, 9000), st.randoms())
def test_a_stream_keeps_the_order_wherever_messages_end_and_the_consumer_stops(turns, limit, rng):
    messages = []
    packer = Packer(7, limit, lambda: dict.fromkeys(TYPES, False), messages.append)
    packer.add_stretch(interleaved(turns))
    packer.say_goodbye()
    assert max(map(len, messages)) <= limit
    got, place = [], Place("", 1)
    while place.seq <= len(messages):
        for batch in ledger_at(place := place.copy()).read("", place.seq, messages[place.seq - 1]):
            got.append(batch)
            if rng.random() < 0.3:
                break
    assert values(got, "seq") == list(range(len(turns)))


def test_a_stream_of_the_first_release_comes_by_time():
    frames = [records_frame("tick", [1]), records_frame("tick", [3], 1), records_frame("depth", [2, 4])]
    got = ledger_at(Place("", 1)).read("", 1, b"".join([status(), *frames]))
    assert values(got, "ts_recv") == [1, 2, 3, 4]


def test_the_sample_opens_and_an_order_that_does_not_fit_is_malformed():
    sample = (ROOT / "tests/samples/stream-v1-ordered.bin").read_bytes()
    assert values(ledger_at(Place("", 1)).read("", 1, sample), "seq") == list(range(5))
    (event,) = ledger_at(Place("", 1)).read("", 1, sample[:-1] + b"\1")
    assert event.records["kind"].tolist() == [b"malformed"]
