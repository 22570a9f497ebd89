"""`fpgafeed run`, its consumers, and the frames between them."""

import json
import signal
import sys
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from _fpgafeed.deliver import ZmqSocket
from fpgafeed.handler.process import Handler
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import handler, local_feed, send, started
from support.process import fpgafeed
from support.scripted import HEADER, scripted_handler
from support.shared import ROOT
from support.wire import Received, marked, order, trade


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("mode", [[], ["--spin", "--cpu", "0"]])
def test_a_signal_delivers_what_waits_and_prints_a_summary(ipc_url, how, mode):
    feed = local_feed()
    with handler(feed, ipc_url, "--reorder-ms", 60_000, *mode) as running, ff.subscribe(ipc_url) as source:
        send(feed, [marked(1), marked(3)])
        summary = running.stop(how)
        got = Received().take(source, lambda got: got.total("stopped"))
    assert (got.marks, got.lost()) == ([1, 3], [2])
    assert (summary["feeds"][0]["lost"], summary["delivered"]["szse.index"]) == (1, 2)
    assert "GAP" in running.log and "lost 2 (1)" in running.log


def test_mistakes_are_refused_with_the_fix(ipc_url, tmp_path):
    def refusal(url, feed=None):
        return fpgafeed("run", "--listen", feed or local_feed(), "--publish", url, status=2).stderr

    precious = tmp_path / "f"
    precious.write_text("keep")
    assert "a file is there" in refusal(f"ipc://{precious}") and precious.read_text() == "keep"
    assert "ipc:///PATH or tcp://HOST:PORT" in refusal("udp://127.0.0.1:1")
    assert "ADDRESS:PORT" in refusal(ipc_url, "nowhere")
    with pytest.raises(ff.FeedError, match=r"no handler answered .* start one with"):
        ff.subscribe(ipc_url, timeout=0.05)
    with handler(local_feed(), ipc_url, "--types", "szse.order"), ff.subscribe(ipc_url):
        assert "it is in use" in refusal(ipc_url)
        with pytest.raises(ff.FeedError, match=r"does not publish szse\.trade, only event, szse\.order"):
            ff.subscribe(ipc_url, types=["szse.trade"])


def test_tail_prints_text_safely_and_json(ipc_url):
    feed = local_feed()
    with (
        handler(feed, ipc_url),
        started("tail", ipc_url) as text,
        started("tail", ipc_url, "--json", "--count", 1, "--types", "szse.trade") as as_json,
    ):
        assert "subscribed" in text.stderr.readline() and "subscribed" in as_json.stderr.readline()
        send(feed, [order(1, symbol=b"\x1b[2J")])
        assert text.stdout.readline().split()[1:] == ["szse.order", r"\x1b[2J.SZ", "buy", "100", "@", "10.00"]
        send(feed, [trade(2, 2)])
        assert json.loads(as_json.communicate(timeout=10)[0])["last_px"] == 100_000
        assert "trade  100 @ 10.00" in text.stdout.readline()
        text.terminate()
        assert "1 szse.trade" in text.communicate(timeout=10)[1] and text.returncode == 0


def test_the_example_reads_frames_without_fpgafeed(ipc_url):
    feed = local_feed()
    program = [sys.executable, ROOT / "examples/plain_zeromq.py"]
    with handler(feed, ipc_url), started(ipc_url, 2, program=program) as reader:
        assert reader.stdout.readline() == "subscribed\n"
        send(feed, [trade(1, 1), order(2), trade(3, 3)])
        assert reader.stdout.read() == "000001 100.0 @ 10.0\n" * 2


@pytest.mark.parametrize("native", [True, False])
def test_with_and_without_direct_calls_to_libzmq(ipc_url, monkeypatch, native):
    sockets = []

    def wrap(socket):
        sockets.append(ZmqSocket(socket, native=native))
        return sockets[-1]

    monkeypatch.setattr("fpgafeed.transports.zeromq.ZmqSocket", wrap)
    feed = local_feed()
    with ExitStack() as cleanup:
        cleanup.callback(
            Handler(parse_feeds(feed), Publishing((ipc_url,)), Selection(), Settings(), Reception()).close
        )
        source = cleanup.enter_context(ff.subscribe(ipc_url))
        send(feed, map(marked, range(1, 501)))
        assert Received().take(source, lambda got: got.record_count == 500).marks == list(range(1, 501))
    assert [socket.native for socket in sockets] == [native, native]


def test_a_stored_frame_of_version_1_still_reads(ipc_url):
    frame = (ROOT / "tests/samples/frame-v1.bin").read_bytes()
    with scripted_handler(ipc_url, [frame]), ff.subscribe(ipc_url) as source:
        got = Received().take(source, lambda got: got.record_count)
    assert got["szse.order"][["seq_no", "security_id", "price"]].tolist() == [(1, b"000001", 100_000)]


def test_bad_frames_are_reported_and_a_newer_version_is_refused_by_name(ipc_url):
    def orders(count, record_size, payload):
        return HEADER.pack(b"szse.order", b"FFED", 1, 0, 7, 0, count, record_size) + bytes(payload)

    bad = [b"junk", orders(2, 80, 80), orders(2**31, 2, 0), orders(1, 8, 8)]
    with scripted_handler(ipc_url, [*bad, orders(2, 96, 192)]), ff.subscribe(ipc_url) as source:
        got = Received().take(source, lambda got: got.total("malformed") == 4 and got.record_count)
    assert got.record_count == 2
    with scripted_handler(ipc_url, [], version=2), pytest.raises(ff.FeedError, match=r"version 2.*upgrade"):
        ff.subscribe(ipc_url)
