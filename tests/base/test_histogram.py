from hypothesis import given
from hypothesis import strategies as st

from _fpgafeed.base import Histogram


@given(st.lists(st.integers(-(2**63), 2**63 - 1), min_size=1), st.integers(0, 100))
def test_a_percentile_is_within_one_percent_of_the_sorted_list(values, percent):
    histogram = Histogram()
    for value in values:
        histogram.add(value)
    exact = sorted(values)[max(0, -(-len(values) * percent // 100) - 1)]
    assert exact <= histogram.percentile(percent) <= exact + abs(exact) // 100
    assert (histogram.count, histogram.min, histogram.max) == (len(values), min(values), max(values))
    assert histogram.percentile(100) == max(values)
