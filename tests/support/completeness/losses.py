"""Chosen faults in a simulated day, and what they cost."""

import numpy as np

import fpgafeed as ff
from support.completeness.days import SNAPSHOT, simulated
from support.completeness.faults import GROUPS
from support.completeness.verdict import DERIVED, digests


def flagged(rows):
    return rows["flags"] & ff.Flag.UNTRUSTED != 0


def from_one(messages):
    """As a card numbers them that has just started, or that filters."""
    messages = messages.copy()
    counts = messages["topic"] + 256 * messages["group"].astype(int)
    for count in np.unique(counts):
        messages["seq_no"][counts == count] = np.arange(1, (counts == count).sum() + 1)
    return messages


def read(day, messages, types=DERIVED, **options):
    with day.capture(messages) as path:
        return ff.read(path, types=list(types), groups=GROUPS, **options)


def cost(rows, clean):
    """How many rows are wrong and unflagged, are right but flagged, and are right."""
    is_right = np.isin(digests(rows), digests(clean))
    return int((~is_right & ~flagged(rows)).sum()), int((is_right & flagged(rows)).sum()), int(is_right.sum())


def cost_of_five_ticks(seed, ticks):
    """`cost` by derived type, when the network loses five ticks from a day of 240 symbols."""
    day = simulated(240, 1, 2, ticks)
    lost = np.random.default_rng(seed).choice(np.flatnonzero(day.messages["sort"] != SNAPSHOT), 5, False)
    got, clean = read(day, np.delete(day.messages, lost)), read(day, day.messages)
    return {name: cost(got[name], clean[name]) for name in DERIVED}
