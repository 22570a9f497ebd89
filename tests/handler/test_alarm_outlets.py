"""Alarms on their way out, to servers and commands that the tests make."""

import errno
import json
import os
import socket
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import fpgafeed as ff
from fpgafeed.handler.monitoring import destinations, outlets
from support.live import handler, local_feed, send
from support.process import wait_until
from support.shared import ROOT
from support.wire import Received, marked


@contextmanager
def webhook(*statuses):
    """Answers with these statuses, then with 200."""
    posts, statuses = [], list(statuses)

    class Request(BaseHTTPRequestHandler):
        def do_POST(self):
            posts.append((self.headers, json.loads(self.rfile.read(int(self.headers["Content-Length"])))))
            self.send_response(statuses.pop(0) if statuses else 200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Request) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://user:SECRET@127.0.0.1:{server.server_port}/SECRET", posts
        server.shutdown()


def alarms_in(path):
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [alarm for alarm in map(json.loads, lines) if alarm["alarm"] == "feed_gap"]


def test_an_alarm_reaches_every_outlet_alike(ipc_url, tmp_path):
    feed, file, piped = local_feed(), tmp_path / "log", tmp_path / "$HOME; piped"
    with webhook() as (url, posts):
        flags = ["--alarm-log", file, "--alarm-webhook", url, "--alarm-command", f"tee -a '{piped}'"]
        with (
            handler(f"szse={feed}", ipc_url, "--log-format", "json", *flags) as running,
            ff.subscribe(ipc_url),
        ):
            send(feed, [marked(1), marked(4)])
            (alarm,) = wait_until(lambda: alarms_in(piped))
            running.stop()
    logged = [json.loads(line) for line in running.log.splitlines()]
    assert alarms_in(file) == [alarm] and alarm in logged and alarm in [body for _, body in posts]
    assert (alarm["state"], alarm["count"]) == ("raised", 2) and alarm["where"][0].startswith("szse")
    assert posts[0][0]["Authorization"] == "Basic dXNlcjpTRUNSRVQ=" and "SECRET" not in running.log
    for line in (ROOT / "tests/samples/log-v1.jsonl").read_text().splitlines():
        sample = json.loads(line)
        ours = next(entry for entry in logged if entry["type"] == sample["type"])
        assert all(type(ours[name]) is type(value) for name, value in sample.items())


def test_hung_outlets_and_a_blocked_stderr_hold_up_nothing(ipc_url, tmp_path):
    feed, file = local_feed(), tmp_path / "log"
    with socket.create_server(("127.0.0.1", 0)) as mute:
        flags = ["--alarm-log", file, "--alarm-webhook", f"http://127.0.0.1:{mute.getsockname()[1]}"]
        with (
            handler(feed, ipc_url, *flags, "--alarm-command", "sleep 100") as running,
            ff.subscribe(ipc_url) as source,
        ):
            # Fill the pipe that the handler logs to, which nobody reads.
            pipe = os.open(f"/proc/self/fd/{running.process.stderr.fileno()}", os.O_WRONLY | os.O_NONBLOCK)
            with pytest.raises(BlockingIOError):
                for _ in range(1 << 20):
                    os.write(pipe, b"x" * 16)
            os.close(pipe)
            send(feed, [marked(1), marked(3)])
            wait_until(lambda: alarms_in(file))
            send(feed, [marked(4)])
            assert Received().take(source, lambda got: len(got.marks) == 3).marks == [1, 3, 4]
            running.process.terminate()
            assert running.process.wait(20) == 0


def deliver(destination, lines=1):
    complaints = []
    outlet = outlets.Outlet(destination, complaints.append)
    for _ in range(lines):
        outlet.put("{}")
    wait_until(lambda: sum(outlet.counts().values()) == lines)
    outlets.close_all([outlet])
    assert "SECRET" not in str(complaints)
    return outlet.counts(), " ".join(complaints)


def test_failures_are_retried_counted_and_logged(monkeypatch):
    monkeypatch.setattr(outlets, "RETRY_WAITS_S", (0, 0))
    with webhook(500, 200, 302, 500, 403) as (url, _):
        assert deliver(destinations.Webhook(url)) == ({"sent": 1, "failed": 0, "dropped": 0}, "")
        assert "status 403" in deliver(destinations.Webhook(url))[1]
    assert "Connection refused" in deliver(destinations.Webhook(url))[1]
    assert "status 1" in deliver(destinations.Command("false"))[1]
    monkeypatch.setattr(destinations, "TIMEOUT_S", 0.05)
    assert "killed after" in deliver(destinations.Command("sleep 100"))[1]
    with socket.create_server(("127.0.0.1", 0)) as mute:
        counts, words = deliver(destinations.Webhook(f"http://127.0.0.1:{mute.getsockname()[1]}/SECRET"))
    assert counts["failed"] == 1 and "no answer" in words


def test_a_webhook_that_trickles_its_answer_is_given_up_on(monkeypatch):
    def trickle(server):
        with server.accept()[0] as peer, suppress(OSError):
            for byte in b"HTTP/1.1" + b" " * 500 + b"200 OK\r\n\r\n":
                peer.send(bytes([byte]))
                time.sleep(0.01)

    monkeypatch.setattr(destinations, "TIMEOUT_S", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=trickle, args=(server,), daemon=True).start()
        with pytest.raises(outlets.Undelivered, match="no answer"):
            destinations.Webhook(f"http://127.0.0.1:{server.getsockname()[1]}").deliver(b"{}")


def test_a_full_disk_leaves_no_half_line_in_the_log(tmp_path, monkeypatch):
    def nearly_full(fd, data):
        os.write(fd, data[:3])
        raise OSError(errno.ENOSPC, "full")

    log = destinations.LogFile(str(tmp_path / "log"))
    log.deliver(b"first\n")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(destinations, "_write", nearly_full)
        log.deliver(b"second\n")
    log.deliver(b"third\n")
    assert (tmp_path / "log").read_text() == "first\nthird\n"


def test_a_full_queue_keeps_the_newest():
    class Gate(destinations.Stderr):
        def deliver(self, line):
            taken.append(int(line))
            opened.wait()

    taken, opened = [], threading.Event()
    outlet = outlets.Outlet(Gate(), lambda _: None)
    for number in range(1501):
        outlet.put(str(number))
        wait_until(lambda: taken)
    opened.set()
    wait_until(lambda: outlet.counts() == {"sent": 1001, "failed": 0, "dropped": 500})
    outlets.close_all([outlet])
    assert taken == [0, *range(501, 1501)]


@pytest.mark.parametrize(
    ("destination", "text"),
    [
        (destinations.Webhook, "ftp://127.0.0.1/SECRET"),
        (destinations.Webhook, "http://127.0.0.1:SECRET/"),
        (destinations.Webhook, "http://127.0.0.1/SECRET x"),
        (destinations.Command, ""),
        (destinations.Command, "no-such-program SECRET"),
        (destinations.Command, "true 'SECRET"),
        (destinations.LogFile, "/no/such/folder/log"),
        (destinations.LogFile, "."),
    ],
)
def test_a_bad_outlet_is_refused_without_its_secret(destination, text):
    with pytest.raises(ff.FeedError, match=destination.name) as refusal:
        destination(text)
    assert "SECRET" not in str(refusal.value)
