"""Ticks and snapshots from tables give what the capture that they came from gives."""

import io
import runpy
import sys

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.lib.recfunctions import repack_fields

import fpgafeed as ff
from support.process import fpgafeed
from support.shared import ROOT

TYPES = ["tick", "depth", "book", "bar"]
NEEDED = ["ts_event", "symbol", "action", "price", "qty", "bid_id", "ask_id"]
LEVELS = ["symbol", "seq", "bid_px", "bid_qty", "ask_px", "ask_qty", "flags"]


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.pcap"
    fpgafeed("simulate", str(path), "--symbols", "40", "--ticks", "8000")
    return ff.read(path, types=TYPES)


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    for form in ("csv", "parquet"):
        types = ["--types", "tick,depth,book,szse.order,sse.trade"]
        fpgafeed("convert", str(ROOT / "pcaps/lossy.pcap"), str(folder / form), "--format", form, *types)
    return folder


def assert_same(got, wanted, fields=None):
    assert len(got) == len(wanted) > 0
    assert [name for name in fields or wanted.dtype.names if (got[name] != wanted[name]).any()] == []


def by_symbol(rows):
    return rows[np.lexsort((rows["seq"], rows["symbol"]))]


def as_lists(records):
    return pa.table({name: records[name].tolist() for name in records.dtype.names})


def with_other_types(records):
    frame = ff.to_pandas(records, absent_as_nan=True).astype({"symbol": "category"})
    frame["ts_event"] = frame["ts_event"].dt.as_unit("ms").dt.tz_localize(None)
    frame["ts_recv"] = frame["ts_recv"].dt.tz_convert("America/New_York")
    return frame.set_index("ts_recv").rename(columns=str.upper).assign(notes=[object()] * len(frame))


