"""MDL backups in each of their forms, written here by hand or by the plain encoder."""

import datetime
import json
import random
import zipfile

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.protocols.mdl.files import merging, rows
from fpgafeed.protocols.mdl.layouts import MESSAGES
from support.live import local_feed, started
from support.mdl import MIDNIGHT_NS, encode, frame, values_of
from support.mdl_files import ORDERS, TRADES, write
from support.process import fpgafeed
from support.wind import shenzhen, write_day


@pytest.fixture
def day(tmp_path):
    return write(tmp_path / "20240102", mdl_6_33_0=ORDERS, mdl_6_36_0=TRADES)


def test_orders_and_trades_become_ticks_in_exchange_order(day):
    ticks = ff.read(day, types=["tick"])["tick"]
    assert ticks[["seq", "action", "side", "qty", "symbol", "flags"]].tolist() == [
        (1, b"A", b"B", 300, b"000001.SZ", 0),
        (2, b"A", b"S", 500, b"000001.SZ", 0),
        (3, b"C", b"S", 500, b"000001.SZ", 0),
        (4, b"A", b"B", 100, b"000001.SZ", 0),
    ]
    assert (ticks["price"][0], ticks["order_type"][3]) == (9_110_000, b"U")
    assert (ticks[0]["ts_event"], ticks[0]["ts_recv"]) == tuple(
        MIDNIGHT_NS + (34_200_000 + ms) * 10**6 for ms in (10, 15)
    )
    assert ff.read(day, start="09:30:00.02", end="09:30:00.04")["mdl.6.33"]["appl_seq_num"].tolist() == [2]


def test_quotes_alone_read_both_the_orders_and_the_trades(day):
    quotes = ff.read(day, types=["quote"])["quote"]
    assert quotes[["bid_qty", "ask_qty"]].tolist() == [(300, 0), (300, 500), (300, 0), (400, 0)]


def reversed_columns(text):
    return "".join(",".join(line.split(",")[::-1]) + "\n" for line in text.splitlines())


def commas_after(text, count):
    head, *lines = text.splitlines()
    return "\n".join([head, *(line + "," * (number < count) for number, line in enumerate(lines))])


