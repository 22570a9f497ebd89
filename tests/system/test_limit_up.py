"""examples/limit_up.py, against plain Python that follows the orders itself."""

import csv
import io
import runpy
import zipfile
from collections import Counter

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.shared import ROOT, shared_path


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(str(ROOT / "examples/limit_up.py"))


def watched(example, capsys, path, symbol, limit, folder):
    (limits := folder / "limits.csv").write_text(f"symbol,upper_limit\n{symbol},{limit}\n")
    example["watch"](path, limits)
    return [line for line in capsys.readouterr().out.splitlines() if symbol in line]


def expected(ticks, symbol, limit):
    """From ticks, each a time, an action, the buy order, a price, a quantity and the side."""
    queue, counts, lines, is_sealed = Counter(), Counter(), [], False
    for time, action, buyer, price, qty, side in ticks:
        if action == "A" and side == "B" and price == limit:
            queue[buyer] += qty
            counts["joined"] += qty * is_sealed
        elif action != "A" and buyer in queue:
            queue[buyer] -= qty
            counts["filled" if action == "T" else "cancelled"] += qty * is_sealed
            if not queue[buyer]:
                del queue[buyer]
        if "09:30" <= time < "14:57" and is_sealed != bool(queue):
            is_sealed = bool(queue)
            lines.append(f"{time} {symbol} {'sealed' if is_sealed else 'opened'}")
    return [
        *lines,
        " ".join([symbol, *(f"{name} {counts[name]}" for name in ("joined", "cancelled", "filled"))]),
    ]


def test_a_real_limit_up_day(example, capsys, tmp_path):
    path = shared_path("data/mdl/603122-20251031.zip")
    with zipfile.ZipFile(path) as archive:
        rows = csv.DictReader(io.StringIO(archive.read("20251031/mdl_4_24_0.csv").decode()))
    ticks = [
        (r["TickTime"], r["Type"], r["BuyOrderNO"], float(r["Price"]), int(r["Qty"]), r["TickBSFlag"])
        for r in rows
    ]
    lines = watched(example, capsys, path, "603122.SH", 9.79, tmp_path)
    assert lines == expected(ticks, "603122.SH", 9.79) and len(lines) > 3


def test_a_simulated_opening(example, capsys, tmp_path):
    write_capture(simulate(profile="open", symbols=50, ticks=30_000), path := tmp_path / "open.pcap")
    day = ff.read(path, types=["tick", "depth"], symbols="000001.SZ")
    limit, its = day["depth"]["upper_limit"][-1] / 1e6, day["tick"]
    times = np.datetime_as_string((its["ts_event"] // 10**6 + 8 * 3_600_000).astype("M8[ms]"))
    # On a sealed board, a buy at its own side's best price joins the queue, and a market buy never rests.
    prices = np.select([its["order_type"] == b"U", its["order_type"] == b"M"], [limit, 0], its["price"] / 1e6)
    ticks = [
        (time[11:], t["action"].decode(), t["bid_id"], price, t["qty"], t["side"].decode())
        for time, price, t in zip(times, prices, its, strict=True)
    ]
    lines = watched(example, capsys, path, "000001.SZ", limit, tmp_path)
    assert lines == expected(ticks, "000001.SZ", limit)
    assert lines[0].endswith("sealed") and "0" not in lines[-1].split()
