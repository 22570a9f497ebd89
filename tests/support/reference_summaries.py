"""Bars and flows from ticks in plain Python, and a way to feed made-up ticks to the stages."""

import bisect
from collections import Counter, defaultdict

import numpy as np

from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection, build_deriver
from fpgafeed.pipeline.settings import Settings
from support.wire import OPEN_NS, Received

SECOND, DAY, YUAN = 10**9, 86_400 * 10**9, 10**6
MIDNIGHT = OPEN_NS - 570 * 60 * SECOND
LENGTHS = (1, 3, 5, 15, 30, 60, 120)
BAR_VALUES = ["open", "high", "low", "close", "volume", "turnover", "num_trades"]


def at(clock, day=0):
    hours, minutes, seconds = (*map(float, clock.split(":")), 0)[:3]
    return MIDNIGHT + day * DAY + round((hours * 3600 + minutes * 60 + seconds) * 1000) * 10**6


def labeller(minutes, overrun_s=10):
    ends = [
        min(end, close)
        for start, close in ((570, 690), (780, 900), (900, 930))
        for end in range(start + minutes, close + minutes, minutes)
    ]
    limits = [(end * 60 + overrun_s * (end in (690, 900, 930))) * SECOND for end in ends]

    def label(ts):
        clock = (ts - MIDNIGHT) % DAY
        return ts - clock + ends[bisect.bisect_right(limits, clock)] * 60 * SECOND

    return label


def trades_of(ticks):
    return ticks[ticks["action"] == b"T"]


def reference_bars(ticks, minutes):
    label, lots = labeller(minutes), defaultdict(list)
    for symbol, ts, price, qty in trades_of(ticks)[["symbol", "ts_event", "price", "qty"]].tolist():
        lots[symbol, label(ts)].append((price, qty))
    bars = []
    for key, trades in lots.items():
        prices, sizes = zip(*trades, strict=True)
        value = sum(price * qty for price, qty in trades)
        bars.append((*key, prices[0], max(prices), min(prices), prices[-1], sum(sizes), value, len(trades)))
    return sorted(bars)


def reference_flows(ticks, thresholds):
    """(symbol, minute's end) -> four inflows, four outflows and neutral. It looks at whole orders."""
    fields = ["symbol", "ts_event", "action", "side", "price", "qty", "bid_id", "ask_id"]
    rows = [(*row[:6], row[6] if row[3] == b"B" else row[7]) for row in ticks[fields].tolist()]
    added, filled, value, last_price = Counter(), Counter(), Counter(), {}
    for symbol, _, action, side, price, qty, order in rows:
        if action == b"A":
            added[symbol, order] = qty
        elif action == b"T" and side != b"N":
            filled[symbol, order] += qty
            value[symbol, order] += price * qty
            last_price[symbol, order] = price
    label, totals, flows = labeller(1), defaultdict(lambda: [0] * 9), {}
    for symbol, ts, action, side, price, qty, order in rows:
        if action != b"T":
            continue
        place, key = 8, (symbol, order)
        if side != b"N":
            left = added[key] - filled[key] * symbol.endswith(b"SZ")
            size = value[key] + left * last_price[key]
            place = 4 * (side == b"S") + sum(size >= yuan * YUAN for yuan in thresholds)
        totals[symbol][place] += price * qty
        flows[symbol, label(ts)] = list(totals[symbol])
    return flows


def flows_by(rows, subject="symbol"):
    flows = {
        (row[subject], row["ts_event"]): [*row["inflow"], *row["outflow"], row["neutral"]] for row in rows
    }
    assert len(flows) == len(rows)
    return flows


def timeless(rows):
    """The rows without what depends on when the records arrived."""
    rows = rows.copy()
    rows["ts_recv"] = rows["index"] = 0
    return sorted(row.tobytes() for row in rows)


class Bench(Received):
    """The stages alone. A record arrives at its own stamp, unless `received` says otherwise."""

    def __init__(self, types="bar", **options):
        super().__init__()
        selection = Selection.of(types, None)
        self.collector = Collector(DTYPES, selection.types)
        self.deriver = build_deriver(self.collector, selection, Settings(**options))

    def trade(self, clock, price=10, qty=100, symbol="000001.SZ", **fields):
        defaults = {"action": "T", "side": "B", "price": round(price * YUAN), "qty": qty}
        return self._push("tick", clock, symbol, **{**defaults, **fields})

    def snapshot(self, clock, last=10, symbol="000009.SZ", category="S", **fields):
        return self._push("depth", clock, symbol, last=round(last * YUAN), category=category, **fields)

    def go_on(self, clock, **fields):
        """An order, which shows that its channel has come so far."""
        return self.trade(clock, action="A", **fields)

    def wait_until(self, clock):
        """Move the pipeline's clock alone."""
        return self._push("depth", clock, "000009.SZ", ts_event=0)

    def finish(self):
        self.deriver.finish()
        return self._collect()

    def bars(self, *fields):
        clocks = [(ts - MIDNIGHT) % DAY // (60 * SECOND) for ts in self["bar"]["ts_event"].tolist()]
        values = self["bar"][list(fields)].tolist() if fields else [()] * len(clocks)
        return [(f"{c // 60:02}:{c % 60:02}", *rest) for c, rest in zip(clocks, values, strict=True)]

    def _push(self, name, clock, symbol, received=None, day=0, **fields):
        rows = {kind: np.zeros(int(kind == name), DTYPES[kind]) for kind in ("tick", "depth")}
        times = {"ts_event": at(clock, day), "ts_recv": at(received or clock, day)}
        for field, value in {"symbol": symbol, **times, **fields}.items():
            rows[name][field] = value
        self.deriver.push(rows["tick"], rows["depth"])
        return self._collect()

    def _collect(self):
        self.collector.collect()
        while self.collector.ready:
            self.add(self.collector.ready.popleft())
        return self
