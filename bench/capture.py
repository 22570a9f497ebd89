"""A cached capture of a simulated market to gap-checked records, against other ways to read it.

The Python readers unpack each message and check its SeqNo. They and tshark read only the file's start.
"""

import itertools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import dpkt
import numpy as np
from scapy.layers.inet import UDP
from scapy.utils import PcapReader

import fpgafeed as ff
from bench.harness import Result, at_most, check, faster, use_test_support
from bench.python_handler import BODIES, HEADER
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.protocols.gmd.dissector import lua_dissector
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.tools.simulate import simulate

TICKS = 4_000_000
TRADES = 1_500_000
ROUNDS = 15
# The slow readers take the start of the same file. tshark's share is large enough to dwarf its start-up.
DPKT_PACKETS, SCAPY_PACKETS, TSHARK_PACKETS = 30_000, 10_000, 100_000


def bare_read(path: Path) -> None:
    buffer = bytearray(256 * 1024)
    with path.open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass


def scan(path: Path) -> int:
    with ff.scan(path, silence_s=0) as source:
        return sum(len(batch) for batch in source)  # an event would spoil the count


def scan_ticks(path: Path) -> int:
    with ff.scan(path, types=["tick"], silence_s=0) as source:
        return sum(len(batch) for batch in source)


def write_trades(path: Path) -> None:
    """One symbol's trades and nothing else, a microsecond apart."""
    from support.captures import OPEN_NS, frame, pcap, record
    from support.wire import trade

    message = trade(1, 1)
    packet = record(OPEN_NS, frame(message))
    at = packet.index(message)
    layout = np.dtype(
        {
            "names": ["seconds", "nanoseconds", "seq_no", "number"],
            "formats": ["<u4", "<u4", "<u4", "<i8"],
            "offsets": [0, 4, at + 8, at + 16],
            "itemsize": len(packet),
        }
    )
    content = bytearray(packet * TRADES)
    packets, turns = np.frombuffer(content, layout), np.arange(TRADES)
    packets["seconds"], packets["nanoseconds"] = divmod(OPEN_NS + 1000 * turns, 10**9)
    packets["seq_no"] = packets["number"] = turns + 1
    path.write_bytes(pcap([]) + content)


def decode(payloads: Iterable[bytes]) -> int:
    last, in_sequence = {0x0201: 0, 0x0301: 0}, 0
    for payload in payloads:
        _, _, topic, msg_id, _, seq, _, _ = HEADER.unpack_from(payload)
        in_sequence += seq == last[topic] + 1
        last[topic] = seq
        BODIES[msg_id].unpack_from(payload, 16)
    return in_sequence


def with_dpkt(path: Path) -> int:
    with path.open("rb") as file:
        frames = itertools.islice(dpkt.pcap.Reader(file), DPKT_PACKETS)
        return decode(dpkt.ethernet.Ethernet(frame).data.data.data for _, frame in frames)


def with_scapy(path: Path) -> int:
    with PcapReader(str(path)) as packets:
        return decode(bytes(packet[UDP].payload) for packet in itertools.islice(packets, SCAPY_PACKETS))


def with_tshark(path: Path) -> int:
    (script := path.with_name("gmd.lua")).write_text(lua_dissector())
    command = ["tshark", "-nr", path, "-c", str(TSHARK_PACKETS), "-X", f"lua_script:{script}"]
    output = subprocess.run(
        [*command, "-Tfields", "-e", "gmd.seq_no"], capture_output=True, check=True
    ).stdout
    return len(output.split())


def ns_each(read: Callable[[Path], int | None], path: Path, count: int) -> float:
    started = time.perf_counter_ns()
    result = read(path)
    elapsed = time.perf_counter_ns() - started
    check(result in (count, None), f"{read.__name__} gave {result} records of {count}")
    return elapsed / count


def medians(path: Path, *contenders: tuple[Callable[[Path], int | None], int]) -> list[float]:
    rounds = [[ns_each(read, path, count) for read, count in contenders] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def run() -> list[Result]:
    use_test_support()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trades.pcap")
        write_trades(path)
        trades, python_trades = medians(path, (scan, TRADES), (with_dpkt, DPKT_PACKETS))
        path = Path(folder, "day.pcap")
        count = write_capture(simulate(symbols=500, ticks=TICKS), path)
        numbered = [message.name for message in MESSAGES if message.sequence]
        tick_count = sum(len(batch) for batch in ff.scan(path, types=numbered, silence_s=0))
        bare, ours, ticks, python = medians(
            path, (bare_read, count), (scan, count), (scan_ticks, tick_count), (with_dpkt, DPKT_PACKETS)
        )
        scapy, tshark = ns_each(with_scapy, path, SCAPY_PACKETS), ns_each(with_tshark, path, TSHARK_PACKETS)
    unit = "ns a packet"
    return [
        at_most("`scan`, against a bare read() of the file", ours, bare, unit, 3),
        faster("`scan`, against dpkt with struct", ours, python, unit, 200),
        faster("The same, on a file of trades alone", trades, python_trades, unit, 200),
        Result("`scan` for `tick`, against wire records", ticks * tick_count / count, ours, unit),
        Result("`scan`, against scapy with struct", ours, scapy, unit),
        Result("`scan`, against tshark with our dissector", ours, tshark, unit),
    ]
