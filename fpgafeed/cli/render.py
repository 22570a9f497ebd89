"""Records, events and counters as lines that a person can read."""

from collections.abc import Container, Iterator
from decimal import Decimal
from math import isfinite
from typing import Any

import numpy as np

from fpgafeed.catalog.types import LAYOUTS, symbol_of
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Layout
from fpgafeed.records.ticks import MICRO
from fpgafeed.text import beijing_time, counted, printable

_SZSE_SIDES = {b"1": "buy", b"2": "sell", b"G": "borrow", b"F": "lend"}
_MDL_HEAD = ("ts_recv", "index", "seq_no", "local_time", "flags", "symbol")
_SSE_SIDES = {b"B": "buy", b"S": "sell"}


def record_line(name: str, record: np.void) -> str:
    """The time, the type, the symbol, what matters most, and any flags."""
    if name == "event":
        return event_line(record)
    flags = " ".join(f"[{str(flag.name).lower()}]" for flag in Flag(int(record["flags"])))
    subject = record["group"] if name == "group_flow" else symbol_of(name, record)
    start = f"{beijing_time(record['ts_recv'])} {name:<11} {printable(subject):<9}"
    return printable(f"{start} {_describe(name, record)} {flags}".rstrip())


def event_line(event: np.void) -> str:
    """The time, the kind, where it happened, and why."""
    kind, layer, feed, counter, detail = (
        printable(event[field]) for field in ("kind", "layer", "feed", "counter", "detail")
    )
    first, last, count = int(event["first"]), int(event["last"]), int(event["count"])
    numbers = f"{first}" if first == last else f"{first}-{last}"
    if kind == "gap":
        what = f"lost {count}" if layer == "socket" else f"lost {numbers} ({count})"
    elif kind == "late_join":
        what = f"joined after {last}"
    else:
        what = " ".join(filter(None, [f"at {numbers}" if last else "", f"x{count}" if count > 1 else ""]))
    where = " ".join(filter(None, [layer, feed, counter]))
    return f"{beijing_time(event['ts_recv'])} {kind.upper():<11} " + ": ".join(
        filter(None, [where, what, detail])
    )


def record_json(name: str, record: np.void) -> dict[str, Any]:
    """The stored values, unscaled. `record_type` is not `type`, which is a field of one layout."""
    return {"record_type": name, **_plain(record)}


def summary_lines(stats: dict[str, Any]) -> Iterator[str]:
    """A source's or handler's `stats()`, as a command prints them when it ends."""
    for feed in stats.get("feeds", ()):
        yield (
            f"{feed.get('name', feed['feed'])}: {counted(feed['messages'], 'message')}, "
            f"{feed['lost']:,} lost, {feed['late']:,} late, {feed['reordered']:,} reordered"
        )
        if "connected" in feed:
            yield (
                f"  TCP: {feed['lines'][0]['bytes']:,} bytes, {feed['lines'][0]['malformed']:,} malformed, "
                f"{counted(feed['disconnections'], 'connection')} lost"
            )
            continue
        for side, line in zip("AB", feed["lines"], strict=False):
            yield (
                f"  line {side}: {counted(line['datagrams'], 'datagram')}, {line['wins']:,} first, "
                f"{line['missed']:,} missed, {counted(line['duplicates'], 'duplicate')}, "
                f"{line['malformed']:,} malformed, {counted(line['kernel_drops'], 'kernel drop')}"
            )
    records = [f"{count:,} {name}" for name, count in stats["delivered"].items() if name != "event"]
    yield f"records: {', '.join(records) or 'none'}"
    events = [f"{total['layer']} {total['kind']} {total['count']:,}" for total in stats["events"]]
    if events:
        yield f"events, by the sum of their counts: {', '.join(events)}"


