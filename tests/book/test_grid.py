"""`grid`: each array is the books as they stood at its time, from files and live."""

import subprocess
import sys
import time
from collections import deque
from itertools import islice

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.api.grid import _Steps
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import DEFAULT_DATE, simulate
from support.live import handler, local_feed, send
from support.reference_book import ReferenceMarket
from support.shared import ROOT, shared_path
from support.ticks import add, levels, ticks
from support.wire import MS, OPEN_NS, order

CLEAN, LOSSY = ROOT / "pcaps/clean.pcap", ROOT / "pcaps/lossy.pcap"
WIRE = ["szse.order", "szse.trade", "sse.order", "sse.trade", "sse.new_bond_tick"]
ONE, OTHER, ABSENT = "000001.SZ", "600000.SH", "000999.SZ"
BOTH = [OTHER, ONE]
MINUTE_MS = 60_000


def is_good(rows):
    return rows["flags"] & ff.Flag.UNTRUSTED == 0


def check_against_plain_books(path, every_ms, symbols):
    """Returns the share of the rows that are not flagged."""
    batches = ff.scan(path, types=WIRE, ordered=True)
    messages = deque((b.type, record) for b in batches if b.type != "event" for record in b.records.copy())
    first_ns, last_ns = (messages[end][1]["ts_recv"] for end in (0, -1))
    market, points = ReferenceMarket(), list(ff.grid(path, every_ms=every_ms, symbols=symbols))
    step_ns = every_ms * MS
    assert [ts_ns for ts_ns, _ in points] == list(
        range(first_ns + -first_ns % step_ns, last_ns + step_ns, step_ns)
    )
    for ts_ns, rows in points:
        while messages and messages[0][1]["ts_recv"] <= ts_ns:
            kind, record = messages.popleft()
            market.apply(kind, dict(zip(record.dtype.names, record.item(), strict=True)))
        assert rows["symbol"].astype(str).tolist() == symbols
        for symbol, row in zip(symbols, rows, strict=True):
            book = market.books[symbol]
            assert (row["num_trades"], row["volume"]) == (book.trades, book.volume)
            for side, name in enumerate(("bid", "ask")):
                ours = zip((row[f"{name}_px"] // 10_000).tolist(), row[f"{name}_qty"].tolist(), strict=True)
                assert [level for level in ours if level[1]] == book.levels(side, 10)
            assert not (is_good(row) and 0 < book.best(1) <= book.best(0))
    return np.mean([is_good(rows) for _, rows in points], axis=0)


def test_a_simulated_day():
    good = check_against_plain_books(CLEAN, 20_000, [OTHER, ABSENT, ONE])
    assert good[1] == 0
    assert min(good[0], good[2]) > 0.9


@pytest.mark.parametrize(
    ("day", "symbol"), [("szse-000001-20170103", "000001.SZ"), ("sse-600519-20230201", "600519.SH")]
)
def test_a_real_day(day, symbol):
    assert check_against_plain_books(shared_path(f"data/gmd/{day}.pcap.gz"), 30_000, [symbol]) > 0.9


@pytest.mark.parametrize("path", [CLEAN, LOSSY])
def test_no_row_depends_on_what_came_later(path):
    points = list(ff.grid(path, every_ms=MINUTE_MS, symbols=BOTH))
    for ts_ns, rows in points[::23]:
        books = ff.Books()
        for batch in ff.scan(path, types=["tick", "depth"]):
            books.update(batch.records[batch.records["ts_recv"] <= ts_ns])
        assert rows.tobytes() == books.rows(BOTH).tobytes()


def test_a_source_in_bulk_gives_the_same_and_a_loss_is_flagged():
    def joined(source):
        return np.stack([rows for _, rows in ff.grid(source, every_ms=MINUTE_MS, symbols=BOTH)])

    lossy, clean = joined(LOSSY), joined(CLEAN)
    assert joined(ff.scan(LOSSY, types=["tick", "depth"], ordered=False)).tobytes() == lossy.tobytes()
    good = is_good(lossy)
    assert 0 < good.sum() < is_good(clean).sum()
    # A loss shows only at the feed's next datagram. Until then, a row is the true book at its `seq`.
    true = {(row["symbol"], row["seq"]): levels(row) for row in ff.read(CLEAN, types=["book"])["book"]}
    assert all(levels(row) == true[row["symbol"], row["seq"]] for row in lossy[good])


def test_the_night_is_skipped_and_yesterday_is_not_shown(tmp_path):
    for day in (2, 3):
        write_capture(
            simulate(symbols=2, ticks=300, date=DEFAULT_DATE.replace(day=day)), tmp_path / f"{day}.pcap"
        )
    both, *each = (
        [
            (ts_ns, rows[["seq", "flags", "volume", "total_bid_qty"]].tolist())
            for ts_ns, rows in ff.grid(tmp_path / name, every_ms=MINUTE_MS, symbols=BOTH)
        ]
        for name in ("", "2.pcap", "3.pcap")
    )
    assert both == each[0] + each[1]


def test_a_step_does_not_part_a_held_tick_from_the_reset_before_it():
    orders = add(1, "B", 10, 100), add(2, "B", 9, 100)
    first, again = (ticks(*orders, start_ns=OPEN_NS + at * MS, step_ns=200 * MS) for at in (0, 990))
    reset = np.zeros(1, DTYPES["event"])
    reset[["ts_recv", "kind", "layer", "counter"]] = OPEN_NS + 1040 * MS, "reset", "exchange", "szse.0"
    steps = _Steps([ONE], 1000 * MS)
    for name, records in (("tick", first), ("event", reset), ("tick", again)):
        steps.add(ff.Batch(name, records))
    points = [*steps.behind_the_ticks(skips_nights=True), steps.step()]
    assert [(len(levels(rows[0])[0]), rows["flags"][0]) for _, rows in points] == [(1, 0), (1, 0), (2, 0)]


def watch(source, feed):
    points = ff.grid(source, every_ms=10, symbols=[ONE])
    seen = list(islice(points, 3))
    sent_ns = time.time_ns()
    send(feed, [order(1)])
    for point in islice(points, 1000):
        seen.append(point)
        assert point[0] <= time.time_ns()
        if sum(rows["seq"][0] for _, rows in seen) == 5:
            break
    assert set(np.diff([ts_ns for ts_ns, _ in seen])) == {10 * MS}
    assert [rows["bid_qty"][0, 0] for _, rows in seen] == [0] * (len(seen) - 5) + [100] * 5
    assert sent_ns < seen[-5][1]["ts_recv"][0] <= seen[-5][0]
    source.close()
    assert len(list(points)) == 0
    return seen


def test_steps_go_on_while_a_feed_is_silent():
    with ff.listen(feed := local_feed(), types=["tick"]) as source:
        seen = watch(source, feed)
    assert seen[-6][0] < seen[-5][1]["ts_recv"][0]


def test_a_subscription(ipc_url):
    with handler(feed := local_feed(), ipc_url), ff.subscribe(ipc_url, types=["tick", "depth"]) as source:
        watch(source, feed)


def test_mistakes_are_named():
    for arguments, words in (
        ({"every_ms": 0}, "every_ms is 0"),
        ({"every_ms": "100"}, "every_ms is '100'"),
        ({"symbols": None}, "needs the symbols"),
        ({"symbols": ["000001"]}, "bad symbol"),
        ({"source": "shm://feed"}, "subscribe"),
        ({"source": ff.scan(CLEAN, types=["book"])}, "needs ticks"),
    ):
        with pytest.raises(ff.FeedError, match=words):
            next(ff.grid(**{"source": CLEAN, "every_ms": 100, "symbols": BOTH} | arguments))


def test_an_input_without_the_symbols_gives_a_warning():
    with pytest.warns(ff.FeedWarning, match="no tick"):
        assert list(ff.grid(CLEAN, every_ms=100, symbols=[ABSENT])) == []


def test_the_example_values_a_basket(tmp_path):
    (basket := tmp_path / "basket.csv").write_text(f"symbol,shares\n{ONE},300\n{OTHER},200\n")
    command = [sys.executable, ROOT / "examples/etf_fair_value.py", CLEAN, basket, "1000", "50"]
    lines = dict(line.split() for line in subprocess.check_output(command, text=True).splitlines())
    books = ff.read(CLEAN, types=["book"], end="10:30")["book"]
    last = [books[books["symbol"] == symbol.encode()][-1] for symbol in (ONE, OTHER)]
    mids = [(row["bid_px"][0] + row["ask_px"][0]) / 2e6 for row in last]
    assert float(lines["10:30:00"]) == pytest.approx((300 * mids[0] + 200 * mids[1] + 50) / 1000, abs=1e-4)
    assert min(lines) >= "09:25:00"
