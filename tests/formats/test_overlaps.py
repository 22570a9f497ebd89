"""Inputs that overlap give each record once, and say so once."""

import json
import shutil
import warnings

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.interleave import Run
from fpgafeed.pipeline.overlaps import Input, each_once
from support.process import fpgafeed

TYPES = ["tick", "depth", "book", "bar"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    fpgafeed("simulate", folder / "day.pcap", "--symbols", 4, "--ticks", 6000)
    for name, options in {
        "day": [],
        "morning": ["--end", "10:30:30"],
        "rest": ["--start", "10:00"],
        "set": ["--workers", 1],
    }.items():
        fpgafeed("convert", folder / "day.pcap", folder / name, "--types", ",".join(TYPES), *options)
    return folder


def read(paths, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return ff.read(paths, **options), [str(warning.message) for warning in said]


def content(records):
    return records[[name for name in records.dtype.names if name not in ("index", "flags")]]


@pytest.mark.parametrize(
    "names", ["day morning", "morning day", "morning rest", "rest day", "set day", "rest set morning"]
)
def test_exports_add_up_to_the_day(folder, names):
    whole = ff.read(folder / "day")
    got, said = read([folder / name for name in names.split()])
    for name in (*TYPES, "event"):
        assert np.array_equal(content(got[name]), content(whole[name])), name
    assert sum("overlap" in text for text in said) == 1
    assert all("overlap" in text or ("morning" in names and "about the bar" in text) for text in said)


def test_overlapping_exports_verify_as_the_day(folder):
    both = fpgafeed("verify", folder / "morning", folder / "rest", "--json").stdout
    assert json.loads(both) == json.loads(fpgafeed("verify", folder / "day", "--json").stdout)


def test_a_copy_of_a_capture_is_read_once(folder):
    copy = shutil.copy(folder / "day.pcap", folder / "copy.pcap")
    got, said = read([folder / "day.pcap", copy], types="tick")
    assert np.array_equal(got["tick"], ff.read(copy, types="tick")["tick"])
    assert len(said) == 1
    assert "overlap" in said[0]


def given(name, ticks, size):
    def chunks(start_ns, end_ns):
        yield from (ticks[at : at + size] for at in range(0, len(ticks), size))

    times = ticks["ts_recv"].tolist()
    return Input(
        Run("tick", times[0], len(ticks), chunks), name, name, times[-1], lambda: set(ticks["symbol"])
    )


def trades(*quantities, symbol=b"600000.SH"):
    ticks = np.zeros(len(quantities), DTYPES["tick"])
    ticks["ts_recv"], ticks["symbol"], ticks["action"], ticks["qty"] = 1, symbol, b"T", quantities
    return ticks


def quantities(*inputs):
    return sorted(qty for run in each_once(inputs) for part in run.chunks(0, 9) for qty in part["qty"])


@pytest.mark.parametrize("size", [1, 2, 9])
def test_equal_trades_of_one_input_survive(size):
    longer, shorter = trades(1, 1, 2, 3, 4), trades(1, 1, 1)
    longer["bid_id"][2:] = 7
    with pytest.warns(ff.FeedWarning, match="overlap"):
        assert quantities(given("a", shorter, size), given("b", longer, size)) == [1, 1, 1, 2, 3, 4]


def test_a_disagreement_is_said():
    with pytest.warns(ff.FeedWarning, match=r"a and b disagree, first about the tick of 600000\.SH"):
        assert quantities(given("a", trades(100), 9), given("b", trades(200), 9)) == [100]


def test_inputs_of_other_symbols_are_left_as_they_are():
    inputs = [given("a", trades(1), 9), given("b", trades(1, symbol=b"600001.SH"), 9)]
    assert each_once(inputs) == [one.run for one in inputs]


MDL_ORDERS = [
    "ChannelNo,ApplSeqNum,MDStreamID,SecurityID,SecurityIDSource,Price,OrderQty,Side,TransactTime,OrdType,"
    "LocalTime,SeqNo",
    *(f"2011,{n},011,000001,102,9.11,300,49,09:30:0{n}.000,50,09:30:0{n}.005,{n}" for n in range(1, 5)),
]


@pytest.mark.parametrize(("qty", "problem"), [("300", "overlap"), ("400", "disagree")])
def test_mdl_files_that_overlap(tmp_path, qty, problem):
    (tmp_path / "a.csv").write_text("\n".join(MDL_ORDERS[:4]) + "\n")
    (tmp_path / "b.csv").write_text("\n".join(MDL_ORDERS[:1] + MDL_ORDERS[3:]).replace("300", qty) + "\n")
    got, said = read(tmp_path, date=20240102, types=["mdl.6.33", "tick"])
    assert [problem in text for text in said] == [True]
    assert got["tick"]["seq"].tolist() == [1, 2, 3, 4]
    assert len(got["mdl.6.33"]) == 4 + (problem == "disagree")


def test_the_merged_stream_replaces_the_old_ones_whatever_their_numbers(tmp_path):
    (tmp_path / "mdl_4_24_0.csv").write_text(
        "BizIndex,Channel,SecurityID,TickTime,Type,BuyOrderNO,SellOrderNO,Price,Qty,TradeMoney,TickBSFlag,"
        "LocalTime,SeqNo\n1,1,600000,09:30:05.120,T,14,12,10.01,200,2002,B,09:30:05.127,1\n"
    )
    (tmp_path / "Transaction.csv").write_text(
        "DataStatus,TradeIndex,TradeChan,SecurityID,TradTime,TradPrice,TradVolume,TradeMoney,TradeBuyNo,"
        "TradeSellNo,TradeBSFlag,BizIndex,LocalTime,SeqNo\n"
        "0,1,1,600000,09:30:05.120,10.01,200,2002,14,12,B,2,09:30:05.127,1\n"
    )
    got, said = read(tmp_path, date=20231129, types=["mdl.4.18", "tick"])
    assert (got["tick"]["seq"].tolist(), len(got["mdl.4.18"])) == ([1], 1)
    assert sum("the same ticks" in text for text in said) == 1
