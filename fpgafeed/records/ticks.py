"""`tick` and `depth`: both exchanges in one layout each. `book` shares the layout of `depth`."""

from fpgafeed.records.layout import EPOCH_NS, Field, layout

MICRO = 1_000_000
LEVELS = 10
QUEUED_ORDERS = 50

TS_RECV = Field("ts_recv", "i8", doc="receive time; the exchange's time where none was kept", clock=EPOCH_NS)
TS_EVENT = Field("ts_event", "i8", doc="the exchange's time; 0 if it sent an impossible one", clock=EPOCH_NS)
SYMBOL = Field("symbol", "S16", doc="code and exchange, such as 000001.SZ")
FLAGS = Field("flags", "u4", doc="data quality; see `Flag`")
INDEX = Field("index", "i8", doc="its place among the source's ticks and snapshots, from 0", absent=-1)
CAUSE_INDEX = Field("index", "i8", doc="of the last `tick` or `depth` before it", absent=-1)


def yuan(name: str, doc: str = "", count: int = 0) -> Field:
    """A field of money, in millionths."""
    return Field(name, "i8", MICRO, f"yuan; {doc}" if doc else "yuan", count)


TICK = layout(
    "Tick",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    Field("seq", "i8", doc="the channel's sequence; 0 where the source has none"),
    yuan("price", "meaningless unless a limit order, a trade or a Shanghai cancel"),
    Field("qty", "i8", doc="shares; lots for Shanghai bonds"),
    Field("bid_id", "i8", doc="the buy order, or 0"),
    Field("ask_id", "i8", doc="the sell order, or 0"),
    Field("channel", "u4", doc="channel number; 0 where the source has none"),
    FLAGS,
    Field("action", "S1", doc="A add, C cancel, T trade, S status"),
    Field("side", "S1", doc="B buy, S sell, N neither; for a trade, the side that took"),
    Field("order_type", "S1", doc="for an add: L limit, M market, U best on its own side"),
    Field("status", "S5", doc="for a status: START, OCALL, TRADE, SUSP, CCALL, CLOSE, ENDTR or ADD"),
    INDEX,
)

DEPTH = layout(
    "Depth",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    Field("seq", "i8", doc="in `book`, the `seq` of the last tick applied; else 0"),
    yuan("last"),
    Field("num_trades", "i8", doc="trades so far today"),
    Field("volume", "i8", doc="traded so far today: shares, contracts, or lots where Shanghai gives lots"),
    yuan("turnover", "traded so far today"),
    yuan("pre_close"),
    yuan("open"),
    yuan("high"),
    yuan("low"),
    yuan("upper_limit", "0 where not given"),
    yuan("lower_limit", "0 where not given"),
    Field("open_interest", "i8", doc="contracts, for options and futures"),
    yuan("bid_px", "best first, 0 where absent", LEVELS),
    Field("bid_qty", "i8", doc="as `volume`", count=LEVELS),
    yuan("ask_px", "best first, 0 where absent", LEVELS),
    Field("ask_qty", "i8", doc="as `volume`", count=LEVELS),
    FLAGS,
    Field("levels", "u2", doc="how many levels the source gives: 0, 5 or 10"),
    Field(
        "phase",
        "S1",
        doc="S before the open, O opening auction, T continuous, B break, C closing auction, E closed, "
        "H halted, A after hours, V volatility interruption; empty if not given",
    ),
    Field("category", "S1", doc="I index, O option, F future, S any other security"),
    Field(
        "index", "i8", doc="as in `tick`; in `book`, that of the last `tick` or `depth` before it", absent=-1
    ),
    Field("total_bid_qty", "i8", doc="resting on the whole side, as `volume`; 0 where not given", absent=0),
    Field("total_ask_qty", "i8", doc="likewise", absent=0),
    Field(
        "avg_bid_px",
        "i8",
        MICRO,
        "yuan; the mean over the whole side, by quantity; 0 where not given",
        absent=0,
    ),
    Field("avg_ask_px", "i8", MICRO, "yuan; likewise", absent=0),
)

QUOTE = layout(
    "Quote",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    Field("seq", "i8", doc="of the last tick applied"),
    yuan("bid_px", "0 if the side is empty"),
    Field("bid_qty", "i8", doc="resting at that price"),
    yuan("ask_px", "0 if the side is empty"),
    Field("ask_qty", "i8", doc="resting at that price"),
    yuan("last"),
    Field("channel", "u4", doc="as in `tick`"),
    FLAGS,
    Field("index", "i8", doc=CAUSE_INDEX.doc),
)

ORDER_FLOW = layout(
    "OrderFlow",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    Field("seq", "i8", doc="of the tick that caused it"),
    Field("order_id", "i8", doc="unique within a channel and a day"),
    yuan("price", "the order's for A and C, the trade's for F"),
    Field("qty", "i8", doc="entered, cancelled or filled by this change"),
    Field("left", "i8", doc="what remains of the order"),
    Field("order_qty", "i8", doc="the order's size at entry, as far as it is known"),
    Field("order_ts", "i8", doc="the exchange's time at the order's entry", clock=EPOCH_NS),
    Field("level_qty", "i8", doc="resting at `price` on this side afterwards"),
    Field("index", "i8", doc="of the tick that caused it"),
    Field("channel", "u4", doc="as in `tick`"),
    FLAGS,
    Field("symbol_id", "u4", doc="below 32,768, and fixed for the life of the source or handler"),
    Field("action", "S1", doc="A entered, C cancelled, F filled"),
    Field("side", "S1", doc="B buy, S sell"),
    Field("took", "u1", doc="1 on the entry and the fills of an order while it trades on arrival"),
    Field("settled", "u1", doc="1 if the book is uncrossed, and no order is known to be in mid-sweep"),
)

AUCTION = layout(
    "Auction",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    Field("seq", "i8", doc="of the last tick applied"),
    yuan("price", "where the auction would clear now; 0 if nothing would trade"),
    Field("matched_qty", "i8", doc="what would trade"),
    Field("bid_surplus", "i8", doc="buys at that price or better that would be left"),
    Field("ask_surplus", "i8", doc="sells at that price or better that would be left"),
    Field("channel", "u4", doc="as in `tick`"),
    FLAGS,
    CAUSE_INDEX,
)

ORDER_QUEUE = layout(
    "OrderQueue",
    TS_RECV,
    TS_EVENT,
    SYMBOL,
    yuan("price", "the best on this side; 0 if the side is empty"),
    Field("qty", "i8", doc="resting at that price"),
    Field("order_qty", "i8", doc="the orders first in the queue; then 0", count=QUEUED_ORDERS),
    Field("num_orders", "u4", doc="resting at that price"),
    FLAGS,
    Field("order_count", "u4", doc="how many of `order_qty` are in use"),
    Field("side", "S4", doc="B buy, S sell"),
)
