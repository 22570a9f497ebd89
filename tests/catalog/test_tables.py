"""`to_arrow` and `to_pandas`."""

import json
import sys
from datetime import datetime, time

import numpy as np
import pandas as pd
import pytest

import fpgafeed as ff
from fpgafeed.catalog.columns import columns_of, layout_of
from fpgafeed.catalog.types import DTYPES, LAYOUTS
from fpgafeed.records.layout import EPOCH_NS, Field, layout
from fpgafeed.text import BEIJING
from support.shared import shared_path


def test_a_real_day_is_in_yuan_shares_and_beijing_time():
    day = ff.read(shared_path("data/gmd/sse-600519-20230201.pcap.gz"))
    trades, last = ff.to_pandas(day["sse.trade"]), ff.to_pandas(day["sse.stock"]).iloc[-1]
    assert trades.trade_volume.sum() == last.trade_volume == 3_397_389
    assert (trades.price * trades.trade_volume).sum() == pytest.approx(last.turnover)
    assert trades.update_time.min().floor("min") == datetime(2023, 2, 1, 9, 25, tzinfo=BEIJING)
    assert trades.update_time.min().hour == 9 and set(trades.security_id) == {"600519"}
    assert 1800 < last.bid_price_10 < last.bid_price_1 < last.ask_price_1 < 1900


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_dtype_has_one_meaning_and_distinct_columns(name):
    def meaning(declared):
        return [(c.name, c.field.scale, c.field.clock) for c in columns_of(declared)]

    assert meaning(layout_of(DTYPES[name])) == meaning(LAYOUTS[name])
    assert ff.to_arrow(np.empty(0, DTYPES[name])).num_columns == len(LAYOUTS[name].scalars)
    for column in columns_of(LAYOUTS[name]):  # what a decimal can hold
        assert column.field.scale == 1 or (str(column.field.scale).rstrip("0"), column.dtype.kind) == (
            "1",
            "i",
        )


def test_slices_masks_joins_batches_and_single_records():
    records = np.zeros(4, DTYPES["szse.order"])
    records["price"] = [10_000, 25_000, 30_000, 45_000]
    for given, prices in [
        (records[::-2], [4.5, 2.5]),
        (records[records["price"] > 25_000].copy(), [3, 4.5]),
        (np.concatenate([records[:1], records[3:]]), [1, 4.5]),
        (ff.Batch("szse.order", records[:1]), [1]),
        (records[1], [2.5]),
        (records[["price"]][:1], [1]),
    ]:
        assert ff.to_arrow(given)["price"].to_pylist() == prices


def test_fields_that_could_be_of_two_types_need_the_type():
    packed = np.array([(10_000,)], [("price", "i8")])
    with pytest.raises(ff.FeedError, match=r"different units.*Batch"):
        ff.to_arrow(packed)
    assert ff.to_arrow(ff.Batch("sse.trade", packed))["price"].to_pylist() == [10]


def test_impossible_times_are_null_and_bad_text_is_spelled_out():
    records = np.zeros(2, DTYPES["sse.trade"])
    records["update_time"], records["security_id"] = [14302506, 99999999], ["中".encode(), b"a\xff"]
    frame = ff.to_pandas(records)
    assert frame.update_time[1] is pd.NaT and list(frame.security_id) == ["中", "a\\xff"]
    assert ff.to_arrow(records[["update_time"]])[0].to_pylist() == [time(14, 30, 25, 60_000), None]


def test_a_new_layout_needs_only_its_declaration(monkeypatch):
    fields = Field("at", "i8", clock=EPOCH_NS), Field("side", "S1"), Field("px", "i8", 100, count=2)
    monkeypatch.setitem(LAYOUTS, "new", layout("New", *fields))
    (row,) = ff.to_arrow(np.array([(0, b"B", [150, 125])], LAYOUTS["new"].dtype)).to_pylist()
    assert json.dumps(row, default=str) == (
        '{"at": "1970-01-01 08:00:00+08:00", "side": "B", "px_1": 1.5, "px_2": 1.25}'
    )


@pytest.mark.parametrize("given", [{}, np.arange(3), np.zeros(1, [("weight", "i8")])])
def test_other_things_are_refused(given):
    with pytest.raises(ff.FeedError, match="pass a batch"):
        ff.to_arrow(given)


def test_missing_pandas_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"pip install pandas$"):
        ff.to_pandas(np.empty(0, DTYPES["event"]))
