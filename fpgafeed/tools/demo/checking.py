"""The demo's books, against those of a run that lost nothing."""

from dataclasses import dataclass

import numpy as np

from fpgafeed.market.clocks import Int64s
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Mask, Records

_LEVELS = ("bid_px", "bid_qty", "ask_px", "ask_qty")
_TOTALS = ("last", "num_trades", "volume", "turnover", "total_bid_qty", "total_ask_qty")


@dataclass(frozen=True)
class Comparison:
    """Counts of `book` rows, and of books as they ended."""

    trusted_rows: int
    trusted_but_wrong: int
    flagged_rows: int
    flagged_and_wrong: int
    books: int
    books_right: int  # and trusted


def compare(rows: Records, lossless: Records) -> Comparison:
    """A row is right if the lossless run had the same ten levels and totals after the same tick."""
    names = np.unique(lossless["symbol"])
    keys, true_keys = (names.searchsorted(each["symbol"]) << 32 | each["seq"] for each in (rows, lossless))
    order = np.argsort(true_keys, kind="stable")
    # A tick that changes nothing in view gives no row, so the row before it still holds.
    places = order[true_keys[order].searchsorted(keys, "right") - 1]
    is_right, is_trusted = _same(rows, lossless, places), rows["flags"] & Flag.UNTRUSTED == 0
    last, true_last = _last_of_each(rows), _last_of_each(lossless)
    ends = true_last[names.searchsorted(rows["symbol"][last])]
    return Comparison(
        trusted_rows=int(is_trusted.sum()),
        trusted_but_wrong=int((is_trusted & ~is_right).sum()),
        flagged_rows=int((~is_trusted).sum()),
        flagged_and_wrong=int((~is_trusted & ~is_right).sum()),
        books=len(names),
        books_right=int((_same(rows[last], lossless, ends) & is_trusted[last]).sum()),
    )


def _last_of_each(rows: Records) -> Int64s:
    return len(rows) - 1 - np.unique(rows["symbol"][::-1], return_index=True)[1]


def _same(rows: Records, others: Records, places: Int64s) -> Mask:
    same = np.ones(len(rows), bool)
    for name in ("symbol", *_TOTALS):
        same &= rows[name] == others[name][places]
    for name in _LEVELS:
        same &= (rows[name] == others[name][places]).all(axis=1)
    return same
