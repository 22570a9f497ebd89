"""A scripted MDL server on 127.0.0.1. It packs its own bytes, sharing no code with the client."""

import socket
import struct
import threading
from contextlib import suppress

PATIENCE_S = 30


def framed(service, message, body, seq=0, size=None):
    return (
        struct.pack("<BIBBHHIQ", 23, size or 23 + len(body), 1, service, 101, message, 93000000, seq) + body
    )


HEARTBEAT = framed(2, 4, bytes(4))


def order(seq, number=None, symbol_at=None):
    """A Shenzhen order (6.33) to buy 100 of 000001 at 10 yuan."""
    texts = struct.pack("<HIHIHI", 3, 58 - 12, 6, symbol_at or 61 - 18, 3, 67 - 24)
    fixed = (
        struct.pack("<Iq", 2011, number or seq)
        + texts
        + struct.pack("<qqiIi", 100_000, 100, 49, 93000000, 50)
    )
    return framed(6, 33, fixed + b"011000001102", seq)


def auth_response(passed, words=b""):
    return framed(2, 17, struct.pack("<IIHI", 1, passed, len(words), 6) + words)


def _text(body, at):
    length, offset = struct.unpack_from("<HI", body, at)
    return body[at + offset :][:length]


def _items(body, at, size):
    count, offset = struct.unpack_from("<II", body, at)
    return range(at + offset, at + offset + count * size, size)


class Peer:
    """One connection, whose logon has been read."""

    def __init__(self, connection):
        self.socket = connection
        self.send = connection.sendall
        self._file = connection.makefile("rb")
        body = self._read(1)
        self.token = _text(body, 0)
        self.encoding, self.heartbeat_s = struct.unpack_from("<II", body, 20)
        self.messages = [
            (struct.unpack_from("<I", body, service)[0], struct.unpack_from("<I", body, item)[0])
            for service in _items(body, 12, 16)
            for item in _items(body, service + 8, 4)
        ]

    def response(self, code=0, refused=None):
        """One service item for each message, and the token sent back, as the reference has it."""
        count = len(self.messages)
        body = struct.pack("<HI6xIII", len(self.token), 24 + 24 * count, count, 12, code)
        for i, (service, _) in enumerate(self.messages):
            body += struct.pack("<IIII", service, 101, 1, 16 * (count - i) - 8 + 8 * i)
        for message in self.messages:
            body += struct.pack("<II", message[1], (refused or {}).get(message, 0))
        return framed(2, 2, body + self.token)

    def accept(self, refused=None):
        self.send(self.response(0, refused))
        self.read_mac()
        self.send(auth_response(1))

    def read_mac(self):
        body = self._read(16)
        assert body[:4] == b"\1\0\0\0"
        return _text(body, 4).decode()

    def stall(self):
        """Until the client goes."""
        with suppress(OSError):
            return self._file.read()

    def close(self):
        self._file.close()
        self.socket.close()

    def _read(self, expected):
        _, size, _, service, _, message, _, _ = struct.unpack("<BIBBHHIQ", self._file.read(23))
        assert (service, message) == (2, expected)
        return self._file.read(size - 23)


class ScriptedServer:
    """Gives each connection to the next script, and closes it when that returns."""

    def __init__(self, *scripts, port=0):
        self._listener = socket.create_server(("127.0.0.1", port))
        self.url = f"mdl://127.0.0.1:{self._listener.getsockname()[1]}"
        self.peers = []
        self._thread = threading.Thread(target=self._run, args=scripts, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for open_socket in (self._listener, *(peer.socket for peer in self.peers)):
            with suppress(OSError):
                open_socket.shutdown(socket.SHUT_RDWR)
        self._thread.join(PATIENCE_S)

    def _run(self, *scripts):
        with self._listener, suppress(OSError):
            for script in scripts:
                connection, _ = self._listener.accept()
                connection.settimeout(PATIENCE_S)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.peers.append(peer := Peer(connection))
                try:
                    script(peer)
                finally:
                    peer.close()
