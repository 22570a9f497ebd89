"""Compares what a scenario gives with what its clean days give."""

import functools
from dataclasses import dataclass

import numpy as np

import fpgafeed as ff
from support.completeness.days import simulated
from support.completeness.faults import GROUPS, Scenario, beijing

DERIVED = ("book", "order_flow", "auction", "bar", "money_flow", "price_volume", "group_flow")
# These depend on when a row was made, or on which snapshots had come by then.
IGNORED = ("ts_recv", "index", "flags", "symbol_id", "pre_close", "upper_limit", "lower_limit")


@dataclass(frozen=True)
class Verdict:
    """One seed's outcome. The dicts are by derived type."""

    story: list
    wrong: dict  # the rows that are unflagged, and that the clean day lacks
    right: dict  # how many rows the clean day has too
    needless: dict  # how many of those are flagged
    early: int  # unflagged rows of an interval that were written before all its ticks had come
    ticks_twice: int
    replayed: int  # ticks that came again after an announced return to their channel's very first
    wrong_books: list  # the symbols that `ff.Books` ends by trusting wrongly

    @property
    def failures(self):
        counts = {name: len(rows) for name, rows in self.wrong.items()}
        counts |= {"ticks twice": self.ticks_twice, "Books": len(self.wrong_books)}
        return {name: count for name, count in counts.items() if count}

    def describe(self, rows_shown=3):
        lines = [*self.story, f"wrong: {self.failures or 'nothing'}"]
        lines.append(
            f"right but flagged: { {name: count for name, count in self.needless.items() if count} }"
        )
        for name, rows in self.wrong.items():
            labels = [label for label in ("symbol", "group", "seq", "minutes") if label in rows.dtype.names]
            lines += [
                f"{name} {row[labels]} of {beijing(row['ts_event'])}, made at {beijing(row['ts_recv'])}"
                for row in rows[:rows_shown]
            ]
        if self.wrong_books:
            lines.append(f"Books trusts {' '.join(self.wrong_books[:10])}")
        return "\n  ".join(lines)


@functools.cache
def hashing(dtype, ignored):
    """For each word of a record, the bits that count and a random odd weight."""
    mask = np.zeros(dtype.itemsize, "u1")
    for name, (field, offset, *_) in dtype.fields.items():
        mask[offset : offset + field.itemsize] = 0 if name in ignored else 255
    return mask.view("u4"), np.random.default_rng(0).integers(2**64, size=dtype.itemsize // 4, dtype="u8") | 1


def digests(rows, ignored=IGNORED):
    mask, weights = hashing(rows.dtype, ignored)
    return np.einsum("ij,j->i", rows.view("u4").reshape(len(rows), len(mask)) & mask, weights)


@functools.cache
def clean(day, name, ignored=IGNORED, **options):
    """The digests of one type of an undamaged day, sorted; for ticks, the records."""
    with simulated(*day).capture(simulated(*day).messages) as path:
        rows = ff.read(path, types=[name], groups=GROUPS, **options)[name]
    assert len(rows) and not (rows["flags"] & ff.Flag.UNTRUSTED).any(), f"the clean {name} of {day} is unfit"
    return rows if name == "tick" else np.sort(digests(rows, ignored))


def is_clean(rows, name, scenario, ignored=IGNORED, **options):
    found, got = np.zeros(len(rows), bool), digests(rows, ignored)
    for day in scenario.days:
        known = clean(day, name, ignored, **options)
        found |= known.take(np.searchsorted(known, got), mode="clip") == got
    return found


def is_right(rows, name, scenario):
    """Also returns which rows are right, but not as of the end of their interval.

    On a silent feed an interval's row does not wait to learn whether more belonged in it, so all that it
    promises is to be the book at its `seq`.
    """
    option = {"book": "book_interval_ms", "bar": "bar_minutes"}.get(name)
    found = is_clean(rows, name, scenario, **({option: scenario.derive[option]} if option else {}))
    if name != "book" or not scenario.derive["book_interval_ms"]:
        return found, np.zeros_like(found)
    early = ~found & is_clean(rows, name, scenario, (*IGNORED, "ts_event"))
    return found | early, early


def state(book):
    return book.bids.tolist(), book.asks.tolist(), book.last, book.num_trades, book.volume, book.turnover


def wrongly_trusted(books, ticks, days):
    """A trusted book must hold every tick of its symbol, up to the last that its channel delivered."""
    truth = ff.Books()
    for day in days:
        whole = clean(day, "tick")
        today = ticks["ts_event"] // (86_400 * 10**9) == whole["ts_event"][0] // (86_400 * 10**9)
        reached = np.zeros(whole["channel"].max() + 1, int)
        np.maximum.at(reached, ticks["channel"][today], ticks["seq"][today])
        truth.update(whole.compress(whole["seq"] <= reached[whole["channel"]]))
    return [
        symbol
        for symbol in books.symbols
        if (book := books.book(symbol)).trusted
        and (symbol not in truth or state(book) != state(truth.book(symbol)))
    ]


def repeats(ticks, events):
    """How many ticks came twice; and apart from those, how many in what nothing tells from a replay."""
    _, firsts, kinds = np.unique(digests(ticks), return_index=True, return_inverse=True)
    again = firsts[kinds] != np.arange(len(ticks))
    resets = events[(events["kind"] == b"reset") & (events["layer"] == b"exchange")]
    runs = ticks["ts_event"] // (86_400 * 10**9) << 32 | ticks["channel"]
    replayed = 0
    for run in np.unique(runs[again]):
        seqs, repeated = ticks["seq"][runs == run], ticks[again & (runs == run)]
        if repeated["seq"][0] == seqs.min() and repeated["ts_recv"][0] in resets["ts_recv"]:
            replayed += len(repeated)
    return int(again.sum()) - replayed, replayed


def judge(seed):
    scenario, books = Scenario(seed), ff.Books()
    with scenario.day.capture(scenario.messages) as path:
        got = ff.read(path, types=["tick", *DERIVED], groups=GROUPS, **scenario.derive, **scenario.options)
        for batch in ff.scan(path, types=["tick", "depth"], **scenario.options):
            books.update(batch)
    wrong, right, needless, early = {}, {}, {}, 0
    for name in DERIVED:
        found, is_early = is_right(got[name], name, scenario)
        flagged = got[name]["flags"] & ff.Flag.UNTRUSTED != 0
        wrong[name] = got[name].compress(~found & ~flagged)
        right[name], needless[name] = int(found.sum()), int((found & flagged).sum())
        early += int((is_early & ~flagged).sum())
    twice, replayed = repeats(got["tick"], got["event"])
    wrong_books = wrongly_trusted(books, got["tick"], scenario.days)
    return Verdict(scenario.story, wrong, right, needless, early, twice, replayed, wrong_books)
