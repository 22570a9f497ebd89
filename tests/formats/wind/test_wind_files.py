"""Wind files in every form and arrangement, and what is said about bad ones."""

import os
import resource
import zipfile

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.wind import read_queues, reader
from support.wind import ORDERS, QUEUES, SNAPSHOTS, TRADES, assert_same, shenzhen, snapshot, write_day

TEN_O_CLOCK_NS = 1_704_160_800 * 10**9

FORMS = {
    "gbk": {"encoding": "gbk"},
    "bom": {"encoding": "utf-8-sig"},
    "utf16": {"encoding": "utf-16"},
    "crlf": {"end": "\r\n"},
    "cr": {"end": "\r"},
    "blank lines": {"end": "\r\r\n"},
    "trailing commas": {"header": "{},".format, "row": "{},".format},
    "header comma": {"header": "{},".format},
    "header spaces": {"header": lambda line: line.replace(",", ", ")},
    "title": {"header": "Level-2 export\n{}".format},
    "nul": {"cell": lambda cell: str(cell) or "\0"},
    "space": {"cell": lambda cell: str(cell) or " "},
    "floats": {"cell": lambda cell: f"{cell}.0" if isinstance(cell, int) else cell},
    "quotes": {"cell": '"{}"'.format},
    "short code": {"cell": lambda cell: "1" if cell == "000001" else str(cell)},
    "index column": {"header": ",{}".format, "row": "7,{}".format},
    "tabs": dict.fromkeys(("header", "row"), lambda line: line.replace(",", "\t")),
    "reversed columns": dict.fromkeys(("header", "row"), lambda line: ",".join(line.split(",")[::-1])),
}


@pytest.fixture
def plain(tmp_path):
    return write_day(tmp_path / "plain", shenzhen(30))


@pytest.fixture
def tiny_chunks(monkeypatch):
    monkeypatch.setattr(reader, "_LARGEST_CHUNK", 61)


def test_values(plain):
    day = ff.read(plain)
    assert day["tick"][["seq", "action", "side", "order_type", "price", "qty", "bid_id", "ask_id"]][
        :4
    ].tolist() == [
        (1000, b"A", b"S", b"L", 9_100_000, 200, 0, 1000),
        (1001, b"A", b"B", b"M", 0, 100, 1001, 0),
        (1002, b"T", b"B", b"", 9_100_000, 100, 1001, 1000),
        (1003, b"C", b"S", b"", 0, 100, 0, 1000),
    ]
    assert day["tick"][["ts_recv", "ts_event", "symbol"]][0].tolist() == (*[TEN_O_CLOCK_NS] * 2, b"000001.SZ")
    depth = day["depth"][0]
    assert (depth["ask_px"][0], depth["bid_qty"][0], depth["turnover"]) == (9_110_000, 500, 910_000_000)


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_alike_wherever_a_chunk_ends(form, plain, tmp_path, request):
    expected = ff.read(plain)
    folder = write_day(tmp_path / "form", shenzhen(30), **FORMS[form])
    assert_same(ff.read(folder), expected)
    request.getfixturevalue("tiny_chunks")
    assert_same(ff.read(folder), expected)


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_zip_with_names_in(encoding, plain, tmp_path):
    path = tmp_path / "day.zip"
    names = {
        f"{n}".ljust(len(file.name.encode(encoding)), "#"): file for n, file in enumerate(plain.iterdir())
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for stand_in, file in names.items():
            archive.write(file, f"20240102/000001.SZ/{stand_in}")
        archive.writestr("__MACOSX/._x.csv", "junk")
    content = path.read_bytes()
    for stand_in, file in names.items():
        content = content.replace(stand_in.encode(), file.name.encode(encoding))
    path.write_bytes(content)
    assert_same(ff.read(path), ff.read(plain))
    path.write_bytes(content[:-30])
    with pytest.raises(ff.FeedError, match=r"cannot read .*day\.zip"):
        ff.read(path)


def test_renamed_and_single_files(plain):
    expected = ff.read(plain)
    assert set(ff.read(plain / TRADES)["tick"]["action"]) == {b"T", b"C"}
    for number, file in enumerate(list(plain.iterdir())):
        file.rename(plain / f"part{number}.txt")
    assert_same(ff.read(plain), expected)
    assert_same(ff.read(list(plain.iterdir())), expected)


@pytest.mark.filterwarnings("ignore:.*is filed under 20300101")
@pytest.mark.parametrize(
    "nesting", ["{date}/{symbol}", "{symbol}/{date}", "x{date}{symbol}", "20300101/{symbol}{date}"]
)
def test_days_and_symbols_merge_in_time_order(nesting, tmp_path, tiny_chunks):
    parts = [
        ff.read(
            write_day(tmp_path / nesting.format(date=date, symbol=symbol), shenzhen(20, step), symbol, date)
        )
        for date in (20240103, 20240102)
        for symbol, step in (("000001.SZ", 70), ("000002.SZ", 30))
    ]
    joined = {name: np.concatenate([part[name] for part in parts]) for name in ("tick", "depth")}
    expected = {name: rows[np.argsort(rows["ts_event"], kind="stable")] for name, rows in joined.items()}
    got = ff.read(tmp_path)
    assert_same(got, expected, but=["index"])
    merged = np.concatenate([got[name][["ts_recv", "index"]].astype("i8, i8") for name in ("tick", "depth")])
    assert merged["f1"][merged["f0"].argsort(kind="stable")].tolist() == list(range(len(merged)))


def test_many_symbols_need_few_descriptors(tmp_path):
    for number in range(120):
        folder = write_day(tmp_path / "loose" / f"{number}", shenzhen(), f"{number:06}.SZ")
        with zipfile.ZipFile(tmp_path / f"{number}.zip", "w") as archive:
            for name in (ORDERS, TRADES):
                archive.writestr(name, (folder / name).read_bytes().replace(b"20240102", b"20240103"))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(map(int, os.listdir("/proc/self/fd"))) + 12, limits[1]))
    try:
        ticks = ff.read(tmp_path)["tick"]
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert len(ticks) == 2 * 120 * 12
    assert (np.diff(ticks["ts_event"]) >= 0).all()


