"""Every record type as a C struct. `python -m fpgafeed.catalog.c_structs` renews those of fpgafeed.h."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fpgafeed.catalog.types import LAYOUTS, all_types, is_mdl
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Field, Layout

PATH = Path(__file__).parents[1] / "include/fpgafeed/records.h"

_HEAD = """\
/* Generated from the layouts by `python -m fpgafeed.catalog.c_structs`; do not edit. */
#ifndef FPGAFEED_RECORDS_H
#define FPGAFEED_RECORDS_H

#include <stdint.h>
#include <string.h>
"""
_LAYOUT = """\
typedef struct ffp_layout {
    char name[32];
    uint32_t size, first_size; /* now, and before any field was appended */
} ffp_layout;
"""


def records_header() -> str:
    """What the file at `PATH` is to hold."""
    return "\n".join([_HEAD, *_constants(), *_structs(), *_layouts(), *_blanks(), "#endif\n"])


def _c_name(name: str) -> str:
    """szse.order is szse_order, and SzseLevel is szse_level."""
    return re.sub(r"\.|(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def _type_id(name: str) -> str:
    return f"FF_TYPE_{_c_name(name).upper()}"


def _constants() -> Iterator[str]:
    yield from (f"#define FF_FLAG_{name} {flag.value}U" for name, flag in Flag.__members__.items())
    yield "\nenum {"
    yield from (f"    {_type_id(name)} = {number}," for number, name in enumerate(all_types(), 1))
    yield "    FFP_TYPES,"
    yield f"    FFP_LARGEST_RECORD = {max(LAYOUTS[name].dtype.itemsize for name in all_types())}"
    yield "};\n"


def _structs() -> Iterator[str]:
    declared = set()
    for name in all_types():
        layout, nested = LAYOUTS[name], {}
        for field in layout.fields:
            if isinstance(field.format, Layout):
                # The items of MDL's lists have no names of their own.
                inner = _c_name(f"{name}.{field.name}" if is_mdl(name) else field.format.name)
                nested[field.name] = f"ff_{inner}"
                if inner not in declared:
                    declared.add(inner)
                    yield from _struct(inner, field.format, {})
        yield from _struct(_c_name(name), layout, nested)


def _struct(name: str, layout: Layout, nested: dict[str, str]) -> Iterator[str]:
    # Only where it must be, as C++ cannot bind a reference to a packed field.
    packing = "" if _aligned(layout).itemsize == layout.dtype.itemsize else "__attribute__((packed)) "
    yield f"typedef struct {packing}ff_{name} {{"
    for field in layout.fields:
        kind = nested.get(field.name) or _scalar(field)
        sizes = (field.count, field.dtype.base.itemsize if kind == "char" else 0)
        yield f"    {kind} {field.name}{''.join(_bounds(*sizes))};{_comment(field)}"
    yield f"}} ff_{name};"
    for field in layout.fields:
        if field.scale > 1:
            yield f"#define FFP_SCALE_{name}_{field.name} {field.scale}"
    yield ""


def _aligned(layout: Layout) -> np.dtype[np.void]:
    """As a compiler would lay it out if it were not packed."""
    items = [_aligned(f.format) if isinstance(f.format, Layout) else f.dtype.base for f in layout.fields]
    fields = zip(layout.fields, items, strict=True)
    return np.dtype([(field.name, item, field.dtype.shape) for field, item in fields], align=True)


def _scalar(field: Field) -> str:
    item = field.dtype.base
    return {"S": "char", "f": {4: "float"}.get(item.itemsize, "double")}.get(item.kind, f"{item.name}_t")


def _bounds(count: int, letters: int) -> Iterator[str]:
    if count:
        yield f"[{count}]"
    if letters > 1:
        yield f"[{letters}]"


def _comment(field: Field) -> str:
    notes = [
        field.doc,
        field.clock,
        f"scale {field.scale}" if field.scale > 1 else "",
        "the lowest integer is no value" if field.nullable else "",
        f"`{field.counted_by}` are in use" if field.counted_by else "",
    ]
    return f" /* {'; '.join(filter(None, notes))} */" if any(notes) else ""


def _layouts() -> Iterator[str]:
    yield _LAYOUT
    yield "static inline const ffp_layout *ffp_layout_of(int type) {"
    yield "    static const ffp_layout layouts[FFP_TYPES] = {"
    yield '        {"", 0, 0},'
    for name in all_types():
        yield f'        {{"{name}", sizeof(ff_{_c_name(name)}), {LAYOUTS[name].first_size}}},'
    yield "    };\n    return &layouts[type];\n}\n"


def _blanks() -> Iterator[str]:
    yield "/* A record in which the appended fields are absent. */"
    yield "static inline void ffp_blank(int type, void *record) {"
    yield "    memset(record, 0, ffp_layout_of(type)->size);"
    for name in all_types():
        for field in LAYOUTS[name].fields:
            if field.absent:
                member = f"((ff_{_c_name(name)} *)record)->{field.name}"
                yield f"    if (type == {_type_id(name)}) {member} = {field.absent};"
    yield "}\n"


if __name__ == "__main__":
    PATH.write_text(records_header(), encoding="utf-8")
