"""What the kernel knows about this host's network interfaces."""

import ctypes
import fcntl
import socket
import struct
from ipaddress import IPv4Address

from fpgafeed.errors import FeedError
from fpgafeed.network.line import Line

SIOCGIFFLAGS = 0x8913
SIOCGIFHWADDR = 0x8927
SIOCGHWTSTAMP = 0x89B1
HWTSTAMP_FILTER_ALL = 1
RTM_NEWROUTE, RTM_GETROUTE = 24, 26
RTA_DST, RTA_OIF = 1, 4
NLM_F_REQUEST = 1


def interface_index(name: str) -> int:
    """The kernel's number for it. The error lists the interfaces that there are."""
    try:
        return socket.if_nametoindex(name)
    except (OSError, ValueError):
        known = ", ".join(known for _, known in socket.if_nameindex())
        raise FeedError(f"there is no interface {name!r}; this host has {known}") from None


def arrival_interface(line: Line) -> str | None:
    """Where a line's datagrams come in, or None if that can be anywhere."""
    if line.interface:
        return line.interface
    if line.address.is_multicast or line.address.is_loopback:
        return routed_interface(line.address)
    return None


def hardware_type(name: str) -> int:
    """One of the kernel's ARPHRD numbers."""
    return int(struct.unpack_from("@16xH", _ask(name, SIOCGIFHWADDR))[0])


def interface_flags(name: str) -> int:
    """The kernel's IFF bits."""
    return int(struct.unpack_from("@16xH", _ask(name, SIOCGIFFLAGS))[0])


def stamps_every_packet(name: str) -> bool:
    """Whether the card is set to. Raises OSError if it has no such setting."""
    flags_send_receive = (ctypes.c_int * 3)()
    _ask(name, SIOCGHWTSTAMP, ctypes.addressof(flags_send_receive))
    return bool(flags_send_receive[2] == HWTSTAMP_FILTER_ALL)


def _ask(name: str, request: int, pointer: int = 0) -> bytes:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        return fcntl.ioctl(udp, request, struct.pack("@16sP16x", name.encode(), pointer))


def routed_interface(address: IPv4Address) -> str | None:
    """The interface by which the kernel would send there; None without a route."""
    question = struct.pack("=BB10xHH4s", socket.AF_INET, 32, 8, RTA_DST, address.packed)
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as kernel:
        kernel.send(struct.pack("=IHH8x", 16 + len(question), RTM_GETROUTE, NLM_F_REQUEST) + question)
        answer = kernel.recv(4096)
    at = 28  # past the message's header and the route's
    while struct.unpack_from("=4xH", answer)[0] == RTM_NEWROUTE and at < len(answer):
        size, kind = struct.unpack_from("=HH", answer, at)
        if kind == RTA_OIF:
            return socket.if_indextoname(struct.unpack_from("=i", answer, at + 4)[0])
        at += (size + 3) & ~3
    return None
