"""`fpgafeed replay` against tcpreplay, timed by the kernel of a plain receiving socket.

An error is a datagram's distance from its due time, less the constant offset. Paced replay needs a core to
itself: without one, errors reach milliseconds.
"""

import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import dpkt
import numpy as np

from bench.harness import Result, at_most, check, faster

GROUP, PORT = "239.255.0.1", 31001
SO_TIMESTAMPNS, SO_MEMINFO = 35, 55
ROUNDS = 5
LONG = 500_000
BUFFER_BYTES_EACH = 1280  # more than the kernel charges a socket for one small datagram


def payload(seq_no: int) -> bytes:
    return struct.pack("<BBHHHIHH", 1, 0, 0x0301, 0x0D14, 76, seq_no, 0xBD14, 72) + bytes(72)


def write(path: Path, times_us: np.ndarray) -> Path:
    udp = dpkt.udp.UDP(sport=4000, dport=PORT, ulen=8 + len(payload(0)))
    ip = dpkt.ip.IP(src=socket.inet_aton("10.0.0.1"), dst=socket.inet_aton(GROUP), p=17)
    ip.data = bytes(udp) + payload(0)
    head = bytes(dpkt.ethernet.Ethernet(dst=bytes.fromhex("01005e7f0001"), data=ip))[:42]
    with path.open("wb") as file:
        writer = dpkt.pcap.Writer(file)
        for index, time_us in enumerate(times_us.tolist()):
            writer.writepkt(head + payload(index + 1), 1000 + time_us / 1e6)
    return path


def open_receiver() -> socket.socket:
    receiver = socket.socket(socket.AF_INET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 24)
    receiver.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    receiver.bind((GROUP, PORT))
    request = socket.inet_aton(GROUP) + struct.pack("4xi", socket.if_nametoindex("lo"))
    receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
    return receiver


def measure(command: list[str | Path], count: int) -> tuple[np.ndarray, float]:
    """Arrival times in µs, and the command's seconds. The socket is read afterwards, to take no CPU."""
    with open_receiver() as receiver:
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        seconds = time.perf_counter() - started
        arrivals_ns = []
        while True:
            try:
                data, notes, _, _ = receiver.recvmsg(2048, 64)
            except BlockingIOError:
                break
            whole, nanoseconds = struct.unpack("qq", notes[0][2])
            arrivals_ns.append(whole * 10**9 + nanoseconds)
            check(data == payload(len(arrivals_ns)), f"{command[0]} sent datagram {len(arrivals_ns)} wrong")
        overflowed = struct.unpack("9I", receiver.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, 36))[8]
    check(len(arrivals_ns) + overflowed == count, f"{command[0]} did not send {count} datagrams")
    return (np.array(arrivals_ns) - arrivals_ns[0]) / 1e3, seconds


def compare(
    path: Path, count: int, ours: list[str], theirs: list[str], figures: Callable[[np.ndarray, float], object]
) -> np.ndarray:
    """The median of each of `figures(arrivals_us, seconds)`, as rows of ours and tcpreplay's."""
    commands = (
        [sys.executable, "-m", "fpgafeed", "replay", path, "--to", f"{GROUP}:{PORT}@lo", *ours],
        ["tcpreplay", "--quiet", "--intf1=lo", "--preload-pcap", *theirs, path],
    )
    rounds = [[figures(*measure(command, count)) for command in commands] for _ in range(ROUNDS)]
    return np.median(rounds, axis=0).T


def punctuality(
    name: str, path: Path, due_us: np.ndarray, ours: list[str], theirs: list[str]
) -> list[Result]:
    def errors(arrivals_us: np.ndarray, _: float) -> np.ndarray:
        check(len(arrivals_us) == len(due_us), "the receiver overflowed")
        error = arrivals_us - due_us
        return np.percentile(abs(error - np.median(error)), [50, 99])

    rows = compare(path, len(due_us), ours, theirs, errors)
    return [
        at_most(f"{name}, {which} error", *row, "µs", 1)
        for which, row in zip(("median", "p99"), rows, strict=True)
    ]


def run() -> list[Result]:
    with open_receiver() as receiver:
        count = min(5000, receiver.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) // BUFFER_BYTES_EACH)
    times_us = np.random.default_rng(1).exponential(200, count).astype(int).cumsum()
    top = ["--speed", "max"], ["--topspeed"]
    with tempfile.TemporaryDirectory() as folder:
        short = write(Path(folder, "short.pcap"), times_us)
        long = write(Path(folder, "long.pcap"), np.arange(LONG))
        (burst,) = compare(short, count, *top, lambda arrivals, _: [arrivals[-1] / (len(arrivals) - 1)])
        (whole,) = compare(long, LONG, *top, lambda _, seconds: [seconds])
        return [
            faster("top speed, a burst that the receiver holds", *burst, "µs a datagram", 1),
            faster(f"top speed, whole command, {LONG:,} datagrams into a full socket", *whole, "s", 1),
            *punctuality("recorded timing", short, times_us, [], []),
            *punctuality(
                "20,000 a second", short, np.arange(count) * 50, ["--rate", "20000"], ["--pps=20000"]
            ),
        ]
