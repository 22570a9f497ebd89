"""Checking the symbols that a caller names."""

import re
from collections.abc import Iterable

from fpgafeed.errors import FeedError

_SYMBOL = re.compile(r"[0-9A-Z]{1,8}\.S[HZ]|[0-9A-Z_]+\.(BJ|NQ|HK|HI|OF|CFE|SHF|DCE|CZC|INE|GFE|CSI|CNI|SWI)")
_SYMBOL_SIZE = 16
_EXCHANGES = {
    name: suffix
    for suffix, names in {
        "SH": "SH SS SSE SHSE XSHG 上海 沪 沪市 上交所 上海证券交易所",
        "SZ": "SZ SZE SZSE XSHE 深圳 深 深市 深交所 深圳证券交易所",
        "BJ": "BJ BSE BJSE XBEI 北京 北交所 北京证券交易所",
    }.items()
    for name in names.split()
}
# The series of codes that one exchange alone uses. 000 is also that of Shanghai's indices.
_OWN_SERIES = {
    "SH": ("60", "68", "900", "51", "588"),
    "SZ": ("001", "002", "003", "30", "159"),
    "BJ": ("920",),
}


def check_symbols(symbols: str | Iterable[str | bytes] | None) -> tuple[str, ...] | None:
    """The symbols as records spell them, each once; None for None."""
    if symbols is None:
        return None
    given = [symbols] if isinstance(symbols, str | bytes) else symbols
    names = [
        (s.decode("ascii", "replace") if isinstance(s, bytes) else str(s)).strip().upper() for s in given
    ]
    names = [name if name.endswith((".SH", ".SZ")) else _shortened(name) for name in names]
    for name in names:
        if not _SYMBOL.fullmatch(name) or len(name) > _SYMBOL_SIZE:
            raise FeedError(
                f"bad symbol {name!r}: write the code and its exchange, such as 600519.SH or 000001.SZ"
            )
    return tuple(dict.fromkeys(names))


def spelled_out(cell: str, exchange: str, is_traded: bool) -> str:
    """A symbol as records spell it, from sh600000, 600000.XSHG, or a bare code that can mean only one."""
    text = cell.upper().strip("='\" ")
    if parts := re.fullmatch(r"([A-Z]*)[.: ]?([0-9]{1,6})(?:\.0|[. ]?([A-Z]*))", text):
        code, named = parts[2], parts[1] + (parts[3] or "")
        if suffix := _EXCHANGES.get(named or exchange.upper()):
            return f"{code:0>6}.{suffix}"
        if not named and not exchange and len(code) == 6:
            for suffix, series in _OWN_SERIES.items():
                if code.startswith(series) or (suffix == "SZ" and is_traded and code.startswith("000")):
                    return f"{code}.{suffix}"
    (symbol,) = check_symbols([text]) or ()
    return symbol


def _shortened(symbol: str) -> str:
    """An option's symbol as cext/mdl/symbols.pxd makes it fit."""
    symbol = symbol.replace("-", "")
    return symbol.replace("000.", "K.") if len(symbol) > _SYMBOL_SIZE else symbol
