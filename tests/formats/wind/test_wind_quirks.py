"""What vendors' Wind files get wrong, and what a bad file costs the rest of its day."""

import warnings

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.wind import whole_number
from fpgafeed.formats.wind import read_queues, reader
from support.wind import ORDERS, QUEUES, SNAPSHOTS, TRADES, assert_same, shenzhen, write_day

TIME = 100_000_000
SHANGHAI = {
    ORDERS: [[TIME, 0, 1, "A", "S", 91000, 200]],
    TRADES: [[TIME, "", "", "", "B", 91000, 100, 1, 2]],
}


def read_with_one_warning(path, said, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        day = ff.read(path, **options)
    assert [said in str(warning.message) for warning in caught] == [True]
    return day


def write_market(folder, day):
    for symbol in ("000001.SZ", "000002.SZ"):
        write_day(folder / symbol, day, symbol)
    return folder


def is_untrusted(books):
    return books["flags"] & ff.Flag.UNTRUSTED.value != 0


@pytest.mark.parametrize("cell", ["1e+05", "1E5", "9.3e+07", "1.001e+05", "1.23456e+05", "2.500000000e+02"])
def test_exact_exponents(cell):
    assert whole_number(cell.encode()) == float(cell)


@pytest.mark.parametrize(
    "cell", ["1.23457e+06", "1.23E+05", "1.2E+11", "1.25e+01", "1e-05", "1e+15", "1e", "1e+", "e5", "1e5x"]
)
def test_rounded_or_broken_exponents(cell):
    assert whole_number(cell.encode()) is None


def test_exponents_and_times_in_seconds_warn_once(tmp_path):
    day = shenzhen(30, 100)
    expected = ff.read(write_market(tmp_path, day))
    day[ORDERS][0][0], day[ORDERS][0][-1] = "1e+08", "2e+02"
    assert_same(read_with_one_warning(write_market(tmp_path, day), "exponent"), expected)
    day = shenzhen(30, 100)
    day[SNAPSHOTS][1][0] //= 1000
    assert_same(read_with_one_warning(write_market(tmp_path, day), "HHMMSS"), expected)


def test_a_negative_price_as_unsigned(tmp_path):
    day = shenzhen()
    day[ORDERS][1][-2] = 2**64 - 20000
    assert ff.read(write_day(tmp_path, day))["tick"]["price"][1] == -2_000_000
    for wrong in (2**64, 2**64 + 5, 2**63):
        day[ORDERS][1][-2] = wrong
        with pytest.raises(ff.FeedError, match="委托价格"):
            ff.read(write_day(tmp_path, day))
    day = shenzhen()
    day[TRADES][0][5] = 2**64 - 20000
    with pytest.raises(ff.FeedError, match="成交价格"):
        ff.read(write_day(tmp_path, day))


@pytest.mark.parametrize("chunk", [61, 4096])
@pytest.mark.parametrize(
    "spoil",
    [lambda row, seq: "", lambda row, seq: row, lambda row, seq: seq - row % 2, lambda row, seq: 1002],
)
def test_shenzhen_trade_numbers_are_inferred(spoil, chunk, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_LARGEST_CHUNK", chunk)
    day = shenzhen(30)
    expected = ff.read(write_day(tmp_path, day))
    for row, trade in enumerate(day[TRADES]):
        trade[1] = spoil(row, trade[1])
    assert_same(read_with_one_warning(write_day(tmp_path, day), "成交编号"), expected)


def test_a_cancel_whose_place_decides_a_price_flags_the_book(tmp_path):
    day = {
        ORDERS: [[TIME, 0, 1, 0, "B", 91000, 100], [TIME, 0, 5, 0, "B", 90000, 100]],
        TRADES: [[TIME, "", "C", 0, "", 0, 100, 0, 1]],
    }
    assert not is_untrusted(
        read_with_one_warning(write_day(tmp_path, day), "编号", types="book")["book"]
    ).any()
    day[ORDERS].append([TIME, 0, 9, "U", "B", 0, 100])
    assert is_untrusted(read_with_one_warning(write_day(tmp_path, day), "编号", types="book")["book"])[-1]


def test_a_trade_that_is_there_twice_counts_once(tmp_path):
    day = shenzhen()
    expected = ff.read(write_day(tmp_path, day))
    day[TRADES].insert(2, day[TRADES][0])
    assert_same(read_with_one_warning(write_day(tmp_path, day), "twice"), expected)


def test_codes_of_a_shanghai_trade(tmp_path):
    day = SHANGHAI | {TRADES: [[TIME, "", "", "", "X", 91000, 100, 2, 1]]}
    assert read_with_one_warning(write_day(tmp_path, day, "600000.SH"), "BS标志")["tick"]["side"][-1] == b"S"
    day[TRADES][0][2] = "C"
    with pytest.raises(ff.FeedError, match="成交代码"):
        ff.read(write_day(tmp_path, day, "600000.SH"))


@pytest.mark.parametrize("symbols", [None, "510300.SH", "510300.SZ"])
def test_a_shanghai_fund_under_sz(symbols, tmp_path):
    write_day(tmp_path / "510300.SZ", SHANGHAI, "510300.SZ")
    with pytest.warns(ff.FeedWarning) as caught:
        books = ff.read(tmp_path, types="book", symbols=symbols)["book"]
    assert "read as 510300.SH" in str(caught[0].message)
    assert len(caught) == (2 if symbols == "510300.SZ" else 1)  # no record has the symbol that was asked for
    assert (books["symbol"][-1], books["ask_qty"][-1][0]) == (b"510300.SH", 100)


def test_a_shenzhen_bond_with_the_code_of_a_fund_stays(tmp_path):
    assert set(ff.read(write_day(tmp_path, shenzhen(), "563000.SZ"))["tick"]["symbol"]) == {b"563000.SZ"}


@pytest.mark.parametrize("folder", ["20240103/000001.SZ", "20240102/000002.SZ"])
def test_a_folder_that_the_rows_contradict(folder, tmp_path):
    expected = ff.read(write_day(tmp_path / "plain", shenzhen()))
    assert_same(read_with_one_warning(write_day(tmp_path / folder, shenzhen()), "filed under"), expected)


def test_beijing_symbols_are_left_out(tmp_path):
    expected = ff.read(write_day(tmp_path / "20240102/000001.SZ", shenzhen()))
    for symbol in ("430047.BJ", "920001.BJ"):
        folder = write_day(tmp_path / "20240102" / symbol, shenzhen(), symbol)
    assert_same(read_with_one_warning(tmp_path, "430047.BJ, 920001.BJ"), expected)
    with pytest.raises(ff.FeedError, match="not of Shanghai or Shenzhen"):
        ff.read(folder)


@pytest.mark.parametrize("line", [0, 1, 21])
def test_a_bad_file_costs_only_its_own_book(line, tmp_path):
    day = shenzhen(30)
    del day[SNAPSHOTS]
    whole = ff.read(write_market(tmp_path, day), types="book")["book"]
    path = tmp_path / "000001.SZ" / TRADES
    lines = path.read_text().splitlines()
    lines[line] = "rubbish"
    path.write_text("\n".join(lines))
    with pytest.warns(ff.FeedWarning) as caught, ff.scan(tmp_path, types="book") as source:
        books = np.concatenate([batch.records.copy() for batch in source if batch.type == "book"])
        assert source.stats()["unread_files"] == 1
    assert f"000001.SZ/{TRADES}, line {line + 1}" in str(caught[0].message)
    fields = ["symbol", "seq", "volume", "total_ask_qty", "total_bid_qty", "flags"]
    trusted, right = (set(rows[fields].tolist()) for rows in (books[~is_untrusted(books)], whole))
    assert {row for row in right if row[0] == b"000002.SZ"} <= trusted < right
    with pytest.raises(ff.FeedError, match=TRADES):
        ff.read(path.parent)


def test_a_fault_of_most_symbols_is_an_error(tmp_path):
    day = shenzhen()
    day[ORDERS][2][-2] = 9.1
    with pytest.warns(ff.FeedWarning), pytest.raises(ff.FeedError, match="times 10,000"):
        ff.read(write_market(tmp_path, day))


@pytest.mark.parametrize(("kept", "lost"), [(ORDERS, TRADES), (TRADES, ORDERS)])
def test_a_missing_file_is_named_and_its_book_flagged(kept, lost, tmp_path, recwarn):
    (write_day(tmp_path, shenzhen()) / lost).unlink()
    assert len(read_with_one_warning(tmp_path, "missing or empty for 000001.SZ")["tick"]) == 6
    assert is_untrusted(read_with_one_warning(tmp_path, "a book needs", types="book")["book"]).all()
    assert len(ff.read(tmp_path / kept)["tick"]) == 6
    assert not recwarn


def test_queues_have_the_same_quirks(tmp_path):
    write_day(tmp_path, {QUEUES: [[100_000, 65, "1e+05", 1, 1, 100]]}, "510300.SZ")
    with pytest.warns(ff.FeedWarning, match=r"HHMMSS|read as 510300\.SH") as caught:
        queues = read_queues([str(tmp_path)], "510300.SH", 20240102)
    assert len(caught) == 2
    assert queues[["ts_event", "price"]].tolist() == [(1_704_160_800 * 10**9, 10_000_000)]
