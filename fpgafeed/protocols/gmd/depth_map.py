"""Where each GMD snapshot keeps the values of `depth`."""

from dataclasses import dataclass
from functools import cache

from fpgafeed.market.phases import SSE_PHASES, SZSE_PHASES
from fpgafeed.protocols.gmd.layouts import Message
from fpgafeed.records.layout import Field, Layout
from fpgafeed.records.ticks import DEPTH

# For each field of `depth`, the names that it goes by on the wire.
_NAMES = {
    "last": ["last"],
    "num_trades": ["trade_number", "num_trades"],
    "volume": ["trade_volume", "total_volume_trade"],
    "turnover": ["turnover", "total_value_trade"],
    "pre_close": ["pre_close_idx", "pre_close", "prev_close_px"],
    "open": ["open"],
    "high": ["high"],
    "low": ["low"],
    "upper_limit": ["upper_limit"],
    "lower_limit": ["lower_limit"],
    "open_interest": ["position"],
    "total_bid_qty": ["total_bid_qty", "bid_total_qty"],
    "total_ask_qty": ["total_offer_qty", "ask_total_qty"],
    "avg_bid_px": ["weighted_avg_bid_px", "alt_weighted_avg_bid_px", "bid_weighted_avg_px"],
    "avg_ask_px": ["weighted_avg_offer_px", "alt_weighted_avg_offer_px", "ask_weighted_avg_px"],
}


@dataclass(frozen=True)
class Move:
    """`depth[target] = wire[source] * multiplier // divisor`, by byte offsets."""

    source: int
    format: str
    target: int
    multiplier: int
    divisor: int


@dataclass(frozen=True)
class DepthMap:
    """Offsets count from the start of the record, and are 0 for what a layout lacks."""

    moves: list[Move]
    levels: int
    category: str
    security_id: int
    time: int
    clock: str
    milliseconds: int
    phase_code: int
    phases: dict[str, str]
    status: int


@cache
def depth_map(message: Message) -> DepthMap:
    """The table by which the decoder turns this snapshot into `depth`."""
    record = message.record
    offsets = {field.name: record.offset(field.name) for field in record.fields}
    moves = []
    for target, sources in _NAMES.items():
        if source := next((name for name in sources if name in offsets), None):
            moves.append(_move(record[source], offsets[source], target))
    levels = 0
    for side in record.fields:
        if not isinstance(level := side.format, Layout):
            continue
        levels = side.count
        for rank in range(levels):
            start = offsets[side.name] + rank * level.dtype.itemsize
            for source, suffix in (("price", "px"), ("volume", "qty")):
                moves.append(
                    _move(level[source], start + level.offset(source), f"{side.name[:3]}_{suffix}", rank)
                )
    time = next(field for field in message.body.fields if field.clock)
    return DepthMap(
        moves,
        levels,
        category="I" if message.name.endswith("index") else "O" if message.name.endswith("option") else "S",
        security_id=offsets["security_id"],
        time=offsets[time.name],
        clock=time.clock,
        milliseconds=offsets["update_msec"] if message.name == "sse.option" else 0,
        phase_code=offsets.get("trading_phase_code", 0),
        phases=SSE_PHASES if message.name.startswith("sse.") else SZSE_PHASES,
        status=offsets.get("instrument_status", 0),
    )


def _move(field: Field, offset: int, target: str, rank: int = 0) -> Move:
    scale = DEPTH[target].scale
    multiplier, divisor = max(scale // field.scale, 1), max(field.scale // scale, 1)
    return Move(offset, str(field.format), DEPTH.offset(target) + 8 * rank, multiplier, divisor)
