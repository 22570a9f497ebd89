"""The declared layouts against the protocol's own tables."""

import re
import subprocess
import sys

import pytest

from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.layout import Layout
from support.shared import ROOT, shared_path


def table_rows(text):
    rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in text.splitlines() if "|" in line]
    return rows[2:]


def section(title):
    spec = shared_path("spec/gmd.md").read_text()
    return table_rows(re.search(rf"^#+ {title}\n(.*?)(?=^#|\Z)", spec, re.M | re.S)[1])


def check_against_spec(layout):
    declared = []
    for field in layout.fields:
        format = field.format
        if isinstance(format, Layout):
            check_against_spec(format)
            format = f"{format.name}[{field.count}]"
        declared.append((layout.offset(field.name), field.name, format, field.scale))
    assert declared == [
        (int(at), name, code, int(scale or 1)) for at, name, code, scale, _ in section(layout.name)
    ]


def test_message_ids_and_sizes_match_the_specification():
    assert [
        (m.name, m.topic_id, m.msg_id, m.field_id, m.body.name, m.body.dtype.itemsize) for m in MESSAGES
    ] == [
        (name, int(topic, 16), int(msg, 16), int(field, 16), layout, int(size))
        for name, topic, msg, field, layout, size in section("Messages")
    ]


@pytest.mark.parametrize("message", MESSAGES, ids=lambda message: message.name)
def test_fields_match_the_specification(message):
    check_against_spec(message.body)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_value_is_naturally_aligned_without_padding(name):
    assert LAYOUTS[name].dtype.itemsize % 8 == 0
    for offset, field in LAYOUTS[name].scalars():
        assert offset % field.dtype.base.alignment == 0


def test_the_reference_page_is_current():
    printed = subprocess.check_output([sys.executable, ROOT / "docs/make_records.py"], text=True)
    assert (ROOT / "docs/records.md").read_text() == printed, "see the top of docs/make_records.py"
