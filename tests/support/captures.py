"""Capture files built byte by byte, sharing no code with the reader."""

import socket
import struct

from _fpgafeed.capture import read_tuples
from fpgafeed.formats.capture import datagrams, open_capture

OPEN_NS = 1_704_159_000 * 10**9  # 2024-01-02 09:30:00 in Beijing
ETHERNET = bytes.fromhex("01005e7f0001 020000000001 0800")


def udp(payload):
    return struct.pack(">HHHH", 4000, 31001, len(payload) + 8, 0) + payload


def ip_frame(body, *, identification=0, offset=0, more=False, group="239.255.0.1"):
    fragment = offset // 8 | more << 13
    header = struct.pack(">BBHHHBBH", 0x45, 0, len(body) + 20, identification, fragment, 1, 17, 0)
    return ETHERNET + header + socket.inet_aton("10.0.0.1") + socket.inet_aton(group) + body


def frame(payload, **options):
    return ip_frame(udp(payload), **options)


def record(ts_ns, data, order="<"):
    return struct.pack(f"{order}IIII", *divmod(ts_ns, 10**9), len(data), len(data)) + data


def pcap(packets, *, link_type=1, order="<"):
    header = struct.pack(f"{order}IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 262144, link_type)
    return header + b"".join(record(ts_ns, data, order) for ts_ns, data in packets)


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    length = struct.pack(f"{order}I", len(body) + 12)
    return struct.pack(f"{order}I", kind) + length + body + length


def packet_block(ticks, data, order="<", interface=0):
    head = struct.pack(f"{order}5I", interface, *divmod(ticks, 2**32), len(data), len(data))
    return block(6, head + data, order)


def pcapng(packets, *, resolution=9, offset=0, order="<"):
    options = struct.pack(f"{order}HHB3xHHq", 9, 1, resolution, 14, 8, offset)
    return (
        block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1), order)
        + block(1, struct.pack(f"{order}HHI", 1, 0, 0) + options, order)
        + b"".join(packet_block(ticks, data, order) for ticks, data in packets)
    )


def payloads(paths, **options):
    return [datagram.payload for datagram in datagrams(paths, **options)]


def drained(paths, **options):
    """A reader at its end, for its counts."""
    with open_capture(paths, **options) as reader:
        while read_tuples(reader):
            pass
    return reader
