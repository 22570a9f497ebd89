"""Standard error, a file, a webhook and a command. Making one checks it, and touches nothing."""

import base64
import os
import select
import shlex
import shutil
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlsplit

from fpgafeed.errors import FeedError
from fpgafeed.handler.monitoring.outlets import Destination, Undelivered

TIMEOUT_S = 5
STDERR = 2


def _write(fd: int, data: bytes) -> None:
    while data:
        try:
            data = data[os.write(fd, data) :]
        except BlockingIOError:
            waiting = select.poll()
            waiting.register(fd, select.POLLOUT)
            if not waiting.poll(TIMEOUT_S * 1000):
                raise Undelivered(f"it took nothing for {TIMEOUT_S} s") from None


class Stderr(Destination):
    """Takes the whole log, where the others take only alarms."""

    name = "stderr"

    def deliver(self, line: bytes) -> None:
        _write(STDERR, line)  # not sys.stderr, whose lock a blocked thread would hold at exit


class LogFile(Destination):
    """Opened for each line, so that it can be rotated without a signal."""

    name = "alarm_log"

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        existing = self._path if self._path.exists() else self._path.parent
        if self._path.is_dir() or not self._path.parent.is_dir() or not os.access(existing, os.W_OK):
            raise FeedError(f"cannot write alarm_log {path!r}; name a file in a folder that you may write to")

    def deliver(self, line: bytes) -> None:
        fd = os.open(self._path, os.O_WRONLY | os.O_APPEND | os.O_CREAT | os.O_NONBLOCK, 0o644)
        size = os.fstat(fd).st_size
        try:
            _write(fd, line)
        except OSError:
            with suppress(OSError):
                os.ftruncate(fd, size)  # half a line, left by a full disk, would spoil the next one too
            raise
        finally:
            os.close(fd)


class Webhook(Destination):
    """Any part of its URL may be a secret, so no message quotes it."""

    name, retries = "alarm_webhook", True

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            is_valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except ValueError:
            is_valid = False
        if not (is_valid and url.isascii() and url.isprintable()) or " " in url:
            raise FeedError(
                "alarm_webhook is no URL; write http[s]://HOST[:PORT]/PATH, in ASCII without spaces"
            )
        login, _, host = parts.netloc.rpartition("@")
        self._url = parts._replace(netloc=host).geturl()
        self._is_local = parts.hostname in ("localhost", "127.0.0.1", "::1")
        self._headers = {"Content-Type": "application/json", "User-Agent": "fpgafeed"}
        if login:
            self._headers["Authorization"] = "Basic " + base64.b64encode(unquote(login).encode()).decode()

    def deliver(self, line: bytes) -> None:
        from http.client import HTTPException
        from urllib import request
        from urllib.error import URLError

        from fpgafeed.handler.monitoring.deadline import Deadline

        # With no handler for redirects, which would turn the POST into a GET and lose the alarm.
        opener = request.OpenerDirector()
        proxies = request.ProxyHandler({} if self._is_local else None)
        deadline = Deadline(TIMEOUT_S)
        for handler in (proxies, deadline, request.UnknownHandler()):
            opener.add_handler(handler)
        try:
            post = request.Request(self._url, line, self._headers)
            with deadline, opener.open(post, timeout=TIMEOUT_S) as reply:
                status = reply.status
        except (OSError, HTTPException, ValueError) as error:
            raise Undelivered(_without_url(error.reason if isinstance(error, URLError) else error)) from None
        if not 200 <= status < 300:
            raise Undelivered(f"it answered with status {status}")


def _without_url(cause: object) -> str:
    if isinstance(cause, TimeoutError):
        return f"no answer in {TIMEOUT_S} s"
    if isinstance(cause, ConnectionError) and cause.errno:
        return os.strerror(cause.errno)
    return "its host was not found" if isinstance(cause, socket.gaierror) else type(cause).__name__


class Command(Destination):
    """Runs a program for each alarm, with no shell and with the line on its stdin."""

    name = "alarm_command"

    def __init__(self, command: str) -> None:
        try:
            self._words = shlex.split(command)
        except ValueError as error:
            raise FeedError(f"alarm_command cannot be split into words: {error}") from None
        if not self._words or "\0" in command or not shutil.which(self._words[0]):
            raise FeedError(
                f"alarm_command: no program {''.join(self._words[:1])!r}; give the path of an executable, "
                "then its arguments. No shell is used"
            )
        self._running: subprocess.Popen[bytes] | None = None

    def deliver(self, line: bytes) -> None:
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            self._words, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
        ) as self._running:
            try:
                self._running.communicate(line, TIMEOUT_S)
            except subprocess.TimeoutExpired:
                self.abandon()
                raise Undelivered(f"killed after {TIMEOUT_S} s") from None
        if self._running.returncode:
            raise Undelivered(f"it ended with status {self._running.returncode}")

    def abandon(self) -> None:
        if (running := self._running) and running.returncode is None:
            with suppress(OSError):
                os.killpg(running.pid, signal.SIGKILL)
