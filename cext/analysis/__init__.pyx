"""Counts and comparisons for `inspect`, `verify` and the metrics."""

include "matcher.pyx"
include "tallies.pyx"
include "gauges.pyx"
