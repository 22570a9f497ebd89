"""A limit on a whole HTTP exchange. urllib's own is on each read, so a trickled answer never meets it."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection, HTTPResponse
from typing import Any
from urllib.request import HTTPHandler, HTTPSHandler, Request


class Deadline(HTTPHandler, HTTPSHandler):
    """Opens one request inside a `with`, which raises `TimeoutError` if that took too long."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._connection: HTTPConnection | None = None
        self._timer = threading.Timer(seconds, self._cut)
        self._timer.daemon = True
        self._is_over = False

    def __enter__(self) -> None:
        self._timer.start()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._timer.cancel()
        if kind and self._is_over:
            raise TimeoutError

    def do_open(
        self, http_class: Callable[..., HTTPConnection], req: Request, **options: Any
    ) -> HTTPResponse:
        def connection(*arguments: Any, **keywords: Any) -> HTTPConnection:
            self._connection = http_class(*arguments, **keywords)
            return self._connection

        return super().do_open(connection, req, **options)

    def _cut(self) -> None:
        self._is_over = True
        if self._connection and (sock := self._connection.sock):
            with suppress(OSError):
                socket.socket.shutdown(sock, socket.SHUT_RDWR)  # beneath TLS, which another thread is using
