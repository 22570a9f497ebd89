"""A lossy capture, repaired offline."""

import json

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.impairment import Impairment, impaired
from support.process import fpgafeed
from support.shared import shared_path
from support.ticks import as_exchanged

TYPES = ["tick", "depth", "book"]


def lossy(source, path, loss, seed=1):
    with open_capture(source) as reader:
        write_capture(impaired(reader, Impairment(loss=loss, seed=seed)), str(path), force=True)
    return path


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    path = tmp_path_factory.mktemp("market") / "whole.pcap"
    fpgafeed("simulate", path, "--symbols", 40, "--ticks", 30_000)
    return path


def test_a_second_capture_restores_ticks_snapshots_and_books(market, tmp_path):
    whole, holed = ff.read(market, types=TYPES), lossy(market, tmp_path / "holed.pcap", 0.01)
    before, after = ff.read(holed, types=TYPES), ff.read(holed, types=TYPES, backup=market, silence_s=0)
    assert (before["book"]["flags"] & ff.Flag.UNTRUSTED).any() and not after["book"]["flags"].any()
    for name in TYPES:
        assert len(whole[name]) and as_exchanged(after[name]) == as_exchanged(whole[name])
    filled = np.count_nonzero(after["tick"]["flags"] & ff.Flag.FILLED)
    events = after["event"]
    assert filled == len(whole["tick"]) - len(before["tick"]) > 100
    assert events[events["kind"] == b"repaired"]["count"].sum() == filled
    assert set(events[["layer", "kind"]].tolist()) == {(b"feed", b"gap"), (b"exchange", b"repaired")}
    # Only after a tick: these books cannot tell whether a later gap in the feed took one of theirs.
    books, trusted = ff.Books(), []
    with ff.scan(holed, backup=market, symbols=["000001.SZ"]) as source:
        for batch in source:
            books.update(batch)
            if batch.type == "tick":
                trusted.append(books.book("000001.SZ").trusted)
    assert books.symbols == ["000001.SZ"] and set(trusted) == {True}


def test_what_both_captures_lack_is_still_a_gap(market, tmp_path):
    paths = [lossy(market, tmp_path / f"{seed}.pcap", 0.05, seed) for seed in (1, 2)]
    either = {
        row for path in paths for row in ff.read(path, types="tick")["tick"][["channel", "seq"]].tolist()
    }
    after = ff.read(paths[0], types=["tick", "book"], backup=paths[1])
    events, whole = after["event"], ff.read(market, types="tick")["tick"]
    gaps = events[(events["layer"] == b"exchange") & np.isin(events["kind"], [b"gap", b"late_join"])]
    assert sorted(after["tick"][["channel", "seq"]].tolist()) == sorted(either)
    assert gaps["count"].sum() == len(whole) - len(either) > 0 and (after["book"]["flags"] != 0).any()


@pytest.mark.parametrize(
    ("day", "backup", "snapshots"),
    [
        ("sse-600519-20230201", "mdl/600519-20230201.zip", 4750),
        ("szse-000001-20170103", "gmd/szse-000001-20170103.pcap.gz", 4620),
    ],
)
def test_a_real_day_with_seeded_loss_verifies_in_full_once_repaired(tmp_path, day, backup, snapshots):
    holed = lossy(shared_path(f"data/gmd/{day}.pcap.gz"), tmp_path / "holed.pcap", 0.01)
    assert not json.loads(fpgafeed("verify", holed, "--json", status=1).stdout)["passed"]
    report = json.loads(fpgafeed("verify", holed, "--backup", shared_path(f"data/{backup}"), "--json").stdout)
    continuous = report["days"][0]["snapshots"]["continuous"]
    assert report["passed"] and continuous["matched"] == continuous["compared"] == snapshots


def test_another_day_is_no_backup(market, tmp_path):
    other = shared_path("data/gmd/szse-000001-20170103.pcap.gz")
    holed = lossy(market, tmp_path / "holed.pcap", 0.01)
    with pytest.warns(ff.FeedWarning, match="shares no tick"):
        after = ff.read(holed, types=["tick", "book"], backup=other)
    assert not (after["tick"]["flags"] & ff.Flag.FILLED).any() and after["book"]["flags"].any()


def test_convert_exports_the_repaired_day_and_says_what_it_cannot(market, tmp_path):
    holed = lossy(market, tmp_path / "holed.pcap", 0.01)
    assert "filled from the backup" in fpgafeed("convert", holed, tmp_path / "out", "--backup", market).stdout
    assert as_exchanged(ff.read(tmp_path / "out")["tick"]) == as_exchanged(
        ff.read(market, types="tick")["tick"]
    )
    assert "Parquet" in fpgafeed("convert", holed, tmp_path / "o.pcap", "--backup", market, status=2).stderr
    with pytest.raises(ff.FeedError, match="name one in types"):
        ff.scan(holed, backup=market, types=["szse.order"])
