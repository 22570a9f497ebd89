"""The feed layer, case by case."""

import itertools

import pytest

from fpgafeed import Flag
from support.wire import MARKED_TYPES, MS, OPEN_NS, SZSE, Rig, marked, message, numbered_by

WRAP = 2**32


def restarted(*numbers):
    return [marked(n, -n) for n in numbers]


def test_nothing_waits_while_nothing_is_missing():
    rig = Rig()
    for seq in (1, 2, 3):
        assert rig.send(seq).marks[-1] == seq


def test_a_hole_becomes_a_gap_when_its_time_is_up():
    rig = Rig(reorder_ms=10).send(1, 2, 6, 7)
    assert (rig.wait(9.9).marks, rig.events()) == ([1, 2], [])
    assert (rig.wait(0.2).marks, rig.events()) == ([1, 2, 6, 7], [("gap", 3, 5)])
    assert rig.in_order("flags") == [0, 0, Flag.AFTER_GAP, 0]
    (event,) = rig["event"]
    assert event[["layer", "feed", "counter", "count", "index"]].tolist() == (b"feed", b"A", b"szse", 3, 2)
    assert event["ts_recv"] == OPEN_NS + 3000 + 10 * MS


def test_a_hole_becomes_a_gap_when_too_many_wait():
    rig = Rig(reorder_count=3).send(1, 3, 4, 5)
    assert rig.marks == [1]
    assert (rig.send(6).marks, rig.events()) == ([1, 3, 4, 5, 6], [("gap", 2, 2)])


def test_a_late_message_is_delivered_once_and_flagged():
    rig = Rig().send(1, 5).wait(100).send(3, 3, 6, 2, 4, 2)
    assert rig.marks == [1, 5, 3, 6, 2, 4]
    assert rig.in_order("flags") == [0, Flag.AFTER_GAP, Flag.LATE, 0, Flag.LATE, Flag.LATE]
    assert (rig.feed["lost"], rig.feed["late"], rig.feed["lines"][0]["duplicates"]) == (0, 3, 2)


def test_the_wrap_is_no_gap_even_when_reordered():
    numbers = [WRAP - 3, WRAP - 2, 0, 1, WRAP - 1, 2]
    rig = Rig().send(*numbers).finish()
    assert rig.marks == [WRAP - 3, WRAP - 2, WRAP - 1, 0, 1, 2]
    assert rig.events() == [("late_join", 1, WRAP - 4)]


def test_a_gap_over_the_wrap_is_told_in_two_ranges():
    rig = Rig().send(WRAP - 3, 2).finish()
    assert rig.events()[1:] == [("gap", WRAP - 2, WRAP - 1), ("gap", 0, 1)]


@pytest.mark.parametrize("first", [5, 5000])
def test_a_late_join_is_not_a_loss(first):
    rig = Rig().send(first, first + 1).wait(100).send(first - 1)
    assert rig.marks == [first, first + 1, first - 1]
    assert (rig.events(), rig.feed["lost"]) == ([("late_join", 1, first - 1)], 0)


@pytest.mark.parametrize(
    "old", [range(1, 3), range(1, 40), range(1, 40_000), range(900, 950), range(3 * 10**9, 3 * 10**9 + 9)]
)
def test_a_restart_is_reported_and_costs_nothing(old):
    rig = Rig().send(*old, *restarted(1, 2, 3, 4, 5))
    assert rig.marks == [*old, -1, -2, -3, -4, -5]
    assert [event for event in rig.finish().events() if event[0] != "late_join"] == [("reset", 1, 1)]


def test_a_restart_on_a_quiet_feed_waits_no_longer_than_a_hole():
    rig = Rig().send(*range(1, 500), *restarted(1)).wait(30)
    assert (rig.marks[-1], rig.events()) == (-1, [("reset", 1, 1)])


@pytest.mark.parametrize("step_ms", [0.001, 1000])
def test_what_is_lost_just_after_a_restart_is_a_gap(step_ms):
    rig = Rig().send(*range(1, 500)).send(*restarted(4, 5, 6, 7), step_ns=int(step_ms * MS)).finish()
    assert (rig.marks[499:], rig.lost()) == ([-4, -5, -6, -7], [1, 2, 3])
    assert rig.total("reset") == 1


@pytest.mark.parametrize(("length", "pause_ms"), [(1000, 0), (20, 5000), (40_000, 0)])
def test_the_same_capture_sent_again_is_a_restart(length, pause_ms):
    run = range(1, length + 1)
    rig = Rig().send(*run).wait(pause_ms).send(*run).finish()
    assert (rig.marks, rig.events()) == ([*run, *run], [("reset", 1, 1)])


def test_old_duplicates_are_no_restart():
    rig = Rig().send(*range(1, 1000), 1, 1000, 500, 501, 502, 503, 1001).finish()
    assert (rig.marks, rig.events()) == (list(range(1, 1002)), [])


