"""`fpgafeed verify`: the real days pass, and damaged input cannot."""

import json
import shutil

import pytest

import fpgafeed as ff
from fpgafeed.tools.verification.results import BOOK_PHASES
from support.captures import frame, pcap
from support.process import fpgafeed
from support.shared import shared_path

ORDERS, TRADES, SNAPSHOTS, QUEUES = "逐笔委托.csv", "逐笔成交.csv", "行情.csv", "委托队列.csv"


def verify(*arguments, status=0):
    return json.loads(fpgafeed("verify", *arguments, "--json", status=status).stdout)


def page(*arguments, status):
    text = fpgafeed("verify", *arguments, status=status).stdout
    assert max(map(len, text.splitlines())) <= 80
    return text


def whole(count):
    return {"compared": count, "matched": count}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    path = tmp_path_factory.mktemp("verify") / "market.pcap"
    fpgafeed("simulate", path, "--symbols", 40, "--ticks", 30_000)
    return path


@pytest.fixture(scope="module")
def market_report(market):
    return verify(market)


@pytest.fixture
def shenzhen(tmp_path):
    return copy("20171229/300446.SZ", tmp_path)


def copy(day, folder):
    for file in shared_path(f"data/wind/{day}").iterdir():
        shutil.copyfile(file, folder / file.name)
    return folder


def edit(path, change):
    rows = [line.split(b",") for line in path.read_bytes().splitlines()]
    change(rows)
    path.write_bytes(b"\n".join(map(b",".join, rows)) + b"\n")


def rewrite(source, target, keep):
    datagrams = enumerate(ff.datagrams(source))
    target.write_bytes(pcap((one.ts_ns, frame(one.payload)) for at, one in datagrams if keep(at, one)))
    return target


@pytest.mark.parametrize(
    ("path", "continuous", "queues"),
    [
        ("wind", [4620, 1852, 4733, 4560], 10_366),
        ("gmd/szse-000001-20170103.pcap.gz", [4620], 0),
        ("gmd/sse-600519-20230201.pcap.gz", [4750], 0),
    ],
)
def test_the_real_days_match_in_every_phase(path, continuous, queues):
    report = verify(shared_path(f"data/{path}"))
    assert [day["snapshots"]["continuous"] for day in report["days"]] == list(map(whole, continuous))
    assert report["totals"]["queues"] == whole(queues)
    for day in report["days"]:
        assert (day["result"], day["untrusted"], day["unchecked"]) == ("ok", None, 0)
        assert [auction["matched"] for auction in day["auctions"].values()] == [True, True]
        for phase in ("break", "closed", "opening_auction", "closing_auction"):
            assert day["snapshots"][phase]["matched"] == day["snapshots"][phase]["compared"] > 0


def test_a_simulated_market_passes_on_a_short_page(market, market_report):
    depth = ff.read(market, types="depth")["depth"]
    assert market_report["results"]["ok"] == 40
    matched = sum(market_report["totals"]["snapshots"][phase]["matched"] for phase in BOOK_PHASES)
    shows_book = depth["bid_px"][:, 0] != depth["ask_px"][:, 0]
    assert matched == shows_book.sum() > 1000
    text = page(market, status=0)
    assert len(text.splitlines()) < 30
    assert text.endswith("passed: 40 ok\n")


def test_an_export_gives_the_same_report(market, market_report, tmp_path):
    fpgafeed("convert", market, tmp_path / "both", "--types", "tick,depth")
    assert verify(tmp_path / "both") == market_report
    (tmp_path / "both/depth.parquet").unlink()
    assert "--types" in fpgafeed("verify", tmp_path / "both", status=2).stderr


def test_a_range_chooses_snapshots_but_not_ticks(market, market_report):
    report = verify(market, "--symbols", "000001.SZ,600000.SH", "--start", "10:00", "--end", "11:00")
    assert [day["result"] for day in report["days"]] == ["ok", "ok"]
    assert report["days"][0]["auctions"] == {"opening": None, "closing": None}
    part, full = (each["days"][0]["snapshots"]["continuous"]["matched"] for each in (report, market_report))
    assert 0 < part < full / 2


def test_days_outside_the_range_are_left_out():
    report = verify(shared_path("data/wind"), "--start", "2023-01-03T00:00", "--end", "2023-01-04T00:00")
    assert [(day["date"], day["result"]) for day in report["days"]] == [("2023-01-03", "ok")]


def test_a_capture_that_stops_mid_session_passes(market, tmp_path):
    assert verify(rewrite(market, tmp_path / "cut.pcap", lambda at, _: at < 15_000))["passed"]


def test_a_capture_without_one_tick_fails_by_comparison_alone(tmp_path):
    source = shared_path("data/gmd/szse-000001-20170103.pcap.gz")
    trades = ff.read(source, types="szse.trade")["szse.trade"]
    lost = trades[trades["exec_type"] == b"F"][5000]
    path = rewrite(source, tmp_path / "less.pcap", lambda at, _: at != lost["index"])
    (day,) = verify(path, "--seq-scope", "none", status=1)["days"]
    assert day["result"] == "mismatch"
    assert 0 <= day["first_mismatch"]["exchange"]["ts_event"] - lost["ts_recv"] + 3 * 10**9 < 9 * 10**9
    text = page(path, status=1)
    assert "first mismatch: 000001.SZ on 2017-01-03, continuous" in text
    assert "ticks on its channel may be missing" in " ".join(text.split())


