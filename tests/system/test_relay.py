"""`relay` and `subscribe("nats://...")`, through a real handler and a real server."""

import asyncio
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send, started
from support.process import fpgafeed, wait_until
from support.shared import ROOT
from support.wire import Received, marked


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with NatsServer(tmp_path_factory.mktemp("nats"), "max_payload: 16384") as running:
        yield running


@pytest.fixture
def name():
    return f"s{os.urandom(4).hex()}"


def until_stopped(source, stops=1):
    with source:
        return Received().take(source, lambda got: got.total("stopped") >= stops)


def without_own_events(got):
    events = got["event"]
    parts = {name: got[name].tobytes() for name in got.parts}
    return parts | {"event": events[events["layer"] != b"consumer"].tobytes()}


def send_and_wait(feed, source, seqs):
    """In steps that no socket buffer overflows on."""
    got, seqs = Received(), list(seqs)
    for at in range(0, len(seqs), 200):
        send(feed, map(marked, seqs[at : at + 200]))
        got.take(source, lambda got, at=at: got.record_count == len(seqs[: at + 200]))
    return got


def test_a_stream_and_a_second_hop_give_the_handlers_batches_and_events(server, name, ipc_url, shm_url):
    feed, url = local_feed(), server.url(name)
    payloads = [datagram.payload for datagram in ff.datagrams(ROOT / "pcaps/lossy.pcap")]
    choices = [{}, {"types": ["tick", "depth"]}, {"types": ["szse.order"], "symbols": ["000001.SZ"]}]
    with handler(feed, ipc_url) as running, relay(ipc_url, url) as relaying, relay(url, shm_url):
        joined = [[ff.subscribe(at, **choice) for at in (ipc_url, url, shm_url)] for choice in choices]
        send(feed, payloads)
        running.stop()
        for choice, sources in zip(choices, joined, strict=True):
            direct, *relayed = (without_own_events(until_stopped(source)) for source in sources)
            assert direct["event"] and len(direct) > 1 and ("tick" in direct) == (choice == choices[1])
            assert relayed == [direct, direct]
            assert without_own_events(until_stopped(ff.subscribe(url, start="first", **choice))) == direct
        summary = relaying.stop()
    state = server.info(name).state
    assert summary["stream"]["messages"] == state.messages > summary["stream"]["bytes"] / 16384 > 5


def test_from_now_from_the_first_and_from_a_time(server, name, ipc_url):
    feed, url, index = local_feed(), server.url(name), {"types": ["szse.index"]}
    with handler(feed, ipc_url), relay(ipc_url, url) as relaying, ff.subscribe(url, **index) as early:
        send_and_wait(feed, early, range(1, 11))
        middle, now = time.time_ns(), ff.subscribe(url, **index)
        send_and_wait(feed, early, range(11, 21))
        first, timed = ff.subscribe(url, start="first", **index), ff.subscribe(url, start=middle, **index)
        send_and_wait(feed, early, range(21, 31))
        relaying.stop()
    for source, begins in ((first, 1), (now, 11), (timed, 11)):
        got = until_stopped(source)
        assert (got.marks, got.events("consumer")) == (list(range(begins, 31)), [("stopped", 0, 0)])
        assert got["szse.index"].size and got.parts["szse.index"][0].flags.writeable
    lines = fpgafeed("tail", url, "--start", "first", "--count", 30, "--types", "szse.index").stdout
    assert lines.count("399001.SZ") == 30

    async def replay():
        async with ff.subscribe(url, start="first", **index) as source:
            async for batch in source:
                if batch.type != "event":
                    return batch.records["last"][0]

    assert asyncio.run(replay()) == 1


def test_a_named_consumer_goes_on_from_any_batch(server, name, ipc_url):
    feed, url = local_feed(), server.url(name)
    with handler(feed, ipc_url), relay(ipc_url, url) as relaying, ff.subscribe(url) as witness:
        ff.subscribe(url, consumer="desk").close()  # it is away from here on
        send(feed, [marked(seq, name=("szse.index", "szse.stock")[seq % 2]) for seq in range(1, 101)])
        Received().take(witness, lambda got: got.record_count == 100)
        relaying.stop()
    got = Received()
    with pytest.raises(ZeroDivisionError), ff.subscribe(url, consumer="desk") as source:
        half_done = source.poll(10)
        with pytest.raises(ff.FeedError, match=r"desk is reading .* already"):
            ff.subscribe(url, consumer="desk")
        raise ZeroDivisionError
    while not got.total("stopped"):
        with ff.subscribe(url, consumer="desk", start="first") as source:
            got.add(source.poll(10))
    assert (got.marks, got.events("consumer")) == (list(range(1, 101)), [("stopped", 0, 0)])
    assert got.parts[half_done.type][0].tobytes() == half_done.records.tobytes()


