"""Prints docs/reference/records.md from the layouts: python docs/make_records.py > docs/reference/records.md"""

from collections import defaultdict

from fpgafeed.catalog.types import LAYOUTS, WIRE_TYPES
from fpgafeed.protocols.gmd.layouts import HEAD
from fpgafeed.records.layout import Layout

INTRODUCTION = """# Records

Generated from the layouts by `docs/make_records.py`. Types are numpy codes, little-endian, packed in the \
order given. The real value is the stored one divided by the scale. Text is padded with NUL, whatever the \
exchange padded it with.

`fpgafeed types NAME` shows the same for any type, and is the reference for those of [MDL](mdl.md).

Each wire type starts with this head, and goes on with the fields of its [GMD message](gmd.md).
"""


def table(layout, skip=0):
    print("| offset | field | type | scale | meaning |\n|--:|---|---|--:|---|")
    for field in layout.fields[skip:]:
        nested = isinstance(field.format, Layout)
        kind = (field.format.name if nested else field.format) + (f"[{field.count}]" if field.count else "")
        meaning = ", ".join(filter(None, [field.doc, field.clock]))
        scale = field.scale if field.scale > 1 else ""
        print(f"| {layout.offset(field.name)} | `{field.name}` | {kind} | {scale} | {meaning} |")


print(INTRODUCTION)
table(Layout("Head", HEAD))
names_of, levels = defaultdict(list), {}
for name, layout in sorted(LAYOUTS.items(), key=lambda item: item[0] in WIRE_TYPES):
    names_of[layout].append(name)
    levels |= {field.format: None for field in layout.fields if isinstance(field.format, Layout)}
for layout, names in names_of.items():
    print(f"\n## {', '.join(f'`{name}`' for name in names)}\n\n{layout.dtype.itemsize} bytes.\n")
    table(layout, skip=len(HEAD) if names[0] in WIRE_TYPES else 0)
for layout in levels:
    print(f"\n## {layout.name}\n\n{layout.dtype.itemsize} bytes.\n")
    table(layout)
