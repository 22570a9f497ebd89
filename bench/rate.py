"""The highest rate that each back end and transport holds without loss, found by bisection.

A rate is held if every message arrives in order with no event, and the consumer ends within 50 ms of the
sender, so that a large buffer cannot pass for speed. If the top speed is held, the sender was the limit.
Only the sender spins; it shares the cores with the others, and pays for the kernel's delivery.
"""

import ctypes
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product
from pathlib import Path

import numpy as np

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from bench.harness import Result, check
from bench.live import compile_paced, new_network, open_path
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.tools.simulate import simulate

MOST_DATAGRAMS = 1_000_000
TRIAL_S = 1.0
STEPS = 5
TOP_SPEED = 1e9
# A consumer that ends later than this after the sender was living on its buffers.
GRACE_S = 0.05


def numbered_orders() -> np.ndarray:
    """One simulated Shenzhen order in each row, numbered from 1 on its feed and on its channel."""
    (layout,) = (message for message in MESSAGES if message.name == "szse.order")
    market, ids = simulate(), np.array([layout.topic_id, layout.msg_id], "<u2").tobytes()
    payloads = (datagram[-1] for run in iter(lambda: read_tuples(market), []) for datagram in run)
    order = next(payload for payload in payloads if payload[2:6] == ids)
    rows = np.tile(np.frombuffer(order, np.uint8), (MOST_DATAGRAMS, 1))
    for offset, dtype in ((8, "<u4"), (16 + layout.body.offset("appl_seq_num"), "<i8")):
        numbers = np.arange(1, MOST_DATAGRAMS + 1, dtype=dtype)[:, None].view(np.uint8)
        rows[:, offset : offset + numbers.shape[1]] = numbers
    return rows


def consume(source: ff.Source, count: int) -> bool:
    """Whether all arrived, in order and with no event."""
    got = 0
    while got < count:
        batch = source.poll(2)
        check(batch is not None, "messages went missing without an event")
        if batch.type == "event":
            return False
        check(batch.records["seq_no"][-1] == got + len(batch), "messages went missing without an event")
        got += len(batch)
    return True


def trial(source: ff.Source, send: Callable[[], int], count: int) -> tuple[bool, float]:
    """Whether the consumer held the rate, and the rate that the sender reached."""
    with ThreadPoolExecutor(1) as pool:
        started = time.monotonic()
        sending = pool.submit(send)
        whole = consume(source, count)
        consumed_s, sent_s = time.monotonic() - started, sending.result() / 1e9
    check(sent_s > 0, "a send failed")
    return whole and consumed_s < sent_s + GRACE_S, count / sent_s


def search(attempt: Callable[[float], tuple[bool, float]]) -> tuple[float, float]:
    """The highest rate that was held, and the sender's top speed."""
    held, top = attempt(TOP_SPEED)
    best, low, high = top * held, 0.0, top
    for _ in range(0 if held else STEPS):
        rate = (low + high) / 2
        held, reached = attempt(rate)
        best, low, high = (max(best, reached), rate, high) if held else (best, low, rate)
    return best, top


def run() -> Iterator[Result]:
    warnings.simplefilter("ignore", ff.FeedWarning)
    orders = numbered_orders()
    with tempfile.TemporaryDirectory() as folder:
        send_at_rate = ctypes.CDLL(compile_paced(Path(folder))).send_at_rate
        send_at_rate.restype = ctypes.c_int64
        for backend, transport in product(("socket", "ring"), ("listen", "shm", "ipc", "tcp")):

            def attempt(rate: float, path: tuple[str, str] = (backend, transport)) -> tuple[bool, float]:
                count = min(int(rate * TRIAL_S), MOST_DATAGRAMS)
                load = (orders.ctypes, orders.shape[1], ctypes.c_int64(count), ctypes.c_double(rate))
                with ExitStack() as cleanup:
                    sender = new_network(cleanup)
                    source, _ = open_path(*path, Path(folder), cleanup, spin=False)
                    return trial(source, lambda: send_at_rate(sender.fileno(), *load), count)

            best, top = search(attempt)
            limit = "the sender was the limit" if best >= top else "lost or fell behind above this"
            name = f"{backend} to {transport}, against the sender's top speed: {limit}"
            yield Result(name, best, top, "datagrams a second")
