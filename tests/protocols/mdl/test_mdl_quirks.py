"""MDL's codes, dates and older forms: each is read rightly, or said."""

import warnings

import pytest

import fpgafeed as ff
from support.mdl import Rig, encode
from support.mdl_files import ORDERS, TRADES, write

MERGED = """BizIndex,Channel,SecurityID,TickTime,Type,BuyOrderNO,SellOrderNO,Price,Qty,TradeMoney,TickBSFlag,\
LocalTime,SeqNo
1,1,600000,09:25:00.000,S,0,0,,0,,TRADE,09:25:00.007,1
2,1,600000,09:30:00.010,A,11,0,9.990,500,0,B,09:30:00.017,2
3,1,600000,09:30:00.020,T,11,12,9.99,100,999,S,09:30:00.027,3
"""
OLD_SHANGHAI = """DataStatus,TradeIndex,TradeChan,SecurityID,TradTime,TradPrice,TradVolume,TradeMoney,\
TradeBuyNo,TradeSellNo,TradeBSFlag,LocalTime,SeqNo
0,1,1,600000,09:30:05.120,10.010,200.000,2002.00000,14,12,B,09:30:05.127,1
0,2,1,600000,09:30:06.000,9.990,100.000,999.00000,11,18,S,09:30:06.007,2
"""
OLD_SHENZHEN = """SetNo,RecNo,BuyOrderRecNo,SellOrderRecNo,SecurityID,TradeTime,Price,TradeQty,OrderKind,\
FunctionCode,LocalTime,SeqNo
1,1,4,2,000001,09:30:05.120,10.01,200,0,0,09:30:05.200,1
1,2,3,0,000001,09:30:06.120,0,300,0,C,09:30:06.200,2
"""


def read(folder, kind="tick", **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        records = ff.read(folder, types=[kind], **options)[kind]
    return records, [str(warning.message) for warning in caught]


def times(records, field="ts_event"):
    return [str(time)[:21] for time in ff.to_pandas(records)[field]]


@pytest.mark.parametrize(
    ("text", "old", "new", "warning"),
    [
        (ORDERS, ",49,", ",B,", "B is not MDL's code, and is read as 1"),
        (ORDERS, ",500,50,", ",500,sell,", "SELL is not"),
        (ORDERS, ",49,", ",49.0,", None),
        (ORDERS, ",000001,", ",000001.XSHE,", None),
        (TRADES, ",52,", ",C,", "C is not"),
        (MERGED, ",600000,", ",sh600000,", None),
        (MERGED, ",A,", ",a,", None),
        (MERGED, ",B,", ",买,", "is read as B"),
        (MERGED, ",09:", ",2024/1/2 09:", None),
        (MERGED, ",09:", ",1900-01-01 09:", None),
    ],
)
def test_other_spellings_give_the_same_ticks(tmp_path, text, old, new, warning):
    expected = read(write(tmp_path / "20240102", a=text))[0]
    ticks, said = read(write(tmp_path / "20240102", a=text.replace(old, new)))
    assert ticks.tolist() == expected.tolist()
    assert [warning in each for each in said] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "old", "new", "column"),
    [
        (ORDERS, ",49,", ",0,", "Side"),
        (ORDERS, ",85,", ",X,", "OrdType"),
        (TRADES, ",52,", ",48,", "ExecType"),
        (MERGED, ",A,", ",AX,", "Type"),
        (MERGED, ",B,", ",N,", "TickBSFlag"),
        (MERGED, "999,S,", "999,2,", "TickBSFlag"),
        (MERGED, "9.990", "NaN", "Price"),
        (MERGED, "9.99,", "n/a,", "Price"),
        (MERGED, ",09:", ",2024-02-30 09:", "TickTime"),
    ],
)
def test_an_unknown_code_or_a_missing_price_is_placed(tmp_path, text, old, new, column):
    with pytest.raises(ff.FeedError, match=rf"line \d, column \d+ \({column}\): found"):
        read(write(tmp_path / "20240102", a=text.replace(old, new)))


