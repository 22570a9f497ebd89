"""The files that examples may name. Each is made from pcaps/clean.pcap, a day of two stocks, on first use."""

import shutil
from functools import partial
from pathlib import Path

from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan
from fpgafeed.cli import cli
from fpgafeed.protocols.mdl.client.url import message_id
from fpgafeed.protocols.mdl.layouts import TYPES
from fpgafeed.protocols.mdl.server.inputs import read_chunks
from support.shared import ROOT

DAY, LOSSY = ROOT / "pcaps/clean.pcap", ROOT / "pcaps/lossy.pcap"
ORDERS = """ChannelNo,ApplSeqNum,MDStreamID,SecurityID,SecurityIDSource,Price,OrderQty,Side,TransactTime,\
OrdType,LocalTime,SeqNo
2011,1,011,000001,102,9.110,300,49,09:30:00.010,50,09:30:00.015,1
"""


def _command(*arguments):
    assert not cli.main(list(map(str, arguments)), standalone_mode=False)


def _copy(source):
    return lambda path: (shutil.copytree if source.is_dir() else shutil.copy)(source, path)


def _text(text):
    return lambda path: path.write_text(text)


def _capture(path):
    _command("convert", DAY, path, "--format", "pcap")


def _captures(path):
    path.mkdir()
    _command("convert", DAY, path / "morning.pcap", "--end", "12:00")
    _command("convert", DAY, path / "afternoon.pcap", "--start", "12:00")


def _wind(path):
    _command("convert", DAY, path, "--format", "wind")


def _wind_day(path):
    _wind(path.with_name(".wind"))
    (path.with_name(".wind") / "20240102").rename(path)
    path.with_name(".wind").rmdir()


def _mdl_day(path):
    path.mkdir()
    wanted = frozenset(map(message_id, TYPES))
    numbered = read_chunks(partial(scan, DAY), input_format([str(DAY)]))
    chunks = (chunk.part(0, len(chunk.ts_ns), wanted) for _, chunk in numbered)
    (path / "day.bin").write_bytes(b"".join(chunks))


def _zipped(make):
    def zip_it(path):
        make(folder := path.with_name(".zipped"))
        shutil.make_archive(path.with_suffix(""), "zip", folder)
        shutil.rmtree(folder)

    return zip_it


SAMPLES = {
    "pcaps": _copy(ROOT / "pcaps"),
    "examples": _copy(ROOT / "examples"),
    "day.pcap": _copy(DAY),
    "lossy.pcap": _copy(LOSSY),
    "day.pcap.gz": _capture,
    "day.pcap.zst": _capture,
    "rotated": _captures,
    "recordings": _captures,
    "wind": _wind,
    "wind/20170103": _wind_day,
    "20240102.zip": _zipped(_wind_day),
    "mdl/20240102": _mdl_day,
    "mdl/20240102.zip": _zipped(_mdl_day),
    "orders.csv": _text(ORDERS),
    "groups.csv": _text("group,symbol\nbanks,000001.SZ\nbanks,600000.SH\n"),
}


def provide(names):
    """Make, in the current folder, the samples that these paths name or lie in."""
    for path in map(Path, names):
        sample = next((part for part in (path, *path.parents) if str(part) in SAMPLES), None)
        if sample and not sample.exists():
            sample.parent.mkdir(parents=True, exist_ok=True)
            SAMPLES[str(sample)](sample)
