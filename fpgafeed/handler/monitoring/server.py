"""Serves /metrics, /health and /status."""

import json
import socket
import socketserver
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.handler.monitoring.series import exposition

MAX_CLIENTS = 32
PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"
JSON = "application/json"

Answer = tuple[HTTPStatus, bytes, str]  # the status, the body and its type


def _health(status: Stats) -> Answer:
    code = HTTPStatus.OK if status["health"]["healthy"] else HTTPStatus.SERVICE_UNAVAILABLE
    return code, json.dumps(status["health"]).encode(), JSON


def _status(server: "MetricsServer") -> Answer:
    return HTTPStatus.OK, json.dumps(server.status() | {"gaps": server.gaps()}).encode(), JSON


ROUTES: dict[str, Callable[["MetricsServer"], Answer]] = {
    "/metrics": lambda server: (HTTPStatus.OK, exposition(server.status()), PROMETHEUS_TEXT),
    "/health": lambda server: _health(server.status()),
    "/status": _status,
}


class MetricsServer(socketserver.ThreadingTCPServer):
    """Bound from construction, so that a port in use stops a handler before it joins its feeds."""

    allow_reuse_address = daemon_threads = True
    request_queue_size = 128
    status: Callable[[], Stats]
    gaps: Callable[[], Stats]  # apart, as only one route pays for it

    def __init__(self, address: tuple[str, int], complain: Callable[[str], None]) -> None:
        self.address_family = socket.AF_INET6 if ":" in address[0] else socket.AF_INET
        self._complain = complain
        self._clients: dict[Any, None] = {}
        self._lock = threading.Lock()
        self._serving = False
        try:
            super().__init__(address, _Request)
        except (OSError, TypeError, UnicodeError) as error:
            raise FeedError(
                f"cannot serve metrics on {address[0]}:{address[1]}: {getattr(error, 'strerror', error)}; "
                "give a free port, on an address of this machine"
            ) from None

    def start(self, status: Callable[[], Stats], gaps: Callable[[], Stats] = dict) -> None:
        self.status, self.gaps, self._serving = status, gaps, True
        threading.Thread(target=self.serve_forever, args=(0.1,), name="fpgafeed-metrics", daemon=True).start()

    def close(self) -> None:
        if self._serving:
            self._serving = False
            self.shutdown()
        self.server_close()

    def process_request(self, request: Any, client_address: Any) -> None:
        # The oldest makes way, so idle clients can neither keep a scraper out nor pile up threads.
        with self._lock:
            if len(self._clients) >= MAX_CLIENTS:
                del self._clients[oldest := next(iter(self._clients))]
                with suppress(OSError):
                    oldest.shutdown(socket.SHUT_RDWR)
            self._clients[request] = None
        super().process_request(request, client_address)

    def shutdown_request(self, request: Any) -> None:
        with self._lock:
            self._clients.pop(request, None)
        super().shutdown_request(request)

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(error := sys.exception(), OSError):
            self._complain(f"warning: a request for metrics failed: {error!r}")


class _Request(BaseHTTPRequestHandler):
    """Answers from `ROUTES`, and logs nothing."""

    server: MetricsServer
    server_version, sys_version = "fpgafeed", ""
    timeout = 5

    def do_GET(self) -> None:
        if route := ROUTES.get(self.path.partition("?")[0]):
            self._answer(*route(self.server))
        else:
            self._answer(HTTPStatus.NOT_FOUND, f"try {', '.join(ROUTES)}\n".encode(), "text/plain")

    do_HEAD = do_GET

    def _answer(self, code: HTTPStatus, body: bytes, content_type: str) -> None:
        self.send_response(code)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass
