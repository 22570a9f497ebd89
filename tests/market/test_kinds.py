"""Each kind of instrument through the calendar: phases, takers, turnover, halts and after-hours trades."""

from datetime import datetime

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.market import rules_of
from fpgafeed.catalog.types import DTYPES
from fpgafeed.text import BEIJING
from support import wind
from support.mdl import Rig, encode
from support.ticks import YUAN, add, cancel, derive, fill, levels, ticks


def at(clock, date="2024-01-02"):
    return round(datetime.fromisoformat(f"{date} {clock}").replace(tzinfo=BEIJING).timestamp() * 1000) * 10**6


def timed(clock, row, received=None):
    return row | {"ts_event": at(clock), "ts_recv": at(received or clock)}


def snapshots(symbol, *told):
    rows = np.zeros(len(told), DTYPES["depth"])
    rows["symbol"], rows["levels"], rows["category"] = symbol, 10, "S"
    rows["ts_recv"] = rows["ts_event"] = [at(clock) for clock, _ in told]
    rows["phase"] = [phase for _, phase in told]
    return rows


def kinds_of(day):
    return day["event"]["kind"].tolist()


@pytest.mark.parametrize(
    ("symbol", "name"),
    [
        ("000001.SH", "index"),
        ("000001.SZ", "share"),
        ("H11001.SH", "index"),
        ("019547.SH", "bond"),
        ("159915.SZ", "fund"),
        ("149001.SZ", "bond"),
        ("10004567.SH", "share"),
        ("", "share"),
    ],
)
def test_a_code_and_its_exchange_settle_the_kind(symbol, name):
    assert rules_of(symbol).name == name


@pytest.mark.parametrize(
    ("symbol", "date", "clock", "phase"),
    [
        ("600000.SH", "2018-08-17", "14:58", b"T"),
        ("600000.SH", "2018-08-20", "14:58", b"C"),
        ("510300.SH", "2026-07-03", "14:58", b"T"),
        ("510300.SH", "2026-07-06", "14:58", b"C"),
        ("113050.SH", "2026-07-06", "14:58", b"T"),
        ("204001.SH", "2024-01-02", "15:28", b"T"),
        ("123001.SZ", "2024-01-02", "14:58", b"C"),
        ("149001.SZ", "2024-01-02", "15:28", b"T"),
        ("131810.SZ", "2024-01-02", "15:26", b"T"),
        ("131810.SZ", "2024-01-02", "15:27", b"C"),
    ],
)
def test_the_close_depends_on_the_kind_and_the_date(symbol, date, clock, phase):
    day = derive(ticks(add(1, "B", 4, 100), symbol=symbol, start_ns=at(clock, date)))
    assert day["book"]["phase"].tolist() == [phase]


@pytest.mark.parametrize(
    ("symbol", "price", "yuan"),
    [("113050.SH", 120, 12_000), ("123001.SZ", 120, 1200), ("204001.SH", 2, 10_000), ("131810.SZ", 2, 1000)],
)
def test_a_books_turnover(symbol, price, yuan):
    day = derive(ticks(add(1, "B", price, 10), add(2, "S", price, 10), fill(1, 2, price, 10), symbol=symbol))
    assert day["book"]["turnover"][-1] == yuan * YUAN


@pytest.mark.parametrize(("symbol", "price"), [("600000.SH", 4.01), ("510300.SH", 4.005)])
def test_an_auctions_midpoint_is_rounded_to_the_kinds_step(symbol, price):
    orders = ticks(add(1, "B", 4.01, 100), add(2, "S", 4, 100), symbol=symbol, start_ns=at("09:20"))
    assert derive(orders, types=["auction"])["auction"]["price"][-1] == round(price * YUAN)


@pytest.mark.parametrize(("symbol", "end"), [("000001.SZ", "15:00"), ("131810.SZ", "15:01")])
def test_no_bell_rings_at_three_for_repo(symbol, end):
    day = derive(ticks(fill(1, 2, 2, 10), symbol=symbol, start_ns=at("15:00:03")), types=["bar"])
    assert day["bar"]["ts_event"].tolist() == [at(end)]


@pytest.mark.parametrize("told", [[], [("09:41", "H"), ("09:49", "H")], [("09:41", "H"), ("09:49:59", "T")]])
def test_the_orders_of_a_shanghai_halt_cross_until_its_auction(told):
    rows = [
        timed("09:40", add(1, "S", 10.1, 100)),
        timed("09:42", add(2, "B", 10.2, 100), "09:50"),
        timed("09:45", add(3, "S", 10.3, 100), "09:50"),
        timed("09:46", cancel(3, "S", 100), "09:50"),
        timed("09:50", fill(2, 1, 10.1, 100) | {"side": "N"}),
        timed("09:50:02", add(4, "B", 10, 100)),
    ]
    day = derive(ticks(*rows, symbol="688001.SH"), snapshots("688001.SH", *told), ["book", "event"])
    assert day["book"][["seq", "flags"]].tolist() == [(1, 0), (5, 0), (6, 0)]
    assert day["book"]["phase"][-1] == b"T" and not kinds_of(day)


@pytest.mark.parametrize("then", [fill(9, 1, 10.1, 100), cancel(1, "S", 100)])
def test_a_crossed_shanghai_book_that_no_auction_clears_is_flagged(then):
    day = derive(ticks(add(1, "S", 10.1, 100), add(2, "B", 10.2, 100), then, symbol="600000.SH"))
    assert day["book"]["flags"].tolist() == [0, ff.Flag.UNTRUSTED]


def test_old_stamps_do_not_hold_a_bar_back():
    rows = [
        timed("09:50:00", fill(1, 2, 10, 100)),
        timed("09:42", add(3, "B", 10, 100) | {"symbol": "688001.SH"}, "09:50:01"),
        timed("09:58", add(4, "B", 10, 100)),
    ]
    bars = derive(ticks(*rows, symbol="600000.SH"), types=["bar"])["bar"]
    assert at("09:51") < bars["ts_recv"][0] < at("09:51:10")


@pytest.mark.parametrize("resumed", ["09:41:00", "09:41:03"])
def test_nobody_takes_in_the_auction_that_ends_a_shenzhen_halt(resumed):
    took = {"side": "B"}
    rows = [
        timed("09:31:00.400", fill(2, 1, 10, 100) | took),
        timed("09:41", fill(4, 3, 10, 200) | took, "09:41:00.500"),
        timed("09:41", fill(5, 3, 10, 300) | took, "09:41:00.500"),
        timed("09:41:01", fill(6, 3, 10, 400) | took),
    ]
    told = snapshots("000001.SZ", ("09:31:00", "H"), ("09:40:57", "H"), (resumed, "T"))
    day = derive(ticks(*rows), told, ["tick", "money_flow"])
    assert day["tick"]["side"].tolist() == [b"B", b"N", b"N", b"B"]
    assert day["money_flow"]["neutral"][-1] == 5000 * YUAN


@pytest.mark.parametrize("channel", [1, 103])
def test_after_hours_trades_are_volume_and_leave_the_levels(channel):
    first = 2 if channel == 1 else 1
    rows = [
        timed("14:50", add(1, "B", 10, 100) | {"channel": 1}),
        timed("15:06", add(2, "S", 9, 500) | {"channel": channel, "seq": first}),
        timed("15:10", fill(1, 2, 10, 100) | {"channel": channel, "seq": first + 1}),
    ]
    day = derive(ticks(*rows, symbol="688001.SH"), types=["book", "bar"])
    last = day["book"][-1]
    assert levels(last) == ([(10, 100)], [])
    assert last[["volume", "phase", "flags"]].item() == (100, b"A", 0)
    assert day["bar"][["ts_event", "volume"]].tolist() == [(at("15:11"), 100)]


def test_a_snapshot_without_levels_condemns_no_book():
    rows = [timed("14:56", add(1, "B", 10, 100)), timed("14:59", add(2, "B", 9, 100))]
    day = derive(ticks(*rows, symbol="600000.SH"), snapshots("600000.SH", ("14:57:00", "T")))
    assert day["book"]["flags"].tolist() == [0, 0]


def mdl_day(*messages, types=("tick", "depth", "event")):
    return Rig(types, exchange_seq="dense").push(*messages).finish()


@pytest.mark.parametrize(
    ("code", "clock", "side"),
    [
        (b"000001", 145800000, b"N"),
        (b"131810", 151000000, b"S"),
        (b"131810", 153000000, b"N"),
        (b"300750", 151000000, b"N"),
    ],
)
def test_who_took_in_shenzhen(code, clock, side):
    ids = {"appl_seq_num": 1, "bid_appl_seq_num": 7, "offer_appl_seq_num": 8}
    day = mdl_day(encode("mdl.6.44", security_id=code, exec_type=ord("F"), transact_time=clock, **ids))
    assert day["tick"]["side"].tolist() == [side]


@pytest.mark.parametrize(
    ("upper", "lower", "limits"),
    [
        (999_999_999_999_900, -999_999_999_999_900, (0, 0)),
        (999_999_999_999_900, 10_000, (0, 0)),
        (11 * YUAN, 9 * YUAN, (11 * YUAN, 9 * YUAN)),
    ],
)
def test_the_marks_for_no_limit_are_no_prices(upper, lower, limits):
    message = encode("mdl.6.28", security_id=b"301001", high_limit_price=upper, low_limit_price=lower)
    day = mdl_day(message, types=["depth", "mdl.6.28"])
    assert day["depth"][["upper_limit", "lower_limit"]].tolist() == [limits]
    assert day["mdl.6.28"]["high_limit_price"].tolist() == [upper]


def test_suspensions_and_statuses():
    statuses = (b"ICALL", b"BETW", b"FCALL")
    day = mdl_day(
        *(encode("mdl.6.28", 0, security_id=b"000001", trading_phase_code=code) for code in (b"T0", b"T1")),
        *(encode("mdl.4.4", 0, security_id=b"600000", instru_status=status) for status in statuses),
    )
    assert b"".join(day["depth"]["phase"]) == b"THVBA"


def test_after_hours_trades_are_numbered_apart():
    def trade(seq_no, index, **more):
        values = {"trade_channel": 1, "trade_time": 151000000, "trade_price": 10_000, "trade_qty": 200_000}
        return encode("mdl.4.17", seq_no, security_id=b"688001", trade_index=index, **values, **more)

    status = encode("mdl.4.24", security_id=b"688001", channel=1, biz_index=1, type=b"S")
    day = mdl_day(status, trade(1, 1), trade(2, 2, data_status=1), trade(3, 3), trade(4, 5))
    trades = day["tick"][1:][["seq", "action", "side", "price", "qty"]].tolist()
    assert trades == [(seq, b"T", b"N", 10 * YUAN, 200) for seq in (1, 3, 5)]
    assert day["event"][["kind", "counter", "first"]].tolist() == [(b"gap", b"sse.after_hours.1", 4)]


@pytest.mark.parametrize("types", [["tick", "event"], ["event"]])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 3, 2, 1)])
def test_bond_quotes_use_up_numbers(types, order):
    names = ("mdl.6.43", "mdl.6.45", "mdl.6.46", "mdl.6.43")
    bond = {"security_id": b"149001", "channel_no": 2071}
    fields = {name: bond | ({"side": 49, "ord_type": 50} if name == "mdl.6.43" else {}) for name in names}
    day = mdl_day(*(encode(names[n], 0, appl_seq_num=n + 1, **fields[names[n]]) for n in order), types=types)
    assert not kinds_of(day)
    assert day["tick"][["seq", "index"]].tolist() == [(1, 0), (4, 1)] * ("tick" in types)


@pytest.mark.parametrize(
    ("symbol", "date", "time", "side", "phase"),
    [
        ("510300.SH", 20260703, 145900000, b"B", b"T"),
        ("510300.SH", 20260706, 150000000, b"N", b"E"),
        ("688001.SH", 20240102, 151000000, b"N", b"A"),
        ("149001.SZ", 20240102, 151000000, b"B", b"T"),
    ],
)
def test_winds_takers_and_phases(tmp_path, symbol, date, time, side, phase):
    rows = {
        wind.TRADES: [[time, 3, 0, 0, "B", 91000, 100, 1, 2]],
        wind.SNAPSHOTS: [wind.snapshot(time, (91100, 300), (90900, 500), 100)],
    }
    day = ff.read(wind.write_day(tmp_path, rows, symbol, date), types=["tick", "depth"])
    assert (day["tick"]["side"].tolist(), day["depth"]["phase"].tolist()) == ([side], [phase])


def test_a_halt_in_winds_files(tmp_path):
    rows = {
        wind.TRADES: [[94100000, 3, 0, 0, "B", 91000, 100, 1, 2], [94101000, 5, 0, 0, "B", 91000, 100, 1, 4]],
        wind.SNAPSHOTS: [wind.snapshot(93103000, volume=100)],
    }
    day = ff.read(wind.write_day(tmp_path, rows), types=["tick", "depth", "money_flow"])
    assert (day["depth"]["phase"].tolist(), day["tick"]["side"].tolist()) == ([b"H"], [b"N", b"B"])
    assert day["money_flow"][["neutral", "net_inflow"]].tolist() == [(910 * YUAN, 910 * YUAN)]
