"""Ticks written by hand, with prices in yuan."""

import numpy as np

from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.settings import Settings
from support.wire import MS, OPEN_NS, Received

YUAN = 1_000_000
AUCTION_NS = OPEN_NS - 600_000 * MS


def add(order_id, side, price, qty, order_type="L"):
    ids = {"bid_id" if side == "B" else "ask_id": order_id}
    return {
        "action": "A",
        "side": side,
        "price": round(price * YUAN),
        "qty": qty,
        "order_type": order_type,
        **ids,
    }


def cancel(order_id, side, qty):
    return add(order_id, side, 0, qty, "") | {"action": "C"}


def fill(bid_id, ask_id, price, qty):
    return {"action": "T", "bid_id": bid_id, "ask_id": ask_id, "price": round(price * YUAN), "qty": qty}


def ticks(*rows, symbol="000001.SZ", start_ns=OPEN_NS, step_ns=MS):
    records = np.zeros(len(rows), DTYPES["tick"])
    for at, row in enumerate(rows):
        time = start_ns + at * step_ns
        for name, value in (
            {"symbol": symbol, "seq": at + 1, "ts_recv": time, "ts_event": time} | row
        ).items():
            records[at][name] = value
    return records


def derive(records, depths=None, types=("book",), **options):
    collector = Collector(DTYPES, types)
    deriver = build_deriver(collector, Selection.of(types, None), Settings(**options))
    deriver.push(records, np.empty(0, DTYPES["depth"]) if depths is None else depths)
    deriver.finish()
    collector.collect()
    return Received(collector.ready)


def levels(row):
    """(bids, asks), each as (yuan, quantity)."""
    return tuple(
        [(price / YUAN, qty) for price, qty in zip(row[f"{side}_px"], row[f"{side}_qty"], strict=True) if qty]
        for side in ("bid", "ask")
    )


def as_exchanged(records):
    """Each symbol's records in order, without what depends on the way that they came."""
    records = records[np.argsort(records["symbol"], kind="stable")]
    records["ts_recv"] = records["index"] = records["flags"] = 0
    return records.tobytes()