@pytest.mark.parametrize("step_ms", [0.001, 1000])
@pytest.mark.parametrize("corrupt", [3, 5000, 10**6, 2**30, 2**31 + 500, WRAP - 1])
def test_one_corrupt_number_costs_nothing(corrupt, step_ms):
    rig = Rig().send(*range(1, 100)).send(marked(corrupt, -1), *range(100, 120), step_ns=int(step_ms * MS))
    assert [mark for mark in rig.marks if mark != -1] == list(range(1, 120))
    assert rig.in_order("flags")[-12:].count(0) >= 11
    assert rig.finish().marks.count(-1) == 1 and rig.feed["lost"] == 0
    assert rig.total("stray") + rig.total("reset") == 1


@pytest.mark.parametrize("step_ms", [0.001, 1000])
@pytest.mark.parametrize("far", [100_000, 10**8])
def test_a_true_long_outage_is_a_gap(far, step_ms):
    rig = Rig().send(1, 2, far, far + 1, far + 2, step_ns=int(step_ms * MS)).finish()
    assert rig.marks == [1, 2, far, far + 1, far + 2]
    assert [event for event in rig.events() if event[0] == "gap"] == [("gap", 3, far - 1)]


def test_a_heartbeat_that_repeats_the_last_number_is_harmless():
    heartbeat = message(SZSE, 0, 2, b"")
    rig = Rig().send(*range(1, 3), heartbeat, heartbeat, 3, step_ns=1000 * MS).finish()
    assert (rig.marks, rig.events()) == ([1, 2, 3], [])


def test_a_and_b_fill_each_other_and_are_counted():
    rig = Rig(["AB"])
    for seq in range(1, 101):
        if seq % 10 != 1:
            rig.send(seq, line=0)
        if seq % 25 != 5:
            rig.send(seq, line=1)
    assert (rig.marks, rig.events()) == (list(range(1, 101)), [])
    assert [(line["wins"], line["missed"]) for line in rig.feed["lines"]] == [(90, 10), (10, 4)]


@pytest.mark.parametrize(("lag", "too_far"), [(10, False), (16_384, False), (32_768, True), (50_000, True)])
def test_a_lagging_line_is_no_restart(lag, too_far):
    rig = Rig(["AB"]).send(*range(1, lag + 1))
    for seq in range(1, 300):
        rig.send(lag + seq).send(seq, line=1)
    assert rig.finish().marks == list(range(1, lag + 300))
    assert {kind for kind, *_ in rig.events()} == ({"lagging"} if too_far else set())
    assert rig.total("lagging") == 299 * too_far


def test_a_lagging_line_brings_the_end_of_the_run_before_a_restart():
    rig = Rig(["AB"]).send(*range(1, 199), *restarted(1, 2, 3, 5))
    rig.send(*range(1, 201), *restarted(1, 2, 3, 4, 5, 6), line=1).finish()
    assert rig.marks == [*range(1, 199), -1, -2, -3, 199, 200, -4, -5, -6]
    assert rig.events() == [("reset", 1, 1)]


SCOPES = ["topic", "group", "message", "none"]


@pytest.mark.parametrize("lines", ["A", "AB"])
@pytest.mark.parametrize("run", [1, 7])
@pytest.mark.parametrize(("setting", "truth"), list(itertools.product(SCOPES, SCOPES)))
def test_a_wrong_scope_costs_nothing_and_names_the_right_one(setting, truth, run, lines):
    rig = Rig([lines], seq_scope=setting)
    for datagram in numbered_by(truth, [MARKED_TYPES[n // run * 3 % 4] for n in range(400)]):
        for line in range(len(lines)):
            rig.send(datagram, line=line)
    assert sorted(rig.finish().marks) == list(range(400))
    assert [kind for kind, *_ in rig.events()] == ["seq_scope"] * (setting != truth)
    assert all(detail.endswith(truth.encode()) for detail in rig["event"]["detail"])


def test_gaps_are_exact_again_after_a_change_of_scope():
    datagrams = list(numbered_by("group", MARKED_TYPES * 50))
    del datagrams[99]
    assert Rig().send(*datagrams).finish().lost() == [100]


def test_silence_is_reported_once_for_each_line_and_so_is_its_end():
    rig = Rig(["AB"], silence_s=2).send(1).wait(1900).send(2).wait(1900)
    assert rig["event"][["kind", "feed"]].tolist() == [(b"silence", b"B")]
    assert b"rp_filter" in rig["event"]["detail"][0]
    rig.wait(60_000).send(3)
    assert rig["event"][["kind", "feed"]].tolist()[1:] == [(b"silence", b"A"), (b"resumed", b"A")]


def test_a_clock_stepped_back_does_not_stall_a_hole():
    assert Rig().send(1, 3).wait(-3_600_000).marks == [1, 3]


def test_a_storm_of_gaps_is_coalesced_with_an_exact_count():
    rig = Rig(reorder_count=0).send(*range(1, 100_000, 2), step_ns=100).finish()
    assert rig.total("gap") == 49_999 and len(rig["event"]) < 21_000
