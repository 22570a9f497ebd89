"""`quote` against what the `book` rows show, and by every way in and out."""

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.live import handler, local_feed, send, started
from support.process import fpgafeed, wait_until
from support.shared import ROOT, shared_path
from support.ticks import YUAN, add, cancel, derive, fill, ticks
from support.wind import ORDERS, shenzhen, write_day
from support.wire import Received, order, write_pcap

BEST = ["bid_px", "bid_qty", "ask_px", "ask_qty"]
SHOWN = ["symbol", *BEST, "last", "flags"]
CAUSE = ["ts_recv", "ts_event", "seq", "index"]
UNTRUSTED = ff.Flag.UNTRUSTED


def best_levels(books, names):
    return list(
        zip(*(books[n][:, 0].tolist() if n in BEST else books[n].tolist() for n in names), strict=True)
    )


def changes(rows):
    """Those that differ in `SHOWN` from their symbol's last."""
    latest, kept = {}, []
    for row in rows:
        symbol, *state = row[: len(SHOWN)]
        if state != latest.get(symbol, [0] * len(state)):
            latest[symbol] = state
            kept.append(row)
    return kept


def check_against_books(path):
    """Each type is read alone, so neither can lean on the other."""
    books, quotes = (ff.read(path, types=[name])[name] for name in ("book", "quote"))
    assert quotes[SHOWN + CAUSE].tolist() == changes(best_levels(books, SHOWN + CAUSE))
    assert 0 < len(quotes) < len(books) and not quotes["flags"].any()


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("quotes") / "day.pcap"
    write_capture(simulate(symbols=6, ticks=6000), path)
    return path


def test_quotes_are_the_changes_of_the_best_level(day):
    check_against_books(day)


@pytest.mark.parametrize("name", ["gmd/szse-000001-20170103.pcap.gz", "mdl/600519-20230201.zip"])
def test_the_real_days(name):
    check_against_books(shared_path(f"data/{name}"))


def test_wind_files(day, tmp_path):
    fpgafeed("convert", day, tmp_path / "wind", "--format", "wind")
    check_against_books(tmp_path / "wind")


def test_a_lossy_day_also_has_a_row_for_each_change_of_trust(tmp_path):
    fpgafeed("simulate", path := tmp_path / "lossy.pcap", "--symbols", 6, "--ticks", 6000, "--loss", 0.002)
    with ff.scan(path, types=["book"], ordered=True) as source:
        batches = [(batch.type, batch.records.copy()) for batch in source]
    books = np.concatenate([records for name, records in batches if name == "book"])
    after_tick = dict(zip(books[["symbol", "seq"]].tolist(), best_levels(books, SHOWN), strict=True))
    states, latest = [], {}
    for name, records in batches:
        if name == "book":
            states += (rows := best_levels(records, SHOWN))
            latest |= {row[0]: row for row in rows if row[0] in latest or any(row[1:])}
            continue
        for kind, symbol, seq in records[records["layer"] == b"book"][["kind", "counter", "first"]].tolist():
            if symbol in latest:  # else it has no quote to withdraw
                *level, _ = after_tick.get((symbol, seq), latest[symbol])
                states.append((*level, UNTRUSTED * (kind == b"untrusted")))
    quotes = ff.read(path, types=["quote"])["quote"][SHOWN].tolist()
    assert quotes == changes(states) != changes(best_levels(books, SHOWN))
    assert {row[-1] for row in quotes} == {0, UNTRUSTED}


def test_a_loss_flags_a_symbol_that_has_no_further_tick(tmp_path):
    path = write_pcap(tmp_path / "day.pcap", [order(1), order(2, 9, symbol=b"000002")])
    quotes = ff.read(path, types=["quote"], exchange_seq="dense")["quote"]
    assert quotes[["symbol", "seq", "bid_qty", "flags"]].tolist() == [
        (b"000001.SZ", 1, 100, 0),
        (b"000001.SZ", 1, 100, UNTRUSTED),
        (b"000002.SZ", 9, 100, UNTRUSTED),
    ]


@pytest.mark.parametrize("interval_ms", [0, 1000])
def test_no_row_comes_of_a_deeper_level_or_a_crossed_book_whatever_the_interval(interval_ms):
    rows = [add(1, "S", 10, 100), add(2, "S", 11, 70), add(3, "B", 10, 100), fill(3, 1, 10, 100)]
    day = derive(ticks(*rows, cancel(2, "S", 70)), types=["quote"], book_interval_ms=interval_ms)
    assert day["quote"][["seq", "ask_px", "ask_qty", "last"]].tolist() == [
        (1, 10 * YUAN, 100, 0),
        (4, 11 * YUAN, 70, 10 * YUAN),
        (5, 0, 0, 10 * YUAN),
    ]


@pytest.mark.parametrize("name", ["book", "quote", "order_flow", "auction"])
def test_wind_trades_without_their_orders_are_warned_of(name, tmp_path):
    write_day(tmp_path, {file: rows for file, rows in shenzhen().items() if file != ORDERS})
    with pytest.warns(match="a book needs both"):
        ff.read(tmp_path, types=[name])


@pytest.mark.parametrize("stored", ["quote", "tick,depth"])
def test_an_export_holds_quotes_or_derives_them(stored, tmp_path):
    fpgafeed("convert", capture := ROOT / "pcaps/lossy.pcap", tmp_path / "day", "--types", stored)
    expected, found = (ff.read(path, types=["quote"])["quote"] for path in (capture, tmp_path / "day"))
    assert found[[*SHOWN, "seq"]].tolist() == expected[[*SHOWN, "seq"]].tolist()
    assert found["flags"].any()


def test_the_commands_show_them(shm_url):
    feed = local_feed()
    with (
        handler(feed, shm_url, "--types", "quote"),
        started("tail", shm_url, "--types", "quote", "--count", 1) as tail,
    ):
        numbers = iter(range(1, 5000))  # each changes the best level, so tail may join at any time
        wait_until(lambda: send(feed, [order(next(numbers))]) or tail.poll() is not None)
        assert "00 @ 10.00  ask 0 @ 0.00" in tail.stdout.read()
    assert "ask_qty" in fpgafeed("types", "quote").stdout


@pytest.mark.parametrize("transport", ["shm_url", "ipc_url"])
def test_a_handler_publishes_them(transport, request):
    feed, url = local_feed(), request.getfixturevalue(transport)
    with handler(feed, url, "--types", "quote"), ff.subscribe(url, types=["quote"]) as source:
        send(feed, [order(1), order(2, price=90_000), order(3)])
        got = Received().take(source, lambda got: got.record_count == 2)
    assert got["quote"][["seq", "bid_px", "bid_qty"]].tolist() == [(1, 10 * YUAN, 100), (3, 10 * YUAN, 200)]


def test_a_handler_cannot_start_on_them_when_asked_since_books_need_the_whole_day(shm_url):
    with handler(local_feed(), shm_url), pytest.raises(ff.FeedError, match=r"not publish quote.*--types"):
        ff.subscribe(shm_url, types=["quote"])
