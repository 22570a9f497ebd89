"""The simulated opening in the forms that `bench.open` needs, kept under build/, and the C book floor."""

import ctypes
import hashlib
import mmap
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from bench.harness import check, compile_c
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate

ROOT = Path(__file__).parents[1]
OPENING_NS = int(np.datetime64("2024-01-02T01:30", "ns").astype(np.int64))
FRAMING_BYTES = 16 + 42  # of a datagram in a capture
LOOKAHEAD, SHOWN, HUGE_PAGE = 16, 10, 2 << 20


def cached(name: str, sources: list[Path], make: Callable[[Path], object], salt: str = "") -> Path:
    """A folder that `make` fills, and fills again when one of `sources` has changed."""
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(sources))) + salt.encode()).hexdigest()
    home = ROOT / "build/bench" / name
    if not (home / digest).exists():
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir(parents=True)
        unfinished = Path(tempfile.mkdtemp(dir=home))
        make(unfinished)
        os.rename(unfinished, home / digest)
    return home / digest


def c_library(name: str, *flags: str) -> ctypes.CDLL:
    flags += ("-shared", "-fPIC")
    folder = cached(name, [ROOT / f"bench/{name}.c"], lambda to: compile_c(name, to, *flags), str(flags))
    return ctypes.CDLL(str(folder / name))


def _generate(folder: Path) -> None:
    write_capture(simulate(profile="open"), folder / "open.pcap")
    market, sizes, before_burst = simulate(profile="open"), [], 0
    with open(folder / "payloads", "wb") as payloads:
        while datagrams := read_tuples(market):
            payloads.write(b"".join([datagram[-1] for datagram in datagrams]))
            sizes += [len(datagram[-1]) for datagram in datagrams]
            before_burst += sum(datagram[0] < OPENING_NS for datagram in datagrams)
    records = ff.read(folder / "open.pcap", types=["tick", "depth"])
    ticks, depth = records["tick"], records["depth"]
    symbols, numbers = np.unique(ticks["symbol"], return_inverse=True)
    quoted, first = np.unique(depth["symbol"], return_index=True)
    channels = np.zeros(ticks["channel"].max() + 1, np.int64)
    np.maximum.at(channels, ticks["channel"], np.maximum(ticks["bid_id"], ticks["ask_id"]) + 1)
    np.save(folder / "ticks.npy", np.concatenate([ticks, ticks[-LOOKAHEAD:]]))
    np.savez(
        folder / "facts.npz",
        sizes=np.array(sizes, np.int32),
        counts=[before_burst, (ticks["ts_recv"] < OPENING_NS).sum(), len(ticks)],
        numbers=np.pad(numbers, (0, LOOKAHEAD)).astype(np.uint16),
        snapshots=depth[first[np.searchsorted(quoted, symbols)]],
        prices=np.bincount(np.unique(numbers.astype(np.int64) << 32 | ticks["price"]) >> 32),
        ids=channels,
    )


class Opening:
    """`simulate --profile open` as a capture, as bare payloads and as ticks."""

    def __init__(self) -> None:
        sources = [*ROOT.glob("cext/simulate/*.pyx"), ROOT / "fpgafeed/tools/simulate.py", Path(__file__)]
        folder = cached("open", sources, _generate, str([DTYPES["tick"], DTYPES["depth"]]))
        self.capture = folder / "open.pcap"
        self.payloads = np.memmap(folder / "payloads", mode="r")
        self.facts = dict(np.load(folder / "facts.npz"))
        self.ticks = np.load(folder / "ticks.npy")
        self.sizes = self.facts["sizes"]
        self.auction_datagrams, self.auction_ticks, self.all_ticks = self.facts["counts"].tolist()
        self.burst_ticks = self.all_ticks - self.auction_ticks
        self.auction_bytes = int((self.sizes[: self.auction_datagrams] + FRAMING_BYTES).sum())


def _resident(size: int) -> np.ndarray:
    """Zeroed bytes that are already in memory, on huge pages where the host has them."""
    pages = mmap.mmap(-1, size + HUGE_PAGE, mmap.MAP_PRIVATE)
    pages.madvise(mmap.MADV_HUGEPAGE)
    memory = np.frombuffer(pages, np.uint8)
    memory[:: mmap.PAGESIZE] = 0
    return memory[-memory.ctypes.data % HUGE_PAGE :]


class Floor:
    """The books of book_floor.c, empty, with the opening's ticks ahead of them."""

    REUSED_ROWS = 32  # which stay in the first cache

    def __init__(self, opening: Opening) -> None:
        self._opening, facts = opening, opening.facts
        self._library = library = c_library("book_floor", "-O3", "-march=native")
        library.list_book.argtypes = [ctypes.c_void_p] * 4
        library.fill_rows.argtypes = library.reuse_rows.argtypes = [ctypes.c_void_p, ctypes.c_int64] * 2
        tick, row, book, order, level = (ctypes.c_int64 * 5).in_dll(library, "sizes")
        check(
            (tick, row) == (DTYPES["tick"].itemsize, DTYPES["book"].itemsize), "the floor's layouts are old"
        )
        ladders = np.cumsum([0, *np.repeat(facts["prices"] + SHOWN, 2)]) * level
        channels = np.cumsum([0, *facts["ids"]]) * order
        self._memory = [_resident(size) for size in (len(facts["prices"]) * book, ladders[-1], channels[-1])]
        books, levels, orders = (memory.ctypes.data for memory in self._memory)
        places, snapshots = (ladders + levels).tolist(), facts["snapshots"].ctypes.data
        for n in range(len(facts["prices"])):
            library.list_book(books + n * book, snapshots + n * row, places[2 * n], places[2 * n + 1])
        self._orders = channels + orders
        inputs = opening.ticks.ctypes.data, facts["numbers"].ctypes.data, books, self._orders.ctypes.data
        self._state = (ctypes.c_int64 * 6)(*inputs, OPENING_NS, 0)
        self._rows = np.ones(self.REUSED_ROWS, DTYPES["book"])

    def run_to(self, end: int) -> int:
        """Apply the ticks before `end`, and count their rows."""
        return self._library.reuse_rows(self._state, end, self._rows.ctypes.data, self.REUSED_ROWS)

    def next_rows(self, count: int) -> np.ndarray:
        """So many rows, or all that are left. They last until the next call."""
        if count > len(self._rows):
            self._rows = np.empty(count, DTYPES["book"])
        written = self._library.fill_rows(self._state, self._opening.all_ticks, self._rows.ctypes.data, count)
        return self._rows[:written]
