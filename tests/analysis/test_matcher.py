"""Snapshots may lead or trail the ticks by any amount, and only the right states count."""

import numpy as np
import pytest

from _fpgafeed.analysis import PHASES, Matcher
from support.ticks import add, cancel, derive, fill, ticks
from support.wire import MS, OPEN_NS

MINUTE = 60_000 * MS


def settled(*steps, **options):
    matcher = Matcher(**options)
    for name, records in steps:
        getattr(matcher, f"add_{name}")(records)
    (ledger,) = matcher.settle(*matcher.days)
    return ledger


def tally(ledger, phase):
    return ledger.matched[PHASES.index(phase)], ledger.compared[PHASES.index(phase)]


def trading(rounds):
    rows = [add(1, "S", 10, 10**6)]
    for number in range(2, rounds + 2):
        rows += [
            add(2 * number, "B", 9, 100),
            add(2 * number + 1, "B", 10, 1),
            fill(2 * number + 1, 1, 10, 1),
        ]
    return derive(ticks(*rows, step_ns=1000 * MS))["book"]


@pytest.mark.parametrize("seed", range(5))
def test_any_interleaving_gives_the_same_counts(seed):
    books = trading(600)
    snapshots = books[:1000:5].copy()
    snapshots["bid_qty"][50, 0] += 1
    snapshots["num_trades"][120] += 1
    rng = np.random.default_rng(seed)
    parts = {"books": np.array_split(books, 4), "snapshots": np.array_split(snapshots, 4)}
    ledger = settled(*((name, parts[name].pop(0)) for name in rng.permutation([*parts] * 4)))
    assert tally(ledger, "continuous") == (198, 200)
    assert ledger.mismatch[1:] == (snapshots[50].tobytes(), books[250].tobytes())


@pytest.mark.parametrize(("shown", "matched"), [(2, 1), (1, 0)])
def test_after_the_close_only_the_standing_book_matches(shown, matched):
    books = derive(ticks(add(1, "B", 9, 100), add(2, "B", 8, 100), cancel(1, "B", 100)))["book"]
    snapshot = books[shown : shown + 1].copy()
    snapshot["phase"], snapshot["ts_event"] = b"E", OPEN_NS + 330 * MINUTE
    for steps in (("snapshots", snapshot), ("books", books)), (("books", books), ("snapshots", snapshot)):
        assert tally(settled(*steps), "closed") == (matched, 1)


@pytest.mark.parametrize("first", ["books", "snapshots"])
def test_what_does_not_fit_in_memory_is_unchecked_and_not_wrong(first):
    books = trading(600)
    steps = [("books", books), ("snapshots", books)]
    ledger = settled(*(steps if first == "books" else reversed(steps)), budget=0)
    matched, compared = tally(ledger, "continuous")
    assert 0 < matched == compared == len(books) - ledger.unchecked <= 256
