from collections.abc import Iterator
from typing import Any

import click

from fpgafeed.catalog.types import LAYOUTS, WIRE_TYPES, all_types, check_types
from fpgafeed.cli.output import json_option, print_json
from fpgafeed.protocols.mdl import layouts as mdl
from fpgafeed.records.layout import Field, Layout

_TITLES = {
    "event": "Losses and other news of the feed",
    "tick": "Orders, cancels and trades, in exchange order",
    "depth": "The exchanges' snapshots",
    "book": "Order books, rebuilt from ticks",
    "order_queue": "The orders waiting at the best prices",
    "resting": "An image of the books, for a subscription with sync=True",
    "quote": "The best level of a book, when it changes",
    "order_flow": "Each change of each order, the same on both exchanges",
    "auction": "Where a call auction would clear",
    "bar": "Minute bars",
    "money_flow": "Money flow by order size",
    "group_flow": "Money flow of groups of symbols",
    "price_volume": "Volume by price",
}


@click.command()
@click.argument("name", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """List every record type, or show the fields of the type NAME."""
    if name is None:
        _list_types(as_json)
        return
    check_types(name)
    about = _about(name) | {"fields": _fields(LAYOUTS[name])}
    if as_json:
        print_json(about)
        return
    print(f"{name}: {about['title']}, {about['bytes']} bytes")
    if about["guessed"]:
        print(f"The layout is guessed: {about['guessed']}.")
    rows = [("field", "type", "scale", "meaning"), *_rows(about["fields"])]
    width = max(len(row[0]) for row in rows)
    print()
    for field, kind, scale, meaning in rows:
        print(f"{field:<{width}}  {kind:<8} {scale:>9}  {meaning}".rstrip())


def _list_types(as_json: bool) -> None:
    types = [_about(name) for name in all_types()]
    if as_json:
        print_json(types)
        return
    print(f"{'type':<24}{'bytes':>5}  content")
    for about in types:
        note = " (layout guessed)" if about["guessed"] else ""
        print(f"{about['name']:<24}{about['bytes']:>5}  {about['title']}{note}")


def _about(name: str) -> dict[str, Any]:
    message = mdl.MESSAGES.get(name)
    if message:
        title = message.title
    elif name in WIRE_TYPES:
        exchange, kind = name.split(".")
        title = f"{'Shanghai' if exchange == 'sse' else 'Shenzhen'} {kind.replace('_', ' ')}, from the FPGA"
    else:
        title = _TITLES.get(name, "")
    return {
        "name": name,
        "title": title,
        "bytes": LAYOUTS[name].dtype.itemsize,
        "guessed": message.guess if message else "",
    }


def _fields(layout: Layout) -> list[dict[str, Any]]:
    return [_field(field, layout.offset(field.name)) for field in layout.fields]


def _field(field: Field, offset: int) -> dict[str, Any]:
    inner = _fields(field.format) if isinstance(field.format, Layout) else []
    return {
        "name": field.name,
        "offset": offset,  # in the record, or in one item of a nested struct
        "bytes": field.dtype.itemsize,
        "type": "struct" if inner else field.format,
        "count": field.count,
        "scale": field.scale,
        "clock": field.clock,
        "nullable": field.nullable,
        "meaning": field.doc,
        "fields": inner,
    }


def _rows(fields: list[dict[str, Any]], indent: str = "") -> Iterator[tuple[str, str, str, str]]:
    for field in fields:
        kind = ("" if field["fields"] else field["type"]) + (f"[{field['count']}]" if field["count"] else "")
        notes = [field["meaning"], field["clock"], "may be null" if field["nullable"] else ""]
        scale = str(field["scale"]) if field["scale"] > 1 else ""
        yield indent + field["name"], kind, scale, ", ".join(filter(None, notes))
        yield from _rows(field["fields"], "  ")