FORMS = {
    "trailing commas": lambda text: commas_after(text, 9).encode(),
    "some trailing commas": lambda text: commas_after(text, 1).encode(),
    "no leading zeros": lambda text: text.replace(",011,000001,", ",11,1,").replace(",09:", ",9:").encode(),
    "tails": lambda text: text.replace("9.110", "9.1099999999999994").replace(",300,", ",3.0E2,").encode(),
    "another order": lambda text: reversed_columns(text).encode(),
    "letters": lambda text: text.replace(",85,", ",U,").replace(",49,", ",1,").encode(),
    "windows": lambda text: text.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "joined": lambda text: text.replace("\n2011,4", "\n" + text.split()[0] + "\n2011,4").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_records(day, form):
    expected = ff.read(day / "mdl_6_33_0.csv")["mdl.6.33"]
    (day / "renamed.txt").write_bytes(FORMS[form](ORDERS))
    assert ff.read(day / "renamed.txt")["mdl.6.33"].tolist() == expected.tolist()


@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_names_nulls_and_large_numbers(tmp_path, encoding):
    path = tmp_path / "20240102_mdl_5_11_0.csv"
    path.write_text(
        "IndexID,IndexName,PreCloseIndex,OpenIndex,Turnover,HighIndex,LowIndex,LastIndex,TradVolume,"
        "UpdateTime,LocalTime,SeqNo\n399001,深证成指,9524.69,,9007199254740.993,1,1,1,9007199254740993,"
        "09:30:00.000,09:30:00.100,7\n",
        encoding,
    )
    (record,) = records = ff.read(path)["mdl.5.11"]
    assert record["index_name"].decode() == "深证成指"
    assert record["turnover"] == record["trad_volume"] == 2**53 + 1
    assert ff.to_arrow(records)["open_index"].to_pylist() == [None]


def test_each_snapshot_type_reads_its_flattened_levels(tmp_path):
    fillers = {"date": "20240102", "time": "09:30:00.000"}
    for name, message in MESSAGES.items():
        lists = [member for member in message.members if member.kind == "list"]
        if not message.category or not lists or message.category == "I":
            continue
        cells = {
            member.name.title().replace("_", ""): fillers.get(member.kind, "1")
            for member in message.members
            if member.kind != "list"
        }
        cells |= {"BidPrice1": "9.11", "BidVolume1": "300", "AskPrice1": "9.12", "AskVolume1": "500"}
        cells |= {"BidPrice2": "", "BidVolume2": "", "AskPrice2": "9.13", "AskVolume2": "700"}
        text = f"{','.join(cells)},LocalTime,SeqNo\n{','.join(cells.values())},09:30:00.100,1\n"
        folder = write(tmp_path / name, **{name.replace(".", "_") + "_0": text})
        (depth,) = ff.read(folder, types=["depth"], date=20240102)["depth"]
        assert depth["bid_px"][:2].tolist() == [9_110_000, 0], name
        assert depth["ask_qty"][:3].tolist() == [500, 700, 0], name


@pytest.mark.parametrize(
    ("old", "new", "error", "good"),
    [
        ("9.120", "9.1x", r"line 3, column 6 \(Price\): found '9.1x', expected a number", 1),
        ("9.120", "NaN", r"line 3, column 6 \(Price\): found 'NaN', expected a value", 1),
        (",100,", ",100.5,", r"line 4, column 7 \(OrderQty\): found '100.5', expected a whole", 2),
        (",100,", ",1e30,", r"line 4, column 7 \(OrderQty\): found '1e30'", 2),
        ("09:30:00.020", "30:00.0", r"line 3, column 9 \(TransactTime\): .* expected a time", 1),
        ("09:30:00.020", "09:61:00.020", r"line 3, column 9 \(TransactTime\)", 1),
        ("\n2011,2,", "\n\n\n2011,,", r"line 5, column 2 \(ApplSeqNum\): found '', expected a value", 1),
        (",09:30:00.045,3\n", "", r"line 4, column 11 \(LocalTime\): the row ends early", 2),
        (".025,2", ".025,2,9", r"line 3, column 12 \(SeqNo\): more cells follow", 1),
        ("OrderQty,", "", r"line 1: no column OrderQty", 0),
        ("SeqNo\n", "SeqNo,Price\n", r"line 1: column Price appears twice", 0),
        ("ChannelNo,ApplSeqNum,MDStreamID,SecurityID,SecurityIDSource,Price,", "", "line 1: no header", 0),
    ],
)
def test_a_fault_is_placed_and_the_rows_above_it_are_kept(day, monkeypatch, old, new, error, good):
    monkeypatch.setattr(rows, "BLOCK_BYTES", 200)
    write(day, mdl_6_33_0=ORDERS.replace(old, new))
    got = []
    with pytest.raises(ff.FeedError, match=rf"mdl_6_33_0\.csv, {error}"):
        got.extend(record for batch in ff.scan(day, types=["mdl.6.33"]) for record in batch.records)
    assert len(got) == good


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("09:30:00.045", "09:15:00.045", "LocalTime steps back"),
        ("9.120", "9.12345", r"line 3, column 6 \(Price\): the field has 4 decimals"),
        ("SeqNo", "Remark", "SeqNo|Remark"),
    ],
)
def test_what_is_odd_but_readable_is_said(day, old, new, warning):
    with pytest.warns(ff.FeedWarning, match=warning):
        got = ff.read(write(day, mdl_6_33_0=ORDERS.replace(old, new)))
    assert got["mdl.6.33"]["appl_seq_num"].tolist() == [1, 2, 4]


def test_inspect_finds_trades_that_the_snapshots_count(tmp_path):
    trade = {
        "channel_no": 2011,
        "appl_seq_num": 1,
        "exec_type": 70,
        "last_qty": 100,
        "transact_time": clock(0),
    }
    data = encode("mdl.6.36", security_id=b"000001", **trade)
    data += encode("mdl.6.28", security_id=b"000001", update_time=clock(0), turn_num=3)
    report = json.loads(fpgafeed("inspect", write(tmp_path / "20240102", a=data), "--json", status=1).stdout)
    assert report["missing_trades"] == [{"date": 20240102, "symbol": "000001.SZ", "missing": 2}]


def test_the_date_comes_from_the_path_or_the_option(tmp_path):
    folder = write(tmp_path / "copy", orders=ORDERS, trades=TRADES)
    with pytest.raises(ff.FeedError, match=r"orders\.csv: MDL rows hold no date.*--date"):
        ff.read(folder)
    with pytest.raises(ff.FeedError, match="bad date"):
        ff.read(folder, date="20240230")
    for date in (20240102, "2024-01-02", datetime.date(2024, 1, 2)):
        assert 0 < ff.read(folder, date=date)["mdl.6.33"]["ts_recv"][0] - MIDNIGHT_NS < 86_400 * 10**9
    report = json.loads(fpgafeed("inspect", folder, "--date", "20240102", "--json").stdout)
    assert report["types"] == {"mdl.6.33": 3, "mdl.6.36": 1}


def test_replay_sends_the_ticks_as_gmd(tmp_path):
    folder, feed, sequence = write(tmp_path, orders=ORDERS, trades=TRADES), local_feed(), []
    with (
        ff.listen(feed, types=["tick"]) as source,
        started("replay", folder, "--to", feed, "--date", 20240102),
    ):
        while len(sequence) < 4:
            if (batch := source.poll(20)).type == "tick":
                sequence += batch.records["seq"].tolist()
    assert sequence == [1, 2, 3, 4]


