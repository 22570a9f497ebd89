"""The ZeroMQ sockets at both ends of a subscription."""

import errno
import os
import re
import socket
import stat
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import zmq

from _fpgafeed.libzmq import ZmqSocket
from fpgafeed.errors import FeedError

# Frames queued for one consumer, at each end, before it loses some: 64 MiB at the largest frame size.
HIGH_WATER_MARK = 8192
LARGEST_FRAME = 65536
LARGEST_REQUEST = 1024
LINGER_MS = 1000
RECONNECT_MS = 20

_URL = re.compile(r"ipc://[^\0]+|tcp://(?P<host>[^\s/\0]*):(?P<port>[0-9]{1,5})")


def check_url(url: str) -> str:
    """The URL as ZeroMQ wants it. A tcp URL with no host means this machine."""
    match = _URL.fullmatch(url) if isinstance(url, str) else None
    if not match or not 0 < int(match["port"] or 1) < 65536:
        raise FeedError(f"bad URL {url!r}: write shm://NAME, ipc:///PATH or tcp://HOST:PORT")
    if url.startswith("ipc://") and len(os.fsencode(url)) - len("ipc://") > zmq.IPC_PATH_MAX_LEN:
        raise FeedError(f"bad URL {url!r}: an ipc path has {zmq.IPC_PATH_MAX_LEN} bytes at most; shorten it")
    return f"tcp://127.0.0.1:{match['port']}" if match["host"] in ("", "localhost") else url


def publishing_link(urls: Iterable[str], cleanup: ExitStack) -> ZmqSocket:
    return ZmqSocket(bind_publisher(urls, cleanup))


def bind_publisher(urls: Iterable[str], cleanup: ExitStack) -> zmq.Socket[bytes]:
    # XPUB rather than PUB, to hear of subscriptions and answer them.
    publisher = _open(zmq.XPUB, LINGER_MS, cleanup)
    publisher.setsockopt(zmq.SNDHWM, HIGH_WATER_MARK)
    publisher.setsockopt(zmq.MAXMSGSIZE, LARGEST_REQUEST)
    for url in map(check_url, urls):
        if url.startswith("ipc://") and not url.startswith("ipc://@"):
            _prepare_ipc_path(Path(url.removeprefix("ipc://")))
        try:
            publisher.bind(url)
        except zmq.ZMQError as error:
            fix = (
                "stop the other program or choose another" if error.errno == errno.EADDRINUSE else "check it"
            )
            raise FeedError(f"cannot publish on {url}: {zmq.strerror(error.errno or 0)}; {fix}") from None
    return publisher


class ZmqSubscription:
    """A consumer's end."""

    def __init__(self, url: str, cleanup: ExitStack) -> None:
        self._socket = _connect_subscriber(url, cleanup)
        self.link = ZmqSocket(self._socket)
        self.fds = (self._socket.fileno(),)

    def subscribe(self, topic: bytes) -> None:
        self._socket.send(b"\x01" + topic)

    def unsubscribe(self, topic: bytes) -> None:
        self._socket.send(b"\x00" + topic)

    def tend(self) -> None:
        """ZeroMQ reconnects by itself."""


def _connect_subscriber(url: str, cleanup: ExitStack) -> zmq.Socket[bytes]:
    # XSUB rather than SUB, to send reports as well as subscriptions.
    subscriber = _open(zmq.XSUB, 0, cleanup)
    subscriber.setsockopt(zmq.RCVHWM, HIGH_WATER_MARK)
    subscriber.setsockopt(zmq.MAXMSGSIZE, LARGEST_FRAME)
    subscriber.setsockopt(zmq.RECONNECT_IVL, RECONNECT_MS)
    # Without these, a consumer would wait for ever on a handler whose host went away without a word.
    subscriber.setsockopt(zmq.TCP_KEEPALIVE, 1)
    subscriber.setsockopt(zmq.TCP_KEEPALIVE_IDLE, 3)
    subscriber.setsockopt(zmq.TCP_KEEPALIVE_INTVL, 1)
    try:
        subscriber.connect(check_url(url))
    except zmq.ZMQError as error:
        raise FeedError(
            f"cannot subscribe to {url}: {zmq.strerror(error.errno or 0)}; check the host"
        ) from None
    return subscriber


def _open(kind: int, linger_ms: int, cleanup: ExitStack) -> zmq.Socket[bytes]:
    context = zmq.Context()
    cleanup.callback(context.term)
    opened = context.socket(kind)
    opened.setsockopt(zmq.LINGER, linger_ms)
    cleanup.callback(opened.close)
    return opened


def _prepare_ipc_path(path: Path) -> None:
    """ZeroMQ deletes whatever is at the path, even a user's file or a running handler's socket."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FeedError(
            f"cannot make the folder {path.parent}: {error.strerror}; choose another path"
        ) from None
    if not os.path.lexists(path):
        return
    if not stat.S_ISSOCK(path.lstat().st_mode):
        raise FeedError(f"cannot publish on ipc://{path}: a file is there; choose another path")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        if probe.connect_ex(str(path)) != errno.ECONNREFUSED:
            raise FeedError(
                f"cannot publish on ipc://{path}: it is in use; stop that handler or choose another"
            )
