"""Every record type by name. A type's position in `LAYOUTS` is its id inside the extension."""

import re
from collections.abc import Iterable

import numpy as np

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.records.event import EVENT
from fpgafeed.records.gmd import MESSAGES
from fpgafeed.records.layout import Layout
from fpgafeed.records.market import AUCTION, DEPTH, TICK
from fpgafeed.records.summaries import BAR, GROUP_FLOW, MONEY_FLOW, PRICE_VOLUME

WIRE_TYPES = tuple(message.name for message in MESSAGES)
LAYOUTS: dict[str, Layout] = {
    "event": EVENT,
    **{message.name: message.record for message in MESSAGES},
    "tick": TICK,
    "depth": DEPTH,
    "book": DEPTH,
    "auction": AUCTION,
    "bar": BAR,
    "money_flow": MONEY_FLOW,
    "group_flow": GROUP_FLOW,
    "price_volume": PRICE_VOLUME,
}
DTYPES = {name: layout.dtype for name, layout in LAYOUTS.items()}

_SYMBOL = re.compile(r"[0-9A-Z]{1,8}\.S[HZ]")


def check_types(types: str | Iterable[str] | None) -> tuple[str, ...] | None:
    if types is None:
        return None
    names = tuple(dict.fromkeys([types] if isinstance(types, str) else types))
    for name in names:
        if name not in LAYOUTS:
            raise unknown_name("type", name, LAYOUTS)
    return names


def check_symbols(symbols: str | Iterable[str | bytes] | None) -> tuple[str, ...] | None:
    if symbols is None:
        return None
    given = [symbols] if isinstance(symbols, str | bytes) else symbols
    names = [
        (s.decode("ascii", "replace") if isinstance(s, bytes) else str(s)).strip().upper() for s in given
    ]
    for name in names:
        if not _SYMBOL.fullmatch(name):
            raise FeedError(
                f"bad symbol {name!r}: write the code and its exchange, such as 600519.SH or 000001.SZ"
            )
    return tuple(dict.fromkeys(names))


def symbol_place(name: str) -> tuple[int, int]:
    """A type's `SymbolPlace`, as cext/symbols.pxd defines it."""
    if name in WIRE_TYPES:
        return LAYOUTS[name].offset("security_id"), int(name.startswith("szse."))
    return LAYOUTS[name].offset("symbol") if "symbol" in (DTYPES[name].names or ()) else -1, -1


def symbol_of(name: str, record: np.void) -> bytes:
    """A record's symbol, such as b"000001.SZ"."""
    if name not in WIRE_TYPES:
        return bytes(record["symbol"])
    return bytes(record["security_id"]) + (b".SZ" if name.startswith("szse.") else b".SH")
