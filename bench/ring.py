"""The ring and GRO against a bare C recvmmsg loop: the drain alone, and the CPU of the whole way.

A drain leaves out the kernel's copy into the socket or ring, which loopback charges to the sender.
"""

import ctypes
import socket
import statistics
import tempfile
import time
import warnings
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.drain import DATAGRAMS, bare_c, listening, market_rounds
from bench.harness import Result, check, compile_c, faster

UNIT = "ns a datagram"


def run() -> list[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    with tempfile.TemporaryDirectory() as folder:
        library = ctypes.CDLL(str(compile_c("sockets", Path(folder), "-shared", "-fPIC")))
    drain, total = measure(library)
    return [
        faster("The ring's drain, against a bare C recvmmsg loop", drain["ring"], drain["bare"], UNIT, 5),
        Result("The socket's drain, against the same", drain["socket"], drain["bare"], UNIT),
        Result(
            "The drain with `gro`, against the same; both from UDP_SEGMENT",
            drain["gro"],
            drain["bare joined"],
            UNIT,
        ),
        Result("CPU to send, deliver and drain: ring, against bare C", total["ring"], total["bare"], UNIT),
        Result("The same: socket", total["socket"], total["bare"], UNIT),
        Result("The same: `gro`; both from UDP_SEGMENT", total["gro"], total["bare joined"], UNIT),
        Result(
            "CPU to send with nobody listening, which is part of those", total["nobody"], total["bare"], UNIT
        ),
    ]


def measure(library: ctypes.CDLL) -> tuple[dict[str, float], dict[str, float]]:
    """Medians of each contender's drain, and of its CPU in all."""
    drains, totals = defaultdict(list), defaultdict(list)
    with ExitStack() as cleanup:
        groups = [f"239.255.2.{n}" for n in range(6)]
        feeds = [f"{group}:31001@lo" for group in groups]
        contenders = {
            "bare": (library.fill, bare_c(feeds[0], library, cleanup)),
            "socket": (library.fill, listening(feeds[1], cleanup)),
            "ring": (library.fill, listening(feeds[2], cleanup, backend="ring")),
            "bare joined": (library.fill_joined, bare_c(feeds[3], library, cleanup)),
            "gro": (library.fill_joined, listening(feeds[4], cleanup, gro=True)),
            "nobody": (library.fill, (lambda: None, lambda *_: True)),
        }
        sender = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        for payloads in market_rounds():
            joined, sizes = b"".join(payloads), np.array(list(map(len, payloads)), np.int32).tobytes()
            for group, (name, (fill, (drain, settle))) in zip(groups, contenders.items(), strict=True):
                sender.connect((group, 31001))
                # On the loopback device, the kernel delivers inside the sender's call, so this counts it.
                cpu_before = time.thread_time_ns()
                check(fill(sender.fileno(), joined, sizes, DATAGRAMS) == DATAGRAMS, "a send failed")
                started = time.perf_counter_ns()
                result = drain()
                drains[name].append((time.perf_counter_ns() - started) / DATAGRAMS)
                totals[name].append((time.thread_time_ns() - cpu_before) / DATAGRAMS)
                check(settle(result, payloads), f"{name} lost or invented something")
    return medians(drains), medians(totals)


def medians(samples: dict[str, list[float]]) -> dict[str, float]:
    return {name: statistics.median(values) for name, values in samples.items()}
