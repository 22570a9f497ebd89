"""The report as one page of 80 columns, however many symbols it covers."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from fpgafeed.records.ticks import LEVELS, MICRO
from fpgafeed.text import beijing_time
from fpgafeed.tools.job import Report
from fpgafeed.tools.verification.results import (
    BOOK_PHASES,
    FAILURES,
    INDICATIVE_PHASES,
    RESULTS,
    UNVERIFIED,
    Day,
    totals_of,
)

WIDTH = 80
LISTED = 12
_REASONS_LISTED = 3
_LABELS = {
    "continuous": "snapshots in continuous trading",
    "break": "snapshots in breaks",
    "closed": "snapshots after the close",
    "opening_auction": "indicative, opening auction",
    "closing_auction": "indicative, closing auction",
    "interruption": "indicative, interruptions",
}


def render(report: Report) -> str:
    """The worst days first, then the totals, the first mismatch and the verdict."""
    days = sorted(report["days"], key=lambda day: RESULTS.index(day["result"]))
    sections = (_table(days), _totals(report["totals"]), _untrusted(days), _mismatch(days), _result(report))
    return "\n\n".join(filter(None, ("\n".join(line.rstrip() for line in lines) for lines in sections)))


def _ratio(tallies: Iterable[dict[str, int]]) -> str:
    pairs = [(tally["matched"], tally["compared"]) for tally in tallies]
    matched, compared = map(sum, zip(*pairs, strict=True))
    return f"{matched}/{compared}" if compared else "-"


def _table(days: list[Day]) -> Iterator[str]:
    line = "{:<10} {:<10} {:>11} {:>8} {:>10} {:>6} {:>9} {}".format
    yield line("symbol", "date", "continuous", "standing", "indicative", "prices", "queues", "result")
    for day in days[:LISTED]:
        totals = totals_of([day])
        groups = (BOOK_PHASES[:1], BOOK_PHASES[1:], INDICATIVE_PHASES)
        yield line(
            day["symbol"],
            day["date"],
            *(_ratio(totals["snapshots"][phase] for phase in group) for group in groups),
            _ratio(totals["auctions"].values()),
            _ratio([totals["queues"]]),
            "skipped" if day["result"] in UNVERIFIED else day["result"],
        )
    if len(days) > LISTED:
        yield f"and {len(days) - LISTED:,} more, none worse; --json lists them all"


def _totals(totals: dict[str, Any]) -> Iterator[str]:
    rows = {_LABELS[phase]: tally for phase, tally in totals["snapshots"].items()}
    rows |= {f"{name} price and volume": tally for name, tally in totals["auctions"].items()}
    rows["trades at the best price"] = totals["trades"]
    rows["best-level queues"] = totals["queues"]
    for label, tally in rows.items():
        if tally["compared"]:
            percent = tally["matched"] * 10_000 // tally["compared"] / 100  # never rounded up to 100
            yield f"{label:<32}{tally['matched']:>12,} of {tally['compared']:<12,}{percent:>7.2f}%"
    if totals["unchecked"]:
        yield f"{'snapshots not checked':<32}{totals['unchecked']:>12,}"


def _untrusted(days: list[Day]) -> Iterator[str]:
    by_reason: dict[str, list[Day]] = {}
    for day in days:
        if day["untrusted"] and day["result"] in FAILURES:
            by_reason.setdefault(day["untrusted"]["reason"], []).append(day)
    for reason, alike in sorted(by_reason.items(), key=lambda item: -len(item[1]))[:_REASONS_LISTED]:
        first = min(alike, key=lambda day: day["untrusted"]["ts_recv"])
        others = f", and {len(alike) - 1:,} more" if len(alike) > 1 else ""
        text = f"untrusted: {first['symbol']} from {_clock(first['untrusted']['ts_recv'])}{others}: {reason}"
        yield from textwrap.wrap(text, WIDTH, subsequent_indent="  ")


def _mismatch(days: list[Day]) -> Iterator[str]:
    """The earliest among the days with the worst result."""
    worst = [day for day in days if day["result"] == days[0]["result"]]
    if shown := [day for day in worst if day["first_mismatch"]]:
        yield from _books(min(shown, key=lambda day: day["first_mismatch"]["exchange"]["ts_event"]))
    elif shown := [day for day in worst if day["queues"] and day["queues"]["first_mismatch"]]:
        yield from _queues(shown[0], shown[0]["queues"]["first_mismatch"])
    elif shown := [day for day in worst if day["trades"] and day["trades"]["first_mismatch"]]:
        yield from _trade(shown[0], shown[0]["trades"]["first_mismatch"])
    prices = [(day, *pair) for day in worst for pair in day["auctions"].items() if pair[1]]
    for day, name, auction in [found for found in prices if not found[2]["matched"]][:1]:
        yield f"{name} auction of {day['symbol']} on {day['date']}"
        yield _pair("", "exchange", "rebuilt", differs=False)
        yield _pair("traded", *(_level(**auction[source]) for source in ("exchange", "rebuilt")))


def _books(day: Day) -> Iterator[str]:
    mismatch = day["first_mismatch"]
    both = (mismatch["exchange"], mismatch["rebuilt"])
    yield f"first mismatch: {day['symbol']} on {day['date']}, {mismatch['phase']}"
    yield _pair("", "exchange", "nearest rebuilt", differs=False)
    yield _pair("time", *(_clock(row["ts_event"]) for row in both), differs=False)
    yield _pair("trades", *(f"{row['num_trades']:,}" for row in both))
    for side, ranks in (("ask", reversed(range(LEVELS))), ("bid", range(LEVELS))):
        for rank in ranks:
            levels = [_level(row[f"{side}_px"][rank], row[f"{side}_qty"][rank]) for row in both]
            if any(levels):
                yield _pair(f"{side} {rank + 1}", *levels)


def _queues(day: Day, mismatch: dict[str, Any]) -> Iterator[str]:
    both = (mismatch["exchange"], mismatch["rebuilt"])
    side = "bids" if mismatch["side"] == "B" else "asks"
    when = f"{day['date']} {_clock(mismatch['ts_event'])}"
    yield f"first mismatch: {day['symbol']} on {when}, {side} at {_yuan(mismatch['price'])}"
    yield _pair("", "exchange", "rebuilt", differs=False)
    yield _pair("orders", *(f"{queue['orders']:,}" for queue in both))
    places = list(enumerate(zip_longest(*(queue["qty"] for queue in both), fillvalue=0), 1))
    first = max(next((place for place, (one, other) in places if one != other), 0) - 3, 0)
    for place, quantities in places[first : first + LEVELS]:
        yield _pair(f"place {place}", *(f"{qty:,}" if qty else "" for qty in quantities))


def _trade(day: Day, trade: dict[str, int]) -> Iterator[str]:
    yield f"first mismatch: {day['symbol']} on {day['date']} {_clock(trade['ts_event'])}"
    price, bid, ask = (_yuan(trade[name]) for name in ("price", "bid", "ask"))
    yield f"  traded at {price}, where the rebuilt book bid {bid} and asked {ask}"


def _pair(label: str, left: str, right: str, *, differs: bool = True) -> str:
    return f"  {label:<8}{left:>26}{right:>30}{'  <' * (differs and left != right)}"


def _level(price: int, qty: int) -> str:
    return f"{_yuan(price)} {qty:>13,}" if price or qty else ""


def _yuan(price: int) -> str:
    return f"{price / MICRO:.{2 if price % 10_000 == 0 else 3 if price % 1000 == 0 else 6}f}"


def _clock(ts_ns: int) -> str:
    return beijing_time(ts_ns)[:-3] if ts_ns else "-"


def _result(report: Report) -> Iterator[str]:
    results = report["results"]
    verdict = "passed" if report["passed"] else "FAILED" if report["complete"] else "INCOMPLETE"
    counts = ", ".join(
        f"{count:,} {'skipped for ' * (name in UNVERIFIED)}{name.replace('_', ' ')}"
        for name, count in results.items()
        if count
    )
    yield from textwrap.wrap(f"{verdict}: {counts}", WIDTH)
    if results["tolerated"]:
        yield "tolerated: at least 99.9% matched, where the order of ticks had to be inferred"
