"""Tells systemd that the handler is ready, alive, and stopping, by the sd_notify protocol."""

import os
import socket
import time

from fpgafeed.errors import warn
from fpgafeed.handler.process import Handler
from fpgafeed.text import counted

STATUS_EVERY_S = 1.0


class Notifier:
    """Make it once the feeds are joined, and `look` often. Outside systemd it does nothing."""

    def __init__(self, handler: Handler) -> None:
        self._handler = handler
        # Taken out of the environment, so that an alarm's command cannot speak for the handler.
        self._address = os.environ.pop("NOTIFY_SOCKET", "")
        is_ours = os.environ.pop("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
        self._has_watchdog = bool(os.environ.pop("WATCHDOG_USEC", "")) and is_ours
        self._heartbeats = handler.heartbeats
        self._status_due_s = 0.0
        self._is_ready = self._is_stopping = self._has_warned = False
        self.look()

    def stopping(self) -> None:
        self._is_stopping = True
        self._send(["STOPPING=1", "STATUS=stopping"])

    def look(self) -> None:
        if not self._address or self._is_stopping:
            return
        lines = [] if self._is_ready else ["READY=1"]
        before, self._heartbeats = self._heartbeats, self._handler.heartbeats
        # This thread being alive says nothing of the one that receives.
        if self._has_watchdog and self._heartbeats > before:
            lines.append("WATCHDOG=1")
        if (now_s := time.monotonic()) >= self._status_due_s:
            self._status_due_s = now_s + STATUS_EVERY_S
            stats = self._handler.stats()
            messages, lost = (sum(feed[name] for feed in stats["feeds"]) for name in ("messages", "lost"))
            lines.append(f"STATUS={stats['state']}: {counted(messages, 'message')}, {lost:,} lost")
        if lines and self._send(lines):
            self._is_ready = True

    def _send(self, lines: list[str]) -> bool:
        if not self._address:
            return False
        address = "\0" + self._address[1:] if self._address.startswith("@") else self._address
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK) as manager:
                manager.sendto("\n".join(lines).encode(), address)
        except OSError as error:
            if not self._has_warned:
                message = f"cannot notify systemd at {self._address}: {error}; check NOTIFY_SOCKET"
                warn(message)
            self._has_warned = True
            return False
        return True
