"""A reference supplies what the feed lacks, on its own day only, and until the feed contradicts it."""

import numpy as np
import pyarrow
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.handler import reference_file
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import date_at
from fpgafeed.pipeline.reference import check_reference
from support import wind
from support.history import report, write_days
from support.live import handler, local_feed, send
from support.shared import shared_path
from support.ticks import AUCTION_NS, YUAN, add, derive, fill, ticks
from support.wire import OPEN_NS, Received, order

PRICES = ["pre_close", "upper_limit", "lower_limit"]
TEN, NONE = (10, 11, 9), (0, 0, 0)
TODAY, TOMORROW = date_at(OPEN_NS), date_at(OPEN_NS + DAY_NS)


def table(*rows):
    """Of a symbol, its prices, and perhaps a date."""
    names = ["symbol", *PRICES, "date"]
    cells = ([symbol, *map(float, prices), *date] for symbol, prices, *date in rows)
    return pyarrow.Table.from_pylist([dict(zip(names, row, strict=False)) for row in cells])


def prices(rows):
    return [tuple(price / YUAN for price in row) for row in rows[PRICES].tolist()]


def told(got):
    return got["event"][got["event"]["kind"] == b"reference"]["counter"].tolist()


def snapshots(*rows, ts_ns=OPEN_NS - 1):
    records = np.zeros(len(rows), DTYPES["depth"])
    records["ts_recv"] = records["ts_event"] = ts_ns
    records["category"], records["levels"] = b"S", 10
    for record, (symbol, fields) in zip(records, rows, strict=True):
        record["symbol"] = symbol
        for name, yuan in fields.items():
            record[name] = round(yuan * YUAN)
    return records


def two_days():
    return np.concatenate([ticks(add(1, "B", 10, 100), start_ns=OPEN_NS + day * DAY_NS) for day in (0, 1)])


def test_a_book_with_no_snapshot_takes_each_days_own_prices():
    dated = table(("000001.SZ", TEN, TODAY), ("000001.SZ", (10.5, 11.55, 9.45), TOMORROW))
    got = derive(two_days(), reference=dated)
    assert prices(got["book"]) == [TEN, (10.5, 11.55, 9.45)]
    assert not told(got)


@pytest.mark.parametrize("date", [(), (TODAY,)])
def test_one_days_reference_does_not_serve_the_next(date):
    with pytest.warns(ff.FeedWarning, match=f"on {TOMORROW}: the reference is of another day"):
        got = derive(two_days(), reference=table(("000001.SZ", TEN, *date)))
    assert prices(got["book"]) == [TEN, NONE]
    assert told(got) == [b"000001.SZ"]


def test_nor_do_one_days_snapshots():
    given = snapshots(("000001.SZ", dict(zip(PRICES, TEN, strict=True))))
    assert prices(derive(two_days(), given)["book"]) == [TEN, NONE]


@pytest.mark.parametrize("shown", [{"pre_close": 10.2}, {"upper_limit": 12}, {"high": 11.01}, {"low": 8.99}])
def test_the_feed_wins_and_its_disagreement_is_told_once(shown):
    agreeing = {"pre_close": 10}
    given = snapshots(("600000.SH", agreeing), ("600001.SH", shown), ("600002.SH", shown), ("600003.SH", {}))
    given = np.concatenate([given, snapshots(("600000.SH", agreeing), ("600001.SH", {}))])
    reference = table(*((f"60000{n}.SH", TEN) for n in range(4)))
    with pytest.warns(ff.FeedWarning, match="600001.SH on .* contradicts the reference") as warnings:
        got = derive(ticks(), given, ("depth",), reference=reference)
    own = tuple(shown.get(name, 0) for name in PRICES)
    assert prices(got["depth"]) == [TEN, own, own, NONE, TEN, NONE]
    assert (told(got), len(warnings)) == ([b"600001.SH"], 1)


@pytest.mark.parametrize("beyond", [add(3, "S", 11.01, 100), add(3, "B", 8.99, 100), fill(1, 9, 11.01, 100)])
def test_a_tick_beyond_a_limit_takes_back_what_no_snapshot_confirmed(beyond):
    other = {"symbol": "000002.SZ"}
    day = ticks(add(1, "B", 9, 200), add(2, "S", 11, 100) | other, beyond, add(4, "S", 11, 100) | other)
    with pytest.warns(ff.FeedWarning, match="contradicts"):
        got = derive(day, reference=table(("000001.SZ", TEN), ("000002.SZ", TEN)))
    assert prices(got["book"]) == [TEN, TEN, NONE, NONE]


def test_the_price_of_a_market_order_says_nothing():
    got = derive(ticks(add(1, "B", 99, 100, "M"), add(2, "B", 10, 100)), reference=table(("000001.SZ", TEN)))
    assert prices(got["book"])[-1] == TEN


