"""The exchange layer: each channel's own numbers."""

import random

import pytest

import fpgafeed as ff
from support.shared import shared_path
from support.wire import MS, Rig, order, trade

DAYS = ["szse-000001-20170103.pcap.gz", "sse-600519-20230201.pcap.gz"]


def ticks(numbers, first_seq=1, mixed=True, **fields):
    return [
        order(seq, number, symbol=b"%06d" % (seq % 7 * mixed), **fields)
        for seq, number in enumerate(numbers, first_seq)
    ]


@pytest.mark.parametrize("mixed", [True, False])
@pytest.mark.parametrize(("before", "after"), [(2, 5), (10, 1000), (500, 502), (500, 90_000)])
def test_a_loss_before_the_card_shows_on_the_exchange_layer_alone(before, after, mixed):
    rig = Rig().send(*ticks([*range(1, before + 1), after, after + 1], mixed=mixed)).wait(100)
    assert rig.events() == rig.events("exchange") == [("gap", before + 1, after - 1)]
    assert rig["event"]["counter"].tolist() == [b"szse.2011"]


@pytest.mark.parametrize("loss", [0.01, 0.4])
def test_a_loss_on_the_network_shows_on_both_layers(loss):
    rng = random.Random(3)
    lost = [n for n in range(2, 3000) if rng.random() < loss]
    rig = Rig().send(*(order(n) for n in sorted(set(range(1, 3001)) - set(lost)))).finish()
    assert rig.lost("feed") == rig.lost("exchange") == lost


def test_channels_count_apart():
    rig = Rig().send(*(order(2 * n + c + 1, n + 1, channel=2011 + c) for n in range(50) for c in (0, 1)))
    assert rig.finish().events() == []


def test_orders_and_trades_on_different_groups_make_one_sequence():
    rig = Rig(["O", "T"])
    for n in range(1, 500, 10):
        rig.send(*(trade(n // 2 + k + 1, n + 2 * k + 1) for k in range(5)), line=1)
        rig.send(*(order(n // 2 + k + 1, n + 2 * k) for k in range(5)), line=0)
    assert rig.finish().events() == [] and rig.record_count == 500


@pytest.mark.parametrize("step_ms", [0.001, 1000])
@pytest.mark.parametrize("first", [1, 137, 90_000])
def test_a_filtered_feed_is_called_sparse_once(first, step_ms):
    rng = random.Random(first)
    numbers = [first, *sorted(rng.sample(range(first + 20, first + 10**5), 300))]
    both = [order(2 * i + c + 1, n, channel=2011 + c) for i, n in enumerate(numbers) for c in (0, 1)]
    rig = Rig().send(*both, step_ns=int(step_ms * MS)).finish()
    assert (rig.events(), rig.record_count) == ([("sparse", 0, 0)], 602)


def test_the_setting_overrides_the_judgement():
    sparse = ticks([1, 50, 120, 400, 900])
    assert Rig(exchange_seq="sparse").send(*sparse).finish().events() == []
    assert Rig(exchange_seq="dense").send(*sparse).finish().total("gap") == 895


def test_a_sparse_channel_that_turns_dense_is_checked_again():
    rig = Rig().send(*ticks([100, 200, 300, 400, 500])).wait(100)
    rig.send(*ticks([*range(501, 2000), 2001], first_seq=6)).wait(100)
    assert rig.lost("exchange") == [2000]


def test_joining_a_channel_late_is_not_a_gap():
    rig = Rig().send(*ticks(range(5000, 5100))).finish()
    assert rig.events() == [("late_join", 1, 4999)]


@pytest.mark.parametrize("pause_ms", [0, 86_400_000])
def test_numbers_that_begin_again_are_a_reset(pause_ms):
    rig = Rig().send(*ticks(range(1, 200))).wait(pause_ms).send(*ticks([1, 2, 4], first_seq=200)).finish()
    assert rig.events() == [("reset", 1, 1), ("gap", 3, 3)]


def test_one_corrupt_number_is_no_gap():
    rig = Rig().send(*ticks([*range(1, 100), 10**9, *range(100, 200)])).finish()
    assert rig.events() == [("stray", 10**9, 10**9)]


def test_too_many_channels_are_reported_and_still_delivered():
    rig = Rig().send(*(order(n, 1, channel=n) for n in range(1, 4101))).finish()
    assert (rig.record_count, rig.total("limit")) == (4100, 4)


@pytest.mark.parametrize("name", DAYS)
def test_the_real_days_are_sparse_and_have_no_gap(name):
    kinds = ff.read(shared_path(f"data/gmd/{name}"), silence_s=0)["event"]["kind"]
    assert kinds.tolist() == [b"sparse"]
