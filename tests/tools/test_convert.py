"""`fpgafeed convert`."""

import json
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pandas as pd
import pytest

import fpgafeed as ff
from fpgafeed.formats.parquet.writer import ParquetWriter
from fpgafeed.formats.tables import write_tables
from support import history
from support.process import FPGAFEED, fpgafeed, wait_until
from support.shared import shared_path
from support.wind import shenzhen, write_day
from support.wire import marked, order, write_pcap


@pytest.fixture
def lossy(tmp_path):
    return write_pcap(tmp_path / "lossy.pcap", [order(n) for n in range(1, 2000) if n != 5])


def contents(path, **choices):
    return {name: records.tobytes() for name, records in ff.read(path, **choices).items()}


def names(folder):
    return sorted(os.listdir(folder))


@pytest.mark.parametrize(
    "name", ["every-type.pcap", "szse-000001-20170103.pcap.gz", "sse-600519-20230201.pcap.gz"]
)
def test_captures_come_back_from_parquet(tmp_path, name):
    capture = shared_path(f"data/gmd/{name}")
    report = json.loads(fpgafeed("convert", capture, tmp_path / "out", "--json").stdout)
    assert contents(tmp_path / "out") == contents(capture)
    assert {f["type"]: f["count"] for f in report["files"]} == {
        t: len(r) for t, r in ff.read(capture).items()
    }


def test_parquet_is_filtered_as_its_capture_is(tmp_path):
    fpgafeed("simulate", tmp_path / "day.pcap", "--symbols", 4, "--ticks", 5000)
    fpgafeed("convert", tmp_path / "day.pcap", tmp_path / "out")
    symbol = ff.read(tmp_path / "day.pcap")["szse.trade"]["security_id"][0].decode() + ".SZ"
    choices = {"types": ["szse.trade", "sse.trade"], "symbols": [symbol], "start": "10:00", "end": "14:00"}
    got, expected = (ff.read(tmp_path / name, **choices) for name in ("out", "day.pcap"))
    fields = ["ts_recv", "appl_seq_num"]  # a capture's `index` counts from the start of the range
    assert got["szse.trade"][fields].tolist() == expected["szse.trade"][fields].tolist() != []
    assert got.keys() == expected.keys() and not len(got["sse.trade"])
    with pytest.raises(ff.FeedError, match="one format at a time"):
        ff.scan([tmp_path / "out", tmp_path / "day.pcap"])
    with pytest.raises(ff.FeedError, match="only in a capture"):
        ff.scan(tmp_path / "out", feeds="239.255.0.1:31001")


def test_a_real_day_as_csv(tmp_path):
    fpgafeed("convert", shared_path("data/gmd/szse-000001-20170103.pcap.gz"), tmp_path / "day.csv")
    trades = pd.read_csv(tmp_path / "day.csv" / "szse.trade.csv", parse_dates=["transact_time"])
    assert trades[trades.exec_type == "F"].last_qty.sum() == 45_984_049
    assert str(trades.transact_time.max()) == "2017-01-03 15:00:00+08:00"


def test_one_type_makes_one_file_with_its_events_beside_it(tmp_path, lossy):
    done = fpgafeed("convert", lossy, tmp_path / "o.parquet", "--types", "szse.order")
    assert "1 missing on the feed layer" in done.stdout and not done.stderr
    assert contents([tmp_path / "o.parquet", tmp_path / "o.event.parquet"]) == contents(lossy)


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_force_replaces_an_earlier_export_and_nothing_else(tmp_path, lossy, format):
    out = tmp_path / "out"
    command = ["convert", lossy, out, "--format", format]
    fpgafeed(*command)
    (out / "notes.txt").write_text("mine")
    assert "--force" in fpgafeed(*command, status=2).stderr
    fpgafeed(*command, "--force", "--types", "sse.trade")
    assert names(out) == [f"event.{format}", "notes.txt", f"sse.trade.{format}"]
    (out / f"sse.order.{format}").write_text("mine")
    assert "not an fpgafeed export" in fpgafeed(*command, "--force", status=2).stderr


def test_an_export_does_not_replace_its_own_input(tmp_path, lossy):
    fpgafeed("convert", lossy, out := tmp_path / "out")
    assert "part of the input" in fpgafeed("convert", out, out, "--force", status=2).stderr


@pytest.mark.parametrize("out", ["out", "out.csv"])
def test_a_failed_write_leaves_nothing(tmp_path, lossy, out):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))

    done = fpgafeed("convert", lossy, tmp_path / out, status=2, preexec_fn=limit)
    assert "cannot write" in done.stderr and names(tmp_path) == ["lossy.pcap"]


def test_an_interrupt_leaves_nothing_and_a_terminal_sees_progress(tmp_path, lossy):
    screen, terminal = pty.openpty()
    command, environment = [*FPGAFEED, "convert", "-", tmp_path / "out"], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=terminal, env=environment) as process:
        process.stdin.write(lossy.read_bytes()[:4000])
        process.stdin.flush()
        wait_until(lambda: len(names(tmp_path)) == 2)
        process.send_signal(signal.SIGTERM)
        assert process.wait(20) == 130
    assert names(tmp_path) == ["lossy.pcap"] and b"converting" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_captures_are_merged_cut_and_filtered(tmp_path):
    a, b = "239.255.0.1:31001", "239.255.0.2:31001"
    first = write_pcap(tmp_path / "1.pcap", [(marked(n), to) for n in range(1, 9) for to in (a, b)])
    second = write_pcap(tmp_path / "2.pcap", [(marked(9), a), (marked(9), b), (marked(10), b)])
    everything = list(ff.datagrams([first, second]))
    end_ns = everything[-4].ts_ns
    fpgafeed("convert", first, second, tmp_path / "b.pcap.zst", "--feed", b, "--end", end_ns)
    expected = [d for d in everything if d.ts_ns < end_ns and d.destination == everything[-1].destination]
    assert list(ff.datagrams(tmp_path / "b.pcap.zst")) == expected != []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["o.pcap", "--symbols", "000001.SZ"], "would leave gaps"),
        (["o.csv", "--format", "parquet"], "change one"),
        (["o.csv.gz"], "name a folder"),
        (["-"], "stdout"),
        (["lossy.pcap", "--format", "pcap"], "--force"),
    ],
)
def test_bad_usage_is_explained(tmp_path, lossy, arguments, message):
    assert message in fpgafeed("convert", lossy, *arguments, status=2, cwd=tmp_path).stderr
    assert names(tmp_path) == ["lossy.pcap"]


def test_other_markets_are_counted_and_left_out_of_gmd_wind_and_verify(tmp_path):
    day = ff.read(write_day(tmp_path / "wind", shenzhen(30)))
    others = np.repeat(day["depth"][:1], 4)
    others["symbol"] = [b"430047.BJ", b"IF2401.CFE", b"00700.HK", b"399001.CNI"]
    (tmp_path / "in").mkdir()
    batches = [ff.Batch("tick", day["tick"]), ff.Batch("depth", np.concatenate([others, day["depth"]]))]
    write_tables(batches, ParquetWriter, lambda name: tmp_path / f"in/{name}.parquet", ["event"])
    for out, flags in (("out.pcap", ()), ("out", ("--format", "wind"))):
        assert "warning: 4 records" in fpgafeed("convert", tmp_path / "in", tmp_path / out, *flags).stderr
        depth = ff.read(tmp_path / out, types=["depth"])["depth"]
        assert depth["symbol"].tolist() == day["depth"]["symbol"].tolist()
    assert history.report("verify", tmp_path / "in")["results"]["no_ticks"] == 4
