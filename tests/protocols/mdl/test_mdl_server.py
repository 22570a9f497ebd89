"""`replay --to mdl://` with our own client, and with plain sockets."""

import json
import random
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.protocols.mdl.client import system as mdl_system
from fpgafeed.protocols.mdl.client.url import MdlFeed
from fpgafeed.protocols.mdl.layouts import MESSAGES, TYPES
from fpgafeed.protocols.mdl.server import clients
from fpgafeed.protocols.mdl.server.timelines import OwnTimeline
from support import mdl, wire
from support.live import handler, local_feed, send, started
from support.mdl_server import ScriptedServer, order
from support.process import fpgafeed, free_port, wait_until
from support.shared import ROOT

PCAPS = ROOT / "pcaps"
DAY_NS = 86_400 * 10**9


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv("FPGAFEED_MDL_TOKEN", raising=False)


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("mdl") / "day.pcap"
    fpgafeed("simulate", path, "--symbols", 30, "--ticks", 6000)
    return path


@contextmanager
def serving(path, *options):
    url = f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    with started("replay", path, "--to", url, "--json", *options) as process:
        assert "waiting" in (line := process.stderr.readline()), line + process.stderr.read()
        yield url, process


def to_the_end(source):
    got, ends_s = {}, time.monotonic() + 60
    while not any((events["kind"] == b"disconnected").any() for events in got.get("event", ())):
        assert time.monotonic() < ends_s
        if batch := source.poll(0.1):
            got.setdefault(batch.type, []).append(batch.records)
    while batch := source.poll(0):
        got.setdefault(batch.type, []).append(batch.records)
    return {name: np.concatenate(parts) for name, parts in got.items()}


def assert_same(got, expected):
    """MDL has no date, and a receive time and an order of its own."""
    got, expected = (rows[np.argsort(rows["symbol"], kind="stable")] for rows in (got, expected))
    np.testing.assert_array_equal(got["ts_event"] % DAY_NS, expected["ts_event"] % DAY_NS)
    for name in set(got.dtype.names) - {"ts_recv", "ts_event", "index"}:
        np.testing.assert_array_equal(got[name], expected[name], name)


def test_a_capture_gives_the_same_ticks_snapshots_and_books(day):
    types = ["tick", "depth", "book"]
    with serving(day, "--speed", "max") as (url, process), ff.listen(url, types=types) as source:
        got = to_the_end(source)
        report = json.loads(process.communicate()[0])
    expected = ff.read(day, types=types)
    for name in types:
        assert_same(got[name], expected[name])
    assert got["event"]["kind"].tolist() == [b"disconnected"]
    assert report["mdl"]["messages"] == len(expected["tick"]) + len(expected["depth"])


def test_the_token_and_the_subscriptions_are_honoured(day, tmp_path):
    (tmp_path / "token").write_text("sesame")
    with serving(day, "--speed", "max", "--mdl-token-file", tmp_path / "token") as (url, _):
        with pytest.raises(ff.FeedError, match="wrong token"):
            ff.listen(url)
        with ff.listen(url + "?messages=6.36", mdl_token_file=tmp_path / "token") as source:
            got = to_the_end(source)
    assert set(got) == {"event", "mdl.6.36"}
    assert len(got["mdl.6.36"]) == len(ff.read(day)["szse.trade"])


def test_wind_files_give_the_ticks_that_their_datagrams_would(day, tmp_path):
    fpgafeed("convert", day, tmp_path / "wind", "--format", "wind")
    fpgafeed("convert", tmp_path / "wind", tmp_path / "wind.pcap")
    with serving(tmp_path / "wind", "--speed", "max") as (url, _), ff.listen(url, types=["tick"]) as source:
        assert_same(to_the_end(source)["tick"], ff.read(tmp_path / "wind.pcap", types=["tick"])["tick"])


def test_every_message_of_a_backup_is_served_as_it_was(tmp_path):
    rng, path = random.Random(7), tmp_path / "20240102.bin"
    path.write_bytes(
        b"".join(
            mdl.encode(name, seq_no, **mdl.random_values(MESSAGES[name].members, rng))
            for seq_no in (1, 2, 3)
            for name in TYPES
        )
    )
    with serving(path, "--speed", "max") as (url, _), ff.listen(url, types=TYPES) as source:
        got = to_the_end(source)
    expected = ff.read(path, types=TYPES)
    for name in TYPES:
        assert len(got[name]) == 3
        for field in set(got[name].dtype.names) - {"ts_recv", "seq_no"}:  # the server numbers afresh
            np.testing.assert_array_equal(got[name][field], expected[name][field], f"{name} {field}")


