"""`start` and `book_at` give what a whole read has at that moment, from any format and any checkpoint."""

import datetime
import shutil
import time

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.market.timerange import moment_ns
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.simulate import simulate
from support.captures import frame, packet_block
from support.process import fpgafeed
from support.recorded_day import FEEDS, record, simulate_today
from support.shared import shared_path
from support.wire import order

pytestmark = pytest.mark.filterwarnings("error::fpgafeed.FeedWarning")

DERIVED = ("order_flow", "book", "quote", "auction", "bar", "money_flow", "price_volume")
SAVES = ("09:19", "09:50", "10:30:00.5", "11:29:59", "13:40")
SYMBOLS = ("000001.SZ", "600000.SH")
TIMES = ("14:10", "09:00", "09:20", "10:31:07.5", "23:00", "10:31:07.5", "12:00", "09:25", "14:58")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    root = tmp_path_factory.mktemp("moment")
    day = simulate_today(root / "day.pcap", symbols=6, ticks=6000)
    count = sum(1 for _ in ff.datagrams(day))
    lost = {*range(count // 8, count // 8 + 40), *range(count * 3 // 4, count * 3 // 4 + 40)}
    found = {"capture": day}
    for name, places in (("recording", ()), ("lossy", lost)):
        found[name] = record(day, root / name, DERIVED, SAVES, places)
    for form in ("parquet", "wind"):
        found[form] = root / form / datetime.datetime.now(ff.text.BEIJING).strftime("%Y%m%d")
        found[form].parent.mkdir()
        fpgafeed("convert", day, found[form], "--format", form, "--types", "tick,depth")
    return found


def assert_as_whole(path, starts, types=DERIVED, **choices):
    whole = ff.read(path, types=types, **choices)
    for start in starts:
        start_ns = moment_ns(start, int(whole[types[0]]["ts_recv"][0]))
        late = ff.read(path, types=types, start=start, **choices)
        assert 0 < len(late[types[0]]) < len(whole[types[0]])
        for name in types:
            expected = whole[name][whole[name]["ts_recv"] >= start_ns]
            for field in expected.dtype.names:
                assert np.array_equal(late[name][field], expected[field]), (start, name, field)
    return whole, late


def packets_read(path, **choices):
    with ff.scan(path, **choices) as source:
        for _ in source:
            pass
        return source.stats()["packets"]


@pytest.mark.parametrize("form", ["capture", "parquet", "wind"])
def test_rows_from_the_start_on_are_those_of_the_whole_read(inputs, form):
    assert_as_whole(inputs[form], ["09:20", "10:31:07.5"])


def test_a_start_in_mdl_files():
    assert_as_whole(shared_path("data/mdl/600519-20230201.zip"), ["09:40"], ("book", "bar"), end="09:50")


def test_a_start_with_a_backup(inputs):
    assert_as_whole(inputs["lossy"], ["10:31:07.5"], backup=inputs["parquet"])


@pytest.mark.parametrize("symbols", [None, SYMBOLS[:1], SYMBOLS])
@pytest.mark.parametrize("form", ["recording", "lossy"])
def test_a_checkpoint_changes_no_row_and_leaks_none(inputs, form, symbols):
    assert_as_whole(inputs[form], ["13:43"], symbols=symbols)
    types = DERIVED[:4] if symbols else DERIVED
    whole, late = assert_as_whole(
        inputs[form], ["09:20", "10:30:01", "12:00", "13:43"], types, symbols=symbols
    )
    events = whole["event"][whole["event"]["ts_recv"] >= moment_ns("13:43", int(whole["book"]["ts_recv"][0]))]
    assert late["event"].tolist() == events.tolist()
    everything = packets_read(inputs[form], types="book")
    assert packets_read(inputs[form], types=types, symbols=symbols, start="13:43") < everything / 2


def test_a_checkpoint_of_other_settings_is_skipped_quietly(inputs):
    path = inputs["recording"]
    assert_as_whole(path, ["14:00"], ("bar",), bar_minutes=5)
    everything = packets_read(path, types="book")
    assert packets_read(path, types="bar", bar_minutes=5, start="14:00") == everything
    assert packets_read(path, types="book", bar_minutes=5, start="14:00") < everything / 2


def test_a_damaged_checkpoint_is_skipped_with_a_warning(inputs, tmp_path):
    path = shutil.copytree(inputs["recording"], tmp_path / "copy")
    newest = max(path.glob("checkpoints/*"))
    data = bytearray(newest.read_bytes())
    data[data.index(b"bookkeeper/orders/0") + 30] ^= 1
    newest.write_bytes(data)
    with pytest.warns(ff.FeedWarning, match="checkpoint is passed over"):
        assert_as_whole(path, ["14:00"], ("book",))
    with pytest.warns(ff.FeedWarning, match="checkpoint is passed over"):
        rows = ff.book_at(path, SYMBOLS[0], "14:00")
    assert rows.tobytes() == ff.book_at(inputs["capture"], SYMBOLS[0], "14:00").tobytes()


@pytest.mark.parametrize("types", [["tick"], ["tick", "bar"]])
@pytest.mark.parametrize("form", ["capture", "recording"])
def test_books_fed_the_later_ticks_know_of_it(inputs, form, types):
    books = ff.Books()
    for batch in ff.scan(inputs[form], types=types, start="09:19:00.001", end="09:22"):
        books.update(batch)
    assert books.symbols and not any(books.book(symbol).trusted for symbol in books.symbols)


def test_of_many_days_only_the_starts_is_read(tmp_path):
    (days := tmp_path / "days").mkdir()
    for day in (2, 3):
        write_capture(
            simulate(symbols=2, ticks=500, seed=day, date=datetime.date(2024, 1, day)), days / f"{day}.pcap"
        )
    alone = ff.read(days / "3.pcap", types="book", start="10:00")["book"]
    assert ff.read(days, types="book", start="2024-01-03T10:00")["book"].tobytes() == alone.tobytes()
    times = ["2024-01-03T10:00", "10:00", "2024-01-04T10:00", "2024-01-03T09:00"]
    with pytest.warns(ff.FeedWarning, match="no tick of 000001.SZ on 20240104"):
        rows = ff.book_at(days, "000001.SZ", times)
    assert rows[:1].tobytes() == ff.book_at(days / "3.pcap", "000001.SZ", "10:00").tobytes()
    assert rows[1:2].tobytes() == ff.book_at(days / "2.pcap", "000001.SZ", "10:00").tobytes()
    assert not rows["ts_event"][2:].any() and rows["flags"][2:].all()


@pytest.mark.parametrize("symbol", SYMBOLS)
@pytest.mark.parametrize("form", ["capture", "recording", "parquet", "wind"])
def test_book_at_has_every_tick_up_to_each_time_and_no_other(inputs, form, symbol):
    ticks = ff.read(inputs[form], types="tick", symbols=symbol)["tick"]
    stamp = int(ticks["ts_event"][len(ticks) // 2])
    times = [*TIMES, stamp, stamp - 1]
    rows = ff.book_at(inputs[form], symbol, times)
    assert rows.dtype == ff.Books().rows().dtype
    for at, row in zip(times, rows, strict=True):
        books = ff.Books()
        books.update(ticks[ticks["ts_event"] <= moment_ns(at, stamp)])
        for field in ("ts_event", "bid_px", "bid_qty", "ask_px", "ask_qty", "volume", "flags"):
            assert np.array_equal(row[field], books.rows(symbol)[0][field]), (at, field)
    assert rows["flags"][1] and not rows["flags"][3]


@pytest.mark.parametrize("symbol", SYMBOLS)
@pytest.mark.parametrize("form", ["recording", "lossy"])
def test_book_at_is_the_same_from_a_checkpoint(inputs, form, symbol):
    rows = ff.book_at(inputs[form] / "day.pcapng", symbol, TIMES)
    for at, row in zip(TIMES, rows, strict=True):
        assert (
            ff.book_at(inputs[form], symbol, [at, "23:00"]).tobytes() == row.tobytes() + rows[4].tobytes()
        ), at


def test_book_at_goes_by_the_exchanges_clock_in_a_replay(tmp_path):
    write_capture(simulate(symbols=4, ticks=2000), day := tmp_path / "day.pcap")
    evening_ns = moment_ns("14:00", time.time_ns()) - next(iter(ff.datagrams(day))).ts_ns
    folder = record(day, tmp_path / "replay", ("book",), ["15:00", "19:00"], delay_ns=evening_ns)
    for at in TIMES:
        found, expected = (ff.book_at(path, SYMBOLS[0], at) for path in (folder, day))
        found["ts_recv"] = expected["ts_recv"]
        assert found.tobytes() == expected.tobytes(), at


def test_a_run_that_began_afresh_owes_nothing_to_a_checkpoint(inputs, tmp_path):
    path = shutil.copytree(inputs["recording"], tmp_path / "copy")
    with open(path / "later.pcapng", "wb") as file:
        file.write(Manifest("later", 1, FEEDS, Settings().sequencing()).file_header())
        file.write(packet_block(moment_ns("20:00", time.time_ns()), frame(order(1))))
    late = assert_as_whole(path, ["14:00"], ("order_flow",), symbols=SYMBOLS)[1]["order_flow"]
    assert late["seq"][-1] == 1


def test_book_at_is_right_or_flagged_after_a_loss(inputs):
    times = [f"{hour}:{minute:02}" for hour in (10, 13, 14) for minute in range(0, 56, 2)]
    wrong = 0
    for symbol in np.unique(ff.read(inputs["capture"], types="tick")["tick"]["symbol"]):
        true, lossy = (ff.book_at(inputs[form], symbol, times) for form in ("capture", "lossy"))
        is_wrong = (true["bid_qty"] != lossy["bid_qty"]).any(axis=1) | (true["volume"] != lossy["volume"])
        assert lossy["flags"][is_wrong].all()
        if is_wrong.any() and not wrong:
            mended = ff.book_at(inputs["lossy"], symbol, times, backup=inputs["parquet"])
            assert np.array_equal(
                mended[["bid_qty", "volume", "flags"]], true[["bid_qty", "volume", "flags"]]
            )
        wrong += is_wrong.sum()
    assert wrong


def test_book_at_names_a_mistake(inputs):
    for path, symbol, at, cause in (
        (inputs["capture"], list(SYMBOLS), "10:00", "give one"),
        (inputs["capture"], SYMBOLS[0], "half past ten", "write 09:30"),
        ("-", SYMBOLS[0], "10:00", "pipe"),
    ):
        with pytest.raises(ff.FeedError, match=cause):
            ff.book_at(path, symbol, at)
    with pytest.warns(ff.FeedWarning, match="no tick of 300999.SZ"):
        assert ff.book_at(inputs["recording"], "300999.SZ", "10:00")["flags"].all()
    assert len(ff.book_at(inputs["capture"], SYMBOLS[0], [])) == 0
