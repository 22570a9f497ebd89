"""A and B come from two cards, and one of them counts from 1 again."""

import random
from collections import Counter

import pytest

from support.wire import MARKED_TYPES, MS, Rig, marked

COUNT = 900
COUNTED_BY = {
    "topic": lambda name: name.split(".")[0],
    "group": lambda name: 0,
    "message": lambda name: name,
    "none": lambda name: 0,
}


def card(scope="topic", restarts=(), missed=0, resent=0, lost=()):
    """(mark, datagram) of what one card sends. The marks in `lost` use up their numbers."""
    counts, down = Counter(), {mark for at in restarts for mark in range(at, at + missed)}
    for now in range(COUNT):
        if now in restarts:
            counts.clear()
        for mark in range(now - resent * (now in restarts), now + (now not in down)):
            name = MARKED_TYPES[mark * 3 % 4]
            counts[COUNTED_BY[scope](name)] += 1
            if mark not in lost:
                yield now, marked(counts[COUNTED_BY[scope](name)], mark, name)


def received(a, b, scope="topic", lag_ms=1, step_ms=0.1):
    """B lags by `lag_ms`."""
    rig = Rig(["AB"], seq_scope=scope)
    start_ns = rig.now_ns + 1000 * MS
    arrivals = [
        (start_ns + round((now * step_ms + line * lag_ms) * MS), line, datagram)
        for line, sent in enumerate((a, b))
        for now, datagram in sent
    ]
    for ts_ns, line, datagram in sorted(arrivals, key=lambda arrival: arrival[0]):
        rig.pipeline.push_datagram(line, datagram, ts_ns)
    return rig.finish()


def kinds(rig):
    return Counter(kind for kind, *_ in rig.events() if kind != "seq_scope")


def assert_whole(rig):
    assert sorted(rig.marks) == list(range(COUNT))
    assert not any(rig.in_order("flags"))
    assert set(kinds(rig)) <= {"line_reset"}


@pytest.mark.parametrize("step_ms", [0.1, 500])
@pytest.mark.parametrize("missed", [0, 150])
@pytest.mark.parametrize("lag_ms", [-20, -0.01, 0.01, 20, 60])
@pytest.mark.parametrize("scope", COUNTED_BY)
def test_either_line_may_restart(scope, lag_ms, missed, step_ms):
    counts = {"topic": 2, "group": 1, "message": 4, "none": 0}[scope]
    # A line that has not been heard yet cannot be known to go on.
    for at in (9, 400) if -lag_ms < step_ms else (400,):
        steady, restarting = list(card(scope)), list(card(scope, [at], missed))
        for name, rig in (
            (b"line B", received(steady, restarting, scope, lag_ms, step_ms)),
            (b"line A", received(restarting, steady, scope, -lag_ms, step_ms)),
        ):
            assert_whole(rig)
            assert sum(detail.startswith(name) for detail in rig["event"]["detail"]) == counts


@pytest.mark.parametrize("lag_ms", [-5, 5])
@pytest.mark.parametrize("seed", range(10))
def test_the_lines_cover_each_other_through_several_restarts(seed, lag_ms):
    rng = random.Random(seed)
    scope, lost = rng.choice(["topic", "group", "message"]), rng.sample(range(20, COUNT), 80)
    restarts = rng.sample(range(100, COUNT, 100), 5)
    a, b = card(scope, restarts[:2], lost=lost[:40]), card(scope, restarts[2:], lost=lost[40:])
    assert_whole(received(a, b, scope, lag_ms))


@pytest.mark.parametrize("lag_ms", [-5, 5])
@pytest.mark.parametrize("apart", [1, 3, 49, 50, 80])
def test_two_cards_may_restart_a_few_messages_apart(apart, lag_ms):
    rig = received(card("group", [400]), card("group", [400 + apart]), "group", lag_ms)
    assert_whole(rig)
    assert kinds(rig) == {"line_reset": 2}


@pytest.mark.parametrize("first", [0, 1])
def test_a_new_count_may_begin_with_the_same_bytes_as_the_old(first):
    rig = Rig(["AB"])
    for day in range(2):
        for seq in range(1, 101):
            mark = seq if seq < 5 else 100 * day + seq
            for line in first, 1 - first:
                rig.send(marked(seq + 100 * day * (line == 0), mark), line=line)
        rig.wait(5000)
    assert rig.finish().marks == [*range(1, 101), 1, 2, 3, 4, *range(105, 201)]
    assert rig.events() == [("line_reset", 101, 101)]


@pytest.mark.parametrize("lag_ms", [-5, 5])
def test_what_one_card_resends_is_dropped(lag_ms):
    assert_whole(received(card(), card(restarts=[400], resent=100), lag_ms=lag_ms))


@pytest.mark.parametrize("lag_ms", [-5, 5])
def test_a_loss_on_both_lines_is_named_in_the_count_that_went_on(lag_ms):
    rig = received(card("group", lost=[600]), card("group", [400], lost=[600]), "group", lag_ms)
    assert rig.events() == [("line_reset", 401, 401), ("gap", 601, 601)]
    assert rig.in_order("seq_no") == [n for n in range(1, COUNT + 1) if n != 601]


@pytest.mark.parametrize("step_ms", [0.1, 500])
@pytest.mark.parametrize("lag_ms", [-5, 5])
@pytest.mark.parametrize("earlier", [[], [200]])
def test_both_lines_together_are_a_reset(earlier, lag_ms, step_ms):
    rig = received(card("group", [500]), card("group", [*earlier, 500]), "group", lag_ms, step_ms)
    assert rig.marks == list(range(COUNT))
    assert rig.events() == [("line_reset", 201, 201)] * len(earlier) + [("reset", 1, 1)]


@pytest.mark.parametrize(("lag_ms", "step_ms", "lost"), [(-60, 0.1, []), (-5, 500, [400]), (5, 500, [400])])
def test_a_restart_that_the_other_line_cannot_explain_in_time_is_a_reset(lag_ms, step_ms, lost):
    rig = received(card("group", lost=lost), card("group", [400]), "group", lag_ms, step_ms)
    assert sorted(rig.marks) == list(range(COUNT))
    assert kinds(rig) == {"reset": 1, "line_reset": 1}


@pytest.mark.parametrize("lag_ms", [-5, 5])
def test_a_straggler_from_before_the_restart_is_a_copy(lag_ms):
    b = [(now + 5 * (now == 399), datagram) for now, datagram in card(restarts=[400])]
    assert_whole(received(card(), b, lag_ms=lag_ms))


@pytest.mark.parametrize("lag_ms", [-5, 5])
@pytest.mark.parametrize("corrupt", [3, 395])
def test_one_corrupt_number_does_not_move_its_line(corrupt, lag_ms):
    b = list(card("group"))
    b[400] = 400, marked(corrupt, 400, MARKED_TYPES[0])
    rig = received(card("group", lost=[600]), b, "group", lag_ms)
    numbered = [mark for mark, flags in zip(rig.marks, rig.in_order("flags"), strict=True) if not flags]
    assert numbered == list(range(COUNT))
    assert not {"gap", "reset"} & set(kinds(rig))
