"""A tcp consumer whose handler's host vanishes, across a veth pair."""

import subprocess
import time
from contextlib import contextmanager

import pytest

import fpgafeed as ff
from fpgafeed.transports import zeromq
from support.links import shell
from support.process import FPGAFEED, wait_until
from support.wire import Received

URL = "tcp://10.9.0.2:5555"
BOOT = """
echo; read cabled
ip link set lo up; ip address add 10.9.0.2/24 dev far; ip link set far up
exec "$@"
"""


@contextmanager
def host():
    """A handler in a namespace of its own. Its cable is pulled before it dies, so nothing tells of that."""
    run = [*FPGAFEED, "run", "--listen", "127.0.0.1:31001", "--publish", URL, "--silence-s", "0"]
    command = ["unshare", "-n", "sh", "-ec", BOOT, "boot", *run]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            shell(
                f"ip link add near type veth peer name far netns {process.pid}; "
                "ip address add 10.9.0.1/24 dev near; ip link set near up"
            )
            process.stdin.write(b"\n")
            process.stdin.flush()
            yield
            shell("ip link delete near")
        finally:
            process.kill()


def connections():
    listing = subprocess.run(["ss", "-Htn", "state", "established"], capture_output=True, check=True)
    return listing.stdout.splitlines()


@pytest.mark.netns
def test_a_consumer_with_reports_in_flight_gives_up_on_a_dead_host_and_finds_the_next(monkeypatch):
    monkeypatch.setattr(zeromq, "UNACKNOWLEDGED_MS", 500)
    with host():
        source = ff.subscribe(URL, timeout=30)
        time.sleep(1.3)  # a consumer that does not read is kept, and its next report is now due
        assert len(connections()) == 1
    with source:
        wait_until(lambda: (source.poll(0.02), not connections())[1], timeout=8)
        with host():
            Received().take(source, lambda got: got.total("reset", "consumer"))
