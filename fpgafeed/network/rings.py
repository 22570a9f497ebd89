"""Opens one AF_PACKET ring for each interface that our lines arrive on."""

import ctypes
import errno
import os
import socket
import struct
import sys
from collections import defaultdict
from contextlib import ExitStack

from _fpgafeed.receive import BLOCK_BYTES, FRAME_BYTES
from fpgafeed.errors import FeedError
from fpgafeed.market.load import PEAK_TICKS, Automatic, of_an_opening
from fpgafeed.network.interfaces import arrival_interface, hardware_type, interface_index
from fpgafeed.network.line import Line
from fpgafeed.network.ring_filter import ETHERNET, LOOPBACK, NOTHING, ring_filter
from fpgafeed.network.sockets import SO_TIMESTAMPNS, ask_for_buffer, bind, join, udp_socket

# Linux values that the socket module does not name.
SOL_PACKET = 263
SO_ATTACH_FILTER = 26
PACKET_RX_RING = 5
PACKET_STATISTICS = 6
PACKET_COPY_THRESH = 7
PACKET_VERSION = 10
PACKET_RESERVE = 12
PACKET_VNET_HDR = 15
TPACKET_V2 = 1  # version 3 holds packets back until a block fills or times out
ETH_P_IP = 0x0800
NO_LINK_HEADER = 0xFFFE
FRAMES_IN_BLOCK = BLOCK_BYTES // FRAME_BYTES
READABLE_HARDWARE = (ETHERNET, LOOPBACK, NO_LINK_HEADER)

_FIXES = {
    errno.EPERM: "that needs CAP_NET_RAW; grant it with AmbientCapabilities=CAP_NET_RAW in a systemd unit, "
    f'--cap-add NET_RAW for a container, or "setcap cap_net_raw+ep {os.path.realpath(sys.executable)}", '
    "or use the socket back end",
    errno.ENOMEM: "the kernel has no memory for it; lower buffer_mib, or with hundreds of lines "
    'run "sysctl -w net.core.optmem_max=131072"',
    errno.EAFNOSUPPORT: "this kernel or sandbox has no AF_PACKET; use the socket back end",
}


def ring_blocks(buffer_mib: float) -> int:
    """How many blocks make a ring of about that size. By default it holds an opening's peak, unread."""
    if isinstance(buffer_mib, Automatic):
        return -(-PEAK_TICKS // FRAMES_IN_BLOCK)
    return max(round(buffer_mib * 2**20 / BLOCK_BYTES), 1)


def ring_holds(blocks: int) -> str:
    """In words, at one tick to a datagram."""
    return of_an_opening(blocks * FRAMES_IN_BLOCK)


def open_rings(lines: list[Line], buffer_mib: float, cleanup: ExitStack) -> dict[int, list[Line]]:
    """Returns the lines of each ring, by its descriptor."""
    lines_on = defaultdict(list)
    for line in lines:
        _hold(line, cleanup)
        lines_on[arrival_interface(line)].append(line)
    try:
        return {
            _open_ring(name, its, ring_blocks(buffer_mib), cleanup): its for name, its in lines_on.items()
        }
    except OSError as error:
        raise FeedError(f"cannot open a packet ring: {_FIXES.get(error.errno or 0, error)}") from None


def _hold(line: Line, cleanup: ExitStack) -> None:
    """Keep the line's datagrams coming, with a socket that never queues any."""
    with udp_socket(line, cleanup) as udp:
        if line.address.is_multicast:
            join(udp, line)  # it has no port, so the kernel finds nobody to copy for
        else:
            _attach(udp, NOTHING)
            bind(udp, line)  # or each datagram would be answered with "port unreachable"


def _open_ring(interface: str | None, lines: list[Line], blocks: int, cleanup: ExitStack) -> int:
    if interface and hardware_type(interface) not in READABLE_HARDWARE:
        raise FeedError(f"the ring cannot read {interface}, which is not Ethernet; use the socket back end")
    # Asking for IPv4, not for every protocol, shows each incoming packet once, after VLAN devices, bonds and
    # bridges have claimed it. The filter picks the interface: a socket bound to one is served after the
    # IP stack, not before it.
    ring = cleanup.enter_context(socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_IP)))
    _attach(ring, ring_filter(interface_index(interface) if interface else 0, lines))
    ring.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    ring.setsockopt(SOL_PACKET, PACKET_VERSION, TPACKET_V2)
    ring.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)  # tells where to split what GSO or GRO has joined
    ring.setsockopt(SOL_PACKET, PACKET_RESERVE, 2)  # aligns the payload to 8 bytes
    ring.setsockopt(SOL_PACKET, PACKET_COPY_THRESH, 1)  # a packet too large for a frame is also queued whole
    ask_for_buffer(ring, blocks * BLOCK_BYTES)
    frames = blocks * FRAMES_IN_BLOCK
    ring.setsockopt(SOL_PACKET, PACKET_RX_RING, struct.pack("@4I", BLOCK_BYTES, blocks, FRAME_BYTES, frames))
    ring.getsockopt(SOL_PACKET, PACKET_STATISTICS, 8)  # forgets what was dropped before there was a ring
    return ring.fileno()


def _attach(receiver: socket.socket, program: bytes) -> None:
    held = ctypes.create_string_buffer(program)
    receiver.setsockopt(
        socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("@HP", len(program) // 8, ctypes.addressof(held))
    )
