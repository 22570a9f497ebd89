"""The socket that sends to one line."""

import errno
import os
import socket
import struct
from collections.abc import Iterator

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.network.line import Line

IP_RECVERR = 11
UDP_SEGMENT = 103
RTM_NEWQDISC, RTM_GETQDISC, NLM_F_REQUEST_DUMP = 36, 38, 0x301

# These queues cut a segmented batch apart, may drop some of the pieces, and still report success.
SPLITTING_QUEUES = frozenset({b"tbf", b"cake", b"netem", b"taprio", b"dualpi2"})


def open_outlet(line: Line, ttl: int) -> socket.socket:
    """A UDP socket that is connected to the line."""
    if line.address.is_multicast and not line.interface:
        raise FeedError(
            f"{line} is multicast, so name the interface to send on: {line}@lo stays on this machine"
        )
    interfaces = {name: index for index, name in socket.if_nameindex()}
    if line.interface and line.interface not in interfaces:
        raise unknown_name("interface", line.interface, interfaces)
    outlet = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        # Without this, Linux reports success for a datagram that the device's queue dropped.
        outlet.setsockopt(socket.IPPROTO_IP, IP_RECVERR, 1)
        if line.interface and line.address.is_multicast:
            request = struct.pack("8xi", interfaces[line.interface])
            outlet.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, request)
            outlet.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, ttl)
            outlet.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 1)
        elif line.interface:
            outlet.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, line.interface.encode())
        if line.source:
            outlet.bind((str(line.source), 0))
        outlet.connect((str(line.address), line.port))
    except OSError as error:
        outlet.close()
        raise cannot_send(line, error.errno or 0) from None
    return outlet


def cannot_send(line: Line, code: int) -> FeedError:
    """The error for an errno, with its likely fix."""
    fix = {
        errno.EADDRNOTAVAIL: "SOURCE@ must be an address of this machine",
        errno.EACCES: "give a unicast or multicast address, not a broadcast one",
        errno.EAGAIN: "the interface has stopped taking datagrams",
    }.get(code, 'check the interface and the route with "ip address" and "ip route"')
    return FeedError(f"cannot send to {line}: {os.strerror(code)}; {fix}")


def can_segment(outlet: socket.socket) -> bool:
    """Whether UDP_SEGMENT works here, and hides no drops."""
    try:
        # A kernel before 4.18 refuses this, but would send a whole batch as one datagram.
        outlet.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 0)
        return SPLITTING_QUEUES.isdisjoint(_queue_kinds())
    except OSError:
        return False


def _queue_kinds() -> Iterator[bytes]:
    """The kind of each queueing discipline on any interface, as "tc qdisc" lists them."""
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as netlink:
        netlink.send(struct.pack("IHH28x", 36, RTM_GETQDISC, NLM_F_REQUEST_DUMP))
        replies = b""
        while True:
            replies = replies or netlink.recv(65536)
            size, reply_type = struct.unpack_from("IH", replies)
            if reply_type != RTM_NEWQDISC:
                return
            yield replies[40:size].partition(b"\0")[0]  # the first attribute, after 36 bytes of headers
            replies = replies[(size + 3) & ~3 :]


def was_refused(outlet: socket.socket) -> bool:
    """Whether the other end answered that nothing listens on the port."""
    while True:
        try:
            _, notes, _, _ = outlet.recvmsg(0, 256, socket.MSG_ERRQUEUE | socket.MSG_DONTWAIT)
        except BlockingIOError:
            return False
        if any(struct.unpack_from("I", note)[0] == errno.ECONNREFUSED for _, _, note in notes):
            return True
