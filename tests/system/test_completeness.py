"""Whatever befalls a feed, a derived row is right or it is flagged, and no tick comes twice.

`python -m bench.completeness SEED` tells what a seed drew, and which rows were wrong.
"""

import pytest

from support.completeness import judge
from support.completeness.faults import FAULTS, Scenario

# None of the first sixty restarts one line, as the next three do, or has a book proved after a late tick.
SEEDS = [*range(60), 67, 74, 80, 275, 316]


@pytest.mark.parametrize("seed", SEEDS, ids="seed_{}".format)
def test_no_wrong_row_goes_unflagged(seed):
    verdict = judge(seed)
    assert not verdict.failures, verdict.describe()


def test_the_seeds_draw_every_fault():
    assert set().union(*(Scenario(seed).drawn for seed in SEEDS)) >= set(FAULTS)
