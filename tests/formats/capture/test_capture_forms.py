"""Containers, link layers and fragments."""

import random
import shutil
import subprocess

import pytest
from scapy.contrib.erspan import ERSPAN_II, ERSPAN_III, ERSPAN_PlatformSpecific
from scapy.contrib.mpls import MPLS
from scapy.layers.inet import ICMP, IP, TCP, UDP, IPOption_NOP, fragment
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import ARP, GRE, LLC, SNAP, CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Dot3, Ether
from scapy.layers.ppp import PPP, PPPoE
from scapy.utils import wrpcap, wrpcapng

from fpgafeed.formats.capture import datagrams
from support.captures import OPEN_NS, drained, frame, ip_frame, payloads, pcap, pcapng, udp

MACS = {"src": "02:00:00:00:00:01", "dst": "02:00:00:00:00:02"}
ETH = Ether(**MACS)
ADDRESSES = {"src": "10.0.0.1", "dst": "239.255.0.1"}
BODY = UDP(sport=4000, dport=31001) / b"payload"
INNER = IP(**ADDRESSES) / BODY
TUNNEL = ETH / IP(src="10.9.9.1", dst="10.9.9.2")
LINKS = {
    "ethernet": (1, ETH / INNER),
    "declared fcs": (0x24000001, ETH / INNER),
    "vlan": (1, ETH / Dot1Q() / INNER),
    "qinq": (1, ETH / Dot1AD() / Dot1Q(type=0x9100) / Dot1Q() / INNER),
    "snap": (1, Dot3(**MACS) / LLC() / SNAP() / INNER),
    "mpls": (1, ETH / MPLS(s=0) / MPLS(s=1) / INNER),
    "pppoe": (1, ETH / PPPoE() / PPP(b"\x00\x21" + bytes(INNER))),
    "options": (1, ETH / IP(**ADDRESSES, options=[IPOption_NOP()] * 8) / BODY),
    "offloaded": (1, ETH / IP(**ADDRESSES, len=0) / BODY),
    "sll": (113, CookedLinux() / INNER),
    "sll vlan": (113, CookedLinux(proto=0x8100) / Dot1Q() / INNER),
    "sll2": (276, CookedLinuxV2() / INNER),
    "raw": (101, INNER),
    "ipv4": (228, INNER),
    "null": (0, b"\2\0\0\0" + bytes(INNER)),
    "loop": (108, b"\0\0\0\2" + bytes(INNER)),
    "gre": (1, TUNNEL / GRE(chksum_present=1, key_present=1) / INNER),
    "erspan 1": (1, TUNNEL / GRE(proto=0x88BE) / bytes(ETH / INNER)),
    "erspan 2": (1, TUNNEL / GRE(seqnum_present=1) / ERSPAN_II() / ETH / Dot1Q() / INNER),
    "erspan 3": (1, TUNNEL / GRE(proto=0x22EB) / ERSPAN_III() / ETH / INNER),
    "erspan 3 platform": (
        1,
        TUNNEL / GRE(proto=0x22EB) / ERSPAN_III(o=1) / ERSPAN_PlatformSpecific() / ETH / INNER,
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "capture"


@pytest.mark.parametrize("name", LINKS)
def test_link_forms_with_a_trailer_and_cut_at_every_byte(path, name):
    link_type, whole = LINKS[name][0], bytes(LINKS[name][1])
    frames = [whole + b"trailer", *(whole[:size] for size in range(len(whole))), whole]
    path.write_bytes(pcap([(OPEN_NS + 1, data) for data in frames], link_type=link_type))
    assert (
        list(datagrams(path)) == [(OPEN_NS + 1, ("10.0.0.1", 4000), ("239.255.0.1", 31001), b"payload")] * 2
    )
    assert drained(path).skipped == {"malformed": len(whole)}


@pytest.mark.parametrize("write", [wrpcap, wrpcapng])
def test_every_skipped_packet_is_counted(path, write):
    packets = [
        ETH / ARP(hwsrc=MACS["src"], psrc="10.0.0.1"),
        ETH / IPv6(src="::1", dst="::1") / BODY,
        ETH / IP(**ADDRESSES) / TCP(),
        ETH / IP(**ADDRESSES) / ICMP(type=3) / INNER,
        ETH / IP(**ADDRESSES) / UDP(len=7),
        ETH / IP(**ADDRESSES) / UDP(len=100),
        ETH / IP(**ADDRESSES, frag=10) / BODY,
        ETH / INNER,
    ]
    write(str(path), packets)
    reader = drained(path)
    assert reader.packets == len(packets) and payloads(path) == [b"payload"]
    assert reader.skipped == {"not_ip": 1, "ipv6": 1, "not_udp": 2, "malformed": 2, "incomplete_fragment": 1}
    path.write_bytes(pcap([(0, frame(b"x"))], link_type=105))
    assert drained(path).skipped == {"unknown_link_type": 1}


@pytest.mark.skipif(not shutil.which("editcap"), reason="needs editcap")
@pytest.mark.parametrize(
    ("form", "tick_ns"), [("pcap", 1000), ("nsecpcap", 1), ("modpcap", 1000), ("pcapng", 1)]
)
def test_files_converted_and_cut_by_editcap(path, tmp_path, form, tick_ns):
    rng = random.Random(1)
    sent = [(OPEN_NS + 1001 * n, rng.randbytes(rng.randrange(400))) for n in range(4000)]
    path.write_bytes(pcap([(ts_ns, frame(payload)) for ts_ns, payload in sent]))
    subprocess.run(["editcap", "-F", form, "-s", "400", path, tmp_path / "out"], check=True)
    kept = [(ts_ns - ts_ns % tick_ns, payload) for ts_ns, payload in sent if len(payload) + 42 <= 400]
    assert [(d.ts_ns, d.payload) for d in datagrams(tmp_path / "out")] == kept
    assert drained(tmp_path / "out").skipped == {"truncated": len(sent) - len(kept)}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("resolution", "offset", "ticks", "ts_ns"),
    [
        (9, 0, OPEN_NS + 1, OPEN_NS + 1),
        (3, 0, 1_704_159_000_001, OPEN_NS + 10**6),
        (12, 1_704_159_000, 123_456, OPEN_NS + 123),
        (0x80 | 32, 0, 1_704_159_000 << 32 | 1 << 31, OPEN_NS + 500_000_000),
        (6, -1, 3_000_000, 2 * 10**9),
        (6, -4, 3_000_000, None),
        (6, 0, 2**63, None),
        (9, 0, 2**63 - 2, None),  # a deadline set from it would wrap round, and fall due for ever
        (127, 0, 2**63, 0),
    ],
)
def test_pcapng_time_resolution_and_offset(path, order, resolution, offset, ticks, ts_ns):
    path.write_bytes(pcapng([(ticks, frame(b"data"))], resolution=resolution, offset=offset, order=order))
    assert [d.ts_ns for d in datagrams(path)] == [ts_ns]


def test_each_section_has_its_own_byte_order_and_interfaces(path):
    forms = [("<", 9), (">", 6), ("<", 3)]
    path.write_bytes(b"".join(pcapng([(5, frame(b"data"))], order=o, resolution=r) for o, r in forms))
    assert [d.ts_ns for d in datagrams(path)] == [5, 5000, 5_000_000]


def test_a_packet_larger_than_the_buffer(path):
    path.write_bytes(pcapng([(1, frame(b"a")), (2, frame(b"b") + bytes(900_000)), (3, frame(b"c"))]))
    assert payloads(path) == [b"a", b"b", b"c"]


def test_shuffled_fragments_of_interleaved_datagrams(path):
    rng = random.Random(2)
    sent = [rng.randbytes(size) for size in (1473, 3000, 9001, 65507)]
    wholes = [IP(**ADDRESSES, id=n) / UDP(sport=1, dport=2) / data for n, data in enumerate(sent)]
    pieces = [bytes(piece) for whole in wholes for piece in fragment(whole, 1480)]
    rng.shuffle(pieces)
    path.write_bytes(pcap([(OPEN_NS, piece) for piece in pieces], link_type=101))
    assert sorted(payloads(path), key=len) == sent
    assert drained(path).skipped == {}


def halves(payload, identification=7):
    body = udp(payload)
    return (
        ip_frame(body[:16], identification=identification, more=True),
        ip_frame(body[16:], identification=identification, offset=16),
    )


@pytest.mark.parametrize(("orphan", "wait_ns", "between"), [(0, 0, 0), (1, 40 * 10**9, 0), (1, 0, 40_000)])
def test_an_orphan_is_not_joined_to_a_later_datagram_with_its_id(path, orphan, wait_ns, between):
    later = [frame(b"")] * between + list(halves(b"n" * 20))
    path.write_bytes(pcap([(0, halves(b"o" * 20)[orphan]), *((wait_ns, data) for data in later)]))
    assert payloads(path)[between:] == [b"n" * 20]
    assert drained(path).skipped == {"incomplete_fragment": 1}


def test_a_flood_of_orphans_does_not_stop_reassembly(path):
    frames = [halves(bytes(20), n)[0] for n in range(1000)] + list(halves(b"n" * 20, 5000))
    frames.append(ip_frame(bytes(100), offset=65528))
    path.write_bytes(pcap([(0, data) for data in frames]))
    assert payloads(path) == [b"n" * 20]
    assert drained(path).skipped == {"incomplete_fragment": 1000, "malformed": 1}


def test_fragments_span_rotated_files(tmp_path):
    for n, piece in enumerate(halves(b"n" * 20)):
        (tmp_path / f"{n}.pcap").write_bytes(pcap([(OPEN_NS + n, piece)]))
    assert payloads(tmp_path) == [b"n" * 20]
