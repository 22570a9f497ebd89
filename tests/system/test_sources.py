"""One suite over every kind of source: a file, a socket, and each transport."""

import asyncio
import threading
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from support.live import handler, local_feed, send
from support.wire import Received, marked, order, trade, write_pcap


@pytest.fixture(params=["scan", "listen", "spin", "shm", "shm spin", "ipc", "ipc spin", "tcp"])
def source_of(request, tmp_path):
    """Opens a source, and has the given datagrams arrive at it."""

    def open_source(datagrams, **choices):
        feed = local_feed()
        if request.param == "scan":
            return cleanup.enter_context(ff.scan(write_pcap(tmp_path / "day.pcap", datagrams), **choices))
        if request.param in ("listen", "spin"):
            source = ff.listen(feed, spin=request.param == "spin", **choices)
        else:
            url = request.getfixturevalue(f"{request.param[:3]}_url")
            cleanup.enter_context(handler(feed, url))
            source = ff.subscribe(url, spin="spin" in request.param, **choices)
        send(feed, datagrams)
        return cleanup.enter_context(source)

    with ExitStack() as cleanup:
        yield open_source


def test_records_and_events_arrive_and_never_change(source_of):
    numbers = [n for n in range(1, 401) if n not in (70, 71)]
    snapshots = [
        b"".join(marked(n, name="szse.stock") for n in range(at, at + 10)) for at in range(401, 4401, 10)
    ]
    got = Received().take(source_of([*map(order, numbers), *snapshots]), lambda got: got.record_count == 4398)
    assert got["szse.order"]["appl_seq_num"].tolist() == numbers
    assert got.marks == list(range(401, 4401))
    assert got.events("feed") == [("gap", 70, 71)]


def test_types_and_symbols_filter_records_but_not_events(source_of):
    datagrams = [order(1), trade(2, 2), trade(4, 3, symbol=b"000002"), trade(5, 4)]
    source = source_of(datagrams, types=["szse.trade"], symbols=["000001.SZ"])
    got = Received().take(source, lambda got: got.record_count == 2)
    assert got["szse.trade"][["seq_no", "index"]].tolist() == [(2, 1), (5, 3)]
    assert got.events() == [("gap", 3, 3)]
    assert source.poll(0) is None and source.poll(0.02) is None
    assert source.stats()["delivered"] == {"event": 1, "szse.trade": 2}


def test_async_iteration(source_of):
    async def take(source):
        got = Received()
        async for batch in source:
            got.add(batch)
            if got.record_count == 299:
                return got

    got = asyncio.run(asyncio.wait_for(take(source_of([marked(n) for n in range(1, 301) if n != 299])), 20))
    assert got.marks[-2:] == [298, 300] and got.lost() == [299]


def test_closing_from_another_thread_ends_the_loop(source_of):
    source = source_of([order(1)])
    first = next(source)
    closer = threading.Thread(target=source.close)
    closer.start()
    assert list(source) == [] and source.done
    closer.join()
    assert (first.type, first.records["seq_no"].tolist()) == ("szse.order", [1])


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"types": ["szse.trades"]}, "did you mean 'szse.trade'"),
        ({"symbols": ["600519"]}, "600519.SH"),
    ],
)
@pytest.mark.parametrize("opener", [ff.scan, ff.read, ff.listen, ff.subscribe])
def test_a_mistyped_name_says_what_is_right(opener, choices, message):
    with pytest.raises(ff.FeedError, match=message):
        opener(local_feed(), **choices)
