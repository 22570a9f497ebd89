"""The feed layer when two things happen at once."""

import pytest

import fpgafeed as ff
from support.wire import MARKED_TYPES, MS, Rig, marked, numbered_by


@pytest.mark.parametrize("lines", ["A", "AB"])
@pytest.mark.parametrize("scope", ["topic", "group", "message"])
def test_a_short_capture_sent_again_restarts_every_count(scope, lines):
    rig = Rig([lines], seq_scope=scope)
    for _ in range(3):
        for datagram in numbered_by(scope, MARKED_TYPES * 5):
            for line in range(len(lines)):
                rig.send(datagram, line=line)
        rig.wait(5000)
    assert sorted(rig.finish().marks) == sorted([*range(20)] * 3)
    assert set(rig.events()) == {("reset", 1, 1)}


def test_a_restart_after_a_join_near_the_start_is_not_taken_for_late_messages():
    rig = Rig().send(*range(30, 60)).wait(5000).send(*(marked(n, -n) for n in range(1, 100))).finish()
    assert rig.events() == [("late_join", 1, 29), ("reset", 1, 1)]
    assert rig.marks[30:] == list(range(-1, -100, -1)) and not any(rig.in_order("flags"))


def test_unused_numbers_on_a_lagging_line_are_delivered_once():
    datagrams = list(numbered_by("none", ["szse.index"] * 10))
    assert sorted(Rig(["AB"]).send(*datagrams).send(*datagrams, line=1).finish().marks) == list(range(10))


def test_a_message_in_doubt_at_a_change_of_scope_is_delivered_once():
    sent = [("szse.index", 30), ("szse.stock", 30), ("szse.stock", 31), ("szse.index", 31)]
    rig = Rig().send(*(marked(seq, mark, name) for mark, (name, seq) in enumerate(sent)))
    rig.send(*(marked(seq, mark, name) for mark, (name, seq) in enumerate(sent[:2])))
    assert sorted(rig.finish().marks) == [0, 1, 2, 3]


@pytest.mark.parametrize("step_ms", [0.001, 100])
def test_a_late_join_of_a_group_count_is_one_join_and_no_gap(step_ms):
    datagrams = numbered_by("group", MARKED_TYPES * 10, start=900_000)
    rig = Rig().send(*datagrams, step_ns=int(step_ms * MS)).finish()
    assert (rig.marks, rig.events()) == (list(range(40)), [("late_join", 1, 899_999), ("seq_scope", 0, 0)])


@pytest.mark.parametrize("feeds", [31001, None, b"127.0.0.1:31001", ("127.0.0.1", 31001)])
def test_a_feed_that_is_not_text_gets_a_clear_error(feeds):
    with pytest.raises(ff.FeedError, match="give text such as"):
        ff.listen(feeds)
