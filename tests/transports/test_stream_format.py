"""The messages of a relayed stream, and a consumer's saved place, without a server."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.transports.nats.ledger import Ledger
from fpgafeed.transports.nats.messages import HEADER, STATUS_ROW, Packer
from fpgafeed.transports.nats.place import Place
from support.shared import ROOT
from support.wire import Received

TYPES = ("tick", "depth", "mdl.6.33")
SAMPLE = (ROOT / "tests/samples/stream-v1.bin").read_bytes()


def packed(batches, limit):
    messages, numbers = [], dict.fromkeys(TYPES, 0)
    packer = Packer(7, limit, lambda: dict.fromkeys(TYPES, False), messages.append)
    for name, count in batches:
        records = np.zeros(count, DTYPES[name])
        records["ts_recv"] = range(numbers[name], numbers[name] + count)
        numbers[name] += count
        packer.add(name, records)
    packer.say_goodbye()
    return messages, numbers


def read(data, place=None):
    return Received(Ledger("url", place or Place("", 1, joining=True), None, False).read("", 1, data))


@given(
    st.lists(st.tuples(st.sampled_from(TYPES), st.integers(1, 40)), max_size=20),
    st.integers(1000, 9000),
    st.randoms(),
)
def test_each_record_comes_once_or_is_in_a_gap_whatever_expires_and_wherever_we_stop(batches, limit, rng):
    messages, totals = packed(batches, limit)
    assert max(map(len, messages)) <= limit
    kept = {seq: data for seq, data in enumerate(messages, 1) if rng.random() < 0.7 or seq == len(messages)}
    got, saved = Received(), Place("", 1).to_json()
    while not got.total("stopped"):
        ledger = Ledger("url", Place.from_json(saved, "desk"), None, False)
        unread = [(seq, data) for seq, data in kept.items() if seq >= ledger.place.seq]
        for batch in (batch for seq, data in unread for batch in ledger.read("", seq, data)):
            got.add(batch)
            if rng.random() < 0.3:
                break
        saved = ledger.place.to_json()
    assert got.total("expired") == len(messages) - len(kept)
    gaps = got["event"][got["event"]["kind"] == b"gap"]
    for name in TYPES:
        ranges = gaps[gaps["counter"] == name.encode()][["first", "last"]].tolist()
        lost = [number for first, last in ranges for number in range(first, last + 1)]
        assert sorted([*got[name]["ts_recv"].tolist(), *lost]) == list(range(totals[name]))


def test_the_samples_of_version_1_open():
    place = Place.from_json((ROOT / "tests/samples/place-v1.json").read_bytes(), "desk")
    assert read(SAMPLE)["tick"]["seq"].tolist() == [1, 2, 3]
    got = read(SAMPLE, place)
    assert got["tick"][["symbol", "seq", "price"]].tolist() == [(b"000001.SZ", 3, 10_020_000)]
    assert not got.events()


def test_newer_versions_are_refused_and_appended_fields_are_not():
    with pytest.raises(ff.FeedError, match="version 2, newer than ours"):
        read(SAMPLE[:36] + b"\2" + SAMPLE[37:])
    with pytest.raises(ff.FeedError, match="version 2, newer than ours"):
        Place.from_json(b'{"version": 2}', "desk")
    for damaged in (b"", b"[]", b'{"version": 1, "stream": "", "seq": "1"}'):
        with pytest.raises(ff.FeedError, match="is damaged"):
            Place.from_json(damaged, "desk")
    ticks, at = read(SAMPLE)["tick"], HEADER.size + STATUS_ROW.size * HEADER.unpack_from(SAMPLE)[6]
    header = HEADER.pack(*HEADER.unpack_from(SAMPLE, at)[:7], ticks.itemsize + 8)
    longer = SAMPLE[:at] + header + b"".join(tick.tobytes() + b"appended" for tick in ticks)
    assert read(longer)["tick"].tobytes() == ticks.tobytes()


@given(st.integers(0, len(SAMPLE) - 1), st.binary(max_size=8), st.booleans())
def test_a_damaged_message_is_an_event_or_a_refusal(at, junk, cut):
    try:
        got = read(SAMPLE[:at] + junk + (b"" if cut else SAMPLE[at + len(junk) :]))
    except ff.FeedError as error:
        assert "newer than ours" in str(error)
    else:
        assert got.record_count <= 3 and not (got.total("malformed") and got.record_count)
    assert read(SAMPLE[:-1]).events() == [("malformed", 1, 1)]
