"""The records that sum up trades: `bar`, `money_flow`, `group_flow` and `price_volume`."""

from fpgafeed.records.layout import EPOCH_NS, Field, layout
from fpgafeed.records.ticks import CAUSE_INDEX, FLAGS, SYMBOL, yuan

_TIMES = (
    Field("ts_recv", "i8", doc="when the period was closed, by the clock of `ts_recv`", clock=EPOCH_NS),
    Field("ts_event", "i8", doc="the end of the period, by the exchange's clock", clock=EPOCH_NS),
)
_TRADES_TODAY = Field("num_trades", "u4", doc="trades so far today")
_FLOWS = (
    yuan("inflow", "bought so far today by taking orders: small, medium, large, extra large", 4),
    yuan("outflow", "sold likewise; positive", 4),
    yuan("neutral", "traded with no taker, as in an auction"),
    yuan("net_inflow", "all inflow less all outflow"),
    yuan("turnover", "inflow, outflow and neutral together"),
    _TRADES_TODAY,
    FLAGS,
    CAUSE_INDEX,
)

BAR = layout(
    "Bar",
    *_TIMES,
    SYMBOL,
    yuan("open"),
    yuan("high"),
    yuan("low"),
    yuan("close"),
    Field("volume", "i8", doc="in the unit of the symbol's `tick` or `depth`"),
    yuan("turnover"),
    Field("num_trades", "i8", doc="0 where the snapshots of an index or option do not count them"),
    Field("open_interest", "i8", doc="contracts at the last trade, for options"),
    Field("minutes", "u4", doc="the length of the bar"),
    FLAGS,
    CAUSE_INDEX,
)

MONEY_FLOW = layout("MoneyFlow", *_TIMES, SYMBOL, *_FLOWS)

GROUP_FLOW = layout("GroupFlow", *_TIMES, Field("group", "S96", doc="its name, in UTF-8"), *_FLOWS)

PRICE_VOLUME = layout(
    "PriceVolume",
    *_TIMES,
    SYMBOL,
    yuan("price"),
    Field("buy_volume", "i8", doc="taken by buyers at this price so far today"),
    Field("sell_volume", "i8", doc="taken by sellers"),
    Field("neutral_volume", "i8", doc="traded with no taker, as in an auction"),
    yuan("buy_turnover"),
    yuan("sell_turnover"),
    yuan("neutral_turnover"),
    _TRADES_TODAY,
    FLAGS,
    CAUSE_INDEX,
)