def test_the_previous_close_breaks_an_auctions_tie():
    day = ticks(add(1, "B", 10.5, 100), add(2, "S", 9.9, 100), start_ns=AUCTION_NS)
    books = ff.Books(reference=table(("000001.SZ", TEN)))
    books.update(day)
    assert books.auction("000001.SZ").price == 10 * YUAN
    guessed, known = (
        derive(day, types=("auction",), reference=given)["auction"][-1]
        for given in (None, table(("000001.SZ", TEN)))
    )
    assert (guessed["flags"], known["flags"], known["price"]) == (ff.Flag.UNTRUSTED, 0, 10 * YUAN)


@pytest.mark.parametrize("types", [["depth"], ["book"], ["tick", "depth", "book"]])
@pytest.mark.parametrize("exported", [None, "tick,depth", "tick,depth,book"])
def test_wind_files_and_their_exports(tmp_path, types, exported):
    path = wind.write_day(tmp_path / "day", wind.shenzhen())
    if exported:
        report("convert", path, path := tmp_path / "out", "--format", "parquet", "--types", exported)
    got = ff.read(path, types=types, reference=table(("000001.SZ", (9.1, 10.01, 8.19))))
    plain = ff.read(path, types=types)
    for name in {*types} - {"tick"}:
        assert set(prices(got[name])) == {(9.1, 10.01, 8.19)}
        others = [field for field in DTYPES[name].names if field not in PRICES]
        assert all(np.array_equal(got[name][field], plain[name][field]) for field in others)


def test_workers_need_dates_for_several_days(tmp_path):
    days, path = write_days(tmp_path / "days", 2, symbols=4, ticks=200), tmp_path / "limits.csv"
    depth = ff.read(days, types=["depth"])["depth"]
    symbol = next(name for name in depth["symbol"].tolist() if name.startswith(b"6")).decode()
    command = ["convert", days, tmp_path / "out", "--workers", 1, "--types", "depth", "--reference", path]
    path.write_text(f"symbol,upper_limit\n{symbol},3000.01\n")
    with pytest.raises(ff.FeedError, match="2 days and the reference one"):
        report(*command)
    path.write_text(f"symbol,upper_limit,date\n{symbol},3000.01,20240102\n{symbol},3000.02,20240103\n")
    report(*command)
    rows = ff.read(tmp_path / "out", symbols=[symbol])["depth"]
    limits = {(date_at(ts_ns), limit) for ts_ns, limit in rows[["ts_event", "upper_limit"]].tolist()}
    assert limits == {(20240102, 3_000_010_000), (20240103, 3_000_020_000)}


def test_a_handler_reads_its_file_again_for_the_next_day(tmp_path, monkeypatch):
    monkeypatch.setattr(reference_file, "SETTLE_S", 0)
    path, said = tmp_path / "limits.csv", []
    path.write_text("symbol,upper_limit\n000001.SZ,11.00\n")
    reference = check_reference(path)
    watcher = reference_file.ReferenceFile(reference, said.append)
    for text in (
        "symbol,upper_limit\n000001.SZ,11.5\n",
        f"symbol,limit_up,date\n000001.SZ,12.1,{TOMORROW}\n",
    ):
        path.write_text(text)
        for _ in range(3):
            watcher.look()
    assert ["give it a date column" in line for line in said] == [True, False]
    assert prices(derive(two_days(), reference=reference)["book"]) == [(0, 11, 0), (0, 12.1, 0)]


def test_a_handler_has_the_reference_of_its_config_file_after_a_recovery(tmp_path, shm_url):
    (tmp_path / "limits.csv").write_text("symbol,upper_limit\n000001.SZ,1999.99\n")
    (tmp_path / "run.toml").write_text('reference = "limits.csv"\nrecord = "today"\ntypes = ["book"]\n')
    feed = local_feed()
    for number in (1, 2):
        with (
            handler(feed, shm_url, "--config", tmp_path / "run.toml") as running,
            ff.subscribe(shm_url, timeout=30) as source,
        ):
            got = Received()
            send(feed, [order(number, number)])
            got.take(source, lambda got, number=number: number in got["book"]["seq"])
            assert prices(got["book"][-1:]) == [(0, 1999.99, 0)]
            assert got["book"]["total_bid_qty"][-1] + got["book"]["total_ask_qty"][-1] == number * 100
            running.stop()


def test_a_real_limit_up_day_with_its_own_file_and_with_yesterdays():
    day = shared_path("data/mdl/603122-20251031.zip")
    rows = ff.read(day, types=["book"], reference=table(("603122.SH", (8.9, 9.79, 8.01))))["book"]
    assert set(prices(rows)) == {(8.9, 9.79, 8.01)}
    assert rows["bid_px"][-1, 0] == rows["upper_limit"][-1]
    with pytest.warns(ff.FeedWarning, match="contradicts"):
        rows = ff.read(day, types=["book"], reference=table(("603122.SH", (8.09, 8.9, 7.28))))["book"]
    assert set(prices(rows)) == {NONE}


@pytest.mark.parametrize("day", ["gmd/sse-600519-20230201.pcap.gz", "mdl/600519-20230201.zip"])
def test_a_real_day_with_snapshots(day):
    given = (1845.76, 2030.34, 1661.18)
    got = ff.read(shared_path(f"data/{day}"), types=["depth", "book"], reference=table(("600519.SH", given)))
    assert set(prices(got["depth"])) == set(prices(got["book"])) == {given}
