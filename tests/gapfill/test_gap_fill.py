"""The merge of our own ticks with a backup's, with a clock that the test moves."""

import random

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.gapfill import Merger
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.repair import Repair
from support.ticks import add, ticks
from support.wire import MS, Received, Rig, marked, order

FILLED, AFTER_GAP = ff.Flag.FILLED, ff.Flag.AFTER_GAP
FIRST = {"time": 91500000}  # a filtered feed's numbers do not show that it is from the day's start


class Pair(Rig):
    """Orders go to our own feed, and through a pipeline of their own to the backup's side."""

    def __init__(self, **options):
        super().__init__(types=["tick", "depth", "book"], **options)
        self.merger = Merger(self.pipeline.deriver, "backup", 200 * MS, False)
        self.spare = Rig(types=["tick"], **options)
        self.spare_seq = self.spare_taken = 0

    def backup(self, *numbers, lose=0, **fields):
        self.spare_seq += lose
        for number in numbers:
            self.spare_seq += 1
            self.spare.send(order(self.spare_seq, number, **fields))
        ticks = self.spare.wait(100)["tick"]
        self.merger.push_backup(ticks[self.spare_taken :].copy())
        self.spare_taken = len(ticks)
        return self.collect()

    def ticks(self, channel=2011):
        ticks = self["tick"]
        return ticks[ticks["channel"] == channel][["seq", "flags"]].tolist()

    @property
    def trusted(self):
        return not self.total("untrusted") and not self["book"]["flags"].any()


def test_only_the_channel_with_the_hole_waits_and_the_backup_fills_it():
    pair = Pair(exchange_seq="dense")
    other = {"channel": 2012, "symbol": b"000002"}
    pair.send(order(1, 1), order(2, 1, **other))
    assert (pair.ticks(), pair.ticks(2012)) == ([(1, 0)], [(1, 0)])
    pair.send(order(4, 3), order(5, 2, **other))  # the clock has hardly moved
    assert (pair.ticks(), pair.ticks(2012)) == ([(1, 0)], [(1, 0), (2, 0)])
    pair.wait(20).backup(1, 2, 3)
    assert pair.ticks() == [(1, 0), (2, FILLED), (3, 0)]
    pair.finish()
    assert pair.events("exchange") == [("repaired", 2, 2)] and pair.lost("feed") == [3]
    assert len(pair["tick"]) == 5 and pair.trusted


def test_a_snapshot_does_not_wait_behind_a_hole_and_comes_once():
    pair = Pair().send(marked(1), marked(3))
    assert len(pair["depth"]) == len(pair.finish()["depth"]) == 2 and not pair["depth"]["flags"].any()


def test_the_wait_is_bounded_and_then_the_gap_is_exact():
    pair = Pair(exchange_seq="dense").send(order(1, 1), order(5, 5))
    pair.backup(1, 2).wait(199)
    assert pair.ticks() == [(1, 0), (2, FILLED)] and not pair.lost("exchange")
    pair.wait(2)
    assert pair.ticks()[2:] == [(5, AFTER_GAP)] and pair.lost("exchange") == [3, 4] and not pair.trusted
    assert pair.backup(3).ticks()[3:] == [(3, FILLED | ff.Flag.LATE)]


def test_the_backup_carries_on_alone_and_hands_back():
    pair = Pair(exchange_seq="dense").send(order(1, 1))
    pair.backup(1)
    for number in range(2, 8):
        pair.wait(300).backup(number)
    assert pair.events("backup") == [("failover", 0, 0)]
    pair.send(order(8, 8), order(9, 9)).backup(8, 9).finish()
    assert pair.ticks() == [(1, 0), *((n, FILLED) for n in range(2, 8)), (8, 0), (9, 0)]
    assert [kind for kind, *_ in pair.events("backup")] == ["failover", "failback"]
    assert pair.total("repaired") == 6 and pair.trusted


def test_a_feed_filtered_by_symbol_waits_only_after_a_loss_and_takes_only_its_symbols():
    pair = Pair(exchange_seq="sparse").send(order(1, 10, **FIRST), order(2, 20))
    assert pair.ticks() == [(10, 0), (20, 0)]
    pair.send(order(4, 40)).wait(30)
    assert len(pair.ticks()) == 2
    pair.backup(10, **FIRST).backup(20).backup(25, symbol=b"000009").backup(30, 40)
    assert pair.ticks()[2:] == [(30, FILLED), (40, 0)] and pair.trusted
    # Our feed turns out to have that symbol too, so the tick that was left out is missing from its book.
    assert not pair.send(order(5, 50, symbol=b"000009")).trusted