def test_days_zips_and_copies(day, tmp_path):
    with zipfile.ZipFile(tmp_path / "20240101.zip", "w") as archive:
        archive.writestr("a.csv", ORDERS)
        archive.writestr("b.csv", ORDERS)
    with pytest.warns(ff.FeedWarning, match="are copies"):
        times = ff.read(tmp_path)["mdl.6.33"]["ts_recv"]
    assert ((times - MIDNIGHT_NS) // (86_400 * 10**9)).tolist() == [-1] * 3 + [0] * 3


def test_wind_and_mdl_are_not_mistaken_for_each_other(day, tmp_path):
    write_day(tmp_path / "wind" / "000001.SZ", shenzhen(3), "000001.SZ")
    assert {name for name, records in ff.read(tmp_path / "wind").items() if len(records)} == {"tick", "depth"}
    with pytest.raises(ff.FeedError, match="one format at a time"):
        ff.read([day, tmp_path / "wind"])


def clock(ms):
    return (9 * 10**7) + (30 + ms // 60_000) * 10**5 + ms % 60_000


def binary_market(count, lag_ms):
    """Orders and their cancels on three channels, with the orders delivered late."""
    rng, files, seqs = random.Random(1), {"mdl.6.33": [], "mdl.6.36": []}, [0, 0, 0]
    for ms in range(0, count * 40, 40):
        seqs[channel := rng.randrange(3)] += 1
        values = {"channel_no": 2011 + channel, "appl_seq_num": seqs[channel], "transact_time": clock(ms)}
        values["security_id"] = b"00000%d" % (channel + 1)
        if rng.random() < (0.5, 0.9, 0.999)[channel]:
            name, local_ms, more = "mdl.6.33", ms + lag_ms, {"side": 49, "ord_type": 50, "order_qty": 100}
        else:
            name, local_ms, more = "mdl.6.36", ms, {"exec_type": 52, "bid_appl_seq_num": 1, "last_qty": 1}
        files[name].append(encode(name, len(files[name]) + 1, clock(local_ms), **values, **more))
    return files, seqs


@pytest.mark.parametrize("patient_bytes", [0, 1 << 20])
def test_a_lagging_file_is_waited_for_a_step_at_a_time(tmp_path, monkeypatch, patient_bytes):
    monkeypatch.setattr("fpgafeed.protocols.mdl.files.binary._BLOCK_BYTES", 5000)
    monkeypatch.setattr(merging, "SORTED_BYTES", 5000)
    monkeypatch.setattr(merging, "PATIENT_BYTES", patient_bytes)
    files, seqs = binary_market(6000, lag_ms=20_000)
    folder = write(tmp_path / "20240102", a=b"".join(files["mdl.6.33"]), b=b"".join(files["mdl.6.36"]))
    with ff.scan(folder, types=["tick"]) as source:
        batches = [(batch, source.fraction_read) for batch in source]
    assert {batch.type for batch, _ in batches} == {"tick"}
    assert batches[0][1] < 0.5
    ticks = np.concatenate([batch.records for batch, _ in batches])
    assert not ticks["flags"].any()
    for channel, last in enumerate(seqs, 2011):
        assert ticks["seq"][ticks["channel"] == channel].tolist() == list(range(1, last + 1))


def test_a_binary_file_keeps_its_values_and_reports_its_gaps(tmp_path):
    levels = [{"volume": 300, "price": 9_110_000, "num_orders": 1, "orders": [{"order_qty": 300}]}]
    data = b"".join(
        encode("mdl.6.28", n, security_id=b"000001", bid_price_level=levels) for n in (1, 2, 5, 6)
    )
    got = ff.read(write(tmp_path / "20240102", any=frame("mdl.2.4", b"") + data))
    assert values_of("mdl.6.28", got["mdl.6.28"][0])["bid_price_level"] == levels
    assert got["event"][["kind", "counter", "first", "last"]].tolist() == [(b"gap", b"mdl.6.28", 3, 4)]
    assert got["mdl.6.28"]["flags"].tolist() == [0, 0, ff.Flag.AFTER_GAP, 0]


def test_cut_damaged_and_otherwise_encoded_binary_files(tmp_path):
    messages = binary_market(20, 0)[0]["mdl.6.33"][:3]
    folder = write(tmp_path / "20240102", a=b"".join(messages)[:-5])
    with pytest.warns(ff.FeedWarning, match=r"a\.bin is cut short"):
        assert len(ff.read(folder)["mdl.6.33"]) == 2
    for tail, error in (
        (b"\xff" * 40, rf"a\.bin, byte {len(messages[0])}: .*damaged"),
        (frame("mdl.6.33", b"{}", 2, encoding=3), r"a\.bin: .*JSON"),
    ):
        source = ff.scan(write(folder, a=messages[0] + tail), types=["mdl.6.33"])
        got = []
        with pytest.raises(ff.FeedError, match=error):
            got.extend(len(batch) for batch in source if batch.type != "event")
        assert got == [1]
