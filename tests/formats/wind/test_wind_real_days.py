"""The real Wind days, against a capture made by another program and against the exchange's snapshots."""

from collections import defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.wind import read_queues
from support.reference_book import BUY, SELL, ReferenceBook
from support.shared import shared_path


@pytest.mark.parametrize(
    ("day", "trades", "shares"),
    [
        ("20170103", 13_730, 45_984_049),
        ("20171229", 1_576, 960_016),
        ("20230103", 23_239, 25_892_521),
        ("20240102", 16_822, 22_066_700),
    ],
)
def test_trades_add_up_to_the_last_snapshot(day, trades, shares):
    read = ff.read(shared_path(f"data/wind/{day}"))
    traded, last = read["tick"][read["tick"]["action"] == b"T"], read["depth"][-1]
    assert (len(traded), traded["qty"].sum()) == (trades, shares) == (last["num_trades"], last["volume"])
    assert abs((traded["price"] * traded["qty"]).sum() - last["turnover"]) < 1_000_000


def test_a_day_equals_its_capture():
    wind = ff.read(shared_path("data/wind/20170103"))
    gmd = ff.read(shared_path("data/gmd/szse-000001-20170103.pcap.gz"), types=["tick", "depth"])
    for name in ("tick", "depth"):
        for field in set(wind[name].dtype.names) - {
            "ts_recv",
            "index",
            "channel",
            "upper_limit",
            "lower_limit",
        }:
            np.testing.assert_array_equal(wind[name][field], gmd[name][field], f"{name}.{field}")


@pytest.mark.parametrize("day", ["20230103", "20240102"])
def test_a_shanghai_book_passes_through_the_snapshots(day):
    read = ff.read(shared_path(f"data/wind/{day}"))
    snapshots = read["depth"][read["depth"]["phase"] == b"T"]
    unmatched = defaultdict(list)
    for row in snapshots:
        sides = (
            zip(row[f"{side}_px"].tolist(), row[f"{side}_qty"].tolist(), strict=True)
            for side in ("bid", "ask")
        )
        unmatched[row["num_trades"]].append([[level for level in side if level[1]] for side in sides])
    book = ReferenceBook()
    for action, side, price, qty, *ids in read["tick"][
        ["action", "side", "price", "qty", "bid_id", "ask_id"]
    ].tolist():
        if action == b"A":
            book.add(max(ids), BUY if side == b"B" else SELL, price, qty)
        elif action == b"C":
            book.cancel(max(ids), qty)
        else:
            for order_id, took in zip(ids, (side == b"B", side == b"S"), strict=True):
                assert (order_id in book.orders) != took
                if not took:
                    book.reduce(order_id, qty)
            book.count_trade(price, qty)
        if waiting := unmatched[book.trades]:
            levels = [book.levels(BUY, 10), book.levels(SELL, 10)]
            waiting[:] = [snapshot for snapshot in waiting if snapshot != levels]
    assert len(snapshots) > 4500
    assert sum(map(len, unmatched.values())) <= len(snapshots) / 1000


@pytest.mark.parametrize(("symbol", "date"), [("000001.SZ", 20170103), ("300446.SZ", 20171229)])
def test_whole_queues_add_up_to_the_best_level(symbol, date):
    folder = str(shared_path("data/wind"))
    queues = read_queues([folder], symbol, date)
    best = {
        (row["ts_event"], side, row[f"{name}_px"][0], row[f"{name}_qty"][0])
        for row in ff.read(folder, symbols=symbol, types="depth")["depth"]
        for side, name in ((b"B", "bid"), (b"S", "ask"))
    }
    whole = queues[(queues["count"] == queues["orders"]) & (queues["count"] > 0)]
    assert len(whole) > 1000
    assert {(row["ts_event"], row["side"], row["price"], row["qty"].sum()) for row in whole} <= best
