"""`ordered`, over every source and transport: the records come in the order in which they were made."""

import warnings
from contextlib import ExitStack
from itertools import pairwise

import numpy as np
import pyarrow.parquet as pq
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture import source as capture_source
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.formats.parquet import reader as parquet_reader
from fpgafeed.tools.impairment import Impairment, impaired
from fpgafeed.tools.simulate import simulate
from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send
from support.process import fpgafeed
from support.shared import shared_path
from support.wind import shenzhen, write_day
from support.wire import order, write_pcap

BOOKS = ["tick", "depth", "book"]
DERIVED = ["tick", "depth", "auction", "book", "bar"]
WIRE = ["szse.order", "szse.trade", "szse.stock"]


def joined(batches, events=False):
    """Each record's type and the record."""
    return [
        (batch.type, record)
        for batch in batches
        if events or batch.type != "event"
        for record in batch.records.copy()
    ]


def scanned(path, events=False, **choices):
    with ff.scan(path, **choices) as source:
        return joined(source, events)


def as_bytes(records):
    return [(name, record.tobytes()) for name, record in records]


def sorted_by_index(path, types, **choices):
    day = ff.read(path, types=types, **choices)
    assert all(len(day[name]) for name in types)
    return sorted(((name, record) for name in types for record in day[name]), key=lambda r: r[1]["index"])


def steps_back(records):
    return sum(later["ts_recv"] < earlier["ts_recv"] for (_, earlier), (_, later) in pairwise(records))


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("ordered") / "day.pcap"
    write_capture(simulate(symbols=2, ticks=3000), path)
    return path


@pytest.fixture(scope="module")
def lossy(day):
    path = day.with_name("lossy.pcap")
    with open_capture(day) as reader:
        write_capture(impaired(reader, Impairment(loss=0.005, reorder=0.02, seed=1)), str(path))
    return path


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(parquet_reader, "_CHUNK_BYTES", 60_000)


@pytest.mark.parametrize("symbols", [None, ["000001.SZ"]])
@pytest.mark.parametrize("capture", ["day", "lossy"])
def test_a_capture_comes_as_its_bulk_arrays_merge(capture, symbols, request):
    path = request.getfixturevalue(capture)
    got = scanned(path, types=DERIVED, symbols=symbols)
    assert as_bytes(got) == as_bytes(sorted_by_index(path, DERIVED, symbols=symbols))


def test_only_two_types_that_are_not_wire_types_are_ordered_by_default(day):
    assert steps_back(scanned(day, types=["tick", "depth"])) == 0
    assert steps_back(scanned(day, types=["tick", "depth"], ordered=False)) > 0
    assert steps_back(scanned(day, types=["tick", *WIRE])) > 0
    assert steps_back(scanned(day, types=["tick", *WIRE], ordered=True)) == 0


def test_a_wire_record_is_followed_by_its_tick_and_that_by_its_book(day):
    got = scanned(day, types=[*WIRE, *BOOKS], symbols="000001.SZ")
    assert sum(name == "tick" for name, _ in got) > 1000
    for (before, earlier), (name, record) in pairwise(got):
        if name == "tick":
            assert before in WIRE and earlier["appl_seq_num"] == record["seq"]
        elif name == "book":
            assert before in BOOKS and earlier["index"] == record["index"]


def test_an_event_stands_between_the_rows_before_and_after_it(tmp_path):
    path = write_pcap(tmp_path / "gap.pcap", [order(n) for n in (1, 2, 4)])
    got = scanned(path, True, types=["tick", "book"], reorder_count=0, reorder_ms=0)
    names = [name for name, _ in got]
    assert names[:5] == ["tick", "book", "tick", "book", "event"] and "tick" in names[5:]


@pytest.mark.parametrize("symbols", [None, ["000001.SZ"]])
def test_the_order_does_not_depend_on_how_the_input_is_cut(lossy, symbols, monkeypatch):
    choices = {"types": DERIVED, "symbols": symbols, "book_interval_ms": 500}
    whole = scanned(lossy, True, **choices)
    # A wanted wire type has each tick taken alone.
    monkeypatch.setattr(capture_source, "DATAGRAMS_AT_ONCE", 7)
    alone = scanned(lossy, True, **choices | {"types": [*DERIVED, *WIRE]})
    assert as_bytes(record for record in alone if record[0] not in WIRE) == as_bytes(whole)


