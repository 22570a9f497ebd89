"""Writing captures, and atomic output files."""

import gzip
import random
import shutil
import subprocess

import pytest
import zstandard
from scapy.layers.inet import UDP
from scapy.utils import rdpcap

from fpgafeed import FeedError
from fpgafeed.files.atomic import atomic_write
from fpgafeed.formats.capture import datagrams, open_capture
from fpgafeed.formats.capture.writer import write_capture
from support.captures import OPEN_NS, frame, pcap, pcapng

GROUPS = {
    "239.255.0.1": "01:00:5e:7f:00:01",
    "224.0.0.9": "01:00:5e:00:00:09",
    "10.0.0.2": "02:00:0a:00:00:02",
}
SENT = [random.Random(size).randbytes(size) for size in [0, 1, 88, 1472, *[65507] * 8]]


@pytest.fixture
def source(tmp_path):
    frames = [frame(payload, group=group) for group in GROUPS for payload in SENT]
    (tmp_path / "in").write_bytes(pcap(enumerate(frames, OPEN_NS)))
    return tmp_path / "in"


@pytest.mark.parametrize(("suffix", "opener"), [("", open), (".gz", gzip.open), (".zst", zstandard.open)])
def test_scapy_reads_what_we_write(source, tmp_path, suffix, opener):
    out = tmp_path / f"out.pcap{suffix}"
    assert write_capture(open_capture(source), out) == len(SENT) * len(GROUPS)
    assert list(datagrams(out)) == list(datagrams(source))
    with opener(out, "rb") as file:
        (tmp_path / "plain").write_bytes(file.read())
    packets = rdpcap(str(tmp_path / "plain"))[:4]
    assert [(int(p.time * 10**9), bytes(p[UDP].payload)) for p in packets] == list(
        enumerate(SENT[:4], OPEN_NS)
    )


@pytest.mark.skipif(not shutil.which("tshark"), reason="needs tshark")
def test_tshark_finds_nothing_amiss(source, tmp_path):
    write_capture(open_capture(source), tmp_path / "out")
    fields = ["-eip.dst", "-eeth.dst", "-eip.checksum.status", "-eudp.length", "-e_ws.expert"]
    command = ["tshark", "-nr", tmp_path / "out", "-oip.check_checksum:TRUE", "-dudp.port==4000,data"]
    lines = subprocess.run(
        [*command, "-Tfields", *fields], capture_output=True, text=True
    ).stdout.splitlines()
    assert lines == [
        f"{ip}\t{mac}\t1\t{len(payload) + 8}\t" for ip, mac in GROUPS.items() for payload in SENT
    ]


def test_stdout(source, tmp_path, capfdbinary):
    write_capture(open_capture(source), "-")
    write_capture(open_capture(source), tmp_path / "out")
    assert capfdbinary.readouterr().out == (tmp_path / "out").read_bytes()


def test_nothing_is_replaced_without_force(source):
    before = source.read_bytes()
    with pytest.raises(FeedError, match="--force"):
        write_capture(open_capture(source), source)
    assert source.read_bytes() == before
    expected = list(datagrams(source))
    write_capture(open_capture(source), source, force=True)
    assert source.read_bytes() != before and list(datagrams(source)) == expected


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    (tmp_path / "in").write_bytes(pcapng([(2**62, frame(b"after 2106"))]))
    (tmp_path / "out").write_text("old")
    with pytest.raises(FeedError, match="1970 to 2106"):
        write_capture(open_capture(tmp_path / "in"), tmp_path / "out", force=True)
    assert (tmp_path / "out").read_text() == "old"
    assert sorted(file.name for file in tmp_path.iterdir()) == ["in", "out"]


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    with pytest.raises(FeedError, match="exists"), atomic_write(tmp_path / "out"):
        (tmp_path / "out").write_text("theirs")
    assert (tmp_path / "out").read_text() == "theirs"


@pytest.mark.parametrize(
    ("name", "cause"), [("no/out", "No such file"), ("in/out", "Not a dir"), (".", "a folder")]
)
def test_unwritable_paths(source, tmp_path, name, cause):
    with pytest.raises(FeedError, match=cause):
        write_capture(open_capture(source), tmp_path / name)
