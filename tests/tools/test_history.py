"""`convert` and `verify` with local workers, against plain scans of the same days."""

import os
import shutil
import struct
import subprocess
import sys
import zipfile

import pytest

import fpgafeed as ff
from fpgafeed.formats.parquet.dataset_writer import open_dataset
from fpgafeed.tools.history import convert_part, local
from support.history import contents, day_by_day, files_of, packets_of, report, unnumbered, write_days
from support.mdl import encode
from support.process import fpgafeed
from support.shared import ROOT
from support.wind import ORDERS, SNAPSHOTS, TRADES, shenzhen, write_day
from support.wire import marked, write_pcap

pytestmark = pytest.mark.filterwarnings("ignore:.*no place in Wind files")

SPLIT = ("--workers", 2, "--parts", 3)
DERIVED = ["tick", "depth", "book", "bar", "szse.trade"]
DAMAGE = struct.pack("<IIII", 0, 0, 2**31, 2**31) + bytes(99)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return write_days(tmp_path_factory.mktemp("history") / "clean", 2, symbols=6, ticks=2500)


@pytest.fixture(scope="module")
def lossy(clean):
    folder = shutil.copytree(clean, clean.with_name("lossy"))
    head, packets = packets_of(folder / "20240102.pcap")
    (folder / "20240102.pcap").write_bytes(b"".join([head, *packets[:900], *packets[903:]]))
    return folder


@pytest.fixture(scope="module")
def wind(clean):
    report("convert", clean, clean.with_name("wind"), "--format", "wind")
    return clean.with_name("wind")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def days_of(folder):
    return sorted(folder.iterdir())


def states(done):
    return [(day["state"], day["parts_written"]) for day in done["days"]]


def zipped(folder, path):
    with zipfile.ZipFile(path, "w") as archive:
        for file in sorted(folder.rglob("*.csv")):
            archive.write(file, file.relative_to(folder))
    return path


def test_split_captures_keep_their_order_gaps_and_flags(lossy, out):
    done = report("convert", lossy, out, "--types", ",".join(DERIVED), *SPLIT)
    assert contents(out) == day_by_day(days_of(lossy), types=DERIVED)
    assert [day["missing"].get("feed") for day in done["days"]] == [3, None]
    flagged = ff.read(out, types=["book"])["book"]["flags"] & ff.Flag.UNTRUSTED > 0
    assert 0 < flagged.sum() < len(flagged)
    parts = [
        set(ff.read(path, types="tick")["tick"]["symbol"]) for path in (out / "tick/date=20240102").iterdir()
    ]
    assert len(parts) > 1 and sum(map(len, parts)) == len(set().union(*parts)) == 6


@pytest.mark.parametrize(("types", "as_zip"), [(None, False), (None, True), (["book", "bar"], False)])
def test_wind_days(wind, out, types, as_zip):
    source = zipped(wind, out.with_name("all.zip")) if as_zip else wind
    done = report("convert", source, out, *["--types", "book,bar"] * bool(types), *SPLIT)
    assert [day["parts"] > 1 for day in done["days"]] == [True] * len(days_of(wind))
    assert contents(out) == day_by_day(days_of(wind), unnumbered, types=types)


def write_mdl(folder, numbers):
    folder.mkdir(parents=True)
    order = {"channel_no": 2011, "price": 91000, "order_qty": 100, "side": 49, "ord_type": 50}
    messages = [
        encode(
            "mdl.6.33", n, appl_seq_num=n, security_id=b"00000%d" % (n % 5), transact_time=93000000, **order
        )
        for n in numbers
    ]
    (folder / "mdl_6_33_0.bin").write_bytes(b"".join(messages))
    return folder


