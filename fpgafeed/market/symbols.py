"""Symbols, from the ways in which people and vendors spell them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from fpgafeed.errors import FeedError

_SYMBOL_SIZE = 16
_LONGEST_TEXT = 64
# Our suffix for each exchange, and its other names.
_OTHER_NAMES = {
    "SH": "SS SSE SHSE XSHG 上海 沪 沪市 上交所 上海证券交易所",
    "SZ": "SZE SZSE XSHE 深圳 深 深市 深交所 深圳证券交易所",
    "BJ": "BSE BJSE XBEI 北京 北交所 北京证券交易所",
    "HK": "HKEX SEHK XHKG",
    "CFE": "CFFEX CCFX",
    "SHF": "SHFE XSGE",
    "DCE": "XDCE",
    "CZC": "CZCE XZCE",
    "INE": "XINE",
    "GFE": "GFEX",
    **dict.fromkeys(("NQ", "HI", "OF", "CSI", "CNI", "SWI"), ""),
}
_SUFFIXES = {name: suffix for suffix, names in _OTHER_NAMES.items() for name in (suffix, *names.split())}
_DIGITS = {"SH": 6, "SZ": 6, "BJ": 6, "HK": 5}
_CODE = r"(?P<code>[0-9A-Z_-]+)"
_EXCHANGE = f"(?P<exchange>{'|'.join(_SUFFIXES)})"
_SPELLINGS = (
    rf"{_CODE}[.:_ -]{_EXCHANGE}",
    rf"{_EXCHANGE}[.:_ -]{_CODE}",
    rf"{_EXCHANGE}(?P<code>[0-9]{{5,8}})",  # SH601 is a future
    rf"(?P<code>[0-9]{{5,8}}){_EXCHANGE}",
)
_PATTERNS = [re.compile(spelling) for spelling in _SPELLINGS]
# The series of codes that one exchange alone uses. 000 is also that of Shanghai's indices.
_OWN_SERIES = {
    "SH": ("60", "68", "900", "51", "588"),
    "SZ": ("001", "002", "003", "30", "159"),
    "BJ": ("920",),
}


def read_symbol(cell: object, exchange: object = "") -> str | None:
    """A symbol as records spell it, from such as sz000001, SZ.000001 or 000001.XSHE; None if it is none.

    A bare code, as text or a number, is read only if `exchange` names its exchange.
    """
    text = _plain(cell)
    for pattern in _PATTERNS:
        if parts := pattern.fullmatch(text):
            return _joined(parts["code"], _SUFFIXES[parts["exchange"]])
    suffix = _SUFFIXES.get(_plain(exchange))
    return _joined(text.removesuffix(".0"), suffix) if suffix else None


def check_symbol(symbol: object) -> str:
    """As `read_symbol`, for one that a caller names."""
    if name := read_symbol(symbol):
        return name
    text = symbol.decode(errors="replace") if isinstance(symbol, bytes) else str(symbol)
    code = _plain(symbol).removesuffix(".0")
    if re.fullmatch("[0-9]{1,6}", code):
        fix = f"a code alone does not say its exchange; write {code:0>6}.SH or {code:0>6}.SZ"
    elif "," in code:
        fix = 'give several as a list, such as ["600519.SH", "000001.SZ"]'
    else:
        fix = "write the code and its exchange, such as 600519.SH or 000001.SZ"
    raise FeedError(f"bad symbol {text[:_LONGEST_TEXT]!r}: {fix}")


def listed(symbols: object) -> list[Any]:
    """One symbol, or a list, array, Series or Arrow column of them, as a new list."""
    for method in ("tolist", "to_pylist"):
        if hasattr(symbols, method):
            symbols = getattr(symbols, method)()
            break
    return (
        list(symbols) if isinstance(symbols, Iterable) and not isinstance(symbols, str | bytes) else [symbols]
    )


def check_symbols(symbols: object) -> tuple[str, ...] | None:
    """One symbol or several as records spell them, each once; None for None."""
    return None if symbols is None else tuple(dict.fromkeys(map(check_symbol, listed(symbols))))


def spelled_out(cell: str, exchange: str, is_traded: bool) -> str:
    """As `check_symbol`, for a table's row, where a bare code will do if it can mean only one."""
    if not exchange and re.fullmatch("[0-9]{6}", code := _plain(cell).removesuffix(".0")):
        own = (suffix for suffix, series in _OWN_SERIES.items() if code.startswith(series))
        exchange = next(own, "SZ" if is_traded and code.startswith("000") else "")
    return read_symbol(cell, exchange) or check_symbol(cell)


def _plain(cell: object) -> str:
    """In capitals of the usual width, without the marks that keep a spreadsheet from dropping zeros."""
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    text = text.strip()[: _LONGEST_TEXT + 1]
    return unicodedata.normalize("NFKC", text).upper().replace("。", ".").strip("='\" \t\0\ufeff\u200b")


def _joined(code: str, suffix: str) -> str | None:
    if code.isdigit():
        code = code.zfill(_DIGITS.get(suffix, 0))
    if suffix in ("SH", "SZ"):
        return f"{code}.{suffix}" if re.fullmatch("[0-9A-Z]{1,8}", code) else None
    # An option's symbol is made to fit as in cext/mdl/symbols.pxd.
    symbol = f"{code.replace('-', '')}.{suffix}"
    symbol = symbol.replace("000.", "K.") if len(symbol) > _SYMBOL_SIZE else symbol
    return symbol if len(symbol) <= _SYMBOL_SIZE and re.fullmatch(r"[0-9A-Z_]+\.[A-Z]+", symbol) else None
