"""How many bytes of each topic's frames a consumer may fall behind by, so that it outlasts an opening."""

from collections.abc import Collection

from fpgafeed.catalog.types import DTYPES, is_wire
from fpgafeed.market.load import OPENING_TICKS, SYMBOLS, of_an_opening

MIB = 2**20
NOTICES, SWEEPS, ORDER = "~", "~latest.", "#order"
FRAMING_BYTES = 64  # allowed for each record, as frames are short while the handler keeps up
ORDER_BYTES = 32  # for each tick
MOST_BYTES = 256 * MIB  # for one type

# The types that come with the ticks, and about the most records that they have for each tick.
_PER_TICK = {
    **dict.fromkeys(("tick", "book", "quote"), 1.0),
    "order_flow": 1.6,
    **dict.fromkeys(("szse.order", "szse.trade", "mdl.6.33", "mdl.6.36"), 0.6),
    **dict.fromkeys(("sse.order", "sse.trade", "mdl.4.18", "mdl.4.19"), 0.2),
    "mdl.4.24": 0.4,
}
# The others come by the clock. Four snapshots of a symbol span 12 s; other wire types have few symbols.
_PER_SYMBOL = {**dict.fromkeys(("szse.stock", "sse.stock", "mdl.6.28", "mdl.4.4"), 4), "price_volume": 40}


def room_for(types: Collection[str]) -> dict[str, int]:
    """Bytes by topic, for these types and all that a handler sends beside them."""
    rooms = {name: min(_need(name), MOST_BYTES) for name in ("event", *types)}
    has_ticks = not _PER_TICK.keys().isdisjoint(types)
    return {NOTICES: MIB, SWEEPS: 4 * MIB, ORDER: OPENING_TICKS * ORDER_BYTES if has_ticks else MIB, **rooms}


def shares_of(size: int, types: Collection[str]) -> dict[str, int]:
    """What each type fills of one ring for all."""
    needs = {name: _need(name) for name in ("event", *types)}
    return {name: size * need // sum(needs.values()) for name, need in needs.items()}


def what_it_holds(rooms: dict[str, int]) -> str:
    """In words, for the type that is lapped first."""
    types = rooms.keys() - {NOTICES, SWEEPS, ORDER}
    share = min(rooms[name] / _need(name) for name in types)
    return of_an_opening(share * OPENING_TICKS)


def _need(name: str) -> int:
    if name in _PER_TICK:
        records = round(OPENING_TICKS * _PER_TICK[name])
    else:
        records = SYMBOLS * _PER_SYMBOL.get(name, 1 if is_wire(name) else 4)
    return records * (DTYPES[name].itemsize + FRAMING_BYTES)
