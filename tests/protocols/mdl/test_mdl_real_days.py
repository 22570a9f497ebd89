"""Real MDL backups, against the GMD capture of the same day and against their own text."""

import csv
import json
from decimal import Decimal

import numpy as np
import pytest

import fpgafeed as ff
from support.process import fpgafeed
from support.shared import shared_path
from support.wind import assert_same

TYPES = ["tick", "depth"]


@pytest.fixture(scope="module")
def archive():
    return shared_path("data/mdl/600519-20230201.zip")


@pytest.fixture(scope="module")
def day(archive):
    return ff.read(archive, types=TYPES)


def test_the_day_gives_the_ticks_of_its_capture(day):
    captured = ff.read(shared_path("data/gmd/sse-600519-20230201.pcap.gz"), types=TYPES)
    assert len(day["tick"]) == 54_735 + 27_135
    assert_same(day, captured, but=("ts_recv", "index"))


def test_the_day_verifies(archive):
    report = json.loads(fpgafeed("verify", archive, "--json").stdout)
    continuous = report["totals"]["snapshots"]["continuous"]
    assert (report["passed"], continuous["compared"], continuous["matched"]) == (True, 4750, 4750)


def test_an_export_of_the_day_gives_trusted_books_though_its_ticks_lag(archive, tmp_path):
    fpgafeed("convert", archive, tmp_path / "day", "--types", "tick,depth")
    books = ff.read(tmp_path / "day", types=["book"])["book"]
    assert len(books) > 70_000 and not books["flags"].any()
    fpgafeed("verify", tmp_path / "day")


def test_the_day_survives_a_capture(archive, day, tmp_path):
    fpgafeed("convert", archive, tmp_path / "day.pcap")
    assert_same(ff.read(tmp_path / "day.pcap", types=TYPES), day, but=("ts_recv", "index"))


def test_every_other_file_reads_and_exports(tmp_path):
    folder = shared_path("data/mdl/20230201")
    got = ff.read(folder)
    counts = {"event": 0, "mdl.6.28": 5011, "mdl.6.31": 298, "order_queue": 10_220 + 5011 + 5012}
    assert {name: len(records) for name, records in got.items()} == counts

    with open(folder / "mdl_6_28_0.csv") as file:
        rows = list(csv.DictReader(file))
    levels = got["mdl.6.28"]["ask_price_level"]
    for column, values, scale in (
        ("Turnover", got["mdl.6.28"]["turnover"], 10**4),
        ("AskPrice7", levels["price"][:, 6], 10**6),
        ("NumOrdersS10", levels["num_orders"][:, 9], 1),
    ):
        assert values.tolist() == [round(Decimal(row[column] or 0) * scale) for row in rows]

    queues = got["order_queue"]
    asks = queues[(queues["symbol"] == b"000333.SZ") & (queues["side"] == b"S") & (queues["order_count"] > 0)]
    whole = asks[asks["order_count"] == asks["num_orders"]]
    assert len(whole) > 4000
    assert (whole["order_qty"].sum(axis=1) == whole["qty"]).all()
    assert set(queues["symbol"]) == {b"000333.SZ", b"600519.SH"}

    fpgafeed("convert", folder, tmp_path / "out")
    exported = ff.read(tmp_path / "out")
    assert len(rows) > 4000
    assert all(np.array_equal(exported[name], records) for name, records in got.items())
