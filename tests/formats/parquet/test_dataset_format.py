"""The data set's stored form: three independent readers, and the sample of each version."""

import json
import shutil
from pathlib import Path

import duckdb
import polars as pl
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest

import fpgafeed as ff
from fpgafeed.catalog.columns import columns_of
from fpgafeed.catalog.types import LAYOUTS, all_types
from support.history import contents, report, unnumbered, write_days
from support.shared import ROOT
from support.wind import shenzhen, write_day

SAMPLE = ROOT / "tests/samples" / "dataset-v1"


def write_sample_input(folder):
    for date in (20240102, 20240103):
        for symbol in ("000001.SZ", "000002.SZ")[: 20240104 - date]:
            write_day(folder / str(date) / symbol, shenzhen(2), symbol, date)
    return folder


def test_pyarrow_polars_and_duckdb_agree_with_the_captures(tmp_path):
    days, out = write_days(tmp_path / "in", 2, symbols=6, ticks=600), tmp_path / "out"
    report("convert", days, out, "--types", "tick,szse.trade", "--silence-s", 0, "--workers", 2, "--parts", 2)
    expected = [
        (int(day.stem), symbol.decode(), ts_recv, price)
        for day in sorted(days.iterdir())
        for symbol, ts_recv, price in ff.read(day, types="tick")["tick"][
            ["symbol", "ts_recv", "price"]
        ].tolist()
    ]
    arrow = pq.read_table(out / "tick")
    columns = [
        arrow["date"],
        arrow["symbol"],
        arrow["ts_recv"].cast("int64"),
        arrow["price"],
        arrow["_order"],
    ]
    polars = pl.read_parquet(out / "tick").select(
        "date", "symbol", pl.col("ts_recv").to_physical(), "price", "_order"
    )
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        query = f"select date, symbol, epoch_ns(ts_recv), price, _order from '{out}/tick/*/*.parquet'"
        duck = database.sql(query).fetchall()
        trades = database.sql(
            f"select count(*) from '{out}/szse.trade/*/*.parquet' where date = 20240103"
        ).fetchall()
        assert database.sql(f"select * from '{out}/event/*/*.parquet'").pl().is_empty()
    # DuckDB keeps a time with a zone to the microsecond.
    for rows, step in (
        (zip(*(c.to_pylist() for c in columns), strict=True), 1),
        (polars.rows(), 1),
        (duck, 1000),
    ):
        ordered = sorted(rows, key=lambda row: (row[0], row[4]))
        got = [(date, symbol, ts // step, price * 10**6) for date, symbol, ts, price, _ in ordered]
        assert got == [(date, symbol, ts // step, price) for date, symbol, ts, price in expected]

    count = len(ff.read(days / "20240103.pcap")["szse.trade"])
    assert trades == [(count,)] and count
    assert (
        ds.dataset(out / "szse.trade", partitioning="hive").count_rows(ds.field("date") == 20240103) == count
    )
    assert pl.scan_parquet(out / "szse.trade").filter(date=20240103).collect().height == count
    assert pq.read_table(out / "event").num_rows == pl.read_parquet(out / "event").height == 0


def test_no_column_clashes_with_those_that_a_data_set_adds():
    names = {column.name.lower() for name in all_types() for column in columns_of(LAYOUTS[name])}
    assert "symbol" in names and not names & {"date", "_order"}


def test_the_version_1_sample_is_still_read(tmp_path):
    days = write_sample_input(tmp_path)
    assert contents(SAMPLE) == unnumbered(days, types=["tick"]) == contents(SAMPLE / "tick")
    assert contents(SAMPLE / "tick/date=20240102") == unnumbered(days / "20240102", types=["tick"])
    assert contents(SAMPLE, start="2024-01-03") == unnumbered(days / "20240103", types=["tick"])


def test_a_new_day_keeps_the_columns_of_the_table_that_it_joins(tmp_path):
    days, out = write_sample_input(tmp_path / "in"), shutil.copytree(SAMPLE, tmp_path / "out")
    write_day(days / "20240104/000001.SZ", shenzhen(2), "000001.SZ", 20240104)
    report("convert", days / "20240104", out, "--types", "tick,depth", "--workers", 1)
    assert contents(out / "tick") == unnumbered(days, types=["tick"])
    table = pl.scan_parquet(out / "tick").collect()
    assert table.columns == pl.read_parquet(SAMPLE / "tick").columns
    assert table.height == len(ff.read(days)["tick"])
    assert "total_bid_qty" in pq.read_table(out / "depth").column_names


def test_days_of_different_releases_are_read_together(tmp_path):
    days, out = write_sample_input(tmp_path / "in"), tmp_path / "out"
    write_day(days / "20240104/000001.SZ", shenzhen(2), "000001.SZ", 20240104)
    report("convert", days / "20240104", out, "--types", "tick", "--workers", 1)
    shutil.copytree(SAMPLE, out, dirs_exist_ok=True)
    assert contents(out) == unnumbered(days, types=["tick"])


def test_what_is_written_has_the_samples_layout(tmp_path):
    out = tmp_path / "out"
    report(
        "convert", write_sample_input(tmp_path / "in"), out, "--types", "tick", "--workers", 1, "--parts", 2
    )
    kept = list(filter(Path.is_file, SAMPLE.rglob("*")))
    assert sum(map(Path.is_file, out.rglob("*.*"))) == len(kept) == 8
    for path in kept:
        written = out / path.relative_to(SAMPLE)
        if path.suffix == ".parquet":
            appended = ["index"] * ("tick" in path.parts)
            assert pq.read_table(written).drop_columns(appended).equals(pq.read_table(path))
        else:
            assert json.loads(written.read_text()).keys() == json.loads(path.read_text()).keys()


def test_a_newer_version_and_a_missing_file_are_refused_by_name(tmp_path):
    copy = shutil.copytree(SAMPLE, tmp_path / "copy")
    (copy / "tick/date=20240102/part-001.parquet").unlink()
    with pytest.raises(ff.FeedError, match=r"cannot read .*part-001\.parquet"):
        ff.read(copy)
    (copy / "_fpgafeed/dataset.json").write_text('{"version": 2}')
    for attempt in (lambda: ff.read(copy), lambda: report("convert", SAMPLE, copy, "--workers", 1)):
        with pytest.raises(ff.FeedError, match="data set version 2"):
            attempt()