def test_a_gap_fails_books_that_still_match(market, tmp_path):
    lost = ff.read(market, types="szse.order")["szse.order"][3000]["index"]
    report = verify(rewrite(market, tmp_path / "gap.pcap", lambda at, _: at != lost), status=1)
    assert report["results"]["untrusted"] > 0
    assert report["results"]["ok"] >= 20


@pytest.mark.parametrize(
    ("day", "name", "result"),
    [
        ("20171229/300446.SZ", TRADES, "mismatch"),
        ("20171229/300446.SZ", ORDERS, "untrusted"),  # no snapshot shows this order, but a tick names it
        ("20240102/600000.SH", TRADES, "mismatch"),
        ("20240102/600000.SH", ORDERS, "mismatch"),
    ],
)
def test_a_wind_day_without_one_tick_fails(day, name, result, tmp_path):
    edit(copy(day, tmp_path) / name, lambda rows: rows.pop(len(rows) // 2))
    assert verify(tmp_path, "--no-queues", status=1)["results"][result] == 1


def spoil_snapshots(folder, numbers):
    def change(rows):
        column = [cell.strip() for cell in rows[0]].index("申买量10".encode())
        for number in numbers:
            rows[number][column] = b"1"

    path = folder / SNAPSHOTS
    try:
        path.read_bytes().decode()
    except UnicodeDecodeError:
        path.write_bytes(path.read_bytes().decode("gbk").encode())
    edit(path, change)


def test_only_inferred_order_excuses_one_snapshot_in_a_thousand(shenzhen, tmp_path_factory):
    spoil_snapshots(shenzhen, [1000])
    assert verify(shenzhen, "--no-queues", status=1)["results"]["mismatch"] == 1
    shanghai = copy("20240102/600000.SH", tmp_path_factory.mktemp("shanghai"))
    spoil_snapshots(shanghai, [1000, 1500, 2000, 3000])
    text = page(shanghai, status=0)
    assert "4556/4560" in text
    assert [line.split()[:2] for line in text.splitlines() if line.endswith("<")] == [["bid", "10"]]
    spoil_snapshots(shanghai, [3500])
    assert verify(shanghai, status=1)["results"]["mismatch"] == 1


def test_a_queue_in_another_order_fails(shenzhen):
    def swap(rows):
        first = [cell.strip() for cell in rows[0]].index("明细个数".encode()) + 1
        row = next(row for row in rows[500:] if int(row[first - 1]) > 2 and row[first] != row[first + 1])
        row[first], row[first + 1] = row[first + 1], row[first]

    edit(shenzhen / QUEUES, swap)
    text = page(shenzhen, status=1)
    assert "2485/2486" in text
    assert [line.split()[1] for line in text.splitlines() if line.endswith("<")] == ["1", "2"]


@pytest.mark.parametrize(
    ("removed", "reason"),
    [([ORDERS], "no orders"), ([ORDERS, TRADES], "no ticks")],
)
def test_nothing_to_verify_says_why(shenzhen, removed, reason):
    for name in removed:
        (shenzhen / name).unlink()
    assert reason in fpgafeed("verify", shenzhen, status=2).stderr


@pytest.mark.parametrize(
    ("name", "trades", "auctions"), [("five-symbols-20230711", 108_026, 10), ("603122-20251031", 27_910, 2)]
)
def test_without_snapshots_trades_and_auctions_are_checked(name, trades, auctions):
    totals = json.loads(
        fpgafeed("verify", shared_path(f"data/mdl/{name}.zip"), "--json", status=int(auctions == 10)).stdout
    )["totals"]
    assert totals["trades"] == whole(trades)
    assert list(totals["auctions"].values()) == [whole(auctions // 2)] * 2


@pytest.mark.parametrize(("is_continuous", "said"), [(True, "traded at"), (False, "opening auction of")])
def test_without_snapshots_a_wrong_price_fails(shenzhen, is_continuous, said):
    (shenzhen / SNAPSHOTS).unlink()
    assert "passed" in page(shenzhen, status=0)

    def change(rows):
        trades = [row for row in rows[1:] if len(row) > 9 and float(row[8])]
        chosen = trades[700:701] if is_continuous else [row for row in trades if int(row[3]) < 93_000_000]
        column = 8 if is_continuous else 9  # the price, or the quantity
        chosen[0][column] = b"%d" % (int(float(chosen[0][column])) - 50)

    edit(shenzhen / TRADES, change)
    assert said in page(shenzhen, status=1)


@pytest.mark.parametrize(("name", "key"), [(TRADES, "missing_trades"), (ORDERS, "missing_orders")])
@pytest.mark.parametrize("is_cut", [False, True])
def test_inspect_finds_a_missing_or_cut_file(shenzhen, name, key, is_cut):
    if is_cut:
        edit(shenzhen / name, lambda rows: rows.__delitem__(slice(len(rows) * 9 // 10, None)))
    else:
        (shenzhen / name).unlink()
    report = json.loads(fpgafeed("inspect", shenzhen, "--json", status=1).stdout)
    assert [day["symbol"] for day in report[key]] == ["300446.SZ"]
    assert len(report["missing_trades"] + report["missing_orders"]) == 1


def test_bad_choices_are_refused(market):
    assert "of those symbols" in fpgafeed("verify", market, "--symbols", "300999.SZ", status=2).stderr
