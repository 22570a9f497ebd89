"""A reference is read exactly from tables as people keep them, or refused with the cause."""

import datetime
from decimal import Decimal

import numpy as np
import pandas
import polars
import pyarrow
import pytest

import fpgafeed as ff
from fpgafeed.pipeline import reference
from fpgafeed.pipeline.reference import check_reference

HEADER = "symbol,pre_close,upper_limit,lower_limit\n"
PLAIN = HEADER + "600519.SH,1845.76,2030.34,1661.18\n000001.SZ,8.29,9.12,7.46\n510300.SH,4.157,,\n"
ROWS = (
    ("600519.SH", 0, 1_845_760_000, 2_030_340_000, 1_661_180_000),
    ("000001.SZ", 0, 8_290_000, 9_120_000, 7_460_000),
    ("510300.SH", 0, 4_157_000, 0, 0),
)
COLUMNS = {
    "symbol": ["600519.SH", "000001.SZ", "510300.SH"],
    "pre_close": [1845.76, 8.29, 4.157],
    "upper_limit": [2030.34, 9.12, None],
    "lower_limit": [1661.18, 7.46, None],
}


@pytest.fixture
def read(tmp_path):
    def rows_of(text, encoding="utf-8"):
        (tmp_path / "limits.csv").write_bytes(text.encode(encoding))
        return check_reference(tmp_path / "limits.csv").rows

    return rows_of


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace(",", ";").replace(".", ",").replace(",S", ".S"), "utf-8"),
        ("今日涨跌停\n\n" + PLAIN.replace(HEADER, "证券代码,前收盘价(元),涨停价,跌停价\n"), "gbk"),
        (PLAIN.replace(HEADER, "TS_CODE, Prev Close, up_limit, down_limit\n"), "utf-8"),
        (PLAIN.replace("1845.76", '"1,845.76"').replace("9.12", "9.120000000000001"), "utf-8"),
        (PLAIN.replace("600519.SH", "sh600519").replace("000001.SZ", "000001.XSHE"), "utf-8"),
        (PLAIN.replace(".SH", "").replace(".SZ", ""), "utf-8"),
        (PLAIN.replace("000001.SZ", "1.SZ") + "000001.SZ,8.290,9.12,7.46\n", "utf-8"),
        *((PLAIN.replace(",,", none), "utf-8") for none in (",--,N/A", ",999999999.9999,0.001", ",1e5,-1")),
    ],
)
def test_files_as_people_save_them(read, text, encoding):
    assert read(text, encoding) == ROWS


def test_a_column_of_exchanges_restores_the_zeros_and_dates_may_lack_theirs(read):
    text = "跌停价,名称,代码,交易所,日期\n7.46,平安银行,1,深交所,2023/2/1\n"
    assert read(text) == (("000001.SZ", 20230201, 0, 0, 7_460_000),)


def test_every_price_in_fen_is_exact_as_a_float():
    fen = np.arange(2, 300_000, 97)
    for kind in (np.float64, np.float32):
        frame = pandas.DataFrame({"symbol": [f"{600000 + at}.SH" for at in range(len(fen))]})
        frame["upper_limit"] = (fen / 100).astype(kind)
        assert [row[3] for row in check_reference(frame).rows] == (fen * 10_000).tolist()


@pytest.mark.parametrize(
    "frame",
    [
        lambda: pandas.DataFrame(COLUMNS),
        lambda: pandas.DataFrame(COLUMNS).convert_dtypes(),
        lambda: pandas.DataFrame(COLUMNS).set_index("symbol"),
        lambda: pandas.DataFrame(COLUMNS).set_index("symbol").rename_axis(None),
        lambda: polars.DataFrame(COLUMNS),
        lambda: pyarrow.table(COLUMNS),
        lambda: pyarrow.table(COLUMNS | {"pre_close": [Decimal(str(x)) for x in COLUMNS["pre_close"]]}),
    ],
)
def test_tables_in_memory(frame):
    assert check_reference(frame()).rows == ROWS


@pytest.mark.parametrize("day", [20230201, datetime.date(2023, 2, 1), pandas.Timestamp("2023-02-01")])
def test_a_frame_indexed_by_date_and_symbol(day):
    frame = pandas.DataFrame(COLUMNS | {"date": day}).set_index(["date", "symbol"])
    assert check_reference(frame).rows == tuple((symbol, 20230201, *rest) for symbol, _, *rest in ROWS)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,8.29,9.12,7.46", "line 2: bad symbol '1'"),
        ("000001,8.29,,", "bad symbol '000001'"),  # also an index of Shanghai
        ("110043,108.29,129.95,86.63", "bad symbol"),
        ("600000.SH,8290000,9120000,7460000", "scale is in doubt"),
        ("600000.SH,829,912,746", "scale is in doubt"),
        ("600000.SH,8.29,9.119,7.461", "steps of 0.01"),
        ("600000.SH,8.293417,,", "not adjusted or computed"),
        ("600000.SH,8.29,7.46,9.12", "check the columns"),
        ("600000.SH,8.29,10%,", "give a price in yuan"),
        ("600000.SH,-8.29,,", "no price"),
        ('600000.SH,"1,234",,', "thousands or decimals"),
        ("600000.SH,8.29,,\n600000.SH,8.30,,", "line 3: 600000.SH came before with other prices"),
        ("600000.SH,,,", "holds no prices"),
    ],
)
def test_what_is_in_doubt_is_refused(read, rows, message):
    with pytest.raises(ff.FeedError, match=message):
        read(HEADER + rows)


def test_what_is_no_reference_is_refused(read, monkeypatch):
    with pytest.raises(ff.FeedError, match="begin it with the line symbol,pre_close"):
        read("symbol,close\n600000.SH,8.29\n")
    with pytest.raises(ff.FeedError, match="it needs symbol,pre_close"):
        check_reference(pandas.DataFrame({"symbol": ["600000.SH"], "close": [8.29]}))
    with pytest.raises(ff.FeedError, match="reference is a list"):
        check_reference(list(ROWS))
    monkeypatch.setattr(reference, "MAX_ROWS", 2)
    with pytest.raises(ff.FeedError, match="over 2 rows"):
        read(PLAIN)