def test_an_odd_symbol_costs_no_other_its_ticks(tmp_path):
    ticks, (said,) = read(write(tmp_path / "20240102", a=MERGED.replace("2,1,600000", "2,1,SZ000001")))
    assert ticks["symbol"].tolist() == [b"600000.SH", b"SZ000001.SH", b"600000.SH"]
    assert "line 3" in said


def test_a_date_in_the_cells_overrides_the_path_but_not_the_option(tmp_path):
    folder = write(tmp_path / "20240102", a=MERGED.replace(",09:", ",2023-12-29 09:"))
    for options, date in (({}, "2023-12-29"), ({"date": 20240103}, "2024-01-03")):
        ticks, (said,) = read(folder, **options)
        assert times(ticks)[1] == f"{date} 09:30:00.0"
        assert "dated 20231229" in said


def test_an_empty_local_time_is_the_exchanges(tmp_path):
    ticks, (said,) = read(write(tmp_path / "20240102", a=MERGED.replace("09:30:00.017,2", ",")))
    assert (ticks["ts_recv"] - ticks["ts_event"]).tolist() == [7_000_000, 0, 7_000_000]
    assert "LocalTime" in said


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (OLD_SHANGHAI, [(1, b"T", 200), (2, b"T", 100)]),
        (OLD_SHENZHEN, [(1, b"T", 200), (2, b"C", 300)]),
    ],
)
def test_older_trades_give_ticks_but_no_trusted_book(tmp_path, text, expected):
    ticks, said = read(folder := write(tmp_path / "20150105", a=text))
    assert ticks[["seq", "action", "qty"]].tolist() == expected
    assert len(said) <= 1
    assert (read(folder, "book")[0]["flags"] & ff.Flag.UNTRUSTED).all()


@pytest.mark.parametrize(("name", "action_days"), [("9.1", (20240105, 20240106)), ("10.1", (20240108,) * 2)])
def test_a_night_session_is_dated_by_action_day(tmp_path, name, action_days):
    friday, saturday = action_days
    stamps = [
        (friday, 210000500, 210000520),
        (friday, 235959500, 20),
        (saturday, 500, 235959900),
        (saturday, 10000500, 10000520),
        (20240108, 90000500, 90000520),
    ]
    data = b"".join(
        encode(f"mdl.{name}", n, local, instru_id=b"a", trad_day=20240108, action_day=day, update_time=time)
        for n, (day, time, local) in enumerate(stamps, 1)
    )
    depth, said = read(folder := write(tmp_path / "20240108", a=data), "depth")
    assert [time[8:] for time in times(depth)] == [
        *("05 21:00:00.5", "05 23:59:59.5", "06 00:00:00.5", "06 01:00:00.5", "08 09:00:00.5")
    ]
    assert len(said) == (name == "10.1")
    assert len(read(folder, "depth", start="2024-01-05 20:00", end="2024-01-05 22:00")[0]) == 1


@pytest.mark.parametrize("wrong", [{"side": 66}, {"side": 49 + 256}, {"ord_type": 0}, {"price": -(2**63)}])
def test_a_binary_tick_with_an_unknown_code_is_lost_and_its_book_flagged(wrong):
    order = {"channel_no": 2011, "security_id": b"000001", "price": 91100, "order_qty": 100}
    order |= {"side": 49, "ord_type": 50, "transact_time": 93000000}
    messages = (encode("mdl.6.33", n, appl_seq_num=n, **order | (wrong if n == 2 else {})) for n in (1, 2, 3))
    got = Rig(["tick", "book"]).push(*messages).finish()
    assert got["tick"]["seq"].tolist() == [1, 3]
    assert b"malformed" in got["event"]["kind"]
    assert got["book"]["flags"][-1] & ff.Flag.UNTRUSTED


def test_an_action_day_far_from_the_folders_is_not_believed(tmp_path):
    data = encode("mdl.9.1", instru_id=b"a", action_day=20990105, update_time=93000500)
    depth, (said,) = read(write(tmp_path / "20240108", a=data), "depth")
    assert times(depth) == ["2024-01-08 09:30:00.5"]
    assert "ActionDay" in said
