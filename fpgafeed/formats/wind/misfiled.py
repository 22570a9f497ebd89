"""Wind files that are not where, or what, their names say."""

import re
from collections.abc import Collection

from fpgafeed.formats.wind.finding import Day, date_named, symbol_named
from fpgafeed.formats.wind.layouts import ORDERS
from fpgafeed.formats.wind.report import Report
from fpgafeed.text import printable

_SHANGHAI_FUND = re.compile(r"(5[0138][0-9]|520|56[0-3])[0-9]{3}\.S[HZ]")
_SHENZHEN_ORDER_TYPES = ("0", "1", "2", "U")


def also_under(suffix: str, symbols: Collection[str] | None) -> tuple[str, ...] | None:
    """The symbols, and each code of a Shanghai fund among them with this suffix too."""
    if symbols is None:
        return None
    twins = [symbol[:6] + suffix for symbol in symbols if _SHANGHAI_FUND.fullmatch(symbol)]
    return tuple(dict.fromkeys([*symbols, *twins]))


def refile(day: Day, asked: Collection[str] | None, report: Report) -> Day:
    """The day by true symbol: some vendors put Shanghai's funds under .SZ."""
    refiled: Day = {}
    for filed_as, files in day.items():
        symbol = _true_symbol(filed_as, day)
        if asked is not None and symbol not in asked and filed_as not in asked:
            continue
        if symbol != filed_as and symbol in day:
            report.tell("twin", f"{filed_as} is left out, as the Shanghai fund {symbol} has files of its own")
            continue
        if symbol != filed_as:
            report.tell("exchange", f"{filed_as} has the code of a Shanghai fund, and is read as {symbol}")
        refiled[symbol] = files
        for file in files.values():
            name = file.entry.name
            for what, held, named in (
                ("symbol", file.symbol, symbol_named(name)),
                ("date", file.date, date_named(name)),
            ):
                if named and named != held:
                    problem = f"is filed under {named}, but its rows say {held}, and they are believed"
                    report.tell(what, f"{printable(name)} {problem}")
    return refiled


def _true_symbol(symbol: str, day: Day) -> str:
    if not _SHANGHAI_FUND.fullmatch(symbol):
        return symbol
    orders = day[symbol].get(ORDERS)  # a few of Shenzhen's bonds have such codes
    return symbol if orders and orders.first_code in _SHENZHEN_ORDER_TYPES else f"{symbol[:6]}.SH"
