"""The tables that drive the MDL decoder: from a message to its record, and on to `tick` or `depth`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from fpgafeed.market.phases import SSE_PHASES, SZSE_PHASES
from fpgafeed.protocols.mdl import layouts as mdl
from fpgafeed.protocols.mdl.layouts.codes import CODES, Codes
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import Member, wire_size
from fpgafeed.records.layout import Field, Layout
from fpgafeed.records.ticks import DEPTH, LEVELS, TICK

COPY, TEXT, LIST = range(3)
_CHUNK = 16

# Each tick message's place in `TickStream` of cext/market/ticks.pxd.
SZSE_QUOTES, SZSE_QUOTE_TRADES, SZSE_ORDERS, SZSE_TRADES = range(4)
SSE_ORDERS, SSE_TRADES, SSE_MERGED, SSE_AFTER_HOURS = range(4, 8)
_STREAMS = {
    "4.17": SSE_AFTER_HOURS,
    "4.18": SSE_TRADES,
    "4.19": SSE_ORDERS,
    "4.21": SSE_MERGED,
    "4.24": SSE_MERGED,
    "6.33": SZSE_ORDERS,
    "6.36": SZSE_TRADES,
    "6.43": SZSE_ORDERS,
    "6.44": SZSE_TRADES,
    "6.45": SZSE_QUOTES,
    "6.46": SZSE_QUOTE_TRADES,
}
# For each field of `tick`, in their order, the names that it goes by.
_TICK_NAMES = {
    "ts_event": "transact_time tick_time order_time trad_time trade_time",
    "seq": "appl_seq_num biz_index tick_index trade_index",
    "price": "price last_px order_price trad_price trade_price",
    "qty": "order_qty last_qty qty balance trad_volume trade_qty",
    "bid_id": "bid_appl_seq_num buy_order_no trade_buy_no order_no",
    "ask_id": "offer_appl_seq_num sell_order_no trade_sell_no",
    "channel": "channel_no channel order_channel trade_chan trade_channel",
}
_KIND_NAMES = "ord_type exec_type order_type type data_status"
_SIDE_CODE_NAMES = "side order_bs_flag trade_bs_flag tick_bs_flag"

# For each field of `depth`, the names that it goes by.
_DEPTH_NAMES = {
    "last": "last_price last_px last_index index_value current_index",
    "num_trades": "trad_number num_trades turn_num num_trade",
    "volume": "volume trad_volume total_volume total_volume_trade quantity index_volume",
    "turnover": "turnover total_value total_value_trade index_turnover",
    "pre_close": "pre_clo_price pre_close_price pre_close_px pre_close_index pre_clo_index last_close "
    "previous_ses_close",
    "open": "open_price open_px open_index opening_value",
    "high": "high_price high_px high_index high_value daily_index_high",
    "low": "low_price low_px low_index low_value daily_index_low",
    "upper_limit": "high_limit_price u_limit_price",
    "lower_limit": "low_limit_price l_limit_price",
    "open_interest": "open_int total_long_position",
    "total_bid_qty": "total_bid_qty total_bid_vol buy_volume",
    "total_ask_qty": "total_offer_qty total_ask_vol sell_volume",
    "avg_bid_px": "weighted_avg_bid_px w_avg_bid_pri alt_w_avg_bid_px avg_buy_price",
    "avg_ask_px": "weighted_avg_offer_px w_avg_ask_pri alt_w_avg_offer_px avg_sell_price",
}
_SIDE_NAMES = {
    "bid": "bid_levels bid_price_level bid_book",
    "ask": "ask_levels sell_levels offer_levels ask_price_level offer_price_level ask_book",
}
_LEVEL_NAMES = {
    "px": "price order_price bid_px offer_px",
    "qty": "volume order_vol order_qty bid_size offer_size",
}
_TEN_LEVELS = {"4.4", "4.20", "6.28", "6.42", "11.2"}
_TURNOVER_UNITS = {"19.1": 10_000}


class Step(NamedTuple):
    """As `Step` in cext/mdl/steps.pxd."""

    kind: int
    source: int
    target: int
    size: int
    capacity: int = 0
    wire_size: int = 0
    count_at: int = 0
    total_at: int = 0
    inner: int = 0


class Move(NamedTuple):
    """As `ValueMove` in cext/mdl/moves.pxd."""

    source: int
    target: int
    size: int
    mask: int
    null: int
    multiplier: int
    divisor: int


class TickPlan(NamedTuple):
    """A tick's stream, and where its record has its numbers and codes."""

    stream: int
    channel: int
    number: int
    kind_code: int
    side_code: int
    price_top: int


@dataclass(frozen=True)
class Plan:
    """Offsets count from the start of the record, and are 0 for what it lacks."""

    message: Message
    fixed_size: int
    chunks: list[tuple[int, int]]
    steps: list[Step]
    moves: list[Move]
    code: int
    code_size: int  # 0 for a number
    exchange_code: int
    tick: TickPlan | None = None
    codes: Codes | None = None
    levels: int = 0
    time: int = 0
    phase_code: int = 0
    phases: tuple[tuple[str, str], ...] = ()
    status: int = 0


@cache
def plans() -> list[Plan]:
    """One for each message, in the order of the catalogue."""
    return [_plan(message) for message in mdl.MESSAGES.values()]


