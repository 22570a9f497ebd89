"""What holds for every record's layout."""

import subprocess
import sys

import pytest

from fpgafeed.catalog.types import LAYOUTS
from support.shared import ROOT


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_value_is_naturally_aligned_without_padding(name):
    assert LAYOUTS[name].dtype.itemsize % 8 == 0
    for offset, field in LAYOUTS[name].scalars:
        assert offset % field.dtype.base.alignment == 0


def test_the_reference_page_is_current():
    printed = subprocess.check_output([sys.executable, ROOT / "docs/make_records.py"], text=True)
    assert (ROOT / "docs/reference/records.md").read_text() == printed, "see the top of docs/make_records.py"
