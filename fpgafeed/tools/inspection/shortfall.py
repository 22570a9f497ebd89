"""Ticks that the other files of a day speak of: the only sign of loss in files with no sequence."""

from collections import defaultdict
from typing import Any

import numpy as np

from _fpgafeed.market import AFTER_HOURS, rules_of
from fpgafeed.market.clocks import Int64s, from_epoch_ns
from fpgafeed.records.layout import Mask, Records
from fpgafeed.text import printable

_Key = tuple[int, bytes]  # a date and a symbol

_FIRST_SHANGHAI_ORDERS = (
    20210701  # before about then, and for its bonds until later, only trades were published
)


class Shortfall:
    """Is given `tick` and `depth`, and counts trades by day and symbol in each."""

    def __init__(self) -> None:
        self._traded: dict[_Key, int] = defaultdict(int)
        self._counted: dict[_Key, int] = defaultdict(int)
        self._last_added: dict[_Key, int] = defaultdict(int)  # the highest number of an order
        self._last_named: dict[_Key, int] = defaultdict(int)  # and of one that must have been published

    def add(self, name: str, records: Records) -> None:
        dates, times = np.divmod(from_epoch_ns(records["ts_event"], "YYYYMMDDHHMMSS"), 1_000_000)
        # Trades at the closing price are left out, since a source may count them and have no ticks.
        counts = times // 10_000 * 60 + times // 100 % 100 < AFTER_HOURS[0]
        for symbol in np.unique(records["symbol"][~counts]).tolist():
            if rules_of(printable(symbol)).close > AFTER_HOURS[0]:
                counts |= records["symbol"] == symbol
        for date in np.unique(dates).tolist():
            rows = records[(dates == date) & counts]
            symbols, places = np.unique(rows["symbol"], return_inverse=True)
            keys = [(date, symbol) for symbol in symbols.tolist()]
            if name == "depth":
                _raise(self._counted, keys, places, rows["num_trades"], rows["category"] == b"S")
                continue
            is_trade, is_add = rows["action"] == b"T", rows["action"] == b"A"
            for key, count in zip(keys, np.bincount(places, is_trade).tolist(), strict=True):
                self._traded[key] += int(count)
            older, newer = (pick(rows["bid_id"], rows["ask_id"]) for pick in (np.minimum, np.maximum))
            _raise(self._last_added, keys, places, newer, is_add)
            # Shanghai publishes no order that fills on arrival, so a trade vouches only for its older one.
            _raise(self._last_named, keys, places, np.where(is_trade, older, newer), ~is_add)

    def missing_trades(self) -> list[dict[str, Any]]:
        """A symbol with no tick is judged only if its series has some, since a feed may lack them all."""
        series = {_series(*key) for key in self._traded}
        return [
            {"date": date, "symbol": printable(symbol), "missing": missing}
            for (date, symbol), count in sorted(self._counted.items())
            if (missing := count - self._traded.get((date, symbol), 0)) > 0
            and _series(date, symbol) in series
        ]

    def missing_orders(self) -> list[dict[str, Any]]:
        """Where trades or cancels name orders beyond the last that was added, which is 0 if none was."""
        return [
            {"date": date, "symbol": printable(symbol), "last_added": added, "last_named": named}
            for (date, symbol), named in sorted(self._last_named.items())
            if named > (added := self._last_added[date, symbol]) and (added or self._has_orders(date, symbol))
        ]

    def _has_orders(self, date: int, symbol: bytes) -> bool:
        """Whether the input should have some. Trades with no snapshots were picked out by hand."""
        is_unpublished = symbol.endswith(b".SH") and (date < _FIRST_SHANGHAI_ORDERS or symbol < b"3")
        return (date, symbol) in self._counted and not is_unpublished


def _series(date: int, symbol: bytes) -> tuple[int, bytes, bytes]:
    return date, symbol[:1], symbol[-2:]


def _raise(highest: dict[_Key, int], keys: list[_Key], places: Int64s, values: Int64s, counts: Mask) -> None:
    most = np.zeros(len(keys), np.int64)
    np.maximum.at(most, places[counts], values[counts])
    for key, value in zip(keys, most.tolist(), strict=True):
        highest[key] = max(highest[key], value)