def _plan(message: Message) -> Plan:
    record, code = message.record, message.code
    moves: list[Move] = []
    start = (
        message,
        wire_size(message.members),
        *_chunked(_steps(message.members, record, record, "")),
        moves,
        _offset(record, code),
        record[code].dtype.itemsize if code and record[code].dtype.kind == "S" else 0,
        _offset(record, "exchange_cd"),
    )
    if message.ids in _STREAMS:
        moves += _tick_moves(record, _STREAMS[message.ids])
        names = _TICK_NAMES["channel"], _TICK_NAMES["seq"], _KIND_NAMES, _SIDE_CODE_NAMES
        places = (record.offset(field.name) if (field := _first(record, each)) else 0 for each in names)
        channel, number, kind, side = places
        price = _first(record, _TICK_NAMES["price"])
        assert price is not None
        price_top = record.offset(price.name) + price.dtype.itemsize - 4
        tick = TickPlan(_STREAMS[message.ids], channel, number, kind, side, price_top)
        return Plan(*start, tick, CODES.get(message.ids))
    if not message.category:
        return Plan(*start)
    moves += _depth_moves(message)
    return Plan(
        *start,
        levels=0 if message.category == "I" else LEVELS if message.ids in _TEN_LEVELS else 5,
        time=record.offset(next(member.name for member in message.members if member.kind == "time")),
        phase_code=_offset(record, "trading_phase_code"),
        phases=tuple((SSE_PHASES if message.market == "SH" else SZSE_PHASES).items()),
        status=_offset(record, "instru_status"),
    )


def _steps(members: tuple[Member, ...], stored: Layout | None, record: Layout, prefix: str) -> list[Step]:
    """`stored` is None for an item that is a single value."""
    steps: list[Step] = []
    source, joinable = 0, False
    for member in members:
        target = _offset(stored, member.name) if stored else 0
        if member.kind == "list":
            assert stored is not None
            steps += _list_steps(member, source, stored, record, prefix + member.name)
        elif member.is_text:
            steps.append(Step(TEXT, source, target, member.field.dtype.itemsize))
        elif joinable:
            steps[-1] = steps[-1]._replace(size=steps[-1].size + member.wire_size)
        else:
            steps.append(Step(COPY, source, target, member.wire_size))
        joinable = member.kind != "list" and not member.is_text
        source += member.wire_size
    return steps


def _chunked(steps: list[Step]) -> tuple[list[tuple[int, int]], list[Step]]:
    """Without lists, numbers are copied in whole chunks from the last to the first, before any text."""
    if any(step.kind == LIST for step in steps):
        return [], steps
    chunks = [
        (step.source + end - _CHUNK, step.target + end - _CHUNK)
        for step in reversed(steps)
        if step.kind == COPY
        for end in range(step.size, 0, -_CHUNK)
    ]
    return chunks, [step for step in steps if step.kind == TEXT]


def _list_steps(member: Member, source: int, stored: Layout, record: Layout, name: str) -> list[Step]:
    array = record[name] if member.items else Field(name, "u1")
    item = array.format if isinstance(array.format, Layout) else None
    inner = _steps(member.items, item, record, f"{name}_")
    places = stored.offset(f"{member.name}_count"), record.offset(f"{name}_count")
    sizes = array.dtype.base.itemsize, member.capacity, wire_size(member.items)
    return [Step(LIST, source, _offset(record, name), *sizes, *places, len(inner)), *inner]


def _tick_moves(record: Layout, stream: int) -> Iterator[Move]:
    for target, names in _TICK_NAMES.items():
        if field := _first(record, names):
            move = _move(field, record.offset(field.name), TICK.offset(target), TICK[target].scale)
            # The exchange stamps these streams in hundredths of a second.
            is_coarse = target == "ts_event" and stream in (SSE_ORDERS, SSE_TRADES)
            yield move._replace(divisor=10, multiplier=10) if is_coarse else move


def _depth_moves(message: Message) -> Iterator[Move]:
    record = message.record
    for target, names in _DEPTH_NAMES.items():
        if field := _first(record, names):
            unit = _TURNOVER_UNITS.get(message.ids, 1) if target == "turnover" else 1
            yield _move(field, record.offset(field.name), DEPTH.offset(target), DEPTH[target].scale * unit)
    for side in _SIDE_NAMES if message.category != "I" else ():
        for part in _LEVEL_NAMES:
            target = f"{side}_{part}"
            for rank, (field, source) in enumerate(_levels(record, side, part)):
                yield _move(field, source, DEPTH.offset(target) + 8 * rank, DEPTH[target].scale)


def _levels(record: Layout, side: str, part: str) -> list[tuple[Field, int]]:
    """Each level's price or quantity with its offset, from a list or from numbered fields."""
    levels = _first(record, _SIDE_NAMES[side])
    if levels is None:
        names = [f"{side}_{'price' if part == 'px' else 'volume'}{rank}" for rank in range(1, 6)]
        return [(record[name], record.offset(name)) for name in names]
    item = levels.format
    assert isinstance(item, Layout)
    field = _first(item, _LEVEL_NAMES[part])
    assert field is not None
    first = record.offset(levels.name) + item.offset(field.name)
    return [(field, first + rank * item.dtype.itemsize) for rank in range(LEVELS)]


def _move(field: Field, source: int, target: int, scale: int) -> Move:
    size = min(field.dtype.itemsize, 8)
    mask = 0xFFFFFFFF if field.format == "u4" else -1
    null = -(1 << 8 * size - 1) if field.nullable else 0
    return Move(source, target, size, mask, null, max(scale // field.scale, 1), max(field.scale // scale, 1))


def _first(layout: Layout, names: str) -> Field | None:
    return next((layout[name] for name in names.split() if name in (layout.dtype.names or ())), None)


def _offset(layout: Layout, name: str) -> int:
    return layout.offset(name) if name in (layout.dtype.names or ()) else 0
