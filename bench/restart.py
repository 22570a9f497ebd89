"""How long a handler takes to be live again, with and without a checkpoint, early and late in a long day.

The day's last message comes again and again meanwhile. It changes no book, but gives the handler a backlog,
which it lets out at a pace that consumers can follow.
"""

import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

import fpgafeed as ff
from bench.harness import Result, check
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.handler.checkpointing import MOST_DATAGRAMS, save_checkpoint
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.dates import date_at
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.protocols.gmd.layouts import MESSAGES

FEED, TYPES = "127.0.0.1:31001", ("tick", "book")
SYMBOLS, RESTING, SIZES, CHUNK = 5000, 5_000_000, (10_000_000, 40_000_000), 100_000
TAIL = MOST_DATAGRAMS + MOST_DATAGRAMS // 2  # the next checkpoint was due, and not yet done
REPEAT_S, MOST_REPEATS = 0.01, 10_000
CODES = np.array([b"%06d" % code for code in range(1, SYMBOLS + 1)])


def blocks(name: str, numbers: np.ndarray) -> np.ndarray:
    """Packets of a recording, each with one Shenzhen message that has this number on its feed and channel."""
    (message,) = (message for message in MESSAGES if message.name == name)
    size = 16 + message.body.dtype.itemsize
    gmd = [("head", "<u2", 4), ("seq_no", "<u4"), ("field", "<u2", 2), ("body", message.body.dtype)]
    rows = np.zeros(len(numbers), [("block", "<u4", 7), ("net", ">u2", 21), *gmd, ("", "V2"), ("end", "<u4")])
    ts_ns = midnight_before(time.time_ns()) + numbers
    rows["block"], rows["end"] = (6, rows.itemsize, 0, 0, 0, 42 + size, 42 + size), rows.itemsize
    rows["block"][:, 3], rows["block"][:, 4] = ts_ns >> 32, ts_ns & 0xFFFFFFFF
    loopback = 0x7F00, 1
    rows["net"][:, 6:] = 0x800, 0x4500, 28 + size, 0, 0, 0x4011, 0, *loopback * 2, 1, 31001, 8 + size, 0
    rows["head"], rows["seq_no"] = (1, message.topic_id, message.msg_id, size - 12), numbers
    rows["field"] = message.field_id, size - 16
    rows["body"]["appl_seq_num"], rows["body"]["channel_no"] = numbers, 2011
    rows["body"]["transact_time"] = date_at(time.time_ns()) * 10**9 + 100000000
    return rows


class Day:
    """Bids of 5,000 symbols. Once enough rest, as many are cancelled, at random, as are added."""

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.count, self.rng = file, 0, np.random.default_rng(0)
        self.resting = np.zeros(RESTING, np.int64)
        self.turns = self.rng.permutation(RESTING).reshape(-1, CHUNK)
        file.write(Manifest("bench", 1, parse_feeds(FEED), Settings().sequencing()).file_header())

    def grow_to(self, count: int) -> None:
        while self.count < count:
            is_full = self.count >= RESTING
            places = self.turns[self.count // CHUNK // (1 + is_full) % len(self.turns)]
            if is_full:
                self._write("szse.trade", places, bid_appl_seq_num=self.resting[places], exec_type=b"4")
            prices = 100_000 - self.rng.integers(200, size=CHUNK) * 100
            self._write("szse.order", places, price=prices, order_qty=10_000, side=b"1", ord_type=b"2")
            self.resting[places] = np.arange(self.count - CHUNK, self.count) + 1
        self.file.flush()

    def _write(self, name: str, places: np.ndarray, **fields: object) -> None:
        rows = blocks(name, np.arange(self.count, self.count + CHUNK) + 1)
        for field, value in {"security_id": CODES[places % SYMBOLS], **fields}.items():
            rows["body"][field] = value
        self.file.write(rows.data)
        self.count += CHUNK
        self.last_message = rows[-1:].tobytes()[
            rows.dtype.fields["head"][1] : rows.dtype.fields["end"][1] - 2
        ]


def repeat(message: bytes, done: threading.Event) -> None:
    host, port = FEED.split(":")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for _ in range(MOST_REPEATS):
            if done.wait(REPEAT_S):
                return
            sender.sendto(message, (host, int(port)))


def restart(folder: Path, last_message: bytes) -> tuple[float, np.ndarray]:
    """Seconds from the start of the process until it says that it is live, and its books then."""
    url = f"ipc://{folder}.socket"
    flags = ["--listen", FEED, "--record", folder, "--types", ",".join(TYPES), "--checkpoint-s", "0"]
    command = [
        sys.executable,
        "-m",
        "fpgafeed",
        "run",
        *flags,
        "--publish",
        url,
        "--publish",
        "shm://restart",
    ]
    recorded, done = set(folder.glob("*.pcapng")), threading.Event()
    threading.Thread(target=repeat, args=(last_message, done)).start()
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as handler:
        try:
            check(any("the handler is live" in line for line in handler.stderr), "it did not recover")
            elapsed = time.perf_counter() - began
            with ff.subscribe(url, types=["book"], latest=True, timeout=30) as source:
                batches = iter(lambda: source.poll(0), None)
                books = np.concatenate([batch.records for batch in batches if batch.type == "book"])
        finally:
            done.set()
            handler.terminate()
    for path in set(folder.glob("*.pcapng")) - recorded:
        path.unlink()
    check(books["total_bid_qty"].sum() == 100 * RESTING, "the resting quantity")
    return elapsed, np.sort(books, order="symbol")


def run(sizes: tuple[int, ...] = SIZES) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "today")).mkdir()
        checkpoints, aside = folder / "checkpoints", Path(scratch, "aside")
        with open(folder / "day.pcapng", "wb") as file:
            day = Day(file)
            for size in sizes:
                for end in (size - TAIL - MOST_DATAGRAMS, size - TAIL):
                    day.grow_to(end)
                    began = time.perf_counter()
                    check(save_checkpoint(folder, parse_feeds(FEED), Selection(TYPES), Settings()), "saving")
                saving_s, megabytes = (
                    time.perf_counter() - began,
                    max(checkpoints.iterdir()).stat().st_size / 1e6,
                )
                day.grow_to(size)
                ours, books = restart(folder, day.last_message)
                checkpoints.rename(aside)
                whole, expected = restart(folder, day.last_message)
                aside.rename(checkpoints)
                check(books.tobytes() == expected.tobytes(), "the books differ")
                name = f"{size:,} messages: until live, against reading them all"
                yield Result(name, ours, whole, "s", "at most 5 s", ours <= 5)
    yield Result(f"Making the next checkpoint, of {megabytes:.0f} MB", saving_s, 0, "s")
