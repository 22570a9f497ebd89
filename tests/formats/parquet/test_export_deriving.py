"""Derived types computed from a Parquet export of `tick` and `depth`."""

import pytest

import fpgafeed as ff
from support.process import fpgafeed
from support.shared import ROOT, shared_path

PCAPS = ROOT / "pcaps"


def export(source, folder):
    fpgafeed("convert", str(source), str(folder), "--format", "parquet", "--types", "tick,depth")
    return folder


@pytest.mark.parametrize(
    "choices", [{}, {"start": "10:00", "end": "10:30:30"}, {"book_interval_ms": 1000, "bar_minutes": [5]}]
)
def test_an_export_gives_what_its_wind_files_give(tmp_path, choices):
    wind = shared_path("data/wind/20171229")
    folder = export(wind, tmp_path / "day")
    types = ["book", "bar", "money_flow", "tick"]
    expected, found = (ff.read(path, types=types, **choices) for path in (wind, folder))
    assert found.keys() == expected.keys()
    for name in types:
        assert len(found[name])
        assert found[name].tobytes() == expected[name].tobytes()


def test_a_loss_flags_the_rows_and_nothing_is_computed_without_the_events(tmp_path):
    folder = export(PCAPS / "lossy.pcap", tmp_path / "day")
    expected, found = (ff.read(path, types=["book"])["book"] for path in (PCAPS / "lossy.pcap", folder))
    assert found["flags"].any() and found["flags"].tolist() == expected["flags"].tolist()
    (folder / "event.parquet").unlink()
    with pytest.raises(ff.FeedError, match="hold no book; convert"):
        ff.read(folder, types=["book"])