def test_a_killed_consumer_loses_nothing(server, name, ipc_url):
    feed, url = local_feed(), server.url(name)

    async def saved(streams):
        return (await (await streams.key_value(f"fpgafeed_{name}")).get("desk")).value

    with handler(feed, ipc_url), relay(ipc_url, url) as relaying, ff.subscribe(url) as witness:
        with started("tail", url, "--consumer", "desk") as doomed:
            assert "subscribed" in doomed.stderr.readline()
            send_and_wait(feed, witness, range(1, 6))
            wait_until(lambda: b'"szse.index": 5' in server.do(saved))
        send_and_wait(feed, witness, range(6, 11))
        relaying.stop()
    assert until_stopped(ff.subscribe(url, consumer="desk")).marks == [6, 7, 8, 9, 10]


def test_expiry_is_counted_exactly(server, name, shm_url):
    feed, url, index = local_feed(), server.url(name), {"types": ["szse.index"]}
    with handler(feed, shm_url), relay(shm_url, url, "--retain-mib", 1) as relaying:
        with ff.subscribe(url, **index) as witness:
            send_and_wait(feed, witness, range(1, 101))
            ff.subscribe(url, consumer="away").close()
            before = time.time_ns()
            send_and_wait(feed, witness, range(101, 3001))
        relaying.stop()
    for choice, begins in (({"consumer": "away"}, 1 + 100), ({"start": "first"}, 1)):
        got = until_stopped(ff.subscribe(url, **choice, **index))
        assert got.total("expired") and got.marks and got.total("gap")
        assert [n + 1 for n in got.lost("consumer")] + got.marks == list(range(begins, 3001))
    assert until_stopped(ff.subscribe(url, start=before, **index)).total("expired")
    server.do(lambda streams: streams.purge_stream(name))
    with ff.subscribe(url, start="first") as source:
        last = server.info(name).state.last_seq
        assert source.poll(10).records[["kind", "first", "last"]].tolist() == [(b"expired", 1, last)]


def test_a_dead_relay_a_new_one_and_a_deleted_stream_are_events(server, name, ipc_url):
    feed, url = local_feed(), server.url(name)
    with handler(feed, ipc_url), ExitStack() as cleanup:
        with relay(ipc_url, url, "--retain-hours", 2):
            source = cleanup.enter_context(ff.subscribe(url, types=["szse.index", "szse.order"]))
            assert "another relay is writing" in fpgafeed("relay", ipc_url, url, status=2).stderr
            got = send_and_wait(feed, source, [1])
        got.take(source, lambda got: got.total("silence"))
        with relay(ipc_url, url, "--types", "szse.index", "--retain-mib", 5) as second:
            send(feed, [marked(2)])
            got.take(source, lambda got: got.record_count == 2)
            config = server.info(name).config
            assert (config.max_age, config.max_bytes) == (7200, 5 * 2**20)
            with pytest.raises(ff.FeedError, match="add it to the relay's --types"):
                ff.subscribe(url, types=["tick"])
            server.do(lambda streams: streams.delete_stream(name))
            send(feed, [marked(3)])
            got.take(source, lambda got: got.record_count == 3)
            second.stop()
            got.take(source, lambda got: got.total("stopped"))
    assert got.marks == [1, 2, 3] and "was deleted" in second.log
    kinds = [kind for kind, *_ in got.events("consumer")]
    assert kinds[:5] == ["silence", "resumed", "reset", "unpublished", "reset"]


def test_mistakes_are_refused_with_the_fix(server, name, ipc_url):
    url = server.url(name)
    server.do(lambda streams: streams.add_stream(name="theirs", subjects=["orders"]))
    for at, choices, said in [
        (url, {"timeout": 2}, "no such stream; start it with `fpgafeed relay"),
        (server.url("theirs"), {}, "another program's stream"),
        (f"nats://{local_feed()}/x", {"timeout": 0.2}, "no NATS server answered"),
        (f"nats://{server.address}", {}, "write nats://HOST:PORT/NAME"),
        (f"{url}?ca=x", {}, "its options are"),
        (f"{url}?creds=absent", {}, "creds is not a file"),
        (url, {"start": "frist"}, 'or "first"'),
        (url, {"latest": True}, "give a start instead"),
        (url, {"consumer": "a.b"}, "bad consumer name"),
        (ipc_url, {"consumer": "mine"}, "for nats:// only"),
    ]:
        with pytest.raises(ff.FeedError, match=said):
            ff.subscribe(at, **choices)
    with handler(local_feed(), ipc_url):
        assert "check --replicas" in fpgafeed("relay", ipc_url, url, "--replicas", 3, status=2).stderr
    assert "fpgafeed relay" in fpgafeed("run", "--listen", local_feed(), "--publish", url, status=2).stderr
    code = f"import sys, fpgafeed; sys.modules['nats'] = None; fpgafeed.subscribe({url!r})"
    assert b"pip install" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr
