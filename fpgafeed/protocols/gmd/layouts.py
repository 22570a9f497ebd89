"""The 19 GMD messages: their ids and wire layouts."""

from dataclasses import dataclass
from functools import cached_property

from fpgafeed.records.layout import EPOCH_NS, Field, Layout, layout

SSE_TOPIC = 0x0201
SZSE_TOPIC = 0x0301

HEAD = (
    Field("ts_recv", "i8", doc="kernel receive time", clock=EPOCH_NS),
    Field("index", "i8", doc="position in the stream across all wire types, from 0"),
    Field("seq_no", "u4", doc="the message's SeqNo"),
    Field("flags", "u4", doc="data quality; see `Flag`"),
)


def _prices(names: str, format: str, scale: int, doc: str = "yuan") -> list[Field]:
    return [Field(name, format, scale, doc) for name in names.split()]


def _sides(level: Layout, depth: int) -> list[Field]:
    return [Field(side, level, doc="best first", count=depth) for side in ("bids", "asks")]


def _time(name: str, digits: str, format: str = "i4") -> Field:
    return Field(name, format, doc="Beijing time", clock=digits)


_RESERVED_DAY = Field("trading_day", "S8", doc="reserved, may be empty")
_RESERVED_MSEC = Field("update_msec", "i4", doc="reserved")
_SECURITY = Field("security_id", "S8", doc="the exchange's code, without a suffix")
_PHASE = Field("trading_phase_code", "S8", doc="the first letter is the trading phase")
_TRADE_NUMBER = Field("trade_number", "i8", doc="trades so far today")
_BIZ_INDEX = Field("biz_index", "i8", doc="the channel's sequence over orders and trades")
_SHARES = "shares, or lots for bonds"

_SSE_LEVEL = layout(
    "SseLevel",
    Field("level", "i4", doc="rank"),
    Field("price", "i4", 1000, "yuan"),
    Field("volume", "i8", 1000, _SHARES),
)
_SSE_OPTION_LEVEL = layout(
    "SseOptionLevel", Field("price", "f8", doc="yuan"), Field("volume", "i8", doc="contracts")
)
_SSE_L1_LEVEL = layout(
    "SseL1Level", Field("price", "i8", 100_000, "yuan"), Field("volume", "i8", doc="shares or contracts")
)
_SZSE_LEVEL = layout(
    "SzseLevel", Field("price", "i8", 1_000_000, "yuan"), Field("volume", "i8", 100, "shares or contracts")
)

_SSE_INDEX = layout(
    "SseIndex",
    _time("update_time", "HHMMSS"),
    _RESERVED_MSEC,
    _RESERVED_DAY,
    _SECURITY,
    *_prices("pre_close open", "i8", 100_000, "points"),
    Field("turnover", "i8", 10, "yuan"),
    *_prices("high low last", "i8", 100_000, "points"),
    Field("trade_volume", "i8", 100_000, "lots"),
    Field("close", "i8", 100_000, "points; valid only above 0"),
)


def _sse_snapshot(name: str, digits: str, status: Field, averages: list[Field]) -> Layout:
    return layout(
        name,
        _RESERVED_DAY,
        _time("update_time", digits),
        _RESERVED_MSEC,
        _SECURITY,
        *_prices("pre_close open high low last close", "i4", 1000),
        status,
        _TRADE_NUMBER,
        Field("trade_volume", "i8", 1000, _SHARES),
        Field("turnover", "i8", 100_000, "yuan"),
        Field("total_bid_qty", "i8", 1000, _SHARES),
        Field("total_offer_qty", "i8", 1000, _SHARES),
        *averages,
        *_sides(_SSE_LEVEL, 10),
    )


_SSE_SNAPSHOT = _sse_snapshot(
    "SseSnapshot", "HHMMSS", _PHASE, _prices("weighted_avg_bid_px weighted_avg_offer_px", "i4", 1000)
)
_SSE_NEW_BOND_SNAPSHOT = _sse_snapshot(
    "SseNewBondSnapshot",
    "HHMMSSsss",
    Field("instrument_status", "S8", doc="ADD, START, OCALL, TRADE, SUSP, CLOSE or ENDTR"),
    [
        *_prices("alt_weighted_avg_bid_px alt_weighted_avg_offer_px", "i4", 1000),
        Field("weighted_avg_px", "i8", 1000, "yuan"),
    ],
)
_SSE_OPTION = layout(
    "SseOption",
    _RESERVED_DAY,
    Field("security_id", "S16", doc=_SECURITY.doc),
    _TRADE_NUMBER,
    Field("trade_volume", "i8", doc="contracts"),
    *_prices("turnover pre_close pre_settlement", "f8", 1),
    *_sides(_SSE_OPTION_LEVEL, 5),
    Field("last", "f8", doc="yuan"),
    _time("update_time", "HHMMSS"),
    Field("update_msec", "i4", doc="milliseconds of `update_time`"),
    *_prices("open close settlement high low", "f8", 1),
    _time("last_update_time", "HHMMSS"),
    Field("last_update_msec", "i4", doc="milliseconds of `last_update_time`"),
)


