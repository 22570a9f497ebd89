"""Trades that the snapshots count and the ticks lack: the only sign of loss in files with no sequence."""

from collections import defaultdict
from typing import Any

import numpy as np

from _fpgafeed.market import AFTER_HOURS, rules_of
from fpgafeed.market.clocks import from_epoch_ns
from fpgafeed.records.layout import Records
from fpgafeed.text import printable


class Shortfall:
    """Is given `tick` and `depth`, and counts trades by day and symbol in each."""

    def __init__(self) -> None:
        self._traded: dict[tuple[int, bytes], int] = defaultdict(int)
        self._counted: dict[tuple[int, bytes], int] = defaultdict(int)

    def add(self, name: str, records: Records) -> None:
        dates, times = np.divmod(from_epoch_ns(records["ts_event"], "YYYYMMDDHHMMSS"), 1_000_000)
        # Trades at the closing price are left out, since a source may count them and have no ticks.
        counts = times // 10_000 * 60 + times // 100 % 100 < AFTER_HOURS[0]
        for symbol in np.unique(records["symbol"][~counts]).tolist():
            if rules_of(printable(symbol)).close > AFTER_HOURS[0]:
                counts |= records["symbol"] == symbol
        if name == "tick":
            counts &= records["action"] == b"T"
        for date in np.unique(dates).tolist():
            chosen = (dates == date) & counts
            symbols, places = np.unique(records["symbol"][chosen], return_inverse=True)
            if name == "tick":
                for symbol, count in zip(symbols.tolist(), np.bincount(places).tolist(), strict=True):
                    self._traded[date, symbol] += count
                continue
            most = np.zeros(len(symbols), np.int64)
            np.maximum.at(most, places, records["num_trades"][chosen])
            for symbol, count in zip(symbols.tolist(), most.tolist(), strict=True):
                self._counted[date, symbol] = max(self._counted[date, symbol], count)

    def report(self) -> list[dict[str, Any]]:
        """A symbol with no trade ticks at all, such as an index, is not judged."""
        return [
            {"date": date, "symbol": printable(symbol), "missing": self._counted[date, symbol] - count}
            for (date, symbol), count in sorted(self._traded.items())
            if self._counted[date, symbol] > count
        ]