def test_mdl_days_and_a_bad_one(tmp_path, out):
    days = [write_mdl(tmp_path / "mdl" / f"2024010{n}", [*range(1, 60), *range(60 + n, 99)]) for n in (2, 3)]
    expected = day_by_day(days, types=["mdl.6.33", "tick"])
    with open(days[1] / "more.bin", "wb") as file:
        file.write(encode("mdl.6.36") + bytes(range(99)))
    done = report("convert", tmp_path / "mdl", out, "--types", "mdl.6.33,tick", *SPLIT, fails=True)
    assert states(done) == [("written", 3), ("partial", 3)] and "more.bin" in done["faults"][0]["error"]
    with pytest.warns(ff.FeedWarning, match="20240103 lacks input"):
        assert contents(out) == expected and b"gap" in expected["event"]


def test_exports_and_data_sets_are_inputs_too(lossy, tmp_path, out):
    report("convert", lossy, tmp_path / "flat", "--types", "tick,depth")
    assert len(report("convert", tmp_path / "flat", out, *SPLIT)["days"]) == 2
    report("convert", out, tmp_path / "again", "--workers", 1)
    assert contents(tmp_path / "again") == contents(out) == contents(tmp_path / "flat")
    assert report("verify", out, *SPLIT)["days"] == report("verify", tmp_path / "flat")["days"]


def test_a_file_that_runs_past_midnight_serves_both_days(clean, tmp_path, out):
    (head, first), (_, second) = map(packets_of, days_of(clean))
    (tmp_path / "rotated").mkdir()
    for name, packets in enumerate([first[:1000], first[1000:] + second[:500], second[500:]]):
        (tmp_path / "rotated" / f"feed.pcap{name}").write_bytes(b"".join([head, *packets]))
    report("convert", tmp_path / "rotated", out, "--types", "tick,book", "--workers", 2)
    assert contents(out) == day_by_day(days_of(clean), types=["tick", "book"])


def test_a_recording_keeps_its_feeds_and_settings(out):
    recording = ROOT / "tests/samples" / "recording-v1.pcapng"
    report("convert", recording, out, *SPLIT)
    assert contents(out) == contents(recording) != {}


@pytest.mark.parametrize(
    ("first", "expected"), [(401, []), (405, [(b"gap", 401, 404)]), (1, []), (3, [(b"gap", 1, 2)])]
)
def test_numbers_that_run_on_overnight_are_no_late_join(tmp_path, out, first, expected):
    (tmp_path / "in").mkdir()
    write_pcap(tmp_path / "in/a.pcap", [marked(n) for n in range(1, 401)])
    path = write_pcap(tmp_path / "in/b.pcap", [marked(n, 1000 + n) for n in range(first, first + 50)])
    head, packets = packets_of(path)
    later = [struct.pack("<I", struct.unpack_from("<I", p)[0] + 86_400) + p[4:] for p in packets]
    path.write_bytes(b"".join([head, *later]))
    report("convert", tmp_path / "in", out, "--workers", 1)
    assert ff.read(out)["event"][["kind", "first", "last"]].tolist() == expected
    serial = ff.read(tmp_path / "in", silence_s=0)["event"][["kind", "first", "last"]].tolist()
    assert [event for event in serial if event[0] != b"reset"] == expected


def test_a_time_applies_to_every_day_and_a_date_picks_days(wind, tmp_path, out):
    choices = {"symbols": ["000001.SZ"], "start": "10:00", "end": "14:00"}
    report("convert", wind, out, "--symbols", "000001.SZ", "--start", "10:00", "--end", "14:00", *SPLIT)
    assert contents(out) == day_by_day(days_of(wind), unnumbered, **choices)
    report("convert", wind, tmp_path / "one", "--start", "2024-01-03", *SPLIT)
    assert contents(tmp_path / "one") == unnumbered(wind / "20240103")


def test_each_day_is_filled_from_its_own_backup(lossy, clean, out):
    report("convert", lossy, out, "--backup", clean, "--types", "tick", "--workers", 2)
    ticks = ff.read(out)["tick"]
    assert (ticks["flags"] & ff.Flag.FILLED).any()
    assert len(ticks) == len(ff.read(clean, types=["tick"])["tick"])