def _sse_tick_start(index: str, channel: str) -> list[Field]:
    return [
        _RESERVED_DAY,
        Field(index, "i4", doc="this type's sequence on the channel, from 1"),
        Field(channel, "i4", doc="channel number"),
        _SECURITY,
    ]


_SSE_TRADE = layout(
    "SseTrade",
    *_sse_tick_start("trade_index", "trade_channel"),
    _time("update_time", "HHMMSScc"),
    _RESERVED_MSEC,
    Field("price", "i8", 1000, "yuan"),
    Field("trade_volume", "i8", 1000, _SHARES),
    Field("turnover", "i8", 100_000, "yuan"),
    Field("trade_buy_no", "i8", doc="the buy order's number"),
    Field("trade_sell_no", "i8", doc="the sell order's number"),
    Field("trade_bs_flag", "S8", doc="who took: B buyer, S seller, N unknown"),
    _BIZ_INDEX,
)
_SSE_ORDER = layout(
    "SseOrder",
    *_sse_tick_start("order_index", "order_channel"),
    _time("update_time", "HHMMSScc"),
    _RESERVED_MSEC,
    Field("order_type", "S8", doc="A add, D delete"),
    Field("order_no", "i8", doc="the order's number"),
    Field("order_price", "i8", 1000, "yuan"),
    Field("balance", "i8", 1000, f"quantity left: {_SHARES}"),
    Field("order_bs_flag", "S8", doc="B buy, S sell"),
    _BIZ_INDEX,
)
_SSE_NEW_BOND_TICK = layout(
    "SseNewBondTick",
    *_sse_tick_start("tick_index", "channel"),
    _time("tick_time", "HHMMSSsss"),
    Field("type", "S4", doc="A add, D delete, S status, T trade"),
    Field("buy_order_no", "i8", doc="the buy order's number"),
    Field("sell_order_no", "i8", doc="the sell order's number"),
    Field("price", "i8", 1000, "yuan; meaningless for D and S"),
    Field("qty", "i8", 1000, _SHARES),
    Field("trade_money", "i8", 100_000, "yuan; T only"),
    Field("tick_bs_flag", "S8", doc="B, S or N; for type S, an `instrument_status`"),
)

_SSE_L1_START = (
    Field("trading_day", "i4", doc="YYYYMMDD"),
    _time("last_update_time", "HHMMSSsss"),
    _SECURITY,
    Field("pre_close", "i8", 100_000, "yuan or points"),
    Field("trade_volume", "i8", doc="shares, lots or contracts"),
    _TRADE_NUMBER,
    Field("turnover", "i8", 100, "yuan"),
    _PHASE,
    *_prices("last open high low", "i8", 100_000, "yuan or points"),
)
_SSE_L1_INDEX = layout("SseL1Index", *_SSE_L1_START)
_SSE_L1_SNAPSHOT = layout("SseL1Snapshot", *_SSE_L1_START, *_sides(_SSE_L1_LEVEL, 5))
_SSE_L1_OPTION = layout(
    "SseL1Option",
    *_SSE_L1_START,
    Field("settlement", "i8", 100_000, "yuan"),
    Field("position", "i8", doc="open contracts"),
    *_prices("pre_settlement dyna_ref_price", "i8", 100_000),
    *_sides(_SSE_L1_LEVEL, 5),
)

_SZSE_CHANNEL = (Field("channel_no", "u4", doc="channel number"), Field("md_stream_id", "S4", doc="stream"))
_SZSE_SOURCE = "102 Shenzhen, 103 Hong Kong"
_SZSE_SEQUENCE = Field("appl_seq_num", "i8", doc="the channel's sequence over orders and trades")
_SZSE_TICK_TIME = _time("transact_time", "YYYYMMDDHHMMSSsss", "i8")
_SZSE_START = (
    _time("orig_time", "YYYYMMDDHHMMSSsss", "i8"),
    *_SZSE_CHANNEL,
    _SECURITY,
    Field("security_id_source", "S8", doc=_SZSE_SOURCE),
    _PHASE,
    Field("prev_close_px", "i8", 10_000, "yuan"),
    Field("num_trades", "i8", doc="trades so far today"),
    Field("total_volume_trade", "i8", 100, "shares or contracts"),
    Field("total_value_trade", "i8", 10_000, "yuan"),
)


def _szse_snapshot(name: str, final: Field) -> Layout:
    bids, asks = _sides(_SZSE_LEVEL, 10)
    return layout(
        name,
        *_SZSE_START,
        *_prices("last open high low upper_limit lower_limit", "i8", 1_000_000),
        bids,
        Field("bid_weighted_avg_px", "i8", 1_000_000, "yuan"),
        Field("bid_total_qty", "i8", 100, "shares or contracts"),
        asks,
        Field("ask_weighted_avg_px", "i8", 1_000_000, "yuan"),
        Field("ask_total_qty", "i8", 100, "shares or contracts"),
        final,
    )


