"""What a socket can be asked for, and can do without. Each falls back with a warning."""

import socket

from fpgafeed.errors import warn
from fpgafeed.network.interfaces import arrival_interface, stamps_every_packet
from fpgafeed.network.line import Line

# Linux values that the socket module does not name.
IP_PKTINFO = 8
SO_TIMESTAMPING = 37
SO_BUSY_POLL = 46
UDP_GRO = 104
RAW_HARDWARE_ON_RECEIVE = 1 << 2 | 1 << 6


def try_option(of: socket.socket, level: int, option: int, value: int = 1) -> bool:
    """Set it, and say whether it holds. A stack such as Onload or VMA may refuse it, or ignore it."""
    try:
        of.setsockopt(level, option, value)
        return of.getsockopt(level, option) == value
    except OSError:
        return False


def ask_for_destinations(udp: socket.socket, line: Line) -> None:
    """For a recording of a line that hears every address of this host."""
    if not try_option(udp, socket.IPPROTO_IP, IP_PKTINFO):
        warn(f"this network stack lacks IP_PKTINFO, so the recording will not show where {line} was sent to")


def ask_for_gro(sockets: list[socket.socket]) -> None:
    """Let the kernel join datagrams, so that one read takes many."""
    try:
        for udp in sockets:
            udp.setsockopt(socket.IPPROTO_UDP, UDP_GRO, 1)
    except OSError as error:
        warn(f"gro is off: the kernel refused UDP_GRO ({error.strerror}); it needs Linux 5.0 or later")


def ask_for_busy_poll(sockets: list[socket.socket], busy_poll_us: int) -> None:
    """Let a read poll the card for that long."""
    try:
        for udp in sockets:
            udp.setsockopt(socket.SOL_SOCKET, SO_BUSY_POLL, busy_poll_us)
    except PermissionError:
        warn(
            "busy_poll_us is off: this kernel wants CAP_NET_ADMIN for it; "
            f'grant that, or run "sysctl -w net.core.busy_read={busy_poll_us}"'
        )
    except OSError as error:
        warn(
            f"busy_poll_us is off: the kernel refused SO_BUSY_POLL ({error.strerror}); "
            "it must be built with CONFIG_NET_RX_BUSY_POLL"
        )


def ask_for_hardware_timestamps(sockets: list[socket.socket], lines: list[Line]) -> None:
    """Take receive times from each card that is set to stamp every packet."""
    obstacles = []
    for udp, line in zip(sockets, lines, strict=True):
        if obstacle := _obstacle_to_stamping(line):
            obstacles.append(obstacle)
        elif not try_option(udp, socket.SOL_SOCKET, SO_TIMESTAMPING, RAW_HARDWARE_ON_RECEIVE):
            obstacles.append("this network stack lacks SO_TIMESTAMPING")
    for obstacle in dict.fromkeys(obstacles):
        warn(f"using the kernel's timestamps: {obstacle}")


def _obstacle_to_stamping(line: Line) -> str | None:
    card = arrival_interface(line)
    if card is None:
        return f"{line} may arrive on any card; name one, as in {line}@eth1"
    try:
        # The setting belongs to the whole host, PTP daemon included, so we only read it.
        if stamps_every_packet(card):
            return None
    except OSError:
        return f'{card} has no hardware timestamps; "ethtool -T {card}" shows what a card can do'
    return f'{card} is not set to stamp every packet; run "hwstamp_ctl -i {card} -r 1"'
