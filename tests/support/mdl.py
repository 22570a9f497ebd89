"""A plain MDL encoder and decoder, written with `struct` from the vendor's encoding.

They share only the catalogue's field lists with the product. Values are as stored: scaled integers, bytes,
and lists of dicts.
"""

import struct
from collections import defaultdict

import numpy as np

from _fpgafeed.deliver import Collector
from _fpgafeed.mdl import MdlDecoder
from fpgafeed.catalog.types import DTYPES, dtypes_for, mdl_types
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.protocols.mdl.layouts import MESSAGES

HEAD = struct.Struct("<BIBBHHIQ")
DATE = 20240102
MIDNIGHT_NS = 1_704_124_800 * 10**9
_CODES = {"i4": "i", "u4": "I", "i8": "q", "u8": "Q", "time": "I", "date": "I", "list": "II"}


def _format(member):
    return "<" + (_CODES.get(member.kind) or {"f": "i", "d": "q", "s": "HI"}[member.kind[0]])


def fixed_size(members):
    return sum(struct.calcsize(_format(member)) for member in members)


def frame(name, body, seq_no=1, local_time=93000000, encoding=1, version=101):
    service, message_id = map(int, name.split(".")[1:])
    size = HEAD.size + len(body)
    return HEAD.pack(HEAD.size, size, encoding, service, version, message_id, local_time, seq_no) + body


def encode(name, seq_no=1, local_time=93000000, **values):
    """A whole message, such as `encode("mdl.6.33", 7, security_id=b"000001")`. Other fields are empty."""
    members = MESSAGES[name].members
    body = bytearray(fixed_size(members))
    _write(body, 0, members, values)
    return frame(name, bytes(body), seq_no, local_time)


def _write(body, at, members, values):
    assert set(values) <= {member.name for member in members}, values
    for member in members:
        code, value = _format(member), values.get(member.name)
        if value and member.kind == "list":
            start, size = len(body), fixed_size(member.items)
            struct.pack_into(code, body, at, len(value), start - at)
            body += bytes(size * len(value))
            for position, item in enumerate(value):
                _write(body, start + position * size, member.items, item)
        elif value and code == "<HI":
            text = value.encode() if isinstance(value, str) else value
            struct.pack_into(code, body, at, len(text), len(body) - at)
            body += text + b"\0"
        elif value:
            struct.pack_into(code, body, at, value)
        at += struct.calcsize(code)


def decode(data):
    """`(name, seq_no, local_time, values)` for each whole message."""
    at = 0
    while at + HEAD.size <= len(data):
        _, size, _, service, _, message_id, local_time, seq_no = HEAD.unpack_from(data, at)
        if at + size > len(data):
            return
        name = f"mdl.{service}.{message_id}"
        yield name, seq_no, local_time, _read(data[at + HEAD.size : at + size], 0, MESSAGES[name].members)
        at += size


def _read(body, at, members):
    values = {}
    for member in members:
        code = _format(member)
        value, *offset = struct.unpack_from(code, body, at)
        if offset:
            start, count = at + offset[0], value if offset[0] else 0
            if member.kind == "list":
                size = fixed_size(member.items)
                value = [_read(body, start + i * size, member.items) for i in range(count)]
            else:
                value = bytes(body[start : start + count]).rstrip(b" \0")
        values[member.name] = value
        at += struct.calcsize(code)
    return values


def random_values(members, rng, share=1):
    """Values that fit the record. `share` lists have the room of an inner list between them."""
    values = {}
    for member in members:
        code = _format(member)
        if member.kind == "list":
            room = member.capacity // share
            count = rng.choice([0, room, rng.randint(0, room)])
            value = [random_values(member.items, rng, count) for _ in range(count)]
        elif code == "<HI":
            most = (
                8 if share == 1 and member.name.endswith(("_id", "_code", "ticker")) else int(member.kind[1:])
            )
            value = bytes(rng.choices(b"ABCXYZ0123456789", k=rng.choice([0, 1, most, rng.randint(0, most)])))
        elif member.name in ("action_day", "update_date"):  # these date the message
            value = DATE
        elif member.kind in ("time", "date"):
            value = rng.choice([93000000, 145959999] if member.kind == "time" else [20240229, 19991231])
        else:
            bits = 8 * struct.calcsize(code)
            low = -(1 << bits - 1) if code.islower() else 0
            value = rng.choice([low, low + (1 << bits) - 1, low + rng.getrandbits(bits), rng.randint(0, 999)])
        values[member.name] = value
    return values


def values_of(name, record):
    """A record in the form that `decode` gives."""

    def item(members, stored, pools):
        values = {}
        for member in members:
            if member.kind == "list":
                values[member.name] = [
                    next(pools[member.name]) for _ in range(stored[f"{member.name}_count"])
                ]
            else:
                values[member.name] = (stored[member.name] if stored.dtype.names else stored).item()
        return values

    def items(member, field):
        pools = {m.name: items(m, f"{field}_{m.name}") for m in member.items if m.kind == "list"}
        return (item(member.items, record[field][i], pools) for i in range(record[f"{field}_count"]))

    members = MESSAGES[name].members
    return item(members, record, {m.name: items(m, m.name) for m in members if m.kind == "list"})


class Rig:
    """A decoder on a pipeline of its own."""

    def __init__(self, types=None, symbols=None, **settings):
        selection = Selection.of(mdl_types() if types is None else types, symbols)
        self.collector = Collector(dtypes_for(selection.types), selection.types)
        self.pipeline = build_pipeline(self.collector, selection, Settings(**settings))
        self.decoder = MdlDecoder(self.pipeline, "vendor")

    def push(self, *messages):
        data = b"".join(messages)
        assert self.decoder.push_bytes(data, date=DATE) == len(data), self.decoder.fault
        return self

    def finish(self):
        """Every record, by type."""
        self.pipeline.finish()
        self.collector.collect()
        parts = defaultdict(list)
        for batch in self.collector.ready:
            parts[batch.type].append(batch.records)
        day = {name: np.empty(0, DTYPES[name]) for name in self.collector.names}
        return day | {name: np.concatenate(arrays) for name, arrays in parts.items()}