_SZSE_SNAPSHOT = _szse_snapshot("SzseSnapshot", Field("iopv", "i8", 1_000_000, "yuan; funds only"))
_SZSE_OPTION = _szse_snapshot("SzseOption", Field("position", "i8", 100, "open contracts"))
_SZSE_INDEX = layout(
    "SzseIndex", *_SZSE_START, *_prices("pre_close_idx last open high low", "i8", 1_000_000, "points")
)
_SZSE_TRADE = layout(
    "SzseTrade",
    _SZSE_SEQUENCE,
    *_SZSE_CHANNEL,
    Field("bid_appl_seq_num", "i8", doc="the buy order, or 0"),
    Field("offer_appl_seq_num", "i8", doc="the sell order, or 0"),
    _SECURITY,
    Field("last_px", "i8", 10_000, "yuan"),
    Field("last_qty", "i8", 100, "shares"),
    Field("security_id_source", "S4", doc=_SZSE_SOURCE),
    Field("exec_type", "S4", doc="F trade, 4 cancel"),
    _SZSE_TICK_TIME,
)
_SZSE_ORDER = layout(
    "SzseOrder",
    _SZSE_SEQUENCE,
    *_SZSE_CHANNEL,
    _SECURITY,
    Field("price", "i8", 10_000, "yuan"),
    Field("order_qty", "i8", 100, "shares"),
    _SZSE_TICK_TIME,
    Field("security_id_source", "S4", doc=_SZSE_SOURCE),
    Field("side", "S2", doc="1 buy, 2 sell, G borrow, F lend"),
    Field("ord_type", "S2", doc="1 market, 2 limit, U best on own side"),
)


@dataclass(frozen=True)
class ChannelSequence:
    """Where a tick keeps its channel and its number on it. Types with one `family` share the numbers."""

    family: str
    channel: str
    number: str


@dataclass(frozen=True)
class Message:
    """A wire type: its ids, its body, and for a tick the fields of its channel's sequence."""

    name: str
    msg_id: int
    field_id: int
    body: Layout
    sequence: ChannelSequence | None = None

    @property
    def topic_id(self) -> int:
        return SSE_TOPIC if self.name.startswith("sse.") else SZSE_TOPIC

    @cached_property
    def record(self) -> Layout:
        return layout(self.body.name, *HEAD, *self.body.fields)


_APPL_SEQ_NUM = ChannelSequence("szse", "channel_no", "appl_seq_num")

MESSAGES = (
    Message("sse.index", 0x0D01, 0xBC11, _SSE_INDEX),
    Message("sse.stock", 0x0D02, 0xBC12, _SSE_SNAPSHOT),
    Message("sse.bond", 0x0D03, 0xBC13, _SSE_SNAPSHOT),
    Message("sse.fund", 0x0D04, 0xBC14, _SSE_SNAPSHOT),
    Message("sse.option", 0x0D05, 0xBC15, _SSE_OPTION),
    Message("sse.trade", 0x0D06, 0xBC16, _SSE_TRADE, ChannelSequence("sse", "trade_channel", "biz_index")),
    Message("sse.order", 0x0D0C, 0xBC0A, _SSE_ORDER, ChannelSequence("sse", "order_channel", "biz_index")),
    Message("sse.l1_stock", 0x0D20, 0xBD20, _SSE_L1_SNAPSHOT),
    Message("sse.l1_index", 0x0D21, 0xBD21, _SSE_L1_INDEX),
    Message("sse.l1_option", 0x0D22, 0xBD22, _SSE_L1_OPTION),
    Message("sse.new_bond", 0x0D31, 0xBC31, _SSE_NEW_BOND_SNAPSHOT),
    Message(
        "sse.new_bond_tick",
        0x0D32,
        0xBC32,
        _SSE_NEW_BOND_TICK,
        ChannelSequence("sse.tick", "channel", "tick_index"),
    ),
    Message("szse.repo", 0x0D09, 0xBD09, _SZSE_SNAPSHOT),
    Message("szse.bond_distribution", 0x0D0A, 0xBD0A, _SZSE_SNAPSHOT),
    Message("szse.index", 0x0D11, 0xBD11, _SZSE_INDEX),
    Message("szse.stock", 0x0D12, 0xBD12, _SZSE_SNAPSHOT),
    Message("szse.option", 0x0D13, 0xBD13, _SZSE_OPTION),
    Message("szse.trade", 0x0D14, 0xBD14, _SZSE_TRADE, _APPL_SEQ_NUM),
    Message("szse.order", 0x0D15, 0xBD15, _SZSE_ORDER, _APPL_SEQ_NUM),
)
