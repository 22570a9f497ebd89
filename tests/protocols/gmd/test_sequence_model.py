"""The feed layer against a plain model, under seeded loss, duplication, reordering, wrap and restart."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from fpgafeed import Flag
from support.wire import MARKED_TYPES, MS, Rig, marked

WRAP = 2**32
STEP_NS = MS // 10


class Model:
    """Is told each message's true position, so it knows nothing of wrapping, lines or fingerprints."""

    def __init__(self, first, limit, wait_ns):
        self.next, self.limit, self.wait_ns = first, limit, wait_ns
        self.held, self.seen, self.delivered, self.lost = {}, set(), [], []

    def arrive(self, position, now_ns):
        while due := [p for p, since in self.held.items() if since + self.wait_ns <= now_ns]:
            self.give_up_until(due[0])
        if position in self.seen:
            return
        self.seen.add(position)
        if position < self.next:
            self.delivered.append((position, True))
            return
        self.held[position] = now_ns
        self.give_up_until(self.next - 1)
        if len(self.held) > self.limit:
            self.give_up_until(min(self.held))

    def give_up_until(self, position):
        while self.next <= position or self.next in self.held:
            if self.held.pop(self.next, None) is None:
                self.lost.append(self.next)
            else:
                self.delivered.append((self.next, False))
            self.next += 1


def arrivals(rng, positions, lines, loss, duplication, reordering):
    """(position, line) in the order of arrival. The first three come intact, to fix the start."""
    timed = []
    for line in range(lines):
        lag = rng.uniform(0, 20) * line
        for at, position in enumerate(positions):
            copies = 1 if at < 3 else (rng.random() >= loss) * (1 + (rng.random() < duplication))
            for _ in range(copies):
                delay = rng.uniform(1, 30) if at >= 3 and rng.random() < reordering else 0
                timed.append((at + lag + delay, position, line))
    return [(position, line) for _, position, line in sorted(timed)]


rates = st.sampled_from([0, 0.01, 0.1, 0.3])


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32),
    first=st.sampled_from([1, 70_000, 2**31 - 100, WRAP - 100]),
    runs=st.integers(1, 3),
    lines=st.integers(1, 2),
    faults=st.tuples(rates, rates, rates),
    limit=st.sampled_from([0, 4, 50, 8192]),
    wait_ms=st.sampled_from([0.35, 2, 25]),
)
def test_the_sequencer_agrees_with_the_model(seed, first, runs, lines, faults, limit, wait_ms):
    rng = random.Random(seed)
    rig = Rig(["AB"[:lines]], reorder_count=limit, reorder_ms=wait_ms)
    delivered, lost = [], []
    if first == WRAP - 100:
        runs = 1  # just after the wrap, a new run's number may pass for a late one: see the next test
    for run in range(runs):
        positions = range(first, first + rng.randint(200, 300))
        names = {position: rng.choice(MARKED_TYPES[:2]) for position in positions}
        model = Model(first, limit, wait_ms * MS)
        for position, line in arrivals(rng, positions, lines, *faults):
            rig.send(marked(position, run * 2**40 + position, names[position]), line=line, step_ns=STEP_NS)
            model.arrive(position, rig.now_ns)
        model.give_up_until(max(model.seen))
        delivered += [(run * 2**40 + position, late) for position, late in model.delivered]
        lost += [position % WRAP for position in model.lost]
        rig.wait(100)
        first = 1
    rig.finish()
    assert (
        list(zip(rig.marks, [bool(f & Flag.LATE) for f in rig.in_order("flags")], strict=True)) == delivered
    )
    assert rig.lost() == lost
    assert rig.total("reset") == runs - 1
    assert {kind for kind, *_ in rig.events()} <= {"gap", "reset", "late_join"}


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32),
    first=st.sampled_from([1, 70_000, WRAP - 100]),
    lines=st.integers(1, 2),
    faults=st.tuples(rates, rates, rates),
)
def test_faults_across_a_restart_lose_nothing_that_arrived(seed, first, lines, faults):
    rng = random.Random(seed)
    sent = [*range(first, first + 300), *range(1, 301)]
    rig = Rig(["AB"[:lines]])
    arrived = arrivals(rng, range(len(sent)), lines, *faults)
    for mark, line in arrived:
        rig.send(marked(sent[mark], mark), line=line, step_ns=STEP_NS)
    assert sorted(rig.finish().marks) == sorted({mark for mark, _ in arrived})
    assert rig.total("reset") == 1
