"""A sender and a handler process for tests over real sockets."""

import json
import signal
import socket
import subprocess
from contextlib import contextmanager

from fpgafeed.handler.process import Handler
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.shared_memory import SharedMemory
from support.process import FPGAFEED, free_port


def local_feed():
    return f"127.0.0.1:{free_port()}"


def send(feed, payloads, source=None):
    """Multicast goes out on `lo`, and only tests marked `netns` may send it."""
    address, port = feed.removesuffix("@lo").split(":")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        udp.bind((source or "127.0.0.1", 0))
        for payload in payloads:
            udp.sendto(payload, (address, int(port)))


class Running:
    def __init__(self, process):
        self.process = process

    def stop(self, how=signal.SIGTERM):
        """Returns the summary, and keeps the log."""
        self.process.send_signal(how)
        output, self.log = self.process.communicate(timeout=10)
        assert self.process.returncode == 0, self.log
        return json.loads(output)


@contextmanager
def started(*arguments, program=FPGAFEED):
    process = subprocess.Popen(
        [*program, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def handler(feed, url, *arguments):
    with started("run", "--listen", feed, "--publish", url, "--json", *arguments) as process:
        yield Running(process)


def handler_here(feed, *urls, shm_mib=SharedMemory.mib):
    """A handler in the test's own process, for its `stats`."""
    publishing = Publishing(urls, SharedMemory(shm_mib))
    return Handler(parse_feeds(feed), publishing, Selection(), Settings(), Reception())
