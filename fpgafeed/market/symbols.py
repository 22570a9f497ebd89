"""Checking the symbols that a caller names."""

import re
from collections.abc import Iterable

from fpgafeed.errors import FeedError

_SYMBOL = re.compile(r"[0-9A-Z]{1,8}\.S[HZ]|[0-9A-Z_]+\.(BJ|NQ|HK|HI|OF|CFE|SHF|DCE|CZC|INE|GFE|CSI|CNI|SWI)")
_SYMBOL_SIZE = 16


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


def _shortened(symbol: str) -> str:
    """An option's symbol as cext/mdl/symbols.pxd makes it fit."""
    symbol = symbol.replace("-", "")
    return symbol.replace("000.", "K.") if len(symbol) > _SYMBOL_SIZE else symbol
