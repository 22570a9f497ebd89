"""Opens one UDP socket for each line of a feed."""

import errno
import socket
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from _fpgafeed.receive import reports_memory
from fpgafeed.errors import FeedError, warn
from fpgafeed.market.load import OPENING_TICKS, Automatic, of_an_opening
from fpgafeed.network.interfaces import interface_index
from fpgafeed.network.line import Line
from fpgafeed.network.socket_options import try_option

DEFAULT_BUFFER_MIB = Automatic(64)
# Of a buffer, for a short datagram: the kernel charges up to 1,280 bytes, against twice what it grants.
DATAGRAM_BYTES = 640

# Linux values that the socket module does not name.
SO_RCVBUFFORCE = 33
SO_TIMESTAMPNS = 35
SO_RXQ_OVFL = 40
MCAST_JOIN_SOURCE_GROUP = 46
IP_MULTICAST_ALL = 49

PORT_IN_USE = "another program has that port; stop it or choose another port"
_FIXES = {
    errno.EADDRINUSE: PORT_IN_USE,
    errno.EADDRNOTAVAIL: "this host has no such address; see `ip address`",
    errno.ENODEV: "no route says where to join the group; name the interface, as in ADDRESS:PORT@eth1",
    errno.EACCES: "ports below 1024 need root",
    errno.EMFILE: "raise the limit on open files with `ulimit -n`",
}
_WITHOUT = (
    (
        {"SO_RXQ_OVFL", "SO_MEMINFO"},
        "kernel_drops cannot be counted, though a loss is still a feed gap",
    ),
    ({"SO_RXQ_OVFL"}, "a datagram does not tell of the drops before it"),
    ({"SO_MEMINFO"}, "a buffer's fill cannot be measured"),
    ({"SO_TIMESTAMPNS"}, "ts_recv is when a datagram was read"),
    ({"IP_MULTICAST_ALL"}, "a line may also hear groups that others on this host have joined"),
)


def socket_bytes(buffer_mib: float) -> int:
    """What to ask for. By default it is a whole opening second, since a buffer costs only as it fills."""
    return OPENING_TICKS * DATAGRAM_BYTES if isinstance(buffer_mib, Automatic) else round(buffer_mib * 2**20)


def socket_holds(granted: int) -> str:
    """In words, at one tick to a datagram."""
    return of_an_opening(granted / DATAGRAM_BYTES)


def open_sockets(lines: list[Line], buffer_mib: float, cleanup: ExitStack) -> list[socket.socket]:
    """Bound, joined and non-blocking, in the order of `lines`. Warns of what they could not have."""
    asked = socket_bytes(buffer_mib)
    sockets = []
    for line in lines:
        with udp_socket(line, cleanup) as udp:
            _listen(udp, line, asked)
        sockets.append(udp)
    if lack := what_the_stack_lacks(sockets[0]):
        warn(lack)
    # The kernel reports twice what it granted; the other half is for its bookkeeping.
    granted = min(udp.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) for udp in sockets) // 2
    if granted < asked:
        warn(
            f"receive buffer: asked for {asked / 2**20:.4g} MiB, "
            f"the kernel granted {granted / 2**20:.3g} MiB, which holds {socket_holds(granted)}; "
            f'raise it with "sysctl -w net.core.rmem_max={asked}"'
        )
    return sockets


def what_the_stack_lacks(udp: socket.socket) -> str | None:
    """In words, with what follows from it. None for the kernel's own stack."""
    held = {**_ask_for_options(udp), "SO_MEMINFO": reports_memory(udp.fileno())}
    lacks = {name for name, holds in held.items() if not holds}
    if not lacks:
        return None
    effects = [effect for needs, effect in _WITHOUT if needs <= lacks]
    return f"this network stack lacks {', '.join(sorted(lacks))}, as Onload and VMA may: {'; '.join(effects)}"


@contextmanager
def udp_socket(line: Line, cleanup: ExitStack) -> Iterator[socket.socket]:
    """A socket to set up for a line, with any failure explained. `cleanup` closes it."""
    if line.interface:
        interface_index(line.interface)  # for its error, which lists the interfaces
    try:
        yield cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    except OSError as error:
        raise FeedError(f"cannot listen on {line}: {_FIXES.get(error.errno or 0, error)}") from None


def ask_for_buffer(receiver: socket.socket, buffer_bytes: int) -> None:
    """Past rmem_max, if this process is allowed to."""
    for option in (socket.SO_RCVBUF, SO_RCVBUFFORCE):
        with suppress(OSError):
            receiver.setsockopt(socket.SOL_SOCKET, option, buffer_bytes)


def _ask_for_options(udp: socket.socket) -> dict[str, bool]:
    return {
        "SO_TIMESTAMPNS": try_option(udp, socket.SOL_SOCKET, SO_TIMESTAMPNS),
        "SO_RXQ_OVFL": try_option(udp, socket.SOL_SOCKET, SO_RXQ_OVFL),
        # Or the socket would also hear every group that anyone on this host has joined on its port.
        "IP_MULTICAST_ALL": try_option(udp, socket.IPPROTO_IP, IP_MULTICAST_ALL, 0),
    }


def _listen(udp: socket.socket, line: Line, buffer_bytes: int) -> None:
    udp.setblocking(False)
    _ask_for_options(udp)
    ask_for_buffer(udp, buffer_bytes)
    bind(udp, line)
    if line.address.is_multicast:
        join(udp, line)


def bind(udp: socket.socket, line: Line) -> None:
    """To the line's address and port."""
    if line.address.is_multicast:
        # Not for unicast, where a second listener would silently take the first one's datagrams.
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    elif line.interface:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, line.interface.encode())
    udp.bind((str(line.address), line.port))


def join(udp: socket.socket, line: Line) -> None:
    """Join the line's multicast group, for its one source if it names one."""
    index = interface_index(line.interface) if line.interface else 0
    if line.source:
        group, source = (
            struct.pack("@H2x4s120x", socket.AF_INET, ip.packed) for ip in (line.address, line.source)
        )
        udp.setsockopt(
            socket.IPPROTO_IP, MCAST_JOIN_SOURCE_GROUP, struct.pack("@I0P", index) + group + source
        )
    else:
        udp.setsockopt(
            socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, struct.pack("@4s4xi", line.address.packed, index)
        )
