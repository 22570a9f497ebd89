"""The ZeroMQ sockets at both ends of a subscription.

Some of what a peer can cost lies inside libzmq, where we cannot bound it:

- It keeps every subscription until its connection ends, at up to 50 bytes for each byte of topic.
- It files subscriptions on the courier's thread, and walks them all when a connection ends. A peer that
  floods long topics and reconnects can so delay the other consumers by tenths of a second.
- It gathers a message of many parts whole. On ipc, where bytes cannot be counted, one may never end.
"""

import errno
import os
import re
import socket
import stat
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import zmq

from _fpgafeed.deliver import Courier, ZmqSocket
from fpgafeed.errors import FeedError, warn
from fpgafeed.network.socket_options import try_option
from fpgafeed.transports.gatekeeper import BURST_BYTES, MOST_CONNECTIONS, Gatekeeper, Monitor
from fpgafeed.transports.nats import is_nats

# Frames queued for one consumer, at each end, before it loses some: 256 MiB of full frames.
HIGH_WATER_MARK = 8192
LARGEST_FRAME = 65536
# Frames that wait for the courier's thread. Past this, every ZeroMQ consumer loses some.
COURIER_BYTES = 64 << 20
# libzmq files each subscription between frames, a node for each byte, so few and short ones are let in.
REQUESTS_QUEUED = 16
LARGEST_REQUEST = 128
LARGEST_CURVE_REQUEST = 384  # its handshake needs about 280
HANDSHAKE_MS = 5000
HANG_UPS = 10
LINGER_MS = 1000
RECONNECT_MS = 20
# How long a consumer waits on a host that does not answer, before it dials again.
UNACKNOWLEDGED_MS = 4000
CONNECT_MS = 2000

KeyFiles = tuple[Path, Path]

_HANDSHAKE_FAILED = (
    zmq.EVENT_HANDSHAKE_FAILED_AUTH
    | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
    | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
)
_URL = re.compile(r"ipc://[^\0]+|tcp://(?P<host>[^\s/\0]*):(?P<port>[0-9]{1,5})")


def check_url(url: str) -> str:
    """The URL as ZeroMQ wants it. A tcp URL with no host means this machine."""
    if is_nats(url):
        raise FeedError("a handler does not publish to NATS; use shm://NAME, and `fpgafeed relay` from there")
    match = _URL.fullmatch(url) if isinstance(url, str) else None
    if not match or not 0 < int(match["port"] or 1) < 65536:
        raise FeedError(
            f"bad URL {url!r}: write shm://NAME, ipc:///PATH or tcp://HOST:PORT, "
            "or nats://HOST:PORT/NAME for a relay's stream"
        )
    if url.startswith("ipc://") and len(os.fsencode(url)) - len("ipc://") > zmq.IPC_PATH_MAX_LEN:
        raise FeedError(f"bad URL {url!r}: an ipc path has {zmq.IPC_PATH_MAX_LEN} bytes at most; shorten it")
    return f"tcp://127.0.0.1:{match['port']}" if match["host"] in ("", "localhost") else url


def publishing_link(urls: Iterable[str], keys: KeyFiles | None, cleanup: ExitStack) -> Courier:
    """The handler's end: one socket, bound to all the URLs.

    Any call into libzmq may do work that peers have caused, so the socket has a thread of its own.
    """
    publisher = bind_publisher(urls, cleanup, keys)
    courier = Courier(ZmqSocket(publisher), publisher.fileno(), COURIER_BYTES)
    thread = threading.Thread(target=courier.run, name="fpgafeed-courier", daemon=True)
    thread.start()
    cleanup.callback(thread.join)
    cleanup.callback(courier.stop)
    return courier


def bind_publisher(
    urls: Iterable[str], cleanup: ExitStack, keys: KeyFiles | None = None
) -> zmq.Socket[bytes]:
    """`keys` are the handler's own, and its clients'."""
    # XPUB rather than PUB, to hear of subscriptions and answer them.
    publisher = open_socket(zmq.XPUB, LINGER_MS, cleanup)
    bind_guarded(publisher, [check_url(url) for url in urls], HIGH_WATER_MARK, cleanup, keys)
    return publisher


def bind_guarded(
    end: zmq.Socket[bytes], urls: list[str], most_queued: int, cleanup: ExitStack, keys: KeyFiles | None
) -> int:
    """Bind, with limits on what peers can cost. Returns the port that was chosen for those given as `*`."""
    end.setsockopt(zmq.SNDHWM, most_queued)
    end.setsockopt(zmq.RCVHWM, REQUESTS_QUEUED)
    end.setsockopt(zmq.RCVBUF, BURST_BYTES)
    end.setsockopt(zmq.MAXMSGSIZE, LARGEST_REQUEST if end.type == zmq.XPUB else LARGEST_CURVE_REQUEST)
    end.setsockopt(zmq.HANDSHAKE_IVL, HANDSHAKE_MS)
    gatekeeper = Gatekeeper(end, cleanup)
    tcp_urls, port = [url for url in urls if url.startswith("tcp://")], 0
    if tcp_urls:
        _keep_alive(end)
    # Each address keeps the options that were set when it was bound, so ipc stays plain.
    for url in urls:
        if not url.endswith(":*"):
            gatekeeper.expect(url)
        if url.startswith("ipc://"):
            _bind(end, url)
    if keys:
        from fpgafeed.transports.curve import require_keys

        require_keys(end, *keys, gatekeeper.complain, cleanup)
        end.setsockopt(zmq.MAXMSGSIZE, LARGEST_CURVE_REQUEST)
    for url in tcp_urls:
        _bind(end, f"{url[:-1]}{port}" if port and url.endswith(":*") else url)
        bound = end.get_string(zmq.LAST_ENDPOINT)
        if url.endswith(":*"):
            port = int(bound.rpartition(":")[2])
            gatekeeper.expect(bound)
        elif not keys and not bound.startswith("tcp://127."):
            warn(
                f"anyone who can reach {url} can read the feed, unencrypted; "
                "add --curve-key and --curve-clients",
                stacklevel=1,
            )
    return port