def _plain(value: Any) -> Any:
    if isinstance(value, np.void):
        return {name: _plain(value[name]) for name in value.dtype.names or ()}
    if isinstance(value, np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return value.item() if isfinite(value) else None


def _real(layout: Layout, record: np.void, field: str, places: int = 0) -> str:
    return _scaled(record[field], layout[field].scale, places)


def _scaled(value: object, scale: int, places: int) -> str:
    """Exact, with at least `places` decimals."""
    exact = Decimal(str(value)) / scale
    if not exact.is_finite():
        return str(exact)
    return f"{exact:,.{max(places, -int(exact.normalize().as_tuple().exponent))}f}"


def _lot(layout: Layout, record: np.void, quantity: str, price: str) -> str:
    return f"{_real(layout, record, quantity)} @ {_real(layout, record, price, 2)}"


def _summary(name: str, record: np.void) -> str:
    def shown(*fields: str) -> str:
        layout = LAYOUTS[name]
        return "  ".join(f"{f} {_real(layout, record, f, 2 * (layout[f].scale > 1))}" for f in fields)

    if name == "bar":
        return f"{record['minutes']} min  {shown('open', 'high', 'low', 'close', 'volume', 'turnover')}"
    if name == "price_volume":
        return shown("price", "buy_volume", "sell_volume", "neutral_volume")
    nets = (int(a) - int(b) for a, b in zip(record["inflow"], record["outflow"], strict=True))
    sizes = (
        f"{size} {_scaled(net, MICRO, 2)}" for size, net in zip(("S", "M", "L", "XL"), nets, strict=True)
    )
    return f"{shown('net_inflow')} ({'  '.join(sizes)})  {shown('turnover')}"


def _mdl_values(layout: Layout, record: np.void, hidden: Container[str] = ()) -> Iterator[str]:
    """The fields that have a value; of a list, its length and first item."""
    for field in layout.fields:
        value = record[field.name]
        if field.name in hidden or field.name.endswith("_count"):
            continue
        label = field.name
        if field.counted_by:
            if not record[field.counted_by]:
                continue
            label, value = f"{label}[{record[field.counted_by]}]", value[0]
        if isinstance(field.format, Layout):
            yield f"{label} ({', '.join(_mdl_values(field.format, value))})"
        elif value and isinstance(value, bytes):
            yield f"{label} {printable(value)}"
        elif value and not (field.nullable and value == np.iinfo(value.dtype).min):
            yield f"{label} {_scaled(value, field.scale, 0) if field.scale > 1 else value}"


def _describe(name: str, record: np.void) -> str:
    layout = LAYOUTS[name]
    match name:
        case _ if name.startswith("mdl."):
            return "  ".join(_mdl_values(layout, record, _MDL_HEAD))
        case "tick" if record["action"] == b"S":
            return f"status {printable(record['status'])}"
        case "tick":
            action = {b"T": "trade", b"C": "cancel"}.get(
                record["action"], _SSE_SIDES.get(record["side"], "?")
            )
            if record["action"] == b"T" or record["order_type"] == b"L":
                return f"{action:<6} {_lot(layout, record, 'qty', 'price')}"
            price = {b"M": " @ market", b"U": " @ own best"}.get(record["order_type"], "")
            return f"{action:<6} {_real(layout, record, 'qty')}{price}"
        case "order_flow":
            action = {b"A": "enter", b"C": "cancel", b"F": "fill"}.get(record["action"], "?")
            change = f"{_SSE_SIDES.get(record['side'], '?')} {_lot(layout, record, 'qty', 'price')}"
            return f"{action:<6} {change}  order {record['order_id']} has {record['left']:,} left"
        case "auction":
            return f"would trade {_lot(layout, record, 'matched_qty', 'price')}"
        case "depth" | "book" | "quote":
            best = (
                f"{side} {record[side + '_qty'].flat[0]:,} @ "
                + _scaled(record[side + "_px"].flat[0], MICRO, 2)
                for side in ("bid", "ask")
            )
            return "  ".join([f"last {_real(layout, record, 'last', 2)}", *best])
        case "bar" | "money_flow" | "group_flow" | "price_volume":
            return f"to {beijing_time(record['ts_event'])[:5]}  {_summary(name, record)}"
        case "szse.order":
            return f"{_SZSE_SIDES.get(record['side'], '?'):<6} {_lot(layout, record, 'order_qty', 'price')}"
        case "szse.trade" if record["exec_type"] == b"4":
            return f"cancel {_real(layout, record, 'last_qty')}"
        case "szse.trade":
            return f"trade  {_lot(layout, record, 'last_qty', 'last_px')}"
        case "sse.order":
            action = (
                "cancel" if record["order_type"] == b"D" else _SSE_SIDES.get(record["order_bs_flag"], "?")
            )
            return f"{action:<6} {_lot(layout, record, 'balance', 'order_price')}"
        case "sse.trade":
            return f"trade  {_lot(layout, record, 'trade_volume', 'price')}"
        case "sse.new_bond_tick" if record["type"] == b"S":
            return f"status {printable(record['tick_bs_flag'])}"
        case "sse.new_bond_tick":
            side = _SSE_SIDES.get(record["tick_bs_flag"], "?")
            action = {b"T": "trade", b"D": "cancel"}.get(record["type"], side)
            return f"{action:<6} {_lot(layout, record, 'qty', 'price')}"
    parts = [f"last {_real(layout, record, 'last', 2)}"]
    for field in layout.fields:
        if isinstance(field.format, Layout):
            parts.append(f"{field.name[:3]} {_lot(field.format, record[field.name][0], 'volume', 'price')}")
    return "  ".join(parts)
