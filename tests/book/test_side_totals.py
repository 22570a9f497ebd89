"""A snapshot's total quantity and mean price of each side, against the book that the ticks build."""

from collections import defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from support.process import fpgafeed
from support.shared import shared_path

LEVELS = ["symbol", "num_trades", "bid_px", "bid_qty", "ask_px", "ask_qty"]
QUANTITIES, MEANS = ["total_bid_qty", "total_ask_qty"], ["avg_bid_px", "avg_ask_px"]


def keys(rows, fields):
    cells = np.hstack([np.ascontiguousarray(rows[name]).view("u1").reshape(len(rows), -1) for name in fields])
    return map(bytes, cells)


def mean_errors(day):
    """For each snapshot whose levels a book went through, its means less the book's, in millionths."""
    books, snapshots = day["book"], day["depth"][day["depth"]["phase"] == b"T"]
    snapshots = snapshots[snapshots["category"] == b"S"]
    seen, means_of = set(keys(books, LEVELS)), defaultdict(list)
    for key, means in zip(keys(books, LEVELS + QUANTITIES), books[MEANS].tolist(), strict=True):
        means_of[key].append(means)
    matched = snapshots[[key in seen for key in keys(snapshots, LEVELS)]]
    assert len(matched) == len(snapshots) > 100
    errors = []
    for key, (bid, ask) in zip(keys(matched, LEVELS + QUANTITIES), matched[MEANS].tolist(), strict=True):
        assert key in means_of, "the total quantities differ"
        candidates = [(bid - book_bid, ask - book_ask) for book_bid, book_ask in means_of[key]]
        errors += min(candidates, key=lambda pair: abs(pair[0]) + abs(pair[1]))
    return errors


@pytest.mark.parametrize(
    ("path", "lowest", "highest"),
    [
        ("gmd/szse-000001-20170103.pcap.gz", -4998, 5000),  # to the nearest 0.01 yuan
        ("wind/20170103", -4998, 5000),
        ("wind/20171229", -4997, 4996),
        ("gmd/sse-600519-20230201.pcap.gz", -499, 500),  # to the nearest 0.001
        ("mdl/600519-20230201.zip", -499, 500),
        ("wind/20240102", -494, 505),  # as if to 0.00001 first
    ],
)
def test_real_snapshots_have_the_books_totals_and_its_means_rounded(path, lowest, highest):
    dated = {"date": 20230201} if path.startswith("mdl") else {}
    errors = mean_errors(ff.read(shared_path(f"data/{path}"), types=["depth", "book"], **dated))
    assert (min(errors), max(errors)) == (lowest, highest)


def test_a_real_day_without_means_still_has_the_quantities():
    day = ff.read(shared_path("data/wind/20230103"), types=["depth", "book"])
    assert not any(day["depth"][name].any() for name in MEANS)
    assert max(mean_errors(day)) < 0


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    path = tmp_path_factory.mktemp("totals") / "day.pcap"
    fpgafeed("simulate", path, "--ticks", 8000, "--symbols", 6)
    return path


def test_simulated_snapshots_have_the_books_totals_and_its_means_rounded(simulated):
    errors = mean_errors(ff.read(simulated, types=["depth", "book"]))
    assert -500 < min(errors) < -400 and 400 < max(errors) <= 500


def test_wind_and_gmd_keep_the_totals(simulated, tmp_path):
    def totals(path):
        rows = ff.read(path, types="depth")["depth"]
        return sorted(rows[rows["total_bid_qty"] > 0][["symbol", *QUANTITIES, *MEANS]].tolist())

    fpgafeed("convert", simulated, tmp_path / "wind", "--format", "wind")
    fpgafeed("convert", tmp_path / "wind", tmp_path / "back.pcap")
    assert totals(simulated) == totals(tmp_path / "wind") == totals(tmp_path / "back.pcap") != []


@pytest.mark.parametrize("cell", [None, "", "NaN", "91234.5", "-1"])
def test_a_wind_file_opens_without_them(simulated, tmp_path, cell):
    fpgafeed("convert", simulated, tmp_path / "wind", "--format", "wind", "--types", "depth")
    path = min(tmp_path.glob("wind/*/*.SZ/行情.csv"))
    expected = ff.read(path)["depth"].copy()
    assert expected["avg_ask_px"].any()
    header, *rows = (line.split(",") for line in path.read_text().splitlines())
    at = header.index("加权平均叫卖价")
    for row in rows:
        row[at : at + 1] = [] if cell is None else [cell]
    if cell is None:
        del header[at]
    path.write_text("".join(",".join(row) + "\n" for row in (header, *rows)))
    expected["avg_ask_px"] = 0
    assert ff.read(path)["depth"].tobytes() == expected.tobytes()