def test_batches_that_are_kept_never_change(day):
    kept = list(ff.scan(day, types=BOOKS))
    assert as_bytes(joined(kept)) == as_bytes(scanned(day, types=BOOKS))


def test_a_source_is_not_done_in_the_middle_of_its_last_records(tmp_path):
    source = ff.scan(write_pcap(tmp_path / "few.pcap", map(order, range(1, 6))), types=["tick", "book"])
    names = []
    while not source.done:
        names += [batch.type for batch in [source.poll(0)] if batch and batch.type != "event"]
    assert names == ["tick", "book"] * 5


@pytest.mark.parametrize("start", [None, "10:00"])
def test_wind_files(day, tmp_path, start):
    fpgafeed("convert", day, tmp_path / "wind", "--format", "wind")
    plain = scanned(tmp_path / "wind", start=start)
    assert steps_back(plain) == 0 and {name for name, _ in plain} == {"tick", "depth"}
    assert (np.diff([record["index"] for _, record in plain]) == 1).all()
    got = scanned(tmp_path / "wind", types=BOOKS, start=start)
    assert as_bytes(got) == as_bytes(sorted_by_index(tmp_path / "wind", BOOKS, start=start))


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize(
    ("capture", "held", "options"),
    [
        ("lossy", DERIVED, []),
        ("day", ["tick", "depth"], []),
        ("day", ["tick", "depth", "bar"], []),
        ("day", DERIVED, ["--workers", 1]),
    ],
)
def test_an_export_comes_as_its_capture_did(capture, held, options, tmp_path, request):
    path, export = request.getfixturevalue(capture), tmp_path / "export"
    fpgafeed("convert", path, export, "--types", ",".join(held), *options)
    for choices in ({}, {"symbols": "600000.SH"}):
        got, expected = (scanned(where, types=DERIVED, **choices) for where in (export, path))
        assert [(n, r["index"]) for n, r in got if n in BOOKS] == [
            (n, r["index"]) for n, r in expected if n in BOOKS
        ]
        assert held != DERIVED or choices or as_bytes(got) == as_bytes(expected)
    assert steps_back(record for record in scanned(export) if record[0] in ("tick", "depth")) == steps_back(
        scanned(path, types=["tick", "depth"])
    )


@pytest.mark.usefixtures("small_chunks")
def test_an_export_whose_index_starts_over_or_that_has_wire_types_keeps_to_time(day, tmp_path):
    for name, cut in (("morning", "--end"), ("afternoon", "--start")):
        fpgafeed("convert", day, tmp_path / name, "--types", "szse.order,tick,depth", cut, "12:00")
    got = scanned([tmp_path / "morning", tmp_path / "afternoon"])
    assert sum(record["index"] == 0 for name, record in got if name != "szse.order") == 2
    assert steps_back(got) == 0 and len(got) == len(scanned(day, types=["szse.order", "tick", "depth"]))


def test_an_export_without_index_comes_by_time(day, tmp_path):
    fpgafeed("convert", day, export := tmp_path / "export", "--types", "tick,depth")
    for path in (export / "tick.parquet", export / "depth.parquet"):
        table = pq.read_table(path)
        absent = [[-1] * len(table)]
        pq.write_table(table.set_column(table.column_names.index("index"), "index", absent), path)
    got = scanned(export, types=["tick", "depth"])
    assert {record["index"] for _, record in got} == {-1} and steps_back(got) == 0
    assert as_bytes(scanned(export, types=BOOKS)) == as_bytes(sorted_by_index(export, BOOKS))


