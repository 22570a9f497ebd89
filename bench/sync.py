"""How long `subscribe(sync=True)` takes to give right books, and what it costs the feed and a neighbour.

The baseline is rebuilding the same books from the day's recording.

A slice is timed by the thread's own CPU clock, so it leaves out any wait for a core.
"""

import json
import multiprocessing
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import Result, check
from bench.restart import CODES, FEED, RESTING, SYMBOLS, Day, blocks

URLS = "shm://sync", "tcp://127.0.0.1:31002"
FEW, EACH_MS = 300, 20
NAMES = [f"{code.decode()}.SZ" for code in CODES]
PAYLOAD_AT, TRAILER = 70, 6  # in a recording's packet


def neighbour(first: int, control: Connection) -> None:
    """Send bids and take their ticks until told to stop. Answers with the counts sent and taken."""
    rows = blocks("szse.order", numbers := np.arange(first, first + 600_000))
    fields = {"price": 90_000, "order_qty": 10_000, "side": b"1", "ord_type": b"2"}
    for field, value in {"security_id": CODES[numbers % SYMBOLS], **fields}.items():
        rows["body"][field] = value
    messages = rows.view(np.uint8).reshape(len(rows), -1)[:, PAYLOAD_AT:-TRAILER]
    host, port = FEED.split(":")
    sent = taken = 0
    with ff.subscribe(URLS[0], types=["tick"]) as source, socket.socket(type=socket.SOCK_DGRAM) as udp:
        control.send(None)
        while sent < len(messages) and not control.poll(0.001):
            udp.sendto(messages[sent : sent + EACH_MS].tobytes(), (host, int(port)))
            sent += EACH_MS
            taken += sum(len(batch) for batch in iter(lambda: source.poll(0), None) if batch.type == "tick")
        taken += sum(len(batch) for batch in iter(lambda: source.poll(0.2), None) if batch.type == "tick")
    control.send((sent, taken))


def sync(url: str, symbols: list[str] | None) -> tuple[float, ff.Source, ff.Books]:
    """Seconds from the call until the books have had the whole image, and the first tick after it."""
    began, books = time.perf_counter(), ff.Books()
    source = ff.subscribe(url, types=["tick"], symbols=symbols, sync=True)
    for batch in source:
        books.update(batch)
        if batch.type == "tick":
            break
    return time.perf_counter() - began, source, books


def rebuild(folder: Path, symbols: list[str] | None) -> float:
    began, books = time.perf_counter(), ff.Books()
    for batch in ff.scan(folder / "day.pcapng", types=["tick"], symbols=symbols):
        books.update(batch)
    return time.perf_counter() - began


def check_books(books: ff.Books, symbols: list[str]) -> None:
    """Each has its share of the recording, and every live bid up to its last."""
    rows = books.rows(symbols)
    live = np.maximum(rows["seq"] - RESTING + SYMBOLS - 1, 0) // SYMBOLS
    check(not rows["flags"].any(), "a book is flagged")
    check((rows["total_bid_qty"] == 100 * (RESTING // SYMBOLS + live)).all(), "the resting quantity")


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        with open(Path(scratch, "day.pcapng"), "wb") as file:
            Day(file).grow_to(RESTING)
        cases = [
            (symbols, rebuild(Path(scratch), symbols)) for symbols in (None, NAMES[:: SYMBOLS // FEW][:FEW])
        ]
        flags = ["--listen", FEED, "--record", scratch, "--types", "tick,resting", "--checkpoint-s", "0"]
        command = [sys.executable, "-m", "fpgafeed", "run", *flags, *(f"--publish={url}" for url in URLS)]
        control, its_end = multiprocessing.Pipe()
        other = multiprocessing.get_context("spawn").Process(target=neighbour, args=(RESTING + 1, its_end))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([*command, "--json"], **pipes) as handler:
            try:
                check(any("the handler is live" in line for line in handler.stderr), "it did not recover")
                other.start()
                control.recv()
                for url in URLS:
                    for symbols, baseline in cases:
                        elapsed, source, books = sync(url, symbols)
                        source.close()
                        check_books(books, symbols or NAMES)
                        count, most = (FEW, 0.3) if symbols else (SYMBOLS, 3)
                        name = f"{url[:3]}: {count:,} symbols, {count * RESTING // SYMBOLS:,} orders"
                        yield Result(name, elapsed, baseline, "s", f"at most {most} s", elapsed <= most)
                control.send(None)
                sent, taken = control.recv()
                other.join()
            finally:
                handler.terminate()
            pause_us = json.loads(handler.communicate()[0])["longest_image_slice_us"]
    yield Result(f"Ticks that a neighbour lost, of {sent:,}", sent - taken, 0, "ticks", "none", sent == taken)
    yield Result("Longest slice of the feed's thread", pause_us, 0, "µs", "at most 1,000", pause_us <= 1000)
