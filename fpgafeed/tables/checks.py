"""What shows that somebody's ticks or snapshots are in other units or codes than ours."""

import re

import numpy as np

from _fpgafeed.market import rules_of
from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import BEIJING_NS, DAY_NS, SECOND_NS
from fpgafeed.records.layout import Records, Values
from fpgafeed.records.ticks import MICRO

# Each field's codes, and their meaning.
CODES = {
    "action": (b"ACTS", "A (add), C (cancel), T (trade) or S (status)"),
    "side": (b"BSN\0", "B (buy), S (sell) or N (neither)"),
    "order_type": (b"LMU\0", "L (limit), M (market) or U (best on its own side)"),
    "category": (b"SIOF\0", "S (security), I (index), O (option) or F (future)"),
    "phase": (b"SOTBCEHAV\0", "one of S, O, T, B, C, E, H, A and V, as in docs/reference/records.md"),
}
_SAMPLE = 1024  # a unit is a whole column's, so some rows show it
_HOUR_NS = 3600 * SECOND_NS
_YEAR_NS = 365 * DAY_NS
_EARLIEST_NS, _LATEST_NS = 20 * _YEAR_NS, 230 * _YEAR_NS
_UNITS = {"seconds": 10**9, "milliseconds": 10**6, "microseconds": 10**3}
_DEAREST = 10_000 * MICRO  # no share, fund or bond has cost so much
_CHEAPEST_SHARE = MICRO // 4  # some have cost less, but so does 25.00 in ten-thousandths
_PRICES = ("price", "last", "pre_close", "open", "high", "low", "bid_px", "ask_px")


def unknown_code(name: str, code: bytes) -> FeedError:
    """The error for a value that is not among `CODES`."""
    found = f"the unknown code {code[:40].decode(errors='replace')!r}" if code else "an empty cell"
    return FeedError(f"{name} has {found}; map the column to {CODES[name][1]}")


def check_codes(records: Records) -> None:
    """Raise for the first code that is not ours."""
    for name, (codes, _) in CODES.items():
        if name in (records.dtype.names or ()) and (odd := records[name].tobytes().translate(None, codes)):
            raise unknown_code(name, odd[:1].rstrip(b"\0"))


def check_units(records: Records, in_yuan: bool) -> None:
    """Raise if the times or the prices cannot be what they were taken for."""
    sample = records[:: len(records) // _SAMPLE + 1]
    for name in ("ts_event", "ts_recv"):
        _check_era(name, sample[name])
    symbols = [symbol.decode(errors="replace") for symbol in sample["symbol"].tolist()]
    is_listed = [s[6:] in (".SH", ".SZ") and rules_of(s).name != "index" for s in symbols]
    sample = sample[np.array(is_listed, bool)]
    if "action" in (sample.dtype.names or ()):
        _check_zone(sample["ts_event"][sample["action"] != b"S"])
        sample = sample[(sample["action"] == b"T") | (sample["order_type"] == b"L")]
    else:
        _check_turnover(sample[(sample["volume"] > 0) & (sample["turnover"] > 0) & (sample["last"] > 0)])
    kinds = [rules_of(symbol.decode(errors="replace")) for symbol in sample["symbol"].tolist()]
    steps = np.array([kind.price_step for kind in kinds], np.int64)
    is_share = np.array([kind.name.endswith("share") and kind.name != "B share" for kind in kinds], bool)
    for name in (name for name in _PRICES if name in (sample.dtype.names or ())):
        prices = sample[name] if sample[name].ndim == 1 else sample[name][:, 0]
        if (given := prices > 0).any():
            _check_scale(name, prices[given], steps[given], bool(is_share[given].all()), in_yuan)


def _check_era(name: str, times: Values) -> None:
    if not len(times := np.sort(times[times != 0])):
        return
    usual = int(times[len(times) // 2])
    if re.fullmatch(r"20[0-9]{2}[01][0-9][0-3][0-9][0-9]{6}([0-9]{2,3})?", str(usual)):
        seems, fix = "the digits of a date and a time", "parse them into timestamps"
    elif _EARLIEST_NS <= usual < _LATEST_NS:
        return
    elif unit := next((u for u, ns in _UNITS.items() if _EARLIEST_NS <= usual * ns < _LATEST_NS), None):
        seems, fix = f"{unit} since 1970", f"multiply by {_UNITS[unit]:_}"
    else:
        seems, fix = "no time of our era", "add the date to a time of day"
    raise FeedError(f"{name} has {usual}, which seems to be {seems}; give timestamps or ns since 1970: {fix}")


def _check_zone(stamps: Values) -> None:
    hours = (stamps[stamps != 0] + BEIJING_NS) % DAY_NS // _HOUR_NS
    for first, last, fix in (
        (1, 7, "times without a zone are taken as Beijing's, so give these theirs, which seems to be UTC"),
        (17, 23, "these seem to be Beijing times marked as UTC, so take 8 hours off or correct the zone"),
    ):
        if len(hours) and first <= hours.min() and hours.max() <= last:
            raise FeedError(f"ts_event is about {hours[0]:02}:00 in Beijing, when nothing trades; {fix}")


def _check_scale(name: str, prices: Values, steps: Values, of_shares: bool, in_yuan: bool) -> None:
    usual = int(np.sort(prices)[len(prices) // 2])
    is_too_low = (prices % steps != 0).mean() > 0.5 or (of_shares and prices.max() < _CHEAPEST_SHARE)
    if usual >= _DEAREST or (is_too_low and not in_yuan):
        shown, taken = (usual / MICRO, "yuan") if in_yuan else (usual, "millionths of a yuan")
        raise FeedError(
            f"the scale of {name} is in doubt: {shown} is no likely price in {taken}; give all prices as "
            f"floats in yuan, as with {name} / 10_000 for ten-thousandths, or all as integers in millionths"
        )


def _check_turnover(snapshots: Records) -> None:
    # A bond's lot, and a repo's face value, put its turnover some hundreds of times above this.
    ratios = snapshots["turnover"] / snapshots["volume"] / snapshots["last"]
    if len(ratios) and not 0.02 < (usual := np.median(ratios)) < 5000:
        raise FeedError(
            f"the scale of turnover is in doubt: it is {usual:.3g} times volume * last; "
            "give it in the unit of the prices"
        )
