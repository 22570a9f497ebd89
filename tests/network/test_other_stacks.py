"""Under a preloaded library that lacks socket options, as Onload and VMA do, or whose calls fail."""

import errno
import json
import os
import socket
import subprocess
import sys

import pytest

import fpgafeed as ff
from fpgafeed.transports.gatekeeper import MOST_CONNECTIONS
from support.live import handler, local_feed, send
from support.process import fpgafeed, wait_until
from support.shared import ROOT
from support.wire import Received, marked

# SO_RCVBUFFORCE, SO_TIMESTAMPNS, SO_RXQ_OVFL, SO_MEMINFO, IP_MULTICAST_ALL, TCP_KEEPIDLE, TCP_USER_TIMEOUT
LACKING = " 1:33 1:35 1:40 1:55 0:49 6:4 6:18 "

LISTENER = """
import socket, sys
import fpgafeed as ff
address, port = sys.argv[1].split(":")
with ff.listen(sys.argv[1], buffer_mib=0.1) as source, socket.socket(type=socket.SOCK_DGRAM) as udp:
    udp.sendto(bytes.fromhex(sys.argv[2]), (address, int(port)))
    print(source.poll(10).type)
ff.subscribe(sys.argv[3]).close()
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("stack") / "stack.so"
    subprocess.run(["cc", "-shared", "-fPIC", ROOT / "tests/support/stack.c", "-o", path, "-ldl"], check=True)
    return str(path)


@pytest.fixture
def preloaded(library, monkeypatch):
    monkeypatch.setenv("LD_PRELOAD", f"{os.environ.get('LD_PRELOAD', '')} {library}".strip())


@pytest.fixture(params=["refuses", "ignores"])
def lacking(request, preloaded, monkeypatch):
    monkeypatch.setenv("STACK_LACKS", LACKING)
    if request.param == "ignores":
        monkeypatch.setenv("STACK_IGNORES", "1")


@pytest.fixture
def fault(preloaded, tmp_path, monkeypatch):
    monkeypatch.setenv("STACK_FAULT", str(tmp_path / "fault"))
    return tmp_path / "fault"


def test_run_listen_and_subscribe_carry_on_and_say_once_what_is_missing(lacking, tcp_url):
    feed = local_feed()
    with handler(f"{feed},{local_feed()}", tcp_url) as running, ff.subscribe(tcp_url) as source:
        command = [sys.executable, "-Walways", "-c", LISTENER, local_feed(), marked(1).hex(), tcp_url]
        listener = subprocess.run(command, capture_output=True, text=True, check=True)
        send(feed, [marked(1), marked(3)])
        got = Received().take(source, lambda got: got.record_count == 2)
        assert (got.marks, got.lost(), got.events("socket")) == ([1, 3], [2], [])
        running.stop()
    assert listener.stdout == "szse.index\n"
    assert listener.stderr.count("lacks TCP_USER_TIMEOUT") == running.log.count("TCP_INFO has no count") == 1
    for log in (running.log, listener.stderr):
        assert log.count("SO_MEMINFO, SO_RXQ_OVFL, SO_TIMESTAMPNS") == 1
        assert log.count("kernel_drops cannot be counted") == log.count("ts_recv is when") == 1


def test_the_gatekeeper_lives_on_with_a_short_tcp_info(preloaded, monkeypatch, tcp_url):
    monkeypatch.setenv("STACK_LACKS", " ")
    address = ("127.0.0.1", int(tcp_url.rpartition(":")[2]))
    with handler(local_feed(), tcp_url) as running, ff.subscribe(tcp_url) as source:
        assert source.poll(0.2) is None  # it has looked at this connection by now
        crowd = [socket.create_connection(address) for _ in range(MOST_CONNECTIONS)]
        wait_until(lambda: "refused a connection" in running.process.stderr.readline())
        for connection in crowd:
            connection.close()
        running.stop()


def test_doctor_says_what_cannot_be_counted(lacking):
    done = fpgafeed("doctor", "--listen", local_feed(), "--buffer-mib", 0.1, "--json")
    (finding,) = (found for found in json.loads(done.stdout)["findings"] if found["check"] == "stack")
    assert finding["level"] == "warning"
    assert "kernel_drops cannot be counted" in finding["detail"]


def errors_in(got):
    events = got["event"]
    return set(events[events["kind"] == b"error"][["layer", "counter", "detail"]].tolist())


@pytest.mark.parametrize("call", ["recvmmsg", "poll"])
def test_an_error_that_passes_is_an_event_and_loses_nothing(fault, shm_url, call):
    feed = local_feed()
    with handler(feed, shm_url) as running, ff.subscribe(shm_url) as source:
        fault.write_text(f"{call} {errno.ENOMEM}")
        send(feed, [marked(1)])
        got = Received().take(source, errors_in)
        fault.unlink()
        send(feed, [marked(2)])
        assert got.take(source, lambda got: got.record_count == 2).marks == [1, 2]
        running.stop()
    assert errors_in(got) == {(b"socket", call.encode(), os.strerror(errno.ENOMEM).encode())}


def fails_for_good(fault, url, call, number, *arguments):
    with handler(local_feed(), url, *arguments) as running, ff.subscribe(url) as source:
        fault.write_text(f"{call} {number}")
        got = Received().take(source, lambda got: got.total("stopped"))
        log = running.process.communicate(timeout=10)[1]
        assert running.process.returncode == 3
    assert got.total("failed", "handler") == 1
    assert f'{call} fails with "{os.strerror(number)}"' in log.splitlines()[-1]
    assert "Traceback" not in log


@pytest.mark.parametrize(("call", "number"), [("recvmmsg", errno.EBADF), ("poll", errno.EINVAL)])
def test_an_error_that_lasts_ends_the_handler(fault, shm_url, call, number):
    fails_for_good(fault, shm_url, call, number)


@pytest.mark.netns
def test_a_ring_that_fails_ends_the_handler(fault, shm_url):
    fails_for_good(fault, shm_url, "getsockopt", errno.EBADF, "--backend", "ring", "--buffer-mib", 1)
