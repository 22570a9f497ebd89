"""Every packed struct in cext/ against its size, and against a declaration of it that is not Cython."""

import re

import numpy as np
import pytest

from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.protocols.gmd import layouts as gmd
from fpgafeed.protocols.mdl.layouts import message as mdl
from fpgafeed.records.layout import Layout
from support.shared import ROOT

# A new struct needs a size here, and either a Layout of its name or a line in HEADERS.
SIZES = {
    "Auction": 88,
    "Bar": 112,
    "Depth": 496,
    "Event": 272,
    "FieldHeader": 4,
    "FrameHeader": 64,
    "GroupFlow": 216,
    "Head": 24,
    "MessageHeader": 12,
    "MoneyFlow": 136,
    "OrderEntry": 40,
    "PriceVolume": 104,
    "OrderFlow": 120,
    "Quote": 96,
    "RecordHead": 32,
    "Report": 72,
    "Resting": 96,
    "SseIndex": 88,
    "SseLevel": 16,
    "SseNewBondTick": 80,
    "SseOrder": 80,
    "SseSnapshot": 424,
    "SseTrade": 88,
    "SzseIndex": 112,
    "SzseLevel": 16,
    "SzseOrder": 56,
    "SzseSnapshot": 480,
    "SzseTrade": 72,
    "Tick": 96,
    "TypeStatus": 48,
    "WireHead": 23,
}
# What is no record has no Layout. These follow docs/internals and MDL's own header.
HEADERS = {
    "MessageHeader": "version:u1 ex_len:u1 topic_id:u2 msg_id:u2 body_len:u2 seq_no:u4",
    "FieldHeader": "field_id:u2 field_len:u2",
    "FrameHeader": "topic:S32 magic:u4 version:u2 flags:u2 publisher:u8 first:i8 count:u4 record_size:u4",
    "OrderEntry": "name:S32 first:i8",
    "TypeStatus": "name:S32 published:i8 record_size:u4 flags:u4",
    "Report": "kind:u1 ordered:u1 unused:6u1 consumer:u8 publisher:u8 read:i8 lost:i8 rows:32u1",
    "WireHead": "head_size:u1 message_size:u4 encoding:u1 service:u1 version:u2 message_id:u2 "
    "local_time:u4 sequence_id:u8",
}


def with_nested(layouts):
    for layout in layouts:
        yield layout
        yield from with_nested(field.format for field in layout.fields if isinstance(field.format, Layout))


_HEADS = [Layout("Head", gmd.HEAD), Layout("RecordHead", mdl.HEAD)]
# A message's body comes after its record, which has the same name, and so replaces it.
_LAYOUTS = with_nested([*_HEADS, *LAYOUTS.values(), *(message.body for message in gmd.MESSAGES)])
DECLARED = {layout.name: layout.dtype for layout in _LAYOUTS} | {
    name: np.dtype([tuple(field.split(":")) for field in fields.split()]) for name, fields in HEADERS.items()
}

_FILES = sorted(path for path in ROOT.glob("cext/**/*") if path.suffix in (".pxd", ".pxi", ".pyx"))
SOURCE = re.sub(r" *#.*", "", "\n".join(path.read_text() for path in _FILES))


def length_of(text):
    """An array's length, which may be a constant shifted right."""
    value, _, shift = text.partition(" >> ")
    if not value.isdigit():
        (value,) = re.findall(rf"^ +{value} = (\d+)$", SOURCE, re.M)
    return int(value) >> int(shift or 0)


def dtype_of(c_type):
    if c_type == "double" or c_type.endswith("_t"):
        return np.dtype(c_type.removesuffix("_t"))
    (body,) = re.findall(rf"packed struct {c_type}:\n((?: .*\n|\n)+)", SOURCE)
    fields = []
    for line in filter(None, body.splitlines()):
        kind, name, length = re.fullmatch(r" +(\w+) (\w+)(?:\[(.+)\])?", line).groups()
        if kind == "char":
            fields.append((name, f"S{length_of(length or '1')}"))
        else:
            fields.append((name, dtype_of(kind), (length_of(length),) if length else ()))
    return np.dtype(fields)


def test_every_packed_struct_is_known():
    assert sorted(re.findall(r"\bpacked\s+struct\s+(\w+)", SOURCE)) == sorted(SIZES)


@pytest.mark.parametrize("name", SIZES)
def test_a_struct_has_its_declared_fields_and_size(name):
    struct = dtype_of(name)
    assert struct.descr == DECLARED[name].descr
    assert struct.itemsize == SIZES[name]
