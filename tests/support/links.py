"""Ways for a test's datagrams to reach a listener."""

import itertools
import socket
import struct
import subprocess
from pathlib import Path

import fpgafeed as ff
from support.live import local_feed

UDP_SEGMENT = 103


def shell(script):
    subprocess.run(["sh", "-ec", script], check=True)


class Loopback:
    def __init__(self, **options):
        self.options = options

    def feed(self):
        return local_feed()

    def listen(self, feeds, **options):
        return ff.listen(feeds, **{"buffer_mib": 8, **self.options, **options})

    def sender(self):
        return socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def send(self, feed, payloads, segment_size=0):
        """With `segment_size`, the kernel is asked to cut each payload into datagrams of that size."""
        address, port = feed.split("@")[0].split(":")
        cut = [(socket.IPPROTO_UDP, UDP_SEGMENT, struct.pack("H", segment_size))] if segment_size else []
        with self.sender() as udp:
            for payload in payloads:
                udp.sendmsg([payload], cut, 0, (address, int(port)))


class Veth(Loopback):
    """Multicast goes into `wire` and comes out of `card`. Only for tests marked `netns`."""

    def __init__(self, card="card", wire="wire", **options):
        super().__init__(**options)
        self.card, self.wire, self.groups = card, wire, itertools.count(1)
        shell(
            f"ip link add {card} type veth peer name {wire}; ip address add 10.9.0.1/24 dev {wire}; "
            f"ip link set {card} up; ip link set {wire} up"
        )
        # Both ends are in this namespace, so the sender's address is one of our own.
        for setting in (f"{card}/accept_local=1", f"{card}/rp_filter=0", "all/rp_filter=0"):
            name, value = setting.split("=")
            Path("/proc/sys/net/ipv4/conf", name).write_text(value)

    def feed(self):
        return f"239.255.0.{next(self.groups)}:31001@{self.card}"

    def sender(self):
        udp = super().sender()
        wire = struct.pack("@8xi", socket.if_nametoindex(self.wire))
        udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, wire)
        return udp

    def inject(self, frames):
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
            for frame in frames:
                raw.sendto(bytes(frame), (self.wire, 0))
