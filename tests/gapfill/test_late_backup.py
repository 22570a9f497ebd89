"""A stored backup says nothing of the ticks before its own first."""

import pytest

import fpgafeed as ff
from support.wire import order, write_pcap


@pytest.mark.parametrize(("first", "ticks", "flagged"), [(181, 199, 60), (100, 200, 0)])
def test_a_hole_in_sparse_numbers_is_filled_or_flagged(tmp_path, first, ticks, flagged):
    own = write_pcap(tmp_path / "own.pcap", [order(n, 3 * n - 2) for n in range(1, 201) if n != 140])
    backup = write_pcap(tmp_path / "backup.pcap", [order(n, 3 * n - 2) for n in range(first, 201)])
    day = ff.read(own, types=["tick", "book"], backup=backup, exchange_seq="sparse")
    assert len(day["tick"]) == ticks
    assert (day["book"]["flags"] & ff.Flag.UNTRUSTED != 0).sum() == flagged
