import re

from support.process import fpgafeed
from support.shared import ROOT


def commands(name):
    return re.findall(r"fpgafeed (simulate pcaps/.*)", (ROOT / name).read_text())


def test_the_samples_are_what_the_documented_commands_make(tmp_path):
    assert commands("pcaps/README.md") == commands("Makefile")
    (tmp_path / "pcaps").mkdir()
    for command in commands("Makefile"):
        fpgafeed(*command.split(), cwd=tmp_path)
    made, kept = ({p.name: p.read_bytes() for p in root.glob("pcaps/*.pcap")} for root in (tmp_path, ROOT))
    assert sorted(made) == ["ab.pcap", "clean.pcap", "lossy.pcap"]
    assert made == kept, "run `make pcaps`"
    assert max(map(len, kept.values())) < 100_000
