"""Where log lines and alarms go. Each outlet has a thread and a queue, so none can hold up anything else."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable

QUEUE_SIZE = 1000
GRACE_S = 2  # what all the outlets together may take at a stop
RETRY_WAITS_S = (1, 4)
COMPLAIN_EVERY_S = 10


class Undelivered(Exception):
    """Says why in words that are safe to log."""


class Destination:
    """Takes lines, and may block. If it `retries`, a failed line is offered again."""

    name: str
    retries = False

    def deliver(self, line: bytes) -> None:
        """Raises `Undelivered` or `OSError`."""
        raise NotImplementedError

    def abandon(self) -> None:
        """End a delivery that is still going at a stop."""


class Outlet:
    """The queue and the thread in front of one destination."""

    def __init__(self, destination: Destination, complain: Callable[[str], None]) -> None:
        self.name = destination.name
        self._destination, self._complain = destination, complain
        self._queue: deque[bytes] = deque()
        self._changed = threading.Condition()
        self._closing = threading.Event()
        self._put = self._sent = self._failed = self._dropped = 0
        self._complained_s = -float("inf")
        self._thread = threading.Thread(target=self._run, name=f"fpgafeed-{self.name}", daemon=True)
        self._thread.start()

    def put(self, line: str) -> None:
        """Never waits. A full queue loses its oldest line, as the newest says how things stand."""
        with self._changed:
            if is_full := len(self._queue) == QUEUE_SIZE:
                self._queue.popleft()
                self._dropped += 1
            self._queue.append(line.encode(errors="backslashreplace") + b"\n")
            self._put += 1
            self._changed.notify()
        if is_full:
            self._note("its queue is full")

    def counts(self) -> dict[str, int]:
        return {"sent": self._sent, "failed": self._failed, "dropped": self._dropped}

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._closing.is_set())
                if not self._queue:
                    return
                line = self._queue.popleft()
            self._deliver(line)

    def _deliver(self, line: bytes) -> None:
        waits_s = list(RETRY_WAITS_S if self._destination.retries else ())
        while True:
            try:
                self._destination.deliver(line)
            except (Undelivered, OSError) as error:
                # With others waiting, trying again would only make them later.
                if waits_s and not self._queue and not self._closing.wait(waits_s.pop(0)):
                    continue
                self._failed += 1
                self._note(getattr(error, "strerror", None) or str(error))
            else:
                self._sent += 1
            return

    def _note(self, cause: str) -> None:
        if time.monotonic() - self._complained_s >= COMPLAIN_EVERY_S:
            self._complained_s = time.monotonic()
            self._complain(
                f"warning: {self.name}: {cause}; {self._failed + self._dropped:,} undelivered so far"
            )

    def stop(self) -> None:
        with self._changed:
            self._closing.set()
            self._changed.notify()

    def wait(self, until_s: float) -> None:
        self._thread.join(max(until_s - time.monotonic(), 0))
        with self._changed:
            self._queue.clear()
        self._destination.abandon()
        if undelivered := self._put - self._sent:
            self._complain(f"warning: {self.name}: {undelivered:,} of {self._put:,} were not delivered")


def close_all(outlets: Iterable[Outlet]) -> None:
    """Give them `GRACE_S` in all to deliver what waits."""
    outlets, until_s = list(outlets), time.monotonic() + GRACE_S
    for outlet in outlets:
        outlet.stop()
    for outlet in outlets:
        outlet.wait(until_s)
