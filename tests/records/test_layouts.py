"""What holds for every record's layout."""

import pytest

from fpgafeed.catalog.types import LAYOUTS


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_value_is_naturally_aligned_without_padding(name):
    assert LAYOUTS[name].dtype.itemsize % 8 == 0
    for offset, field in LAYOUTS[name].scalars:
        assert offset % field.dtype.base.alignment == 0
