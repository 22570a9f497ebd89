"""The files behind `shm://NAME`: rings that consumers can only read, and a socket for their requests."""

import errno
import fcntl
import grp
import os
import re
import socket
import stat
import struct
from collections.abc import Collection
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from _fpgafeed.deliver import RingReader, RingWriter, Segment
from fpgafeed.errors import FeedError, warn
from fpgafeed.market.load import Automatic
from fpgafeed.transports.ring_layout import (
    MAGIC,
    ON_REQUEST,
    Ring,
    lay_out,
    one_ring,
    read_layout,
    write_layout,
)
from fpgafeed.transports.room import MIB, NOTICES, ORDER, SWEEPS, room_for, shares_of, what_it_holds
from fpgafeed.transports.subscription import ORDER_TOPIC

FOLDER = Path("/dev/shm")
BYTE_LOCK = struct.Struct("@hhqqi4x")  # struct flock
LARGEST_MIB = 65536
DEFAULT_MIB = Automatic(32)

# The writer needs to hear only of the subscriptions that make it act.
_ACTED_ON = (b"~hello.", b"~ask.", b"~consumer.", b"tick\0", b"depth\0", ORDER_TOPIC)
_URL = re.compile(r"shm://([A-Za-z0-9_.-]{1,64})")


@dataclass(frozen=True)
class SharedMemory:
    """How large each file is, and who else may read it. A size that is given is one ring, for all types."""

    mib: int = DEFAULT_MIB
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


@dataclass(frozen=True)
class Plan:
    """The rings for some types, in a folder of `total` bytes of which `free` are left; 0 is no limit."""

    rings: list[Ring]
    rooms: dict[str, int]  # for each topic; in a ring for all, its share
    wanted: int  # bytes, which is more than `size` if the folder is too small
    total: int
    free: int

    @classmethod
    def of(
        cls, choices: SharedMemory, types: Collection[str], on_request: Collection[str] = (), freed: int = 0
    ) -> Self:
        """`freed` bytes of the folder count as free."""
        space, rooms = os.statvfs(FOLDER), room_for([*types, *on_request])
        total, free = space.f_blocks * space.f_frsize, space.f_bavail * space.f_frsize + freed
        if not isinstance(choices.mib, Automatic):
            rings = one_ring(choices.mib * MIB)
            return cls(rings, shares_of(rings[0].capacity, types), rings[0].end, total, free)
        rings = lay_out(rooms, on_request)
        if rings[-1].end < choices.mib * MIB:
            rings = lay_out(rooms, on_request, choices.mib * MIB)
        wanted = rings[-1].end
        # Half is left for the next handler, which starts while consumers still hold this one's file.
        if total and wanted > (granted := min(total // 2, free)):
            rings = lay_out(rooms, on_request, granted)
        return cls(rings, {ring.topic.decode(): ring.capacity for ring in rings}, wanted, total, free)

    @property
    def size(self) -> int:
        return self.rings[-1].end

    def holds(self) -> str:
        """How far a consumer may fall behind, in words."""
        return what_it_holds(self.rooms)

    def remedy(self, files: int = 1) -> list[str]:
        """The command that makes room for that many files, and for their successors."""
        size_mib = (max(self.total - self.free, 0) + 2 * files * self.wanted) // MIB + 1
        return ["mount", "-o", f"remount,size={size_mib}M", str(FOLDER)]


def paths_of(url: str) -> tuple[Path, Path]:
    """The file of rings, and the socket for requests."""
    if not (match := _URL.fullmatch(url)):
        raise FeedError(f"bad URL {url!r}: write shm://NAME, with up to 64 letters, digits, '.', '_' or '-'")
    return FOLDER / f"fpgafeed.{match[1]}", FOLDER / f"fpgafeed.{match[1]}@requests"


def create_rings(
    url: str, choices: SharedMemory, types: Collection[str], on_request: Collection[str], cleanup: ExitStack
) -> RingWriter:
    """The handler's end. `cleanup` removes its files."""
    ring_path, requests_path = paths_of(url)
    group_id, plan = choices.group_id(), None
    try:
        fd = _claim(url, ring_path)
        cleanup.callback(os.close, fd)
        cleanup.callback(_remove, fd, ring_path, requests_path)
        _share(ring_path, 0o640, group_id, choices)
        plan = Plan.of(choices, types, on_request)
        # Or a full /dev/shm would show only later, as SIGBUS.
        os.posix_fallocate(fd, 0, plan.size)
        requests = cleanup.enter_context(_request_socket())
        requests_path.unlink(missing_ok=True)
        os.fchmod(requests.fileno(), 0o600)
        requests.bind(str(requests_path))
        _share(requests_path, 0o660, group_id, choices)
        writer = RingWriter(Segment(fd, plan.rings, True), requests.fileno())
        write_layout(fd, plan.rings)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.ENOMEM) or plan is None:
            raise FeedError(f"cannot publish on {url}: {error.strerror}; check {ring_path}") from None
        raise FeedError(
            f"cannot publish on {url}: it needs {plan.size / MIB:.0f} MiB, and {FOLDER} has "
            f"{plan.free / MIB:.0f} MiB free; give a lower --shm-mib, "
            f'or enlarge it with "{" ".join(plan.remedy())}"'
        ) from None
    if plan.size < plan.wanted:
        warn(
            f"{url} wants {plan.wanted / MIB:,.0f} MiB and {FOLDER} can spare {plan.size / MIB:,.0f}, which "
            f'holds {plan.holds()}; enlarge it with "{" ".join(plan.remedy())}", or docker\'s --shm-size'
        )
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
        self._rings: list[Ring] = []
        self._attached: os.stat_result | None = None
        self.link = RingReader(self._requests.fileno())
        cleanup.callback(self.link.attach, None)

    def subscribe(self, topic: bytes) -> None:
        self._topics.append(topic)
        self._follow()
        if topic.startswith(_ACTED_ON):
            self._unsent.append(topic)
            self.tend()

    def unsubscribe(self, topic: bytes) -> None:
        for topics in (self._topics, self._unsent):
            topics[:] = [other for other in topics if other != topic]
        self._follow()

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

    def _follow(self, from_start: bool = False) -> None:
        numbers = [number for number, ring in enumerate(self._rings) if _is_wanted(ring, self._topics)]
        self.link.follow(numbers, from_start)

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
                if rings := read_layout(fd, refusal):
                    self._requests.connect(str(self._requests_path))
                    # The mapping keeps this lock, so the writer sees it go when we close or die.
                    presence = BYTE_LOCK.pack(fcntl.F_RDLCK, os.SEEK_SET, self._identity >> 2, 1, 0)
                    fcntl.fcntl(fd, fcntl.F_OFD_SETLK, presence)
                    self.link.attach(Segment(fd, rings, False))
                    self._attached, self._rings = found, rings
                    self._follow(from_start=earlier is not None)
                    self._unsent = [topic for topic in self._topics if topic.startswith(_ACTED_ON)]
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


def _is_wanted(ring: Ring, topics: list[bytes]) -> bool:
    name = ring.topic.decode("ascii", "replace")
    if ring.is_for_all or name == NOTICES or ring.topic in (topic.rstrip(b"\0") for topic in topics):
        return True
    return b"" in topics and name not in (SWEEPS, ORDER) and not ring.flags & ON_REQUEST