def test_a_loss_in_the_input_shows_in_sequence_ids():
    with (
        serving(PCAPS / "lossy.pcap", "--speed", "max") as (url, _),
        ff.listen(url, types=["tick"]) as source,
    ):
        events = to_the_end(source)["event"]
    assert {b"gap", b"late_join"} & set(events[events["layer"] == b"feed"]["kind"])


@pytest.mark.parametrize("pace", [("--rate", 10_000), ("--speed", "max")])
def test_tcp_is_whole_and_behind_while_the_datagrams_are_lossy(day, pace):
    udp, types = local_feed(), ["tick"]
    with (
        ff.listen(udp, types=types, buffer_mib=0.2) as datagrams,
        serving(day, "--to", udp, "--loss", 0.01, "--mdl-lag-ms", 20, *pace) as (url, process),
        ff.listen(url, types=types) as source,
    ):
        over_tcp = to_the_end(source)["tick"]
        report = json.loads(process.communicate()[0])
        first = np.concatenate(
            [b.records for b in iter(lambda: datagrams.poll(0.1), None) if b.type == "tick"]
        )
    assert_same(over_tcp, ff.read(day, types=types)["tick"])
    assert report["dropped"] > 20
    came_ns = {(channel, seq): ts for channel, seq, ts in over_tcp[["channel", "seq", "ts_recv"]].tolist()}
    assert min(came_ns[tick["channel"], tick["seq"]] - tick["ts_recv"] for tick in first) >= 19_900_000


def test_the_recorded_timing_is_scaled_and_idle_time_is_cut():
    timeline, second = OwnTimeline(2, None, 3), 10**9
    assert timeline.due_ns(0, np.array([100, 102, 101, 104]) * second).tolist() == [
        0,
        second,
        second,
        2 * second,
    ]
    assert timeline.due_ns(0, np.array([200]) * second).tolist() == [5 * second]
    assert timeline.due_ns(1, np.array([100, 102]) * second).tolist() == [5 * second, 6 * second]


def test_a_client_that_stops_reading_is_cut_off_and_the_others_get_heartbeats(monkeypatch):
    monkeypatch.setattr(clients, "MOST_QUEUED_BYTES", 1 << 20)
    address = MdlFeed("127.0.0.1", free_port(socket.SOCK_STREAM))
    with ExitStack() as stack:
        server = stack.enter_context(closing(clients.Clients(address, b"", {(6, 33)})))
        ends = [
            stack.enter_context(socket.create_connection((address.host, address.port), 20)) for _ in range(3)
        ]
        for end in ends[:2]:
            end.sendall(mdl_system.write_logon(b"", [(6, 33), (6, 99)], 1))
        ends[2].sendall(b"GET / HTTP/1.0\r\n\r\n")
        wait_until(lambda: server.attend(0.01) or len(server.subscribers) == 2)
        assert mdl_system.read_logon_response(ends[1].recv(999)) == (0, {(6, 33): 0, (6, 99): 2})
        server.subscribers[0].send(bytes(16 << 20))
        with ThreadPoolExecutor(1) as pool:
            heard = pool.submit(ends[1].recv, 999)
            wait_until(lambda: server.attend(0.01) or heard.done())
        assert heard.result()[6:11] == bytes([2, 101, 0, 4, 0])
        assert (server.too_slow, len(server.all)) == (1, 1)


def test_after_a_restart_books_from_mdl_are_untrusted_and_recorded_ones_are_good(day, tmp_path, shm_url):

    def orders(first):
        def script(peer):
            peer.accept()
            go.wait(30)
            # The worst case: a server that numbers each connection's messages from 1.
            peer.send(b"".join(order(seq + 1, first + seq) for seq in range(300)))
            peer.stall()

        return script

    udp, trusted, go = local_feed(), [], threading.Event()
    with ScriptedServer(orders(1), orders(301)) as server:
        for run in (1, 2):
            go.clear()
            options = ["--listen", server.url, "--record", tmp_path, "--types", "book"]
            with handler(udp, shm_url, *options) as running, ff.subscribe(shm_url) as source:
                send(udp, [wire.order(run, run, channel=2012, symbol=b"000002")])
                go.set()
                rows = []
                while len(rows) < 301:
                    batch = source.poll(20)
                    rows += batch.records[["symbol", "flags"]].tolist() if batch.type == "book" else []
                running.stop()
            trusted.append({symbol for symbol, flags in rows if not flags & ff.Flag.UNTRUSTED})
    assert trusted == [{b"000001.SZ", b"000002.SZ"}, {b"000002.SZ"}]
