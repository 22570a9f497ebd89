"""Keys on tcp, and consumers that misbehave."""

import os
import random
import re
import socket
import struct
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
import zmq
from zmq.auth import load_certificate

import fpgafeed as ff
from fpgafeed.transports.curve import write_keys
from fpgafeed.transports.links import Publishing, open_links
from support.live import handler, local_feed, send
from support.process import fpgafeed, wait_until
from support.wire import Received, marked

GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"NULL".ljust(52, b"\0")
READY = b"\x04\x1a\x05READY\x0bSocket-Type\0\0\0\x04XSUB"


@pytest.fixture
def keys(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("allowed").mkdir()
    for name in ("server", "allowed/desk", "stranger"):
        write_keys(name, force=False)


def test_keys_are_private_and_not_overwritten(tmp_path):
    fpgafeed("keys", tmp_path / "a")
    public, secret = load_certificate(tmp_path / "a.key_secret")
    assert load_certificate(tmp_path / "a.key") == (zmq.curve_public(secret), None) == (public, None)
    assert (tmp_path / "a.key_secret").stat().st_mode & 0o777 == 0o600
    assert "--force" in fpgafeed("keys", tmp_path / "a", status=2).stderr
    assert sorted(os.listdir(tmp_path)) == ["a.key", "a.key_secret"]


@pytest.mark.parametrize("clients", ["allowed", "allowed/desk.key"])
def test_only_allowed_keys_get_in_and_the_rest_are_told_why(keys, clients, tcp_url, ipc_url, shm_url):
    feed, ours = local_feed(), {"server_key": "server.key", "client_key": "allowed/desk.key_secret"}
    flags = ["--publish", ipc_url, "--publish", shm_url, "--curve-key", "server.key_secret"]
    with handler(feed, tcp_url, *flags, "--curve-clients", clients) as running, ExitStack() as cleanup:
        sources = [ff.subscribe(tcp_url, **ours), ff.subscribe(ipc_url), ff.subscribe(shm_url)]
        for given, why in [
            ({}, "wants keys"),
            ({**ours, "client_key": "stranger.key_secret"}, "does not allow our key"),
            ({**ours, "server_key": "stranger.key"}, "not our server_key"),
        ]:
            with pytest.raises(ff.FeedError, match=why):
                ff.subscribe(tcp_url, **given)
        send(feed, [marked(1)])
        for source in map(cleanup.enter_context, sources):
            assert Received().take(source, lambda got: got.record_count).marks == [1]
        if clients == "allowed":
            flags = ["--server-key", "server.key", "--client-key", "allowed/desk.key_secret"]
            shown = fpgafeed("tail", tcp_url, *flags, "--types", "depth", "--latest", "--count", 1)
            assert "399001.SZ" in shown.stdout
        running.stop()
    assert load_certificate("stranger.key")[0].decode() in running.log


def test_mistakes_with_keys_name_the_fix(keys, tcp_url, ipc_url):
    Path("empty").mkdir()
    Path("cut.key").write_text('curve\n    public-key = "abc"\n')
    Path("two.key").write_text(Path("server.key").read_text() + Path("stranger.key").read_text())
    for url, key, clients, why in [
        (tcp_url, "server.key_secret", None, "go together"),
        (tcp_url, "", "", "go together"),
        (ipc_url, "server.key_secret", "allowed", "tcp:// only"),
        (tcp_url, "server.key", "allowed", "no secret key"),
        (tcp_url, "absent", "allowed", "No such file"),
        (tcp_url, "server.key_secret", "empty", "allows nobody"),
        (tcp_url, "server.key_secret", "cut.key", "not a file of one key"),
        (tcp_url, "server.key_secret", "two.key", "not a file of one key"),
    ]:
        with pytest.raises(ff.FeedError, match=why), ExitStack() as cleanup:
            open_links(Publishing((url,), curve_key=key, curve_clients=clients), cleanup)
    with ExitStack() as cleanup, pytest.raises(ff.FeedError, match="runs without keys"):
        open_links(Publishing((tcp_url,)), cleanup)
        ff.subscribe(tcp_url, server_key="server.key", client_key="stranger.key_secret")


@pytest.mark.netns
def test_only_an_open_publisher_beyond_this_machine_warns(tmp_path, recwarn):
    public, secret = map(str, write_keys(str(tmp_path / "a"), force=False))
    with ExitStack() as cleanup:
        open_links(Publishing(("tcp://:5001", "tcp://lo:5002", "tcp://*:5003")), cleanup)
        open_links(Publishing(("tcp://0.0.0.0:5004",), curve_key=secret, curve_clients=public), cleanup)
    assert [re.search(r"reach (\S+)", str(w.message))[1] for w in recwarn] == ["tcp://*:5003"]


def connected(url):
    place = url.partition("://")[2]
    peer = socket.socket(socket.AF_INET if url.startswith("tcp") else socket.AF_UNIX)
    peer.settimeout(10)
    peer.connect(("127.0.0.1", int(place.partition(":")[2])) if url.startswith("tcp") else place)
    return peer


def frame(body, more=False):
    return bytes([more, len(body)]) + body


def floods(rng):
    yield "junk", lambda: rng.randbytes(4096)
    yield "oversize", lambda: b"\x02" + struct.pack(">Q", 2**40) + bytes(4096)
    yield "topics", lambda: b"".join(frame(b"\x01" + rng.randbytes(127)) for _ in range(64))
    for prefix in (b"~hello.", b"~ask.", b"~consumer."):
        yield (
            prefix,
            lambda p=prefix: b"".join(frame(b"\x01%s%016x\0" % (p, rng.getrandbits(64))) for _ in range(256)),
        )
    yield "reports", lambda: frame(b"\x02" + rng.randbytes(71)) * 256
    yield "multipart", lambda: (frame(b"\x01a", more=True) * 9 + frame(b"\x02")) * 256


def memory_mib(process):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


@pytest.mark.parametrize("transport", ["ipc", "tcp"])
def test_a_flood_is_cut_off_and_the_feed_goes_on(transport, request):
    feed, url, sent = local_feed(), request.getfixturevalue(f"{transport}_url"), 0
    kinds = dict(floods(random.Random(1)))
    if transport == "tcp":
        kinds["a message without end"] = lambda: frame(bytes(128), more=True) * 64
    with handler(feed, url) as running, ff.subscribe(url) as source:
        got, before = Received(), memory_mib(running.process)
        for name, chunk in kinds.items():
            with connected(url) as peer, pytest.raises(ConnectionError):
                if name != "junk":
                    peer.sendall(GREETING)
                    peer.recv(64, socket.MSG_WAITALL)
                    peer.sendall(READY)
                for _ in range(20_000):
                    peer.sendall(chunk())
            send(feed, [marked(sent := sent + 1)])
            got.take(source, lambda got, sent=sent: got.record_count == sent)
        ff.subscribe(url).close()
        assert memory_mib(running.process) - before < 64
        running.stop()
    assert (got.marks, got.total("gap")) == (list(range(1, sent + 1)), 0)
    assert running.log.count("cut off a consumer") == 1


def test_connections_past_the_limit_are_cut(tcp_url):
    feed = local_feed()
    with handler(feed, tcp_url) as running, ff.subscribe(tcp_url) as source:

        def descriptors():
            return len(os.listdir(f"/proc/{running.process.pid}/fd"))

        before = descriptors()
        with ExitStack() as cleanup:
            for _ in range(250):
                assert cleanup.enter_context(connected(tcp_url)).recv(1)
            # A cut shows as the end of the stream or as an error, which even `connect` may raise.
            for _ in range(149):
                with suppress(ConnectionError):
                    cleanup.enter_context(connected(tcp_url)).recv(1)
            with suppress(ConnectionError), connected(tcp_url) as last:
                while last.recv(64):
                    pass
            wait_until(lambda: descriptors() <= before + 256)
            send(feed, [marked(1)])
            assert Received().take(source, lambda got: got.record_count).marks == [1]
        wait_until(lambda: descriptors() <= before)
        ff.subscribe(tcp_url).close()
        running.stop()
    assert running.log.count("refused a connection, as 256 are open") == 1


def test_junk_sent_to_a_ring_does_no_harm(shm_url):
    feed, rng = local_feed(), random.Random(1)
    starts = [b"", b"\x02", b"\x01~hello.", b"\x01~ask.", b"\x01~consumer.", b"\x00~consumer.", b"\x01tick"]
    with (
        handler(feed, shm_url),
        ff.subscribe(shm_url) as source,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as peer,
    ):
        peer.connect(f"/dev/shm/fpgafeed.{shm_url.removeprefix('shm://')}@requests")
        for start in starts:
            for size in (0, 1, 17, 25, 71, 128, 60_000):
                peer.send(start + rng.randbytes(size))
        ff.subscribe(shm_url).close()
        send(feed, [marked(1)])
        got = Received().take(source, lambda got: got.record_count)
    assert (got.marks, got.events()) == ([1], [])
