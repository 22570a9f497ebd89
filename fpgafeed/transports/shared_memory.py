"""The files behind `shm://NAME`: a ring that consumers can only read, and a socket for their requests."""

import errno
import fcntl
import grp
import os
import re
import socket
import stat
import struct
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from _fpgafeed.deliver import OVERHEAD, RingReader, RingWriter, Segment
from fpgafeed.errors import FeedError
from fpgafeed.transports.subscription import ORDER_TOPIC

FOLDER = Path("/dev/shm")
MAGIC = b"FFSH"
VERSION = 1
IDENTITY = struct.Struct("<4sIq")  # magic, version, capacity
BYTE_LOCK = struct.Struct("@hhqqi4x")  # struct flock
MIB = 2**20
LARGEST_MIB = 65536

_URL = re.compile(r"shm://([A-Za-z0-9_.-]{1,64})")


@dataclass(frozen=True)
class SharedMemory:
    """How large each ring is, and who else may read it."""

    mib: int = 32
    group: str | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.mib <= LARGEST_MIB:
            raise FeedError(f"shm_mib is {self.mib!r}; give a whole number from 1 to {LARGEST_MIB}")

    def group_id(self) -> int | None:
        if self.group is None:
            return None
        try:
            return grp.getgrnam(self.group).gr_gid
        except (KeyError, ValueError):
            raise FeedError(f"there is no group {self.group!r}; see `getent group`") from None


def paths_of(url: str) -> tuple[Path, Path]:
    """The ring, and the socket for requests."""
    if not (match := _URL.fullmatch(url)):
        raise FeedError(f"bad URL {url!r}: write shm://NAME, with up to 64 letters, digits, '.', '_' or '-'")
    return FOLDER / f"fpgafeed.{match[1]}", FOLDER / f"fpgafeed.{match[1]}@requests"


def create_ring(url: str, choices: SharedMemory, cleanup: ExitStack) -> RingWriter:
    """The handler's end. `cleanup` removes its files."""
    ring_path, requests_path = paths_of(url)
    group_id, capacity = choices.group_id(), choices.mib * MIB
    try:
        fd = _claim(url, ring_path)
        cleanup.callback(os.close, fd)
        cleanup.callback(_remove, fd, ring_path, requests_path)
        _share(ring_path, 0o640, group_id, choices)
        # Or a full /dev/shm would show only later, as SIGBUS.
        os.posix_fallocate(fd, 0, capacity + OVERHEAD)
        requests = cleanup.enter_context(_request_socket())
        requests_path.unlink(missing_ok=True)
        os.fchmod(requests.fileno(), 0o600)
        requests.bind(str(requests_path))
        _share(requests_path, 0o660, group_id, choices)
        writer = RingWriter(Segment(fd, capacity, True), requests.fileno())
        os.pwrite(fd, IDENTITY.pack(MAGIC, VERSION, capacity), 0)  # last, since readers take it as "ready"
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.ENOMEM):
            raise FeedError(f"cannot publish on {url}: {error.strerror}; check {ring_path}") from None
        space = os.statvfs(FOLDER)
        raise FeedError(
            f"cannot publish on {url}: it needs {choices.mib} MiB, and {FOLDER} has "
            f"{space.f_bavail * space.f_frsize / MIB:.0f} MiB free; lower --shm-mib, or enlarge it with "
            f'"mount -o remount,size={space.f_blocks * space.f_frsize // MIB + choices.mib + 1}M {FOLDER}"'
        ) from None
    return writer


def _claim(url: str, path: Path) -> int:
    """A new, empty, locked file. The kernel drops the lock when its holder dies, however that happens."""
    refusal = f"cannot publish on {url}"
    foreign = FeedError(f"{refusal}: {path} belongs to another user; remove it or choose another name")
    while True:
        try:
            fd = os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        except PermissionError:
            if os.path.lexists(path):
                raise foreign from None
            raise
        with ExitStack() as unclaimed:
            unclaimed.callback(os.close, fd)
            try:
                fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FeedError(f"{refusal}: it is in use; stop that handler or choose another") from None
            found = os.fstat(fd)
            if found.st_uid != os.geteuid():
                raise foreign
            if not stat.S_ISREG(found.st_mode) or os.pread(fd, 4, 0) not in (b"", bytes(4), MAGIC):
                raise FeedError(f"{refusal}: {path} is some other file; choose another name")
            if not found.st_nlink:
                continue
            if not found.st_size and not found.st_mode & 0o077:
                unclaimed.pop_all()
                return fd
            # A dead writer's ring is left as it is to the readers that still have it mapped.
            path.unlink()