FORMS = {
    "ours": lambda records: records,
    "another array": lambda records: records.astype(records.dtype.newbyteorder(">")),
    "arrow": ff.to_arrow,
    "polars": lambda records: pl.from_arrow(ff.to_arrow(records)).cast({"symbol": pl.Categorical}),
    "integers and lists": as_lists,
    "pandas": with_other_types,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_table_gives_the_captures_rows(day, form):
    got = ff.read([FORMS[form](day["depth"]), FORMS[form](day["tick"])], types=TYPES)
    for name in ("tick", "depth", "book"):
        assert_same(got[name], day[name])
    assert_same(np.sort(got["bar"][["symbol", "volume"]]), np.sort(day["bar"][["symbol", "volume"]]))


def test_our_own_ticks_are_not_copied(day):
    with ff.scan(day["tick"]) as source:
        (batch,) = source
    assert np.shares_memory(batch.records, day["tick"])


def test_the_first_layout_is_read(day):
    old = day["tick"][list(day["tick"].dtype.names[:-1])].astype(day["tick"].dtype.descr[:-1])
    assert_same(ff.read(old, types="book")["book"], day["book"], LEVELS)


def test_what_follows_from_other_columns_may_be_left_out(day):
    frame = ff.to_pandas(ticks := day["tick"][day["tick"]["action"] != b"S"])[[*NEEDED, "channel", "seq"]]
    assert_same(by_symbol(ff.read(frame)["tick"]), by_symbol(ticks), ["side", "price", "ts_event"])


def test_float_yuan_is_rounded_exactly(day):
    frame = ff.to_pandas(day["depth"][-1:]).assign(last=np.float32(10.01), volume=10**10)
    (row,) = ff.read(frame.assign(turnover=123_456_789_012.34))["depth"]
    assert (row["last"], row["turnover"]) == (10_010_000, 123_456_789_012_340_000)


def test_rows_are_put_in_order_and_repeats_dropped(day):
    ticks = np.random.default_rng(1).permutation(np.concatenate([day["tick"], day["tick"][::7]]))
    with ff.scan(ticks, types="book") as source:
        books = np.concatenate([batch.records for batch in source if batch.type == "book"])
        assert source.stats()["repeated_ticks"] == len(day["tick"][::7])
    assert_same(by_symbol(books), by_symbol(day["book"]), LEVELS[:-1])
    assert not (books["flags"] & ff.Flag.UNTRUSTED).any()


@pytest.mark.parametrize("lost", [slice(0, 1), slice(3, 4), slice(300, 301), slice(100, 400)])
def test_a_hole_that_nobody_told_of_is_found_and_flagged(day, lost):
    ticks = day["tick"]
    on_channel = np.flatnonzero(ticks["channel"] == np.bincount(ticks["channel"]).argmax())
    got = ff.read({"tick": np.delete(ticks, on_channel[lost]), "event": day["event"]}, types=["book"])
    numbers = ticks["seq"][on_channel[lost]]
    holes = got["event"][np.isin(got["event"]["kind"], [b"gap", b"late_join"])]
    assert holes[["first", "last"]].tolist() == [(numbers[0], numbers[-1])]
    books = got["book"]
    is_after = np.isin(books["symbol"], ticks["symbol"][on_channel]) & (books["seq"] > numbers[0])
    assert is_after.any()
    assert ((books["flags"] & ff.Flag.UNTRUSTED != 0) == is_after).all()


def test_a_few_symbols_are_not_flagged_for_their_sparse_numbers(day):
    for chosen in np.unique(day["tick"]["symbol"]).reshape(-1, 2)[::3]:
        books = ff.read(day["tick"][np.isin(day["tick"]["symbol"], chosen)], types="book")["book"]
        assert_same(books, day["book"][np.isin(day["book"]["symbol"], chosen)], LEVELS)


def test_heavy_loss_is_not_taken_for_a_choice_of_symbols(day):
    ticks = day["tick"][np.random.default_rng(2).random(len(day["tick"])) > 0.4]
    books = ff.read(ticks, types="book")["book"]
    right = {row.tobytes() for row in repack_fields(day["book"][LEVELS[:-1]])}
    is_right = np.array([row.tobytes() in right for row in repack_fields(books[LEVELS[:-1]])])
    assert (is_right | (books["flags"] & ff.Flag.UNTRUSTED != 0)).all()
    assert not is_right.all()


def test_ticks_without_numbers_give_a_warning(day):
    with pytest.warns(ff.FeedWarning, match="no channel or no seq"):
        ff.read(ff.to_pandas(day["tick"]).drop(columns="channel"), types="book")


@pytest.mark.filterwarnings("ignore:there is no depth")
def test_one_table_is_anothers_backup(day):
    ticks = ff.read(np.delete(day["tick"], 5000), types="tick", backup=ff.to_arrow(day["tick"]))["tick"]
    assert_same(by_symbol(ticks), by_symbol(day["tick"]), ["seq", "qty"])


def test_book_at_and_grid_take_a_table(day):
    symbol, frame = "000001.SZ", ff.to_pandas(day["tick"])
    last = day["book"][day["book"]["symbol"] == symbol.encode()][-1:]
    assert_same(ff.book_at(frame, symbol, "15:10"), last, LEVELS[2:-1])
    *_, (_, rows) = ff.grid(frame, every_ms=3_600_000, symbols=[symbol])
    assert_same(rows, last, LEVELS[2:-1])


@pytest.mark.parametrize(
    ("column", "change", "message"),
    [
        ("qty", None, "lacks the column qty; tick needs"),
        ("price", lambda c: (c * 10_000).round().astype(int), "scale of price is in doubt"),
        ("price", lambda c: c * 10_000, "scale of price is in doubt"),
        ("price", lambda c: c.astype(int), "scale of price is in doubt"),
        ("price", lambda c: c.where(c.index < 4000), "price is empty in row 400"),
        ("qty", lambda c: c + 0.5, "qty has .*whole numbers"),
        ("action", lambda c: c.replace("C", "D"), "action has the unknown code 'D'"),
        ("side", lambda c: c.map({"B": 1, "S": 2}), "side has the unknown code '[12]'"),
        ("order_type", lambda c: c.replace("L", "Limit"), "order_type has the unknown code 'Limit'"),
        ("ts_event", lambda c: c.astype(int) // 10**6, "milliseconds since 1970.*1_000_000"),
        ("ts_recv", lambda c: c.astype(int) / 1e9, "ts_recv .* seconds since 1970"),
        ("ts_event", lambda c: 93000120, "add the date"),
        ("ts_event", lambda c: 20240102093000120, "digits of a date"),
        ("ts_event", lambda c: c.dt.tz_convert(None), "seems to be UTC"),
        ("ts_event", lambda c: c.dt.tz_localize(None).dt.tz_localize("UTC"), "marked as UTC"),
        ("symbol", lambda c: 1, "does not say its exchange"),
    ],
)
def test_a_doubtful_column_is_named(day, column, change, message):
    frame = ff.to_pandas(day["tick"])
    frame = frame.assign(**{column: change(frame[column])}) if change else frame.drop(columns=column)
    with pytest.raises(ff.FeedError, match=message):
        ff.read(frame)


SAVERS = {
    ("csv", "nobody"): lambda old, new: new.write_bytes(old.read_bytes()),
    ("csv", "pandas"): lambda old, new: pd.read_csv(old).to_csv(new),
    ("csv", "polars"): lambda old, new: pl.read_csv(old).write_csv(new, separator=";"),
    ("csv", "duckdb"): lambda old, new: duckdb.read_csv(str(old)).write_csv(str(new)),
    ("parquet", "pandas"): lambda old, new: pd.read_parquet(old).to_parquet(new),
    ("parquet", "polars"): lambda old, new: pl.read_parquet(old).write_parquet(new),
    ("parquet", "duckdb"): lambda old, new: duckdb.read_parquet(str(old)).write_parquet(str(new)),
}


@pytest.mark.parametrize(("form", "saver"), SAVERS)
def test_exports_read_back_whoever_saved_them(exports, tmp_path, form, saver):
    for file in (exports / form).iterdir():
        SAVERS[form, saver](file, tmp_path / file.name)
    wanted, got = ff.read(exports / "parquet"), ff.read(tmp_path)
    assert set(got) == set(wanted)
    for name, records in wanted.items():
        if saver == "duckdb":  # it keeps microseconds
            assert (abs(got[name]["ts_recv"] - records["ts_recv"]) < 1000).all()
            records["ts_recv"] = got[name]["ts_recv"]
        assert_same(got[name], records)


def test_the_example_maps_another_vendors_columns(day, tmp_path, monkeypatch, capsys):
    ticks = ff.to_pandas(day["tick"]).query("symbol.str.endswith('.SZ')")
    theirs = pd.DataFrame({"Code": ticks.symbol.str[:6], "Channel": ticks.channel, "Seq": ticks.seq}).assign(
        Time=ticks.ts_event.dt.strftime("%Y%m%d%H%M%S%f").str[:-3],
        Px=(ticks.price * 10_000).round().astype(int),
        Volume=ticks.qty,
    )
    is_add, paths = ticks.action == "A", [tmp_path / "orders.csv", tmp_path / "trades.csv"]
    kinds = {"M": "1", "L": "2", "U": "U", "T": "F", "C": "4"}
    orders = theirs.assign(Side=ticks.side.map({"B": 1, "S": 2}), Type=ticks.order_type.map(kinds))
    trades = theirs.assign(BuyNo=ticks.bid_id, SellNo=ticks.ask_id, Type=ticks.action.map(kinds))
    orders[is_add].to_csv(paths[0], index=False)
    trades[~is_add].to_csv(paths[1], index=False)
    monkeypatch.setattr(sys, "argv", ["other_vendor.py", *paths])
    capsys.readouterr()
    runpy.run_path(ROOT / "examples/other_vendor.py")
    got = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="symbol")
    wanted = ff.to_pandas(day["book"]).groupby("symbol").last().loc[sorted(set(ticks.symbol)), got.columns]
    assert got.to_numpy().tolist() == wanted.to_numpy().tolist()


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_short_row_of_stray_bytes_is_only_an_error(tmp_path):
    (tmp_path / "ticks.csv").write_bytes(b"ts_event,symbol,action,price,qty,bid_id,ask_id\n\x80,1\n")
    with pytest.raises(ff.FeedError, match=r"ticks\.csv"):
        ff.read(tmp_path / "ticks.csv")
