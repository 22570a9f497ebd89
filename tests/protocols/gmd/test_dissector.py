"""The generated dissector, run by the real tshark."""

import json
import shutil
import subprocess
from collections import defaultdict
from xml.etree import ElementTree

import pytest

from support import wire
from support.process import fpgafeed
from support.shared import shared_path
from support.wire import SZSE, field, message, order_body

pytestmark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    path = tmp_path_factory.mktemp("lua") / "gmd.lua"
    fpgafeed("dissector", path)
    return path


def dissect(script, capture, *arguments, attribute="show"):
    """For each packet, every value of every GMD field."""
    command = ["tshark", "-n", "-X", f"lua_script:{script}", "-r", capture, "-T", "pdml", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    assert "Lua" not in done.stderr and "_ws.lua.error" not in done.stdout
    packets = []
    for packet in ElementTree.fromstring(done.stdout).iter("packet"):
        packets.append(defaultdict(list))
        for node in packet.iter("field"):
            if node.get("name").startswith("gmd."):
                packets[-1][node.get("name").removeprefix("gmd.")].append(node.get(attribute))
    return packets


def test_every_field_of_every_type(script):
    expected = json.loads(shared_path("data/gmd/every-type.json").read_text())
    packets = dissect(script, shared_path("data/gmd/every-type.pcap"))
    assert [packet["type"] for packet in packets] == [[name] for name in expected]
    for packet, (name, fields) in zip(packets, expected.items(), strict=True):
        wanted = defaultdict(list)
        for key, value in fields.items():
            for item in value if isinstance(value, list) else [{"": value}]:
                for part, scalar in item.items():
                    wanted[f"{name}.{key}.{part}".rstrip(".")].append(scalar)
        assert {key for key in packet if key.startswith(name)} == set(wanted)
        for key, values in wanted.items():
            shown = [type(values[0])(text) for text in packet[key]]
            assert shown == (pytest.approx(values, rel=1e-14) if isinstance(values[0], float) else values), (
                key
            )


def test_forms_that_the_protocol_allows(script, tmp_path):
    def own(number, order="<", tail=b""):
        return field(0xBD15, order_body(number, symbol=b"000001  ", order=order) + tail, order)

    payloads = [
        wire.order(1) + wire.order(2),
        message(SZSE, 0x0D15, 3, own(3) + field(0x7777, b"??") + own(4)),
        message(SZSE, 0x0D15, 4, own(5, ">"), ">"),
        message(SZSE, 0x0D15, 5, own(6), extension=b"abcd") + wire.order(6, 7),
        message(SZSE, 0x0D15, 7, own(8), extension=b"abcd", counts_extension=False) + wire.order(8, 9),
        message(SZSE, 0x0D15, 9, own(10, tail=b"new")),
        message(SZSE, 0x0E00, 10, b"what") + message(SZSE, 0x0D15, 2**32 - 1, b""),
    ]
    packets = dissect(script, wire.write_pcap(tmp_path / "forms.pcap", payloads))
    numbers = [list(map(int, packet["szse.order.appl_seq_num"])) for packet in packets]
    assert numbers == [[1, 2], [3, 4], [5], [6, 7], [8, 9], [10], []]
    assert {symbol for packet in packets for symbol in packet["symbol"]} == {"000001.SZ"}
    assert [bool(packet["big_endian"]) for packet in packets] == [0, 0, 1, 0, 0, 0, 0]
    assert [bool(packet["unknown"]) for packet in packets] == [0, 1, 0, 0, 0, 0, 1]
    assert packets[5]["undecoded"] == ["6e:65:77"]
    assert packets[6]["seq_no"] == ["10", "4294967295"]
    assert not any(packet["malformed"] for packet in packets)


def test_malformed_is_flagged_and_other_udp_is_left_alone(script, tmp_path):
    whole = wire.order(1)
    bad = [whole[:size] for size in range(1, len(whole))] + [
        whole + b"x",
        b"\xff" * 40,
        message(SZSE, 0x0D15, 2, field(0xBD15, bytes(55))),
        message(SZSE, 0x0D15, 2, field(0xBD15, bytes(56))[:-1]),
        message(SZSE, 0x0D15, 2, field(0x7777, bytes(56))),
    ]
    capture = wire.write_pcap(tmp_path / "bad.pcap", [whole, *bad, (b"\xff" * 40, "239.9.9.9:40404")])
    first, *damaged, other = dissect(script, capture)
    assert [bool(packet["malformed"]) for packet in damaged] == [True] * len(bad)
    assert not first["malformed"] and not other


def test_filters_and_exact_scaled_values(script, tmp_path):
    prices = [5, 123_400, -25, 2**63 - 1]
    payloads = [wire.order(seq, price=price) for seq, price in enumerate(prices, 1)]
    payloads += [
        wire.order(5, symbol=b"\x1b[2J"),
        message(SZSE, 0x0D15, 6, field(0xBD15, order_body(6, order=">"), ">"), ">"),
    ]
    capture = wire.write_pcap(tmp_path / "prices.pcap", payloads)
    wanted = 'gmd.symbol == "000001.SZ" && gmd.szse.order.price != 123400 || gmd.symbol contains "x1b"'
    packets = dissect(script, capture, "-Y", wanted, attribute="showname")
    scaled = [packet["szse.order.price"][0].split()[-1] for packet in packets]
    assert scaled == ["(0.0005)", "(-0.0025)", "(922337203685477.5807)", "(10.0000)", "(10.0000)"]


def test_stdout_and_no_overwriting(script):
    assert fpgafeed("dissector", "-").stdout == script.read_text()
    assert "--force" in fpgafeed("dissector", script, status=2).stderr
