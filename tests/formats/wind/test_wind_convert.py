"""Wind files through `convert`, `replay` and `inspect`."""

import json

import numpy as np
import pytest

import fpgafeed as ff
from support.live import local_feed, started
from support.process import fpgafeed
from support.shared import shared_path
from support.wind import ORDERS, SNAPSHOTS, TRADES, assert_same, shenzhen, snapshot, write_day

TYPES = ["tick", "depth"]


@pytest.fixture
def market(tmp_path):
    """Two Shenzhen symbols that share every sequence number, a Shanghai share and an index."""
    root = tmp_path / "market"
    for symbol in ("000001.SZ", "300446.SZ"):
        write_day(root / symbol, shenzhen(20), symbol)
    shanghai = {
        ORDERS: [[100_000_000 + 20 * n, 0, n + 1, "A", "S", 91000, 100] for n in range(80)],
        TRADES: [[100_002_000, 1, "", "", "B", 91000, 100, 1, 99]],
        SNAPSHOTS: [snapshot(100_003_000, (91000, 7900), volume=100)],
    }
    write_day(root / "600000.SH", shanghai, "600000.SH")
    write_day(root / "399001.SZ", {SNAPSHOTS: [snapshot(100_000_000, volume=500)]}, "399001.SZ")
    return root


def assert_faithful(got, wind):
    # Until a channel is known to be sparse its ticks wait, and those of other symbols pass them.
    got, wind = (
        {name: day[name][day[name]["symbol"].argsort(kind="stable")] for name in TYPES} for day in (got, wind)
    )
    assert_same(got, wind, but=("seq", "channel", "ts_recv", "index"))
    numbered = wind["tick"]["seq"] != 0
    assert numbered.any() and (got["tick"]["seq"][numbered] == wind["tick"]["seq"][numbered]).all()


def test_real_days_survive_a_capture_and_the_wind_layout(tmp_path):
    days = shared_path("data/wind")
    wind = ff.read(days)
    fpgafeed("convert", days, tmp_path / "days.pcap")
    captured = ff.read(tmp_path / "days.pcap", types=TYPES)
    assert_faithful(captured, wind)
    assert set(captured["event"]["kind"]) == {b"sparse", b"reset", b"silence", b"resumed"}
    fpgafeed("convert", tmp_path / "days.pcap", tmp_path / "wind", "--format", "wind")
    assert_same(ff.read(tmp_path / "wind"), wind)


def test_colliding_symbols_are_kept_apart_and_parquet_encodes_too(market, tmp_path):
    fpgafeed("convert", market, tmp_path / "export")
    fpgafeed("convert", tmp_path / "export", tmp_path / "out.pcap")
    captured = ff.read(tmp_path / "out.pcap", types=TYPES)
    assert_faithful(captured, ff.read(market))
    assert set(captured["event"]["kind"]) == {b"sparse", b"suspect"}  # it begins after the auction
    assert captured["tick"]["seq"][captured["tick"]["symbol"] == b"600000.SH"].tolist() == list(range(1, 82))


def test_a_late_start_keeps_the_days_numbers(market, tmp_path):
    fpgafeed("convert", market, tmp_path / "out.pcap", "--start", "2024-01-02T10:00:01.5")
    orders = ff.read(tmp_path / "out.pcap")["sse.order"]
    assert orders["biz_index"].tolist() == [76, 77, 78, 79, 80]


def test_a_simulated_market_is_written_and_encoded_unchanged(tmp_path):
    fpgafeed("simulate", tmp_path / "day.pcap", "--symbols", 6, "--ticks", 4000)
    day = ff.read(tmp_path / "day.pcap", types=TYPES)
    fpgafeed("convert", tmp_path / "day.pcap", tmp_path / "export", "--types", "tick,depth")
    fpgafeed("convert", tmp_path / "export", tmp_path / "again.pcap")
    assert_same(ff.read(tmp_path / "again.pcap", types=TYPES), day)
    fpgafeed("convert", tmp_path / "day.pcap", tmp_path / "wind", "--format", "wind")
    fields = ["symbol", "ts_event", "action", "side", "order_type", "price", "qty", "bid_id", "ask_id"]
    written = ff.read(tmp_path / "wind")["tick"][fields].tolist()
    assert sorted(written) == sorted(day["tick"][day["tick"]["action"] != b"S"][fields].tolist())


def test_writing_replaces_nothing_unasked(market, tmp_path):
    out = tmp_path / "out"
    fpgafeed("convert", market, out, "--format", "wind", "--symbols", "000001.SZ")
    assert "--force" in fpgafeed("convert", market, out, "--format", "wind", status=2).stderr
    assert [path.name for path in out.glob("*/*")] == ["000001.SZ"]
    fpgafeed("convert", market, out, "--format", "wind", "--force")
    assert_same(ff.read(out), ff.read(market))
    assert (
        "part of the input" in fpgafeed("convert", out, out, "--format", "wind", "--force", status=2).stderr
    )


def test_replay_into_a_live_handler(market):
    wind, feed = ff.read(market), local_feed()
    batches = {name: [] for name in (*TYPES, "event")}
    with ff.listen(feed, types=TYPES) as source, started("replay", market, "--to", feed, "--rate", 2000):
        while sum(map(len, batches["tick"] + batches["depth"])) < len(wind["tick"]) + len(wind["depth"]):
            batch = source.poll(20)
            batches[batch.type].append(batch.records)
    assert not any(b"gap" in events["kind"] for events in batches["event"])
    for name in TYPES:
        # A channel may wait a moment, and Shanghai's messages carry no date.
        live, stored = np.concatenate(batches[name]), wind[name]
        fields = (
            ["symbol", "action", "price", "qty", "bid_id", "ask_id"]
            if name == "tick"
            else ["symbol", "volume"]
        )
        assert sorted(live[fields].tolist()) == sorted(stored[fields].tolist())


def test_inspect(market):
    report = json.loads(fpgafeed("inspect", market, "--json").stdout)
    assert (report["types"], report["symbols"]["count"]) == ({"tick": 241, "depth": 6}, 4)
    day = shenzhen(20)
    write_day(market / "300446.SZ", {TRADES: day[TRADES][:4]}, "300446.SZ")
    page = " ".join(fpgafeed("inspect", market, status=1).stdout.split())
    assert "LOSS: 9 of the trades that snapshots count, in 300446.SZ on 20240102" in page
