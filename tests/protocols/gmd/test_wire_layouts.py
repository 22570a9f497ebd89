"""The declared GMD messages against two tables kept by hand: docs/internals/gmd.md and vendor_layouts.txt."""

import re
from pathlib import Path

import pytest

from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.layout import Layout
from support.shared import ROOT

_, *_TABLES = Path(__file__).with_name("vendor_layouts.txt").read_text().split("\n\n")
VENDOR = {name: [row.split() for row in rows] for name, *rows in map(str.splitlines, _TABLES)}
BODIES = [message.body for message in MESSAGES]
LEVELS = [field.format for body in BODIES for field in body.fields if isinstance(field.format, Layout)]
DECLARED = {layout.name: layout for layout in BODIES + LEVELS}


def test_ids_and_sizes_are_those_of_the_manual():
    page = (ROOT / "docs/internals/gmd.md").read_text()
    rows = re.findall(r"^\| `(\S+)` \| (0x\w+) \| (0x\w+) \| (0x\w+) \| (\d+) \|$", page, re.M)
    assert [(m.name, m.topic_id, m.msg_id, m.field_id, m.body.dtype.itemsize) for m in MESSAGES] == [
        (name, *(int(number, 0) for number in numbers)) for name, *numbers in rows
    ]


@pytest.mark.parametrize("name", sorted(VENDOR | DECLARED))
def test_fields_are_the_vendors(name):
    def row(field):
        kind = f"{field.format.name}[{field.count}]" if field.count else field.format
        return [str(layout.offset(field.name)), field.name, kind, *[str(field.scale)] * (field.scale != 1)]

    layout = DECLARED[name]
    assert [row(field) for field in layout.fields] == VENDOR[name]
