"""The server's connections: logons, heartbeats, and a bounded queue for each client."""

import hmac
import select
import socket
import time
from collections import deque
from collections.abc import Container
from contextlib import suppress
from ipaddress import ip_address

from fpgafeed.errors import FeedError
from fpgafeed.protocols.mdl.client import system
from fpgafeed.protocols.mdl.client.url import DEFAULT_HEARTBEAT_S, MdlFeed, MessageId

MAX_CLIENTS = 64
MOST_QUEUED_BYTES = 64 << 20
LARGEST_REQUEST = 1 << 16
LOGON_WITHIN_S = STALLED_AFTER_S = 10.0
_TOO_MANY_USERS = 6


class Client:
    """One connection. What it cannot take at once is queued."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connection
        self.wanted: frozenset[MessageId] = frozenset()
        self.is_logged_on = self.is_leaving = self.has_gone = False
        self.heartbeat_s = DEFAULT_HEARTBEAT_S
        self.requests = bytearray()
        self.queued_bytes = 0
        self.came_s = self.beat_s = self.moved_s = time.monotonic()
        self._queue: deque[memoryview] = deque()

    def send(self, data: bytes | memoryview) -> None:
        if not self._queue:
            self.moved_s = time.monotonic()
        self._queue.append(memoryview(data))
        self.queued_bytes += len(data)
        self.flush()

    def leave(self) -> None:
        """Half a close, since a whole one would discard what is unread if the client then wrote to us."""
        self.is_leaving = True
        self.send(b"")

    def flush(self) -> None:
        try:
            while self._queue:
                sent = self.socket.send(self._queue[0], socket.MSG_NOSIGNAL)
                self.queued_bytes -= sent
                self.moved_s = time.monotonic()
                self._queue[0] = self._queue[0][sent:]
                if self._queue[0]:
                    return
                self._queue.popleft()
            if self.is_leaving:
                self.socket.shutdown(socket.SHUT_WR)
        except BlockingIOError:
            pass
        except OSError:
            self.has_gone = True


class Clients:
    """The listening socket and all its connections, served by `attend`."""

    def __init__(self, address: MdlFeed, token: bytes, served: Container[MessageId]) -> None:
        self._token, self._served = token, served
        self.all: list[Client] = []
        self.logons = self.refused = self.too_slow = 0
        try:
            family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
            self._listener = socket.create_server((address.host, address.port), family=family)
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
            raise FeedError(
                f"cannot serve {address}: {cause}; give an address of this machine and a free port"
            ) from None
        self._listener.setblocking(False)
        self.is_local = ip_address(self._listener.getsockname()[0]).is_loopback

    @property
    def subscribers(self) -> list[Client]:
        return [client for client in self.all if client.is_logged_on and not client.is_leaving]

    def attend(self, longest_s: float) -> None:
        """Wait that long at most for anything to do, and do it."""
        poller = select.poll()
        if self._listener.fileno() >= 0:
            poller.register(self._listener, select.POLLIN)
        for client in self.all:
            poller.register(client.socket, select.POLLIN | (select.POLLOUT if client.queued_bytes else 0))
        ready = dict(poller.poll(longest_s * 1000))
        now_s = time.monotonic()
        for client in self.all:
            if events := ready.get(client.socket.fileno(), 0):
                client.flush()
            if events & ~select.POLLOUT:
                self._read(client)
            self._keep_time(client, now_s)
            if client.has_gone:
                client.socket.close()
        self.all = [client for client in self.all if not client.has_gone]
        if self._listener.fileno() in ready:
            self._accept()

    def dismiss(self) -> None:
        self._listener.close()
        for client in self.all:
            client.leave()

    def close(self) -> None:
        self._listener.close()
        for client in self.all:
            client.socket.close()

    def _accept(self) -> None:
        with suppress(OSError):
            connection, _ = self._listener.accept()
            if len(self.all) < 2 * MAX_CLIENTS:
                self.all.append(Client(connection))
            else:
                connection.close()

    def _keep_time(self, client: Client, now_s: float) -> None:
        if not client.is_logged_on:
            client.has_gone |= now_s - client.came_s > LOGON_WITHIN_S
        elif client.queued_bytes:
            if client.queued_bytes > MOST_QUEUED_BYTES or now_s - client.moved_s > STALLED_AFTER_S:
                client.has_gone = True
                self.too_slow += 1
        elif now_s - client.beat_s >= client.heartbeat_s and not client.is_leaving:
            client.beat_s = now_s
            client.send(system.write_heartbeat())

    def _read(self, client: Client) -> None:
        try:
            piece = client.socket.recv(LARGEST_REQUEST)
            client.has_gone |= not piece
            client.requests += piece
            while taken := system.take_message(client.requests, LARGEST_REQUEST):
                if client.is_leaving:
                    continue
                if taken[0] == system.LOGON:
                    self._log_on(client, system.read_logon(taken[1]))
                elif taken[0] == system.LOGON_AUTH and client.is_logged_on:
                    client.send(system.write_auth_passed())
        except BlockingIOError:
            pass
        except (OSError, FeedError):
            client.has_gone = True

    def _log_on(self, client: Client, logon: system.Logon) -> None:
        code = system.OK
        if self._token and not hmac.compare_digest(logon.token, self._token):
            code = system.BAD_PASSWORD
        elif logon.encoding != system.BINARY:
            code = system.BAD_PARAMETER
        elif not client.is_logged_on and len(self.subscribers) >= MAX_CLIENTS:
            code = _TOO_MANY_USERS
        statuses = {message: code or self._status(message, its) for message, its in logon.messages.items()}
        client.send(system.write_logon_response(code, statuses))
        if code:
            self.refused += 1
            client.leave()
            return
        client.wanted |= {message for message, status in statuses.items() if status == system.OK}
        client.heartbeat_s = logon.heartbeat_s or DEFAULT_HEARTBEAT_S
        self.logons += not client.is_logged_on
        client.is_logged_on = True

    def _status(self, message: MessageId, version: int) -> int:
        if version != system.VERSION:
            return system.BAD_VERSION
        return system.OK if message in self._served else system.BAD_MESSAGE