def test_only_what_changed_is_done_again(wind, tmp_path, out):
    wind = shutil.copytree(wind, tmp_path / "wind")
    command = ("convert", wind, out, "--parts", 2, "--workers")
    assert states(report(*command, 2)) == [("written", 2)] * 2
    before = {path: path.stat().st_mtime_ns for path in out.glob("*/date=*/*")}
    assert states(report(*command, 1)) == [("skipped", 0)] * 2
    assert before == {path: path.stat().st_mtime_ns for path in before}

    trades = wind / "20240103/600000.SH" / TRADES
    trades.write_bytes(b"".join(trades.read_bytes().splitlines(keepends=True)[:-1]))
    assert states(report(*command, 2)) == [("skipped", 0), ("written", 1)]
    os.truncate(out / "tick/date=20240102/part-001.parquet", 100)
    assert states(report(*command, 2)) == [("written", 1), ("skipped", 0)]
    assert contents(out) == unnumbered(wind)

    assert states(report(*command, 2, "--force")) == [("written", 2)] * 2
    assert states(report("convert", wind / "20240103", out, "--workers", 1, "--types", "tick")) == [
        ("written", 1)
    ]
    assert sorted(name for name in files_of(out) if "20240103" in name) == [
        f"{name}/date=20240103/part-000.parquet" for name in ("event", "tick")
    ]
    assert contents(out, end="2024-01-03") == unnumbered(wind / "20240102")


def test_a_day_without_its_receipt_is_neither_read_nor_skipped(wind, out):
    report("convert", wind, out, *SPLIT)
    (out / "_fpgafeed/days/20240102.json").unlink()
    with pytest.warns(ff.FeedWarning, match="20240102 was not finished"):
        assert contents(out) == unnumbered(wind / "20240103")
    assert [state for state, _ in states(report("convert", wind, out, *SPLIT))] == ["written", "skipped"]


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize("where", ["header", "row"])
def test_a_bad_wind_file_costs_one_symbols_day(wind, tmp_path, out, as_zip, where):
    source = shutil.copytree(wind, tmp_path / "wind")
    path = source / "20240103/000002.SZ" / TRADES
    path.write_bytes(b"nonsense\n" if where == "header" else path.read_bytes() + b"000002.SZ,x\n")
    named = zipped(source, tmp_path / "all.zip") if as_zip else source
    done = report("convert", named, out, "--workers", 2, fails=True)
    verified = report("verify", named, "--workers", 2, fails=True)
    assert done["faults"] == verified["faults"] and not verified["complete"]
    (fault,) = done["faults"]
    assert fault["date"] == "2024-01-03" and f"000002.SZ/{TRADES}" in fault["error"]
    assert [state for state, _ in states(done)] == ["written", "partial"]
    shutil.rmtree(path.parent)
    assert verified["days"] == report("verify", source)["days"]
    with pytest.warns(ff.FeedWarning, match="20240103 lacks input"):
        assert contents(out) == unnumbered(source)


def test_a_bad_capture_is_named_and_shows_as_a_gap_until_it_is_mended(clean, tmp_path, out):
    head, packets = packets_of(clean / "20240102.pcap")
    source = shutil.copytree(clean, tmp_path / "in")
    (source / "20240102.pcap").write_bytes(b"".join([head, *packets[:1000], *packets[1500:]]))
    (source / "middle.pcap").write_bytes(b"".join([head, *packets[1000:1200], DAMAGE]))
    done = fpgafeed("convert", source, out, "--workers", 2, "--types", "tick", status=2)
    assert "middle.pcap is damaged" in done.stderr and "500 missing on the feed layer" in done.stdout
    assert "2024-01-02: partial" in done.stdout and len(files_of(out)) == 4
    (source / "middle.pcap").write_bytes(b"".join([head, *packets[1000:1500]]))
    report("convert", source, out, "--workers", 2, "--types", "tick")
    assert contents(out) == day_by_day(days_of(clean), types=["tick"])


