"""Small Wind days, written by plain Python in any of the vendor's forms."""

import numpy as np

ORDERS, TRADES, SNAPSHOTS, QUEUES = "逐笔委托.csv", "逐笔成交.csv", "行情.csv", "委托队列.csv"

_START = "万得代码,交易所代码,自然日,"
_LEVELS = ",".join(f"{name}{n}" for name in ("申卖价", "申卖量", "申买价", "申买量") for n in range(1, 11))
HEADERS = {
    ORDERS: _START + "时间,委托编号,交易所委托号,委托类型,委托代码,委托价格,委托数量",
    TRADES: _START + "时间,成交编号,成交代码,委托代码,BS标志,成交价格,成交数量,叫卖序号,叫买序号",
    SNAPSHOTS: _START + "时间,成交价,成交量,成交额,成交笔数,IOPV,成交标志,BS标志,当日累计成交量,当日成交额,"
    f"最高价,最低价,开盘价,前收盘,{_LEVELS},叫卖总量,叫买总量",
    QUEUES: _START + "订单时间,买卖方向,成交价格,订单数量,明细个数,订单明细",
}


def snapshot(time, ask=(0, 0), bid=(0, 0), volume=0, pre_close=91000):
    last = 91000 if volume else 0
    levels = [cell for best in (*ask, *bid) for cell in (best, *[0] * 9)]
    totals = [volume, volume * last // 10000, last, last, last, pre_close]
    return [time, last, 0, 0, volume // 100, 0, "", "", *totals, *levels, 0, 0]


def shenzhen(rounds=3, step_ms=10):
    """Each round: a sell, a buy that takes half of it, and the cancel of the rest."""
    day = {ORDERS: [], TRADES: [], SNAPSHOTS: []}
    for n in range(rounds):
        minute, millis = divmod(n * step_ms, 60_000)
        time, seq = 100_000_000 + minute * 100_000 + millis, 1000 * (n + 1)
        day[ORDERS] += [[time, 0, seq, 0, "S", 91000, 200], [time, 0, seq + 1, 1, "B", 0, 100]]
        day[TRADES] += [[time, seq + 2, 0, 0, "B", 91000, 100, seq, seq + 1]]
        day[TRADES] += [[time, seq + 3, "C", 0, "", 0, 100, seq, 0]]
        day[SNAPSHOTS] += [snapshot(time, (91100, 300), (90900, 500), 100 * (n + 1))] * (n % 10 == 0)
    return day


def write_day(folder, day, symbol="000001.SZ", date=20240102, *, encoding="utf-8", end="\n", **form):
    """`form` may change each `header` line, each `row` line, or each `cell`."""
    header, row, cell = (form.get(name, str) for name in ("header", "row", "cell"))
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in day.items():
        lines = [row(",".join(map(cell, [symbol, symbol[:6], date, *cells]))) for cells in rows]
        (folder / name).write_bytes((end.join([header(HEADERS[name]), *lines]) + end).encode(encoding))
    return folder


def assert_same(got, expected, but=()):
    for name in ("tick", "depth"):
        assert len(got[name]) == len(expected[name]) > 0
        for field in set(expected[name].dtype.names) - set(but):
            np.testing.assert_array_equal(got[name][field], expected[name][field], f"{name}.{field}")
