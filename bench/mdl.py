"""Decoding binary MDL, against a Python decoder made of precompiled structs.

That decoder follows the text and lists, checks SequenceID, and keeps nothing.
"""

import random
import struct
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from bench.harness import Result, check, faster, use_test_support
from fpgafeed.protocols.mdl.layouts import MESSAGES
from fpgafeed.protocols.mdl.layouts.notation import Member

ROUNDS = 5
MESSAGE_COUNT = 200_000
READ_BYTES = 64 << 10
HEAD = struct.Struct("<BIBBHHIQ")
CODES = {"i4": "i", "u4": "I", "i8": "q", "u8": "Q", "time": "I", "date": "I", "list": "II"}
# Of every hundred messages.
MIXES = {
    "ticks": {"mdl.6.33": 35, "mdl.6.36": 30, "mdl.4.24": 35},
    "ticks and snapshots": {"mdl.6.33": 32, "mdl.6.36": 28, "mdl.4.24": 32, "mdl.6.28": 4, "mdl.4.4": 4},
}


class Reader:
    """One `unpack_from` for the fixed part; then each descriptor gives way to its text or items."""

    def __init__(self, members: tuple[Member, ...]) -> None:
        self.descriptors: list[tuple[int, int, Reader | None]] = []
        codes = ""
        for member in members:
            if member.is_text or member.kind == "list":
                inner = Reader(member.items) if member.items else None
                self.descriptors.insert(0, (len(codes), struct.calcsize(f"<{codes}"), inner))
            codes += CODES.get(member.kind) or {"f": "i", "d": "q", "s": "HI"}[member.kind[0]]
        self.fixed = struct.Struct(f"<{codes}")

    def read(self, data: bytes, at: int) -> list[Any]:
        values = list(self.fixed.unpack_from(data, at))
        for place, offset, inner in self.descriptors:
            start, count = at + offset + values.pop(place + 1), values[place]
            if inner is None:
                values[place] = data[start : start + count].rstrip()
                continue
            end = start + count * inner.fixed.size
            if inner.descriptors:
                values[place] = [inner.read(data, item) for item in range(start, end, inner.fixed.size)]
            else:
                values[place] = list(inner.fixed.iter_unpack(data[start:end]))
        return values


def in_python(stream: bytes, names: list[str], take: Callable[[str, list[Any]], object]) -> None:
    readers = {
        (message.service, message.message_id): (message.name, Reader(message.members))
        for message in map(MESSAGES.__getitem__, names)
    }
    expected = dict.fromkeys(names, 1)
    at, end = 0, len(stream)
    while at < end:
        _, size, _, service, _, message_id, _, seq_no = HEAD.unpack_from(stream, at)
        name, reader = readers[service, message_id]
        if seq_no != expected[name]:
            raise ValueError("a gap")
        expected[name] = seq_no + 1
        take(name, reader.read(stream, at + 23))
        at += size


def natively(stream: bytes, names: list[str], take: Callable[[str, Any], object]) -> float:
    """Seconds, as a caller that reads a socket or a file would spend them."""
    from support.mdl import DATE, Rig

    rig, view, at = Rig(names), memoryview(stream), 0
    began = time.thread_time()
    while at < len(stream):
        at += rig.decoder.push_bytes(view[at : at + READ_BYTES], date=DATE)
        rig.collector.collect()
        while rig.collector.ready:
            batch = rig.collector.ready.popleft()
            take(batch.type, batch.records)
    return time.thread_time() - began


def message_values(name: str, number: int, rng: random.Random) -> dict[str, Any]:
    price, qty = rng.randrange(9000, 11000), 100 * rng.randrange(1, 50)
    values: dict[str, Any] = {"security_id": b"%06d" % rng.randrange(1, 2000)}
    if name.startswith("mdl.6"):
        values |= {"channel_no": 2011, "md_stream_id": b"011", "security_id_source": b"102 "}
    queues = [[{"order_qty": qty}] * rng.randint(1, 50), *[[]] * 9]
    if name == "mdl.6.28":
        levels = [{"price": price, "volume": qty, "orders": queue} for queue in queues]
        return values | {
            "trading_phase_code": b"T0      ",
            "bid_price_level": levels,
            "ask_price_level": levels,
        }
    if name == "mdl.4.4":
        levels = [{"order_price": price, "order_vol": qty, "orders": queue} for queue in queues]
        return values | {"instru_status": b"TRADE", "bid_levels": levels, "sell_levels": levels}
    if name == "mdl.4.24":
        return values | {"biz_index": number, "type": b"A", "price": price, "qty": qty, "tick_bs_flag": b"B"}
    values |= {"appl_seq_num": number, "transact_time": 93000000}
    if name == "mdl.6.33":
        return values | {"price": price, "order_qty": qty, "side": ord("1"), "ord_type": ord("2")}
    return values | {"last_px": price, "exec_type": ord("F")}


def stream_of(mix: dict[str, int]) -> bytes:
    from support.mdl import encode

    rng, messages = random.Random(0), []
    counts: Counter[str] = Counter()
    for name in rng.choices(list(mix), list(mix.values()), k=MESSAGE_COUNT):
        counts[name] += 1
        number = counts["mdl.4.24"] if name == "mdl.4.24" else counts["mdl.6.33"] + counts["mdl.6.36"]
        messages.append(
            encode(name, counts[name], 93000000 + len(messages) // 10, **message_values(name, number, rng))
        )
    return b"".join(messages)


def check_alike(stream: bytes, names: list[str]) -> None:
    from support.mdl import values_of

    def plain(value: Any) -> Any:
        value = list(value.values()) if isinstance(value, dict) else value
        return [plain(item) for item in value] if isinstance(value, list | tuple) else value

    theirs: dict[str, list[Any]] = {name: [] for name in names}
    ours: dict[str, list[Any]] = {name: [] for name in (*names, "event")}
    in_python(stream, names, lambda name, values: theirs[name].append(values))
    natively(stream, names, lambda name, records: ours[name].extend(records))
    check(not ours["event"], "there were events")
    for name in names:
        check(len(ours[name]) == len(theirs[name]), f"the count of {name}")
        for record, values in zip(ours[name][::50], theirs[name][::50], strict=True):
            check(plain(values_of(name, record)) == plain(values), f"the values of {name}")


def run() -> Iterator[Result]:
    use_test_support()
    for title, mix in MIXES.items():
        stream, names = stream_of(mix), list(mix)
        check_alike(stream, names)
        times = []
        for _ in range(ROUNDS):
            began = time.thread_time()
            in_python(stream, names, lambda name, values: None)
            times.append((time.thread_time() - began, natively(stream, names, lambda name, records: None)))
        baseline, ours = (min(column) * 1e9 / MESSAGE_COUNT for column in zip(*times, strict=True))
        yield faster(f"decode MDL {title}", ours, baseline, "ns a message", 50)
