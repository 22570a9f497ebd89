"""Exchange clocks against the standard library's calendar."""

import random
from datetime import datetime

import numpy as np
import pytest

from fpgafeed.market.clocks import NOT_A_TIME, from_epoch_ns, to_epoch_ns
from fpgafeed.text import BEIJING

FULL = "YYYYMMDDHHMMSSsss"


@pytest.mark.parametrize(("clock", "places"), [("HHMMSS", 0), ("HHMMSScc", 2), ("HHMMSSsss", 3), (FULL, 3)])
def test_clocks_agree_with_datetime(clock, places):
    rng = random.Random(1)
    moments = [(rng.randrange(4 * 10**9), rng.randrange(10**places)) for _ in range(500)]
    pattern = "%Y%m%d%H%M%S" if clock == FULL else "%H%M%S"
    digits = [int(datetime.fromtimestamp(s, BEIJING).strftime(pattern)) * 10**places + f for s, f in moments]
    expected = np.array([s * 10**9 + f * 10 ** (9 - places) for s, f in moments])
    assert to_epoch_ns(np.array(digits), clock, expected).tolist() == expected.tolist()
    assert from_epoch_ns(expected, clock).tolist() == digits


@pytest.mark.parametrize(
    ("clock", "values"),
    [
        ("HHMMSS", [-1, 240000, 96000, 93060, 1093000, 2**31 - 1]),
        (FULL, [0, 20230229093000000, 20231301093000000, 20230100093000000, 99990101093000000, 2**63 - 1]),
    ],
)
def test_impossible_values_are_not_a_time(clock, values):
    assert set(to_epoch_ns(np.array([*values, -(2**63)]), clock, 0).tolist()) == {NOT_A_TIME}
