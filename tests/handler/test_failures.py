"""A handler or a relay that loses a thread says so, tells its consumers, and exits."""

import sys

import pytest

import fpgafeed as ff
from support.jetstream import NatsServer
from support.live import handler, local_feed, send, started
from support.wire import Received, marked

# Runs the command with one function made to raise, once a file exists.
BROKEN = """
import os, pkgutil, sys
from fpgafeed.cli import main
place, trigger = sys.argv.pop(1), sys.argv.pop(1)
owner, _, name = place.rpartition(".")
owner = pkgutil.resolve_name(owner)
sound = getattr(owner, name)
def broken(*arguments, **options):
    if os.path.exists(trigger):
        raise RuntimeError("out of order")
    return sound(*arguments, **options)
setattr(owner, name, broken)
main()
"""


def broken(place, trigger, *arguments):
    return started(f"fpgafeed.{place}", trigger, *arguments, program=[sys.executable, "-c", BROKEN])


def until_it_exits(process, source):
    got = Received().take(source, lambda got: got.total("stopped"))
    log = process.communicate(timeout=8)[1]
    assert "RuntimeError: out of order" in log
    return got, log


@pytest.mark.parametrize(
    ("place", "thread"),
    [
        ("handler.recording:Recorder._write_what_waits", "fpgafeed-recorder"),
        ("transports.gatekeeper:Monitor.next", "fpgafeed-gatekeeper"),
        ("handler.monitoring.server:MetricsServer.service_actions", "fpgafeed-metrics"),
        ("handler.monitoring.monitor:Monitor.look", "MainThread"),
    ],
)
def test_a_handler_that_loses_a_thread_exits(tmp_path, ipc_url, tcp_url, place, thread):
    arguments = ["--listen", local_feed(), "--publish", ipc_url, "--record", tmp_path / "day"]
    with (
        broken(place, tmp_path / "now", "run", *arguments, "--metrics", tcp_url[6:]) as process,
        ff.subscribe(ipc_url, timeout=30) as source,
    ):
        (tmp_path / "now").touch()
        got, log = until_it_exits(process, source)
    cause = f"RuntimeError('out of order') on the thread {thread}"
    assert (process.returncode, log.splitlines()[-1]) == (3, f"error: {cause}")
    assert got["event"][["kind", "detail"]].tolist()[-2] == (b"failed", cause.encode())


def test_an_exception_in_recovery_ends_the_handler(tmp_path, shm_url):
    feed, folder = local_feed(), tmp_path / "day"
    with handler(feed, shm_url, "--record", folder) as first, ff.subscribe(shm_url, timeout=30) as source:
        send(feed, [marked(1)])
        Received().take(source, lambda got: got.record_count)
        first.stop()
    arguments = ["run", "--listen", feed, "--publish", shm_url, "--record", folder]
    with broken("formats.capture.rereading:Rereading.steps", folder, *arguments) as process:
        log = process.communicate(timeout=20)[1]
    assert process.returncode == 3
    assert log.endswith("on the thread fpgafeed-loop\n")


@pytest.mark.parametrize(
    ("place", "status"), [("transports.gatekeeper:Monitor.next", 3), ("tools.relay.job:Job.poll", 1)]
)
def test_a_relay_that_fails_tells_its_consumers_and_exits(tmp_path, shm_url, ipc_url, place, status):
    with (
        handler(local_feed(), shm_url),
        broken(place, tmp_path / "now", "relay", shm_url, ipc_url) as process,
        ff.subscribe(ipc_url, timeout=30) as source,
    ):
        (tmp_path / "now").touch()
        until_it_exits(process, source)
    assert process.returncode == status


def test_a_relay_into_nats_that_fails_says_goodbye(tmp_path, shm_url):
    with NatsServer(tmp_path / "nats") as server, handler(local_feed(), shm_url):
        url = server.url("feed")
        with broken("tools.relay.job:Job.poll", tmp_path / "now", "relay", shm_url, url) as process:
            assert "relaying" in process.stderr.readline()
            with ff.subscribe(url) as source:
                (tmp_path / "now").touch()
                until_it_exits(process, source)
    assert process.returncode == 1