def _remove(fd: int, *paths: Path) -> None:
    if os.fstat(fd).st_nlink:  # otherwise the name may be another handler's by now
        for path in reversed(paths):
            path.unlink(missing_ok=True)


def _share(path: Path, mode: int, group_id: int | None, choices: SharedMemory) -> None:
    if group_id is None:
        return
    try:
        os.chown(path, -1, group_id)
    except OSError:
        raise FeedError(
            f"cannot share {path} with the group {choices.group!r}; the handler's user must be a member"
        ) from None
    os.chmod(path, mode)


def _request_socket() -> socket.socket:
    return socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)


class RingSubscription:
    """A consumer's end. It finds the writer, and each writer that takes its place."""

    fds = ()

    def __init__(self, url: str, identity: int, cleanup: ExitStack) -> None:
        self._url, self._identity = url, identity
        self._ring_path, self._requests_path = paths_of(url)
        self._requests = cleanup.enter_context(_request_socket())
        self._topics: list[bytes] = []
        self._unsent: list[bytes] = []
        self._attached: os.stat_result | None = None
        self.link = RingReader(self._requests.fileno())
        cleanup.callback(self.link.attach, None, False)

    def subscribe(self, topic: bytes) -> None:
        # The ring carries everything, so the writer needs to hear only what makes it act.
        if topic.startswith((b"~hello.", b"~ask.", b"~consumer.", b"tick\0", b"depth\0", ORDER_TOPIC)):
            self._topics.append(topic)
            self._unsent.append(topic)
            self.tend()

    def unsubscribe(self, topic: bytes) -> None:
        for topics in (self._topics, self._unsent):
            topics[:] = [other for other in topics if other != topic]

    def tend(self) -> None:
        if not self.link.has_unread:  # the old writer's last frames come before a new one's
            self._find_writer()
        with suppress(OSError):  # the writer is busy or gone; we are called again
            while self._unsent:
                self._requests.send(b"\x01" + self._unsent[0])
                del self._unsent[0]
        self.link.needs_tending = bool(self._unsent)

    def check_admission(self, welcomed: bool) -> None:
        """A ring that we may not read is refused when it is opened."""

    def _find_writer(self) -> None:
        refusal = f"cannot subscribe to {self._url}"
        try:
            with ExitStack() as cleanup:
                fd = os.open(self._ring_path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
                cleanup.callback(os.close, fd)
                found, earlier = os.fstat(fd), self._attached
                if earlier and os.path.samestat(found, earlier):
                    return
                if earlier and found.st_uid != earlier.st_uid:
                    raise FeedError(f"{refusal}: another user now publishes there; subscribe again to accept")
                if capacity := _capacity_of(fd, refusal):
                    self._requests.connect(str(self._requests_path))
                    # The mapping keeps this lock, so the writer sees it go when we close or die.
                    presence = BYTE_LOCK.pack(fcntl.F_RDLCK, os.SEEK_SET, self._identity >> 2, 1, 0)
                    fcntl.fcntl(fd, fcntl.F_OFD_SETLK, presence)
                    self.link.attach(Segment(fd, capacity, False), from_start=earlier is not None)
                    self._attached, self._unsent = found, list(self._topics)
        except (FileNotFoundError, ConnectionRefusedError):
            pass  # no writer, or a dead one
        except PermissionError:
            # A handler that is starting has not yet given its files to the group.
            if not self._attached:
                raise FeedError(
                    f"{refusal}: it is private; run the handler with --shm-group and a group of yours"
                ) from None
        except OSError as error:
            raise FeedError(f"{refusal}: {error.strerror}; check {self._ring_path}") from None


def _capacity_of(fd: int, refusal: str) -> int:
    """0 while the writer is still setting up."""
    magic, version, capacity = IDENTITY.unpack(os.pread(fd, IDENTITY.size, 0).ljust(IDENTITY.size, b"\0"))
    if magic == bytes(4):
        return 0
    if magic == MAGIC and version > VERSION:
        raise FeedError(
            f"{refusal}: its ring is of version {version}, newer than ours; upgrade fpgafeed here"
        )
    if magic != MAGIC or capacity < MIB or capacity + OVERHEAD != os.fstat(fd).st_size:
        raise FeedError(f"{refusal}: that is no ring of ours, or a damaged one; restart the handler")
    return int(capacity)