def test_other_symbols_are_left_unread(tmp_path):
    write_day(tmp_path / "000001.SZ", shenzhen())
    (write_day(tmp_path / "000002.SZ", {}) / ORDERS).write_text("rubbish")
    assert len(ff.read(tmp_path, symbols="000001.SZ")["tick"]) == 12
    with pytest.warns(ff.FeedWarning, match="no header"):
        assert len(ff.read(tmp_path)["tick"]) == 12


def test_types_and_times(plain):
    ticks = ff.read(plain, types="tick", start="10:00:00.05", end="10:00:00.07")["tick"]
    assert ticks["seq"].tolist() == [6000, 6001, 6002, 6003, 7000, 7001, 7002, 7003]
    with pytest.raises(ff.FeedError, match=r"szse\.order is a GMD message"):
        ff.scan(plain, types="szse.order")


def test_copies_are_read_once_and_rivals_refused(tmp_path):
    for name in "ab":
        write_day(tmp_path / name, shenzhen())
    with pytest.warns(ff.FeedWarning, match="copies"):
        assert len(ff.read(tmp_path, types="tick")["tick"]) == 12
    write_day(tmp_path / "b", shenzhen(4))
    with pytest.raises(ff.FeedError, match="differ"):
        ff.read(tmp_path, types="tick")


@pytest.mark.parametrize(
    ("column", "cell", "said"),
    [
        (8, "9.11", r"column 9 \(委托价格\): found '9.11', expected a price times 10,000"),
        (9, "1.2E+11", r"column 10 \(委托数量\)"),
        (9, "1.000", "column 10"),
        (9, '"1,000"', "column 10"),
        (9, "", "column 10"),
        (9, "-5", "column 10"),
        (9, "9" * 20, "column 10"),
        (9, "1,000", "more cells follow"),
        (7, "X", "column 8 .*B or S"),
        (6, "A", "column 7 .*in Shenzhen"),
        (3, "106100000", "column 4 .*HHMMSSmmm"),
        (3, "100001", "column 4 .*HHMMSSmmm"),
        (2, "20240103", "column 3 .*one day"),
        (0, "000002.SZ", "column 1 .*one symbol"),
        (9, "\x1b[2J", r"found '\\x1b\[2J'"),
    ],
)
def test_a_bad_cell_is_named_after_the_good_rows(column, cell, said, tmp_path, tiny_chunks):
    path = write_day(tmp_path, shenzhen(30), end="\r\n") / ORDERS
    lines = [line.split(",") for line in path.read_text().splitlines()]
    lines[41][column] = cell
    path.write_bytes("\r\n".join(map(",".join, lines)).encode())
    ticks = 0
    with pytest.raises(ff.FeedError, match=f"{ORDERS}, line 42, .*{said}"):
        for batch in ff.scan(tmp_path, types="tick"):
            ticks += len(batch)
    assert ticks == 80


def test_a_missing_column_a_cut_row_and_unsorted_rows(tmp_path):
    write_day(tmp_path, shenzhen(), header=lambda line: line.replace("叫买序号", "x"))
    with pytest.raises(ff.FeedError, match=f"{TRADES}, line 1: no column 叫买序号"):
        ff.read(tmp_path)
    path = write_day(tmp_path, shenzhen(), row="{},".format) / ORDERS
    whole = path.read_bytes()
    for cut in (3, 12):
        path.write_bytes(whole[:-cut])
        with pytest.raises(ff.FeedError, match=r"line 7, .*ends early"):
            ff.read(tmp_path)
    write_day(tmp_path, {ORDERS: shenzhen(2, 90_000)[ORDERS][::-1]})
    with pytest.warns(ff.FeedWarning, match="line 4: the time steps back"):
        ff.read(tmp_path)


