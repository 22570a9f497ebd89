"""The files of a Wind day."""

from dataclasses import dataclass

from fpgafeed.records.ticks import LEVELS

PRICE_UNIT = 100  # millionths of a yuan
QUEUE_LENGTH = 50


@dataclass(frozen=True)
class Kind:
    """`columns` is the vendor's header. `used` are those that we read, in the order of cext/wind/rows.pyx.

    A file may lack those that are also `OPTIONAL`.
    """

    name: str
    file_name: str
    columns: tuple[str, ...]
    used: tuple[str, ...]


def _kind(name: str, file_name: str, time: str, columns: str, used: str) -> Kind:
    return Kind(
        name,
        file_name,
        ("万得代码", "交易所代码", "自然日", time, *columns.split()),
        ("万得代码", "自然日", time, *used.split()),
    )


LEVEL_COLUMNS = {"ask_px": "申卖价", "ask_qty": "申卖量", "bid_px": "申买价", "bid_qty": "申买量"}
_BOOK = " ".join(f"{name}{rank + 1}" for name in LEVEL_COLUMNS.values() for rank in range(LEVELS))
SIDE_COLUMNS = {
    "avg_ask_px": "加权平均叫卖价",
    "avg_bid_px": "加权平均叫买价",
    "total_ask_qty": "叫卖总量",
    "total_bid_qty": "叫买总量",
}
OPTIONAL = tuple(SIDE_COLUMNS.values())
_SIDES = " ".join(OPTIONAL)
_TOTALS = "当日累计成交量 当日成交额 最高价 最低价 开盘价 前收盘"

ORDERS = _kind(
    "orders",
    "逐笔委托.csv",
    "时间",
    "委托编号 交易所委托号 委托类型 委托代码 委托价格 委托数量",
    "委托类型 委托代码 委托价格 委托数量 交易所委托号",
)
TRADES = _kind(
    "trades",
    "逐笔成交.csv",
    "时间",
    "成交编号 成交代码 委托代码 BS标志 成交价格 成交数量 叫卖序号 叫买序号",
    "成交代码 BS标志 成交价格 成交数量 成交编号 叫买序号 叫卖序号",
)
SNAPSHOTS = _kind(
    "snapshots",
    "行情.csv",
    "时间",
    f"成交价 成交量 成交额 成交笔数 IOPV 成交标志 BS标志 {_TOTALS} {_BOOK} {_SIDES} "
    "不加权指数 品种总数 上涨品种数 下跌品种数 持平品种数",
    f"成交价 成交笔数 {_TOTALS} {_BOOK} {_SIDES}",
)
_QUEUE = "买卖方向 成交价格 订单数量 明细个数 订单明细"
QUEUES = _kind("queues", "委托队列.csv", "订单时间", _QUEUE, _QUEUE)
KINDS = (ORDERS, TRADES, SNAPSHOTS, QUEUES)
