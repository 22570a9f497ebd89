"""A source that has passed over the day's first ticks says so, once, before its own first."""

import time

import pytest

import fpgafeed as ff
from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send
from support.process import fpgafeed
from support.scripted import HEADER, scripted_handler
from support.shared import shared_path
from support.ticks import add, ticks
from support.wire import order

LATE = ("late_join", "consumer", "tick")


def story(batches):
    """The late joins and the ticks, with each run of ticks as one word."""
    told = []
    for batch in batches:
        if batch.type == "tick" and told[-1:] != ["ticks"]:
            told.append("ticks")
        elif batch.type == "event":
            rows = batch.records[["kind", "layer", "counter"]].tolist()
            told += [LATE for row in rows if tuple(map(bytes.decode, row)) == LATE]
    return told


def until_a_tick(source):
    while (batch := source.poll(10)).type != "tick":
        yield batch
    yield batch


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("late") / "day.pcap"
    fpgafeed("simulate", path, "--symbols", 4, "--ticks", 4000)
    return path


@pytest.mark.parametrize("form", ["parquet", "wind"])
def test_a_start_in_the_auction_is_told(day, tmp_path, form):
    fpgafeed("convert", day, tmp_path / "20240102", "--format", form, "--types", "tick,depth")
    for start, ordered, is_late in ("09:00", False, False), ("09:20", False, True), ("09:20", True, True):
        choices = {"start": start, "ordered": ordered, "symbols": ["000001.SZ"]}
        batches, books = list(ff.scan(tmp_path / "20240102", types=["tick"], **choices)), ff.Books()
        assert story(batches) == [LATE] * is_late + ["ticks"]
        for batch in batches:
            books.update(batch.records[:1] if batch.type == "tick" else batch)
            if books.symbols:
                break
        assert books.book("000001.SZ").trusted != is_late


def test_a_start_in_mdl_files_is_told():
    path = shared_path("data/mdl/600519-20230201.zip")
    assert story(ff.scan(path, types=["tick"], start="09:00", end="09:32")) == ["ticks"]
    assert story(ff.scan(path, types=["tick"], start="09:31", end="09:32")) == [LATE, "ticks"]


def test_a_consumers_gap_comes_after_the_ticks_before_it(ipc_url):
    tick = ticks(add(1, "B", 10, 100))
    frames = [HEADER.pack(b"tick", b"FFED", 1, 0, 7, n, 1, tick.itemsize) + tick.tobytes() for n in (0, 1, 5)]
    got = []
    with scripted_handler(ipc_url, frames), ff.subscribe(ipc_url) as source:
        while len(got) < 4:
            got += [(batch := source.poll(10)).type] * len(batch)
    assert got == ["tick", "tick", "event", "tick"]


def test_a_subscriber_is_told_of_ticks_that_nobody_had_asked_for(url):
    feed = local_feed()
    with handler(feed, url), ff.subscribe(url) as plain:
        send(feed, [order(1)])
        assert plain.poll(10).type == "szse.order"
        with ff.subscribe(url, types=["tick"]) as late:
            send(feed, [order(2)])
            assert story(until_a_tick(late)) == [LATE, "ticks"]
            send(feed, [order(3)])
            assert story(until_a_tick(late)) == ["ticks"]


@pytest.fixture
def nats_url(tmp_path):
    with NatsServer(tmp_path) as server:
        yield server.url("feed")


@pytest.mark.parametrize("to", ["ipc_url", "nats_url"])
def test_only_those_who_join_a_relay_after_its_first_tick_are_told(shm_url, to, request):
    feed, url = local_feed(), request.getfixturevalue(to)
    with handler(feed, shm_url), relay(shm_url, url), ff.subscribe(url, types=["tick"]) as early:
        send(feed, [order(1)])
        assert story(until_a_tick(early)) == ["ticks"]
        starts = [None, time.time_ns()] if to == "nats_url" else [None]
        for number, start in enumerate(starts, 2):
            with ff.subscribe(url, types=["tick"], start=start) as late:
                send(feed, [order(number)])
                assert story(until_a_tick(late)) == [LATE, "ticks"]
