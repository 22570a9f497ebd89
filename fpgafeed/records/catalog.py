"""Every record type by name. A type's position in `LAYOUTS` is its id inside the extension."""

import re
from collections.abc import Iterable

import numpy as np

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.records.event import EVENT
from fpgafeed.records.gmd import MESSAGES
from fpgafeed.records.layout import Layout

WIRE_TYPES = tuple(message.name for message in MESSAGES)
LAYOUTS: dict[str, Layout] = {"event": EVENT, **{message.name: message.record for message in MESSAGES}}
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
    """The offset of a type's security code (-1 if it has none), and its exchange: 0 Shanghai, 1 Shenzhen."""
    if name in WIRE_TYPES:
        return LAYOUTS[name].offset("security_id"), int(name.startswith("szse."))
    return -1, 0


def symbol_of(name: str, record: np.void) -> bytes:
    """A record's symbol, such as b"000001.SZ"."""
    return bytes(record["security_id"]) + (b".SZ" if name.startswith("szse.") else b".SH")
