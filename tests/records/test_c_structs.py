"""Each C struct that mirrors a record against the layout that declares it."""

import re

import pytest

from fpgafeed.catalog import types as catalog
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.layout import Layout
from support.shared import ROOT

C_TYPES = {"i4": "int32_t", "i8": "int64_t", "u2": "uint16_t", "u4": "uint32_t", "f8": "double"}


def with_nested(layouts):
    for layout in layouts:
        yield layout
        yield from with_nested(field.format for field in layout.fields if isinstance(field.format, Layout))


LAYOUTS = {
    layout.name: layout for layout in with_nested([*catalog.LAYOUTS.values(), *(m.body for m in MESSAGES)])
}
STRUCTS = {
    name: [line.split("#")[0].strip() for line in members.splitlines()]
    for path in ROOT.glob("cext/*/*.pxd")
    for name, members in re.findall(r"^cdef packed struct (\w+):\n((?:    .*\n)+)", path.read_text(), re.M)
}


def declaration(field):
    if isinstance(field.format, Layout):
        return f"{field.format.name} {field.name}[{field.count}]"
    if field.format.startswith("S"):
        return f"char {field.name}" + ("" if field.format == "S1" else f"[{field.format[1:]}]")
    return f"{C_TYPES[field.format]} {field.name}" + (f"[{field.count}]" if field.count else "")


def test_the_structs_are_found():
    assert {"SzseOrder", "SseSnapshot", "Event"} <= STRUCTS.keys() & LAYOUTS.keys()


@pytest.mark.parametrize("name", sorted(STRUCTS.keys() & LAYOUTS.keys()))
def test_struct_matches_its_layout(name):
    assert STRUCTS[name] == [declaration(field) for field in LAYOUTS[name].fields]
