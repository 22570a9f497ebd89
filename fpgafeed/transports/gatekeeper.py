"""Cuts the ZeroMQ connections that are too many or that send too much, since libzmq limits neither."""

import fcntl
import os
import socket
import struct
import termios
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

import zmq

from fpgafeed.errors import warn

MOST_CONNECTIONS = 256
# A consumer sends about 2 KiB to join, and then 100 bytes a second; 5 KiB a second while it is losing.
BURST_BYTES = 32 * 1024
BYTES_A_SECOND = 8 * 1024
LOOK_EVERY_S = 0.05
COMPLAIN_EVERY_S = 60

_EVENT = struct.Struct("=HI")
_BYTES_RECEIVED = struct.Struct("=128xQ")  # in struct tcp_info


class Monitor:
    """A ZeroMQ socket's connection events."""

    def __init__(self, watched: zmq.Socket[bytes], events: int) -> None:
        address = f"inproc://monitor-{id(self)}"
        self._watched = watched
        self._events = watched.context.socket(zmq.PAIR)
        self._events.setsockopt(zmq.RCVHWM, 0)  # libzmq's I/O thread would wait for room
        self._events.connect(address)
        watched.monitor(address, events)

    def next(self, timeout_s: float) -> tuple[int, int] | None:
        """The event and its value."""
        if not self._events.poll(round(max(timeout_s, 0) * 1000)):
            return None
        return _EVENT.unpack(self._events.recv_multipart()[0])

    def close(self) -> None:
        if not self._events.closed:
            self._watched.disable_monitor()
            self._events.close(linger=0)


@dataclass
class _Allowance:
    """How many more bytes a connection may send."""

    left: float = BURST_BYTES
    received: int = 0


class Gatekeeper:
    """Watches a publisher's connections from a thread of its own."""

    def __init__(self, publisher: zmq.Socket[bytes], cleanup: ExitStack) -> None:
        """Make it before the socket binds, and `expect` each URL."""
        self._places: set[int | bytes] = set()
        self._connections: dict[int, _Allowance] = {}
        self._complained: dict[str, float] = {}
        self._stopping = threading.Event()
        self._monitor = Monitor(publisher, zmq.EVENT_ACCEPTED | zmq.EVENT_DISCONNECTED)
        cleanup.callback(self._monitor.close)
        thread = threading.Thread(target=self._run, name="fpgafeed-gatekeeper", daemon=True)
        thread.start()
        cleanup.callback(thread.join)
        cleanup.callback(self._stopping.set)

    def expect(self, url: str) -> None:
        if url.startswith("tcp://"):
            if not any(isinstance(place, int) for place in self._places) and not _counts_tcp_bytes():
                warn(
                    "this network stack's TCP_INFO has no count of bytes, as under Onload and VMA: "
                    "a tcp consumer that sends too much is cut off only if its bytes pile up"
                )
            self._places.add(int(url.rpartition(":")[2]))
        else:
            path = os.fsencode(url.removeprefix("ipc://"))
            self._places.add(b"\0" + path[1:] if path.startswith(b"@") else path)

    def complain(self, message: str) -> None:
        """At most once a minute for each kind, which is the text before any colon."""
        kind, now = message.partition(":")[0], time.monotonic()
        if now >= self._complained.get(kind, now):
            self._complained[kind] = now + COMPLAIN_EVERY_S
            warn(message, stacklevel=1)

    def _run(self) -> None:
        while not self._stopping.is_set():
            started = time.monotonic()
            while (left_s := started + LOOK_EVERY_S - time.monotonic()) > 0 and (
                event := self._monitor.next(left_s)
            ):
                self._note(*event)
            earned = (time.monotonic() - started) * BYTES_A_SECOND
            for fd, allowance in list(self._connections.items()):
                with suppress(OSError), self._borrow(fd) as connection:
                    if _sends_too_much(connection, allowance, earned):
                        _cut(connection)
                        self.complain("cut off a consumer that sent far more than a subscription needs")

    def _note(self, event: int, fd: int) -> None:
        self._connections.pop(fd, None)
        if event != zmq.EVENT_ACCEPTED:
            return
        if len(self._connections) < MOST_CONNECTIONS:
            self._connections[fd] = _Allowance()
            return
        with suppress(OSError), self._borrow(fd) as connection:
            _cut(connection)
            self.complain(f"refused a connection, as {MOST_CONNECTIONS} are open; use shm:// for some")

    @contextmanager
    def _borrow(self, fd: int) -> Iterator[socket.socket]:
        """libzmq may have closed the descriptor since, and anything may have taken its number."""
        copy = os.dup(fd)
        try:
            connection = socket.socket(fileno=copy)
        except OSError:
            os.close(copy)
            raise
        with connection:
            connection.getpeername()  # fails for a listener
            local = connection.getsockname()
            place = local[1] if isinstance(local, tuple) else os.fsencode(local)
            if connection.type != socket.SOCK_STREAM or place not in self._places:
                raise OSError("not a consumer's connection")
            yield connection


def _cut(connection: socket.socket) -> None:
    """libzmq then closes it. Without a reset, a peer that is sending would not hear of that for a minute."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    connection.shutdown(socket.SHUT_RDWR)


def _sends_too_much(connection: socket.socket, allowance: _Allowance, earned: float) -> bool:
    received = _bytes_received(connection)
    if received is None:  # so look at what waits
        (waiting,) = struct.unpack("i", fcntl.ioctl(connection, termios.FIONREAD, bytes(4)))
        return bool(waiting > BURST_BYTES // 4)
    allowance.left = min(allowance.left + earned - max(received - allowance.received, 0), BURST_BYTES)
    allowance.received = received
    return allowance.left < 0


def _bytes_received(connection: socket.socket) -> int | None:
    """None for a Unix socket, and under a stack such as Onload or VMA, whose TCP_INFO ends early."""
    try:
        info = connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _BYTES_RECEIVED.size)
        return int(_BYTES_RECEIVED.unpack(info)[0])
    except (OSError, struct.error):
        return None


def _counts_tcp_bytes() -> bool:
    with socket.socket(socket.AF_INET, socket.SOCK_STREAM) as probe:
        return _bytes_received(probe) is not None
