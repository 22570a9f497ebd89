"""Every record type by name. A type's position in `LAYOUTS` is its id inside the extension.

MDL's many types cost nothing until they are used: `LAYOUTS` and `DTYPES` find them by name but do not list
them, and a sink has lanes only for those in `dtypes_for`.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from fpgafeed.errors import unknown_name
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.records.event import EVENT
from fpgafeed.records.images import RESTING
from fpgafeed.records.layout import Layout
from fpgafeed.records.summaries import BAR, GROUP_FLOW, MONEY_FLOW, PRICE_VOLUME
from fpgafeed.records.ticks import AUCTION, DEPTH, ORDER_FLOW, ORDER_QUEUE, QUOTE, TICK

_Value = TypeVar("_Value")


def mdl_types() -> tuple[str, ...]:
    """The MDL messages that are delivered. This loads the catalogue."""
    from fpgafeed.protocols.mdl.layouts import TYPES

    return TYPES


def mdl_file_types() -> tuple[str, ...]:
    """All that MDL's backups may hold."""
    return (*mdl_types(), "order_queue")


def is_mdl(name: object) -> bool:
    """Whether it names an MDL type. Only a name that starts so loads the catalogue."""
    return isinstance(name, str) and name.startswith("mdl.") and name in mdl_types()


class _ByType(dict[str, _Value]):
    """Lists our own types and GMD's, and finds MDL's when they are asked for."""

    def __init__(self, layouts: dict[str, Layout], value_of: Callable[[Layout], _Value]) -> None:
        super().__init__({name: value_of(layout) for name, layout in layouts.items()})
        self._value_of = value_of

    def __missing__(self, name: str) -> _Value:
        if not is_mdl(name):
            raise KeyError(name)
        from fpgafeed.protocols.mdl.layouts import MESSAGES

        return self._value_of(MESSAGES[name].record)


WIRE_TYPES = tuple(message.name for message in MESSAGES)
# These need no history, so a handler can start on them when a consumer first asks.
ON_REQUEST_TYPES = ("tick", "depth")
_LISTED = {
    "event": EVENT,
    **{message.name: message.record for message in MESSAGES},
    "tick": TICK,
    "depth": DEPTH,
    "book": DEPTH,
    "quote": QUOTE,
    "order_flow": ORDER_FLOW,
    "auction": AUCTION,
    "bar": BAR,
    "money_flow": MONEY_FLOW,
    "group_flow": GROUP_FLOW,
    "price_volume": PRICE_VOLUME,
    "order_queue": ORDER_QUEUE,
    "resting": RESTING,
}
LAYOUTS: dict[str, Layout] = _ByType(_LISTED, lambda layout: layout)
DTYPES: dict[str, np.dtype[np.void]] = _ByType(_LISTED, lambda layout: layout.dtype)


def all_types() -> tuple[str, ...]:
    """Every name, MDL's too."""
    return (*LAYOUTS, *mdl_types())


def is_wire(name: str) -> bool:
    """Whether a known type is a vendor's message, as it came."""
    return "." in name


def only_in_mdl(types: Iterable[str] | None) -> list[str]:
    """Those that no other vendor has, and that cannot be derived."""
    return [name for name in types or () if name == "order_queue" or is_mdl(name)]


def is_type(name: str) -> bool:
    """Whether this release has a layout of that name."""
    return name in LAYOUTS or is_mdl(name)


def dtypes_for(wanted: Iterable[str]) -> dict[str, np.dtype[np.void]]:
    """The lanes of a sink that is to take these types."""
    return {name: DTYPES[name] for name in (*DTYPES, *wanted)}


def check_types(types: str | Iterable[str] | None) -> tuple[str, ...] | None:
    """The names, each once; None for None. Raises for an unknown one."""
    if types is None:
        return None
    names = tuple(dict.fromkeys([types] if isinstance(types, str) else types))
    for name in names:
        if not is_type(name):
            raise unknown_name("type", name, mdl_types() if str(name).lower().startswith("mdl") else LAYOUTS)
    return names


def symbol_place(name: str) -> tuple[int, int]:
    """A type's `SymbolPlace`, as cext/market/symbols.pxd defines it."""
    if name in WIRE_TYPES:
        return LAYOUTS[name].offset("security_id"), int(name.startswith("szse."))
    return LAYOUTS[name].offset("symbol") if "symbol" in (DTYPES[name].names or ()) else -1, -1


def symbol_of(name: str, record: np.void) -> bytes:
    """A record's symbol, such as b"000001.SZ"."""
    if name not in WIRE_TYPES:
        return bytes(record["symbol"]) if "symbol" in (record.dtype.names or ()) else b""
    return bytes(record["security_id"]) + (b".SZ" if name.startswith("szse.") else b".SH")
