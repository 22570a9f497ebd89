"""Small GMD captures written with dpkt, and a plain socket to replay them to."""

import json
import socket
import struct
from decimal import Decimal

import dpkt

from support.process import fpgafeed

GROUP = ("239.255.0.1", 31001)
OPEN_NS = 1_675_215_000 * 10**9  # 09:30:00 in Beijing
SO_TIMESTAMPNS = 35


def message(seq_no, topic=0x0301, msg_id=0x0D15, body=b"body", order="<"):
    return struct.pack(f"{order}BBHHHI", 1, 0, topic, msg_id, len(body), seq_no % 2**32) + body


def write_pcap(path, payloads, *, times_ms=None, groups=None):
    with open(path, "wb") as file:
        writer = dpkt.pcap.Writer(file, snaplen=262144, nano=True, linktype=101)
        for index, payload in enumerate(payloads):
            address, port = groups[index] if groups else GROUP
            ends = socket.inet_aton("10.0.0.1") + socket.inet_aton(address)
            ip = struct.pack("!BxH4xBB2x", 0x45, 28 + len(payload), 1, 17) + ends
            udp = struct.pack("!HHH2x", 4000, port, 8 + len(payload))
            ts_ns = OPEN_NS + (round(times_ms[index] * 1e6) if times_ms else index)
            writer.writepkt(ip + udp + payload, Decimal(ts_ns) / 10**9)
    return path


def replay(*arguments, **options):
    return json.loads(fpgafeed("replay", *arguments, "--json", **options).stdout)


class Listener(socket.socket):
    def __init__(self, group=None, interface="lo"):
        super().__init__(socket.AF_INET, socket.SOCK_DGRAM)
        self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.bind((group or "127.0.0.1", 0))
        self.feed = "{}:{}".format(*self.getsockname())
        self.times_ms = []
        if group:
            request = socket.inet_aton(group) + struct.pack("4xi", socket.if_nametoindex(interface))
            self.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)

    def drain(self):
        """The payloads that are waiting. Their kernel receive times are added to `times_ms`."""
        payloads = []
        while True:
            try:
                payload, notes, _, _ = self.recvmsg(65536, 256, socket.MSG_DONTWAIT)
            except BlockingIOError:
                return payloads
            seconds, nanoseconds = struct.unpack("qq", notes[0][2])
            self.times_ms.append(seconds * 1e3 + nanoseconds / 1e6)
            payloads.append(payload)