def _bind(publisher: zmq.Socket[bytes], url: str) -> None:
    if url.startswith("ipc://") and not url.startswith("ipc://@"):
        _prepare_ipc_path(Path(url.removeprefix("ipc://")))
    try:
        publisher.bind(url)
    except zmq.ZMQError as error:
        fix = "stop the other program or choose another" if error.errno == errno.EADDRINUSE else "check it"
        raise FeedError(f"cannot publish on {url}: {zmq.strerror(error.errno or 0)}; {fix}") from None


class ZmqSubscription:
    """A consumer's end."""

    def __init__(self, url: str, keys: KeyFiles | None, cleanup: ExitStack) -> None:
        """`keys` are the handler's, and our own."""
        self._url, self._has_keys, self._hang_ups = url, keys is not None, 0
        # XSUB rather than SUB, to send reports as well as subscriptions.
        self._socket = open_socket(zmq.XSUB, 0, cleanup)
        self._monitor = Monitor(self._socket, _HANDSHAKE_FAILED)
        cleanup.callback(self._monitor.close)
        self._socket.setsockopt(zmq.MAXMSGSIZE, LARGEST_FRAME)
        connect_to(self._socket, url, keys)
        self.link = ZmqSocket(self._socket)
        self.fds = (self._socket.fileno(),)

    def subscribe(self, topic: bytes) -> None:
        self._socket.send(b"\x01" + topic)

    def unsubscribe(self, topic: bytes) -> None:
        self._socket.send(b"\x00" + topic)

    def tend(self) -> None:
        """ZeroMQ reconnects by itself."""

    def check_admission(self, welcomed: bool) -> None:
        if welcomed:
            self._monitor.close()
            return
        while failure := self._monitor.next(0):
            # A handler that is stopping hangs up too, so only several in a row mean a refusal.
            self._hang_ups += 1
            if failure[0] != zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL or self._hang_ups == HANG_UPS:
                raise FeedError(f"cannot subscribe to {self._url}: {self._why_refused(failure[0])}")

    def _why_refused(self, event: int) -> str:
        if event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
            return (
                "the handler does not allow our key; add our NAME.key to its --curve-clients and restart it"
            )
        if self._has_keys:
            cause = "its key is not our server_key, or it runs without keys; compare with its --curve-key"
        elif self._url.startswith("tcp://"):
            cause = "it wants keys, or is no handler; give server_key and client_key"
        else:
            cause = "it is no handler; check the path"
        if event == zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL:
            return f"it hangs up on us. Unless it has {MOST_CONNECTIONS} connections already, {cause}"
        return cause


def connect_to(subscriber: zmq.Socket[bytes], url: str, keys: KeyFiles | None) -> None:
    """Dial a handler, and again whenever the connection breaks."""
    if keys:
        from fpgafeed.transports.curve import present_keys

        present_keys(subscriber, *keys)
    subscriber.setsockopt(zmq.RCVHWM, HIGH_WATER_MARK)
    subscriber.setsockopt(zmq.RECONNECT_IVL, RECONNECT_MS)
    if check_url(url).startswith("tcp://"):
        _keep_alive(subscriber)
        _limit_retries(subscriber)
    try:
        subscriber.connect(check_url(url))
    except zmq.ZMQError as error:
        raise FeedError(
            f"cannot subscribe to {url}: {zmq.strerror(error.errno or 0)}; check the host"
        ) from None


def _keep_alive(end: zmq.Socket[bytes]) -> None:
    """Without this, either end would wait for ever on a host that went away without a word."""
    if _tcp_has(socket.SOL_SOCKET, "SO_KEEPALIVE"):
        end.setsockopt(zmq.TCP_KEEPALIVE, 1)
        if _tcp_has(socket.IPPROTO_TCP, "TCP_KEEPIDLE", "TCP_KEEPINTVL"):
            end.setsockopt(zmq.TCP_KEEPALIVE_IDLE, 3)
            end.setsockopt(zmq.TCP_KEEPALIVE_INTVL, 1)


def _limit_retries(subscriber: zmq.Socket[bytes]) -> None:
    """No keepalive is sent while a report is in flight, and TCP would repeat that ever more slowly.

    The handler must not do the same, nor ask for heartbeats: either would cut off a consumer that has paused.
    """
    subscriber.setsockopt(zmq.CONNECT_TIMEOUT, CONNECT_MS)
    if _tcp_has(socket.IPPROTO_TCP, "TCP_USER_TIMEOUT"):
        subscriber.setsockopt(zmq.TCP_MAXRT, UNACKNOWLEDGED_MS)


def _tcp_has(level: int, *options: str) -> bool:
    """libzmq drops every connection on which an option is refused, so try them first."""
    with socket.socket(socket.AF_INET, socket.SOCK_STREAM) as probe:
        lacks = [name for name in options if not try_option(probe, level, getattr(socket, name))]
    if lacks:
        warn(f"this network stack lacks {' and '.join(lacks)}, so a host that dies is noticed late")
    return not lacks


def open_socket(kind: int, linger_ms: int, cleanup: ExitStack) -> zmq.Socket[bytes]:
    """A socket with a context, and so an I/O thread, of its own."""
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