def test_books_lose_trust_on_an_export_no_later_than_on_its_capture(lossy, tmp_path):
    def trust(path):
        books, found = ff.Books(), []
        for batch in ff.scan(path, types=["tick", "depth"]):
            books.update(batch)
            if batch.type == "tick":
                found += [
                    (batch.records["index"][-1], symbol, books.book(symbol, 0).trusted)
                    for symbol in books.symbols
                ]
        return {(index, symbol): trusted for index, symbol, trusted in found}

    fpgafeed("convert", lossy, tmp_path / "export", "--types", "tick,depth")
    stored, captured = trust(tmp_path / "export"), trust(lossy)
    doubted = [moment for moment, trusted in captured.items() if not trusted and moment in stored]
    assert doubted and not [moment for moment in doubted if stored[moment]]


def test_a_repaired_capture(day, lossy):
    got = scanned(lossy, types=BOOKS, backup=day)
    assert as_bytes(got) == as_bytes(sorted_by_index(lossy, BOOKS, backup=day))
    assert steps_back(scanned(day, types=["szse.order", "tick", "depth"], backup=day)) == 0


def test_mdl_files():
    path = shared_path("data/mdl/600519-20230201.zip")
    got = scanned(path, types=BOOKS, end="09:35")
    assert as_bytes(got) == as_bytes(sorted_by_index(path, BOOKS, end="09:35"))
    got = scanned(shared_path("data/mdl/20230201"), types=["depth", "order_queue"])
    assert {name for name, _ in got} == {"depth", "order_queue"} and steps_back(got) == 0


@pytest.fixture(params=["listen", "shm", "ipc", "tcp", "shm ipc", "shm nats", "ipc nats tcp"])
def live_source(request, tmp_path):
    """Opens a source of `feed`, through a handler and relays on these transports."""

    def url_of(transport):
        if transport == "nats":
            return cleanup.enter_context(NatsServer(tmp_path / "nats")).url("day")
        return request.getfixturevalue(f"{transport}_url")

    def open_source(feed, **choices):
        if request.param == "listen":
            return cleanup.enter_context(ff.listen(feed, ordered=True, **choices))
        urls = [url_of(transport) for transport in request.param.split()]
        cleanup.enter_context(handler(feed, urls[0], "--types", ",".join([*WIRE, *BOOKS])))
        for origin, destination in pairwise(urls):
            cleanup.enter_context(relay(origin, destination))
        return cleanup.enter_context(ff.subscribe(urls[-1], ordered=True, **choices))

    with ExitStack() as cleanup:
        yield open_source


@pytest.mark.parametrize("choices", [{"types": [*WIRE, *BOOKS]}, {"types": BOOKS, "symbols": "600000.SH"}])
def test_a_live_source_gives_what_a_capture_does(live_source, choices, day):
    def told(records):
        """Without the two times, which are today's."""
        return [(name, record["index"], record.tobytes()[16:]) for name, record in records]

    feed, payloads = local_feed(), [datagram.payload for datagram in ff.datagrams(day, end="09:40")]
    expected, source, got = scanned(day, end="09:40", **choices), live_source(feed, **choices), []
    for at in range(0, len(payloads), 100):
        send(feed, payloads[at : at + 100])
        got += joined(iter(lambda: source.poll(0), None))
    while len(got) < len(expected):
        got += joined([source.poll(20)])
    assert told(got) == told(expected) and len(got) > 200


@pytest.mark.parametrize("name", ["mdl.6.33", "order_queue"])
def test_a_type_that_the_input_cannot_have_is_a_warning(name, day, tmp_path):
    write_day(tmp_path / "wind", shenzhen())
    for open_source, where in ((ff.scan, day), (ff.scan, tmp_path / "wind"), (ff.listen, local_feed())):
        with pytest.warns(ff.FeedWarning, match=f"there is no {name} in"):
            open_source(where, types=["tick", name]).close()


def test_an_export_may_lack_a_wire_type_only_if_it_has_others_of_that_vendor(tmp_path):
    fpgafeed("convert", write_pcap(tmp_path / "one.pcap", [order(1)]), tmp_path / "export")
    with pytest.warns(ff.FeedWarning, match=r"there is no mdl\.6\.33 in"):
        ff.read(tmp_path / "export", types=["mdl.6.33"])
    with warnings.catch_warnings(action="error"):
        assert len(ff.read(tmp_path / "export", types=["sse.trade"])["sse.trade"]) == 0
