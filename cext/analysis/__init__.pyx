"""Counts and comparisons for `inspect`, `verify` and the metrics.

It may cimport any other folder, and none cimports it.
"""

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from _fpgafeed.base cimport SECOND, Histogram, contents, zeroed
from _fpgafeed.book cimport Auction
from _fpgafeed.market cimport (
    AFTERNOON_OPEN, CLOSING_AUCTION, DAY, DAY_CLOSE, MAX_SYMBOLS, MINUTE, MORNING_CLOSE, MORNING_OPEN,
    OPENING_MATCH, SymbolIndex, key_of_symbol, midnight_before, number_of, time_of_day,
)
from _fpgafeed.records cimport LATE, STRAY, Depth, Tick

cnp.import_array()

include "marks.pyx"
include "matcher.pyx"
include "tallies.pyx"
include "gauges.pyx"
