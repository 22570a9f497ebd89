"""Records as the first release laid them out, before any field was appended, still go in everywhere."""

import re
import struct

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.transports.nats.messages import Malformed, unpack
from support.scripted import HEADER, scripted_handler
from support.shared import ROOT
from support.wire import Received

CLEAN = ROOT / "pcaps/clean.pcap"
FIRST_SIZES = {"tick": 88, "depth": 456, "book": 456, "auction": 80, "bar": 104}
FIRST_SIZES |= {"money_flow": 128, "price_volume": 96}


@pytest.fixture(scope="module")
def day():
    return ff.read(CLEAN, types=FIRST_SIZES)


def narrowed(name, records):
    fields = records.dtype.fields.items()
    dtype = np.dtype([(field, kind) for field, (kind, offset) in fields if offset < FIRST_SIZES[name]])
    return records[list(dtype.names)].astype(dtype)


def widened_bytes(name, records):
    """The first fields, an `index` of -1, and zeros."""
    rows = narrowed(name, records)
    return b"".join((row.tobytes() + b"\xff" * 8).ljust(records.itemsize, b"\0") for row in rows)


def frame(name, rows):
    return HEADER.pack(name.encode(), b"FFED", 1, 0, 7, 0, len(rows), rows.itemsize) + rows.tobytes()


def test_every_field_since_a_types_first_listing_says_what_it_is_when_absent():
    listed = re.findall(r"^(.+), (\d+) bytes: ", (ROOT / "tests/public_interface.txt").read_text(), re.M)
    sizes = {name: int(size) for names, size in listed for name in names.split()}
    assert sizes.items() >= FIRST_SIZES.items()
    assert {name: LAYOUTS[name].first_size for name in sizes} == sizes


def test_books_take_them(day):
    old, new = ff.Books(), ff.Books()
    for name in ("tick", "depth"):
        assert old.update(narrowed(name, day[name])).size == new.update(day[name]).size
    assert old.symbols == new.symbols != []
    for symbol in new.symbols:
        assert repr(old.book(symbol)) == repr(new.book(symbol))
    with pytest.raises(ff.FeedError, match="whole"):
        old.update(np.zeros(1, [("other", "S88")]))


@pytest.mark.parametrize("name", FIRST_SIZES)
def test_tables_take_them(day, name):
    table, whole = ff.to_arrow(narrowed(name, day[name])), ff.to_arrow(day[name])
    assert table.equals(whole.select(range(whole.column_names.index("index"))))


def test_one_of_their_fields_keeps_its_unit(day):
    prices = ff.to_pandas(narrowed("tick", day["tick"])[["price"]])["price"]
    assert prices.tolist() == (day["tick"]["price"] / 1e6).tolist()


def test_a_subscriber_takes_them(day, ipc_url):
    frames = [frame(name, narrowed(name, day[name][:5])) for name in FIRST_SIZES]
    too_short = frame("tick", np.zeros(1, "V87"))
    with scripted_handler(ipc_url, [*frames, too_short]), ff.subscribe(ipc_url) as source:
        got = Received().take(source, lambda got: got.total("malformed") and len(got["price_volume"]))
    for name in FIRST_SIZES:
        assert got[name].tobytes() == widened_bytes(name, day[name][:5]) != b""


@pytest.mark.parametrize("name", FIRST_SIZES)
def test_a_relayed_stream_may_hold_them(day, name):
    status = frame("~status", np.frombuffer(struct.pack("<32sqII", name.encode(), 0, 0, 0), "V48"))
    ((_, _, rows),) = unpack(status + frame(name, narrowed(name, day[name]))).frames
    assert rows.tobytes() == widened_bytes(name, day[name]) != b""
    with pytest.raises(Malformed):
        unpack(status + frame(name, np.zeros(1, f"V{FIRST_SIZES[name] - 1}")))


def test_the_sample_export_of_them_opens(day):
    stored = ff.read(ROOT / "tests/samples/export-v1")
    for name in ("tick", "depth"):
        assert stored[name].tobytes() == widened_bytes(name, day[name][day[name]["symbol"] == b"000001.SZ"])
    assert stored["bar"]["index"].tolist() == [-1] * 42
    assert stored["bar"]["volume"].sum() == stored["tick"]["qty"][stored["tick"]["action"] == b"T"].sum()