def test_only_a_cancel_may_leave_one_order_blank(tmp_path):
    day = shenzhen()
    day[TRADES][1][-1] = ""
    assert ff.read(write_day(tmp_path, day))["tick"]["bid_id"][3] == 0
    day[TRADES][0][-1] = ""
    with pytest.raises(ff.FeedError, match="line 2, column 12"):
        ff.read(write_day(tmp_path, day))


def test_padding_rows_are_counted_and_dropped(tmp_path):
    day = shenzhen()
    day[SNAPSHOTS] += [snapshot(150_003_000, pre_close=0), snapshot(0, pre_close=0)]
    day[TRADES].insert(0, [91_400_000, 0, 0, 0, "", 0, 0, 0, 0])
    with ff.scan(write_day(tmp_path, day)) as source:
        assert sum(map(len, source)) == 13
        assert source.stats()["padding_rows"] == 3


def test_shanghai_order_within_a_timestamp(tmp_path):
    time = 100_000_000
    orders = [(1, "A", "S", 100), (2, "A", "S", 300), (1, "D", "S", 100), (2, "D", "S", 200)]
    orders += [(4, "A", "S", 100), (5, "A", "B", 50)]
    day = {
        ORDERS: [[time, 0, number, action, side, 91000, qty] for number, action, side, qty in orders],
        TRADES: [[time, 1, "", "", "B", 91000, 100, 2, 3], [time, 2, "", "", "B", 91000, 100, 4, 5]],
    }
    ticks = ff.read(write_day(tmp_path, day, "600000.SH"))["tick"]
    told = [f"{tick['action'].decode()}{max(tick['bid_id'], tick['ask_id'])}" for tick in ticks]
    assert told == ["A1", "A2", "C1", "T3", "C2", "A4", "T5", "A5"]
    assert not ticks["seq"].any()
    (tmp_path / ORDERS).unlink()
    assert ff.read(tmp_path / TRADES)["tick"]["action"].tolist() == [b"T", b"T"]


@pytest.mark.filterwarnings("ignore:a day's ticks are in both")
@pytest.mark.parametrize(
    ("symbol", "date", "phases", "side", "category"),
    [
        ("600000.SH", 20180817, b"SOBTBTTE", b"B", b"S"),
        ("600000.SH", 20180820, b"SOBTBTCE", b"N", b"S"),
        ("510300.SH", 20240102, b"SOBTBTTE", b"B", b"S"),
        ("204001.SH", 20240102, b"SOBTBTTT", b"B", b"S"),
        ("000001.SH", 20240102, b"SOBTBTTE", b"B", b"I"),
    ],
)
def test_phases(symbol, date, phases, side, category, tmp_path):
    book, auction, empty = ((91100, 1), (91000, 1)), ((91000, 1), (91000, 1)), ((0, 0), (0, 0))
    shapes = {900: empty, 925: auction, 926: book, 930: book, 1200: book, 1457: book, 1458: empty, 1501: book}
    day = {
        SNAPSHOTS: [snapshot(hhmm * 100_000, *shape) for hhmm, shape in shapes.items()],
        TRADES: [[150_000_000, 1, "", "", "B", 91000, 100, 2, 3]],
    }
    read = ff.read(write_day(tmp_path, day, symbol, date))
    assert b"".join(read["depth"]["phase"]) == phases
    assert (read["tick"]["side"][0], read["depth"]["category"][0]) == (side, category)


def test_queues_ignore_stale_quantities(tmp_path):
    rows = [[100_000_000, 65, 91000, 70, 2, 100, 200, 999], [100_000_000, 66, 90900, 0, 0]]
    queues = read_queues([str(write_day(tmp_path, {QUEUES: rows}))], "000001.SZ", 20240102)
    assert queues[["ts_event", "side", "price", "orders", "count"]].tolist() == [
        (TEN_O_CLOCK_NS, b"S", 9_100_000, 70, 2),
        (TEN_O_CLOCK_NS, b"B", 9_090_000, 0, 0),
    ]
    assert queues["qty"][0, :3].tolist() == [100, 200, 0]
    assert len(read_queues([str(tmp_path)], "000002.SZ", 20240102)) == 0
    write_day(tmp_path, {QUEUES: [[100_000_000, 65, 91000, 2, 2, 100]]})
    with pytest.raises(ff.FeedError, match="line 2, column 10"):
        read_queues([str(tmp_path)], "000001.SZ", 20240102)
