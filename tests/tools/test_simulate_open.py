"""The simulated opening, scaled down."""

import hashlib
import json

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import PROFILES, simulate
from support.process import fpgafeed

SYMBOLS, SCALE = 50, 100
TICKS = PROFILES["open"].ticks // SCALE
OPENING_NS = np.datetime64("2024-01-02T01:30", "ns").astype(np.int64)
SECOND = 10**9


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    path = tmp_path_factory.mktemp("open") / "open.pcap"
    fpgafeed("simulate", path, "--profile", "open", "--symbols", SYMBOLS, "--ticks", TICKS)
    return path


@pytest.fixture(scope="module")
def opening(capture):
    return ff.read(capture, types=["tick", "depth", "book"])


def test_it_passes_verify_and_flags_nothing(capture, opening):
    assert f"passed: {SYMBOLS} ok" in fpgafeed("verify", capture).stdout
    assert len(opening["event"]) == 0
    assert not any(opening[name]["flags"].any() for name in ("tick", "depth", "book"))


def test_the_burst_has_the_real_shape_and_mix(opening):
    burst = opening["tick"][opening["tick"]["ts_recv"] >= OPENING_NS]
    slices = np.bincount((burst["ts_recv"] - OPENING_NS) // (SECOND // 10)) * SCALE
    assert slices[:10].sum() == pytest.approx(800_000, rel=0.05)
    assert slices.max() * 10 == pytest.approx(1_600_000, rel=0.05)
    assert slices[40:].sum() < slices[:10].sum() / 4
    shares = [np.mean(burst["action"] == action) for action in (b"A", b"C", b"T")]
    assert shares == pytest.approx([0.65, 0.07, 0.28], abs=0.06)
    assert set(burst["channel"]) == {*range(1, 7), *range(2011, 2015)}


def test_the_auction_fills_the_books_and_seals_one(opening):
    adds = opening["tick"][(opening["tick"]["action"] == b"A") & (opening["tick"]["ts_recv"] < OPENING_NS)]
    assert len(adds) * SCALE > 1_000_000
    sealed = opening["book"][opening["book"]["symbol"] == b"000001.SZ"][-1]
    assert sealed["bid_px"][0] == sealed["last"] == sealed["upper_limit"]
    assert sealed["ask_px"][0] == 0
    assert np.sum((adds["symbol"] == b"000001.SZ") & (adds["price"] == sealed["last"])) * SCALE > 90_000


def test_snapshots_come_every_three_seconds_and_end_with_the_books(opening):
    depth, rows = opening["depth"], opening["book"]
    times = depth["ts_event"][depth["symbol"] == b"000001.SZ"]
    assert times[0] < OPENING_NS - 15 * 60 * SECOND
    assert np.median(np.diff(times)) == 3 * SECOND
    totals = ["num_trades", "volume", "turnover", "total_bid_qty", "total_ask_qty"]
    for symbol in np.unique(rows["symbol"]):
        assert rows[rows["symbol"] == symbol][-1][totals] == depth[depth["symbol"] == symbol][-1][totals]


@pytest.mark.parametrize(("symbols", "ticks"), [(1, 1), (1, 5000), (2, 5000), (301, 50)])
def test_openings_of_other_sizes(tmp_path, symbols, ticks):
    write_capture(simulate(profile="open", symbols=symbols, ticks=ticks), tmp_path / "open.pcap")
    records = ff.read(tmp_path / "open.pcap", types=["depth", "book"])
    assert len(records["event"]) == 0
    assert len(np.unique(records["depth"]["symbol"][records["depth"]["category"] == b"S"])) == symbols


def test_a_seed_gives_the_same_bytes_everywhere(capture):
    assert hashlib.sha256(capture.read_bytes()).hexdigest()[:16] == "8dd6ba463ac374c3"


def test_the_profile_brings_its_own_size_and_limit(tmp_path):
    out = tmp_path / "open.pcap"
    report = json.loads(fpgafeed("simulate", out, "--profile", "open", "--ticks", 1, "--json").stdout)
    assert report["datagrams"] > 15 * PROFILES["open"].symbols  # a snapshot each minute
    refusal = fpgafeed("simulate", tmp_path / "x.pcap", "--profile", "open", "--ticks", 50_000_001, status=2)
    assert "from 1 to 50,000,000" in refusal.stderr