def test_a_good_day_is_not_replaced_by_less_of_it(wind, tmp_path, out):
    day = shutil.copytree(wind / "20240102", tmp_path / "20240102")
    report("convert", day, out, "--workers", 1)
    before = files_of(out)
    done = report("convert", day / "000001.SZ", out, "--workers", 1, fails=True)
    assert "is not among the inputs" in done["faults"][0]["error"]
    with open(day / "000001.SZ" / ORDERS, "a") as file:
        file.write("nonsense\n")
    done = report("convert", day, out, "--workers", 1, fails=True)
    assert states(done) == [("failed", 0)] and files_of(out) == before
    assert states(report("convert", day, out, "--workers", 1, "--force", fails=True)) == [("partial", 1)]


def test_a_killed_worker_costs_nothing_unless_it_keeps_dying(wind, tmp_path, out, monkeypatch):
    write = convert_part.write_tables

    def dying(*arguments):
        counts = write(*arguments)
        with open(tmp_path / "lives", "a") as file:
            file.write("x")
        if (tmp_path / "lives").stat().st_size <= deaths:
            os.kill(os.getpid(), 9)
        return counts

    monkeypatch.setattr(convert_part, "write_tables", dying)
    deaths = local._ATTEMPTS + 1
    done = report("convert", wind, out, "--workers", 1, fails=True)
    assert states(done) == [("failed", 0), ("written", 1)] and "kept dying" in done["faults"][0]["error"]
    assert contents(out) == unnumbered(wind / "20240103")
    assert not (out / "_fpgafeed/staging").exists()


def test_verify_gives_the_serial_report(lossy, wind):
    for source, passed in ((lossy, False), (wind, True)):
        serial = report("verify", source)
        assert report("verify", source, *SPLIT) == {**serial, "faults": []}
        assert serial["passed"] is passed and len(serial["days"]) == 12


def test_a_symbol_that_opens_late_is_not_taken_for_a_late_join(tmp_path):
    early, late = shenzhen(), shenzhen(20)
    early[ORDERS].insert(0, [91_500_000, 0, 1, 0, "B", 90900, 500])
    late = {ORDERS: late[ORDERS][20:], TRADES: late[TRADES][20:], SNAPSHOTS: []}
    write_day(tmp_path / "000001.SZ", early)
    write_day(tmp_path / "000002.SZ", late, "000002.SZ")
    assert b"first ticks were heard" in contents(tmp_path / "000002.SZ", types=["book"])["event"]
    days = report("verify", tmp_path, "--workers", 2, "--parts", 64)["days"]
    assert days == report("verify", tmp_path)["days"] and days[1]["untrusted"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["IN", "OUT.csv"], "Parquet data set"),
        (["IN", "IN/out"], "overlap"),
        (["-", "OUT"], "pipe"),
        (["IN", "TMP"], "not an fpgafeed data set"),
        (["IN", "CAPTURES", "OUT"], "one format at a time"),
        (["IN", "OUT", "--types", "szse.order"], "GMD message"),
        (["IN", "OUT", "--symbols", "300001.SZ"], "no day"),
    ],
)
def test_a_mistake_is_said_once_and_leaves_nothing(wind, clean, tmp_path, out, arguments, message):
    (tmp_path / "notes.txt").touch()
    names = {"IN": wind, "IN/out": wind / "out", "OUT": out, "OUT.csv": f"{out}.csv"}
    names |= {"TMP": tmp_path, "CAPTURES": clean}
    with pytest.raises(ff.FeedError, match=message):
        report("convert", *(names.get(word, word) for word in arguments), "--workers", 1)
    assert os.listdir(tmp_path) == ["notes.txt"]


def test_two_conversions_do_not_share_a_data_set(wind, out):
    with open_dataset(out):
        assert "another convert" in fpgafeed("convert", wind, out, "--workers", 1, status=2).stderr
    with pytest.raises(ff.FeedError, match="is a data set"):
        report("convert", wind, out)


def test_the_missing_extra_gives_its_install_command(wind):
    program = "import sys; sys.modules['distributed'] = None; from fpgafeed.cli import main; main()"
    command = [sys.executable, "-c", program, "verify", wind, "--scheduler", "tcp://127.0.0.1:1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and 'pip install "dask[distributed]"' in done.stderr
