"""Simulated days as arrays, so that faults are applied and captures written without a loop."""

import contextlib
import datetime
import functools
import struct
import tempfile
from dataclasses import dataclass

import numpy as np

from _fpgafeed.capture import read_tuples
from fpgafeed.tools.simulate import simulate

TICKS = 20_000
PORT = 31001
ORDER, TRADE, SNAPSHOT = range(3)
SZSE_TRADE = 0x0D14
SORTS = {0x0D0C: ORDER, 0x0D32: ORDER, 0x0D15: ORDER, 0x0D06: TRADE, SZSE_TRADE: TRADE}
# Places in a packet, in words of four bytes: pcap's header, IP, UDP, then GMD.
SECONDS, NANOSECONDS, DESTINATION, PAYLOAD, SEQ_NO = 0, 1, 8, 11, 13

MESSAGE = np.dtype(
    [
        ("ts", "i8"),
        ("id", "i8"),  # the same in every copy of a message
        ("at", "i8"),  # where its packet begins in `Day.words`
        ("size", "i4"),
        ("symbol", "i4"),  # the code, negative in Shanghai
        ("channel", "i4"),  # 0 for a snapshot
        ("seq_no", "u4"),
        ("msg_id", "i2"),
        ("topic", "i2"),
        ("sort", "i1"),
        ("group", "i1"),
        ("line", "i1"),
        ("run", "i1"),  # how often its card has restarted
    ]
)


@dataclass(frozen=True)
class Day:
    """One or more days of messages, and the packets that they point to."""

    messages: np.ndarray
    words: np.ndarray

    def followed_by(self, other):
        later = other.messages.copy()
        later["id"] += len(self.messages)
        later["at"] += len(self.words)
        return Day(np.concatenate([self.messages, later]), np.concatenate([self.words, other.words]))

    @contextlib.contextmanager
    def capture(self, messages):
        """The path of a pcap of these messages, each with its own time, address and SeqNo."""
        messages = messages.take(np.argsort(messages["ts"], kind="stable"))
        starts = np.cumsum(messages["size"]) - messages["size"]
        places = np.repeat(messages["at"] - starts, messages["size"])
        places += np.arange(len(places))
        words = self.words.take(places)
        words[starts + SECONDS], words[starts + NANOSECONDS] = np.divmod(messages["ts"], 10**9)
        line, group = messages["line"].astype("u4"), messages["group"].astype("u4")
        words[starts + DESTINATION] = 239 | 255 << 8 | line << 16 | group + 1 << 24
        words[starts + SEQ_NO] = messages["seq_no"]
        with tempfile.NamedTemporaryFile(suffix=".pcap") as file:
            file.write(struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 65535, 101))
            file.write(words.data)
            file.flush()
            yield file.name


def address(group, line):
    return f"239.255.{line}.{group + 1}:{PORT}"


def code_of(symbol):
    return int(symbol[:6]) * (-1 if symbol.endswith(".SH") else 1)


@functools.cache
def headers(size):
    packet = 28 + size
    ip = struct.pack(">BxH4xBB2x4s4x", 0x45, packet, 64, 17, b"\x0a\0\0\x01")
    return struct.pack("<8xII", packet, packet) + ip + struct.pack(">HHH2x", PORT, PORT, 8 + size)


@functools.cache
def simulated(symbols, seed, day_of_month, ticks=TICKS):
    reader = simulate(symbols=symbols, ticks=ticks, seed=seed, date=datetime.date(2024, 1, day_of_month))
    times, packets = [], []
    while datagrams := read_tuples(reader):
        times += [datagram[0] for datagram in datagrams]
        packets += [headers(len(datagram[-1])) + datagram[-1] for datagram in datagrams]
    words = np.frombuffer(b"".join(packets), "<u4")
    messages = np.zeros(len(times), MESSAGE)
    messages["ts"], messages["id"] = times, np.arange(len(times))
    messages["size"] = np.fromiter(map(len, packets), int) // 4
    messages["at"] = np.cumsum(messages["size"]) - messages["size"]
    payload = messages["at"] + PAYLOAD
    messages["topic"], messages["msg_id"] = words[payload] >> 24, words[payload + 1] & 0xFFFF
    messages["seq_no"], messages["sort"] = words[payload + 2], SNAPSHOT
    for msg_id, sort in SORTS.items():
        messages["sort"][messages["msg_id"] == msg_id] = sort
    in_shanghai = messages["topic"] == 2
    messages["channel"] = words[payload + 6 + in_shanghai] * (messages["sort"] != SNAPSHOT)
    code_at = 4 * payload + np.where(messages["msg_id"] == SZSE_TRADE, 48, 32)
    digits = words.view("u1")[code_at[:, None] + np.arange(6)] - ord("0")
    messages["symbol"] = digits @ 10 ** np.arange(5, -1, -1) * np.where(in_shanghai, -1, 1)
    messages.flags.writeable = False
    return Day(messages, words)
