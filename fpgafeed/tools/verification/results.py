"""What the counts of a symbol's day come to."""

from typing import Any

import numpy as np

from _fpgafeed.analysis import PHASES, Ledger
from _fpgafeed.market import SESSIONS, rules_of
from fpgafeed.catalog.types import DTYPES
from fpgafeed.text import beijing_time, printable

Day = dict[str, Any]

BOOK_PHASES, INDICATIVE_PHASES = PHASES[:3], PHASES[3:]
FAILURES = ("mismatch", "untrusted")
UNVERIFIED = ("no_ticks", "no_orders", "no_snapshots")
RESULTS = (*FAILURES, "tolerated", "ok", *UNVERIFIED)
AUCTIONS = ("opening", "closing")

# Where the order within a timestamp is inferred, one snapshot in this many may fall between two states.
_TOLERANCE = 1000
_MINUTE_NS = 60 * 10**9
_TRADES_DUE_NS = 10 * 10**9


def describe(ledger: Ledger, span: tuple[int, int]) -> Day:
    """A symbol's day as the report has it, still without its queues and result."""
    tallies = zip(PHASES, ledger.compared, ledger.matched, strict=True)
    return {
        "symbol": printable(ledger.symbol),
        "date": beijing_time(ledger.midnight_ns, date=True)[:10],
        "result": None,
        "ticks": ledger.ticks,
        "orders": ledger.orders,
        "order_inferred": bool(ledger.ticks) and not ledger.has_sequence,
        "snapshots": {phase: {"compared": total, "matched": matched} for phase, total, matched in tallies},
        "unchecked": ledger.unchecked,
        "auctions": {name: _auction(ledger, which, span) for which, name in enumerate(AUCTIONS)},
        "trades": None if _has_snapshots(ledger) else _trades(ledger),
        "queues": None,
        "untrusted": None,
        "first_mismatch": ledger.mismatch and _mismatch(*ledger.mismatch),
    }


def _has_snapshots(ledger: Ledger) -> bool:
    return any(ledger.compared[: len(BOOK_PHASES)])


def _trades(ledger: Ledger) -> dict[str, Any]:
    """How many continuous trades were at the rebuilt best price."""
    mismatch = None
    if ledger.stray_trade:
        before, after = (np.frombuffer(raw, DTYPES["depth"])[0] for raw in ledger.stray_trade)
        found = {"ts_event": after["ts_event"], "price": after["last"]}
        found |= {"bid": before["bid_px"][0], "ask": before["ask_px"][0]}
        mismatch = {name: int(value) for name, value in found.items()}
    return {"compared": ledger.trades_compared, "matched": ledger.trades_matched, "first_mismatch": mismatch}


def _auction(ledger: Ledger, which: int, span: tuple[int, int]) -> dict[str, Any] | None:
    """None if neither side had an auction that traded, or the input stops before it."""
    real = {"price": ledger.real_price[which], "qty": ledger.real_qty[which]}
    rebuilt = {"price": ledger.rebuilt_price[which], "qty": ledger.rebuilt_qty[which]}
    minute = rules_of(printable(ledger.symbol)).close if which else SESSIONS[0][1]
    match_ns = ledger.midnight_ns + minute * _MINUTE_NS
    is_overdue = rebuilt["qty"] and ledger.last_ts_event > match_ns + _TRADES_DUE_NS
    if not (real["qty"] or is_overdue) or not span[0] <= match_ns < span[1]:
        return None
    # Shenzhen breaks a tie between prices by the previous close, which only snapshots give.
    may_tie = ledger.symbol.endswith(b".SZ") and not _has_snapshots(ledger)
    is_matched = real["qty"] == rebuilt["qty"] if may_tie else real == rebuilt
    return {"matched": is_matched, "exchange": real, "rebuilt": rebuilt}


def _mismatch(phase: str, snapshot: bytes, book: bytes) -> dict[str, Any]:
    return {"phase": phase, "exchange": _levels(snapshot), "rebuilt": _levels(book)}


def _levels(raw: bytes) -> dict[str, Any]:
    row = np.frombuffer(raw, DTYPES["depth"])[0]
    names = ("ts_event", "num_trades", "bid_px", "bid_qty", "ask_px", "ask_qty")
    return {name: row[name].tolist() for name in names}


def result_of(day: Day) -> str:
    """One of `RESULTS`."""
    if not day["orders"]:
        return "no_orders" if day["ticks"] else "no_ticks"
    counts = day["snapshots"]
    if day["trades"] and not day["trades"]["compared"] and not any(day["auctions"].values()):
        return "untrusted" if day["untrusted"] else "no_snapshots"
    lenient = [counts["continuous"], *filter(None, [day["queues"], day["trades"]])]
    if (
        any(_missed(counts[phase]) for phase in BOOK_PHASES if phase != "continuous")
        or any(auction and not auction["matched"] for auction in day["auctions"].values())
        or any(_missed(tally) * _TOLERANCE > tally["compared"] * day["order_inferred"] for tally in lenient)
    ):
        return "mismatch"
    if day["untrusted"]:
        return "untrusted"
    return "tolerated" if any(map(_missed, lenient)) else "ok"


def _missed(tally: dict[str, int]) -> int:
    return tally["compared"] - tally["matched"]


def totals_of(days: list[Day]) -> dict[str, Any]:
    """Over the days that could be verified."""
    days = [day for day in days if day["result"] not in UNVERIFIED]

    def total(tallies: list[dict[str, int]]) -> dict[str, int]:
        return {name: sum(tally[name] for tally in tallies) for name in ("compared", "matched")}

    prices = {name: [day["auctions"][name] for day in days if day["auctions"][name]] for name in AUCTIONS}
    return {
        "snapshots": {phase: total([day["snapshots"][phase] for day in days]) for phase in PHASES},
        "unchecked": sum(day["unchecked"] for day in days),
        "auctions": {name: total([{"compared": 1, **one} for one in prices[name]]) for name in AUCTIONS},
        "trades": total([day["trades"] for day in days if day["trades"]]),
        "queues": total([day["queues"] for day in days if day["queues"]]),
    }
