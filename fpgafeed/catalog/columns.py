"""A layout as the flat columns of a table, and the layout that an array of records has."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import numpy.typing as npt

from fpgafeed.catalog.types import LAYOUTS, is_type, mdl_types
from fpgafeed.errors import FeedError
from fpgafeed.records.answers import LEVEL, QUEUED
from fpgafeed.records.layout import Field, Layout, Records

# By the vendors' words for a price, less the changes of one, which may well be 0.
_PRICE = re.compile(
    r"(?!change|delta|dif)(.*_)?(price\d?|pri|px|iopv|settlement|last|open|high|low|close)|(upper|lower)_limit"
)
_ANSWERS = {"a side of a book": LEVEL, "a queue": QUEUED}


@dataclass(frozen=True)
class Column:
    """One value of each record. `path` leads to it, by field names and array positions."""

    name: str
    field: Field
    path: tuple[str | int, ...]
    counted_by: str = ""

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.field.dtype.base

    @property
    def is_price(self) -> bool:
        """Then 0 means that there is none."""
        return bool(_PRICE.fullmatch(self.field.name)) and (self.field.scale != 1 or self.dtype.kind == "f")

    def of(self, records: Records) -> npt.NDArray[Any]:
        """A view of the stored values."""
        values = records
        for step in self.path:
            values = values[step] if isinstance(step, str) else values[:, step]
        return values

    def in_use(self, records: Records) -> npt.NDArray[np.bool_]:
        """False where this is a place in a list that ends before it."""
        if self.counted_by not in (records.dtype.names or ()):
            return np.ones(len(records), bool)
        return np.asarray(records[self.counted_by] > self.path[1])


@cache
def columns_of(layout: Layout) -> tuple[Column, ...]:
    """Levels count from 1: `bid_px[0]` is `bid_px_1`, and `bids[0]["price"]` is `bid_price_1`."""
    columns = []
    for field in layout.fields:
        members = [Column(field.name, field, ())]
        if isinstance(field.format, Layout):
            stem = field.name.removesuffix("s") if field.count else field.name
            members = [Column(f"{stem}_{c.name}", c.field, c.path) for c in columns_of(field.format)]
        for member in members:
            columns += [
                Column(
                    f"{member.name}_{level + 1}",
                    member.field,
                    (field.name, level, *member.path),
                    field.counted_by,
                )
                for level in range(field.count)
            ] or [Column(member.name, member.field, (field.name, *member.path))]
    return tuple(columns)


def layout_of(dtype: np.dtype[Any], type_name: str | None = None) -> Layout:
    """The declarations of the fields of `dtype`, which may be only some of a type's."""
    names = dtype.names or ()
    if type_name is None:
        fitting = _fitting(dtype, LAYOUTS | _ANSWERS) or _fitting(dtype, _named(mdl_types()))
    else:
        fitting = _fitting(dtype, _named(filter(is_type, [type_name])))
    if not fitting:
        found = f"the fields {', '.join(names)}" if names else f"the dtype {dtype}"
        raise FeedError(f"no {type_name or 'fpgafeed'} record has {found}; pass a batch or its records")
    # records[["price"]] keeps the size and the offsets of the whole record, which tell the types apart.
    viewed = {name: layout for name, layout in fitting.items() if _is_view(dtype, layout)}
    fitting = viewed or fitting
    subsets = [Layout(layout.name, tuple(layout[field] for field in names)) for layout in fitting.values()]
    if len({tuple((c.field.scale, c.field.clock) for c in columns_of(subset)) for subset in subsets}) > 1:
        raise FeedError(
            f"the fields {', '.join(names)} have different units in {', '.join(fitting)}; "
            f"name the type, as in fpgafeed.Batch({next(iter(fitting))!r}, records)"
        )
    return subsets[0]


def _is_view(dtype: np.dtype[Any], layout: Layout) -> bool:
    """Whether it picks fields from that layout's records, of this release or the first."""
    picked = layout.dtype[list(dtype.names or ())]
    return dtype.fields == picked.fields and dtype.itemsize in (picked.itemsize, layout.first_size)


def _named(types: Iterable[str]) -> dict[str, Layout]:
    return {name: LAYOUTS[name] for name in types}


def _fitting(dtype: np.dtype[Any], layouts: dict[str, Layout]) -> dict[str, Layout]:
    names = dtype.names or ()
    return {
        name: layout
        for name, layout in layouts.items()
        if names
        and set(names) <= set(layout.dtype.names or ())
        and all(layout.dtype[field] == dtype[field] for field in names)
    }