def test_a_filtered_backup_with_its_own_loss_repairs_nothing():
    pair = Pair(exchange_seq="sparse").send(order(1, 10, **FIRST), order(3, 30))
    pair.backup(10, **FIRST).backup(30, lose=1).wait(300)
    assert pair.ticks() == [(10, 0), (30, AFTER_GAP)] and not pair.trusted
    assert ("unrepaired", 11, 29) in pair.events("exchange")


def test_a_backup_with_other_ticks_is_not_used():
    pair = Pair(exchange_seq="dense").send(order(1, 1), order(3, 3))
    pair.backup(1, 2, 3, qty=50_000).wait(300)
    assert pair.ticks() == [(1, 0), (3, AFTER_GAP)] and pair.total("mismatch") == 1 and not pair.trusted


def test_a_corrupt_number_does_not_carry_the_channel_away():
    pair = Pair(exchange_seq="dense").send(order(1, 1), order(2, 10**9), *(order(n) for n in range(3, 9)))
    pair.backup(*range(1, 9)).wait(500).send(order(9)).finish()
    assert [seq for seq, flags in pair.ticks() if not flags & ff.Flag.STRAY] == list(range(1, 10))
    assert not pair.lost("exchange")


def test_a_restart_begins_the_channel_again():
    pair = Pair(exchange_seq="dense").send(*map(order, range(1, 400))).wait(3000)
    pair.send(*(order(n, qty=20_000) for n in (1, 2, 3, 4))).wait(300)
    assert [seq for seq, _ in pair.ticks()[399:]] == [1, 2, 3, 4] and pair.trusted


@pytest.mark.parametrize("seed", range(12))
def test_every_tick_that_either_source_has_comes_once_in_order_and_the_rest_is_named(seed):
    rng = random.Random(seed)
    pair = Pair(exchange_seq=rng.choice(["dense", "auto"]))
    day = [(seq, 2011 + seq % 2, (seq + 1) // 2) for seq in range(1, 801)]
    own = {seq for seq, _, _ in day if rng.random() > 0.05 or not 2 < seq < 790}
    spare = {seq for seq, _, _ in day if rng.random() > 0.2 * (seed % 2) or not 100 < seq < 790}

    def fields(channel, number):
        return {"channel": channel, "symbol": b"0%d%d" % (channel, number % 2)}

    for at in range(0, len(day) + 20, 20):
        sent = [order(seq, n, **fields(channel, n)) for seq, channel, n in day[at : at + 20] if seq in own]
        if at and sent:
            swapped = rng.randrange(len(sent) - 1)
            sent[swapped : swapped + 2] = sent[swapped + 1], sent[swapped]
        pair.send(*sent).wait(10)
        for seq, channel, number in day[max(at - 20, 0) : at]:
            if seq in spare:
                pair.backup(number, **fields(channel, number))
    pair.finish()
    for channel in (2011, 2012):
        expected = [number for seq, of, number in day if of == channel and seq in own | spare]
        assert [seq for seq, _ in pair.ticks(channel)] == expected
    assert pair.total("gap", "exchange") == len(day) - len(own | spare)
    assert pair.total("repaired") == np.count_nonzero(pair["tick"]["flags"] & FILLED) == len(spare - own)
    assert pair.trusted == (len(own | spare) == len(day))


@pytest.mark.parametrize("backup_has_stocks", [False, True])
def test_a_bond_channel_does_not_fill_the_stock_channel_of_its_number(backup_has_stocks):
    orders = [add(number, "B", 10, 100) | {"channel": 1} for number in range(1, 5)]
    stocks, bonds = (ticks(*orders, symbol=symbol) for symbol in ("600000.SH", "113050.SH"))
    backup = [ff.Batch("tick", records) for records in [bonds, stocks][: 1 + backup_has_stocks]]
    gap = np.array([(0, 0, 3, 3, 1, "gap", "exchange", "", "sse.1", "")], DTYPES["event"])
    ours = [ff.Batch("event", gap), ff.Batch("tick", np.delete(stocks, 2))]
    got = Received(Repair("backup", backup, [], Selection()).apply(ours))
    on_stocks = got["tick"][got["tick"]["symbol"] == b"600000.SH"]
    assert on_stocks["seq"].tolist() == ([1, 2, 3, 4] if backup_has_stocks else [1, 2, 4])
    assert got.lost("exchange") == ([] if backup_has_stocks else [3]) and not got.total("mismatch")


def test_a_backup_that_is_far_behind_still_heals_the_channel():
    pair = Pair(exchange_seq="dense").send(order(1, 1), *(order(n, n) for n in range(3, 9000)))
    assert pair.wait(31_000).lost("exchange") == [2] and pair["book"]["flags"][-1]
    pair.backup(1, 2)
    assert pair.ticks()[-1] == (2, FILLED | ff.Flag.LATE) and pair.events("exchange")[-1] == (
        "repaired",
        2,
        2,
    )
    assert not pair["book"]["flags"][-1] and pair["book"]["seq"][-1] == 8999
