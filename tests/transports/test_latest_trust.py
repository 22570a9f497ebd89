"""The rows that a late joiner gets follow the books' trust, in whatever order rows and events come."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.deliver import Publisher
from fpgafeed.catalog.types import DTYPES
from fpgafeed.transports.links import Publishing, open_links

SYMBOL = b"000001.SZ"


def record(name, **fields):
    records = np.zeros(1, DTYPES[name])
    for field, value in fields.items():
        records[field] = value
    return name, records


def row(ts, name="book", flags=0):
    return record(name, ts_recv=ts, symbol=SYMBOL, flags=flags)


def event(ts, kind, layer="book"):
    return record("event", ts_recv=ts, kind=kind, layer=layer, counter=SYMBOL)


def together(*events):
    return "event", np.concatenate([records for _, records in events])


@pytest.mark.parametrize(
    ("batches", "is_flagged"),
    [
        ([row(1)], False),
        ([row(1), event(2, "untrusted")], True),
        ([event(2, "untrusted"), row(1)], True),  # the event overtook the row
        ([row(1), event(2, "untrusted"), event(3, "trusted")], True),
        ([row(1), event(2, "untrusted"), event(3, "trusted"), row(4)], False),
        ([event(2, "untrusted"), event(3, "trusted"), row(1)], False),  # made on the proof, from older ticks
        ([together(event(2, "untrusted"), event(3, "trusted")), row(1)], True),
        ([together(event(2, "untrusted"), event(3, "trusted")), row(4)], False),
        ([event(3, "trusted"), row(4, flags=ff.Flag.UNTRUSTED)], True),
        ([row(1, "depth"), event(2, "untrusted")], False),
        ([row(1, "depth"), event(2, "reset", "consumer")], True),
        ([row(1), event(2, "reset", "consumer"), row(3)], False),
    ],
)
def test_a_kept_row_is_good_only_if_no_doubt_has_come_since(shm_url, batches, is_flagged):
    with ExitStack() as cleanup, ThreadPoolExecutor(1) as joiner:
        publisher = Publisher(
            DTYPES, ("book", "depth"), (), open_links(Publishing((shm_url,)), cleanup, ("book", "depth")), 1
        )
        for batch in batches:
            publisher.forward(*batch)
        joining, joined = joiner.submit(ff.subscribe, shm_url, latest=True), threading.Event()
        joining.add_done_callback(lambda _: joined.set())
        while not joined.wait(0.002):
            publisher.tend()
        with joining.result() as source:
            assert source.poll(0).records["flags"].tolist() == [ff.Flag.UNTRUSTED * is_flagged]
