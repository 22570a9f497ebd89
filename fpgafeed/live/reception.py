"""A caller's choices of how to receive."""

import os
from dataclasses import dataclass

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.formats.capture.manifest import BackupTerms
from fpgafeed.live.protocols import PROTOCOLS, parse_server
from fpgafeed.network.sockets import DEFAULT_BUFFER_MIB
from fpgafeed.protocols.interface import ServerFeed

BACKENDS = ("socket", "ring")
DEFAULT_BACKUP_MS, MAX_BACKUP_MS = 200.0, 60_000
MAX_BUSY_POLL_US = 1_000_000


@dataclass(frozen=True)
class Reception:
    """How to receive."""

    backend: str = "socket"
    spin: bool = False
    cpu: int | None = None
    buffer_mib: float = DEFAULT_BUFFER_MIB
    gro: bool = False
    busy_poll_us: int = 0
    hardware_timestamps: bool = False
    lock_memory: bool = False
    mdl_token_file: str | os.PathLike[str] | None = None
    backup: str | None = None
    backup_ms: float = DEFAULT_BACKUP_MS

    def __post_init__(self) -> None:
        self.backup_feed()
        if not isinstance(self.backup_ms, int | float) or not 0 <= self.backup_ms <= MAX_BACKUP_MS:
            raise FeedError(f"backup_ms is {self.backup_ms!r}; give a number from 0 to {MAX_BACKUP_MS}")
        if self.backend not in BACKENDS:
            raise unknown_name("backend", self.backend, BACKENDS)
        if not 0 < self.buffer_mib <= 1023:
            raise FeedError(f"buffer_mib is {self.buffer_mib!r}; give a size above 0 and up to 1023")
        if not isinstance(self.busy_poll_us, int) or not 0 <= self.busy_poll_us <= MAX_BUSY_POLL_US:
            raise FeedError(
                f"busy_poll_us is {self.busy_poll_us!r}; give a whole number from 0 to {MAX_BUSY_POLL_US}"
            )

    def backup_feed(self) -> ServerFeed | None:
        if self.backup is None:
            return None
        if not isinstance(self.backup, str) or not (server := parse_server(self.backup)):
            forms = " or ".join(f"{scheme}://HOST:PORT" for scheme in PROTOCOLS)
            raise FeedError(f"a live backup is {forms}; name a second multicast line as A,B instead")
        return server

    def backup_terms(self) -> BackupTerms:
        feed = self.backup_feed()
        return BackupTerms(str(feed), round(self.backup_ms * 1e6)) if feed else BackupTerms()

    def leave_cpu_free(self) -> None:
        """Keep this thread, and all that it starts from now on, off `cpu`, unless there is no other."""
        if self.cpu is not None and (others := os.sched_getaffinity(0) - {self.cpu}):
            os.sched_setaffinity(0, others)

    def pin_this_thread(self) -> None:
        if self.cpu is None:
            return
        try:
            os.sched_setaffinity(0, {self.cpu})
        except (OSError, ValueError, OverflowError):
            allowed = ", ".join(map(str, sorted(os.sched_getaffinity(0))))
            raise FeedError(f"cannot pin to CPU {self.cpu}; this process may use {allowed}") from None
