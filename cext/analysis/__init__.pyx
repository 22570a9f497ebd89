"""Counts and comparisons for `inspect`, `verify` and the metrics.

It may cimport any other folder, and none cimports it.
"""

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset, strchr, strcmp

from _fpgafeed.base cimport NEVER, SECOND, Histogram, contents, wall_ns, zeroed
from _fpgafeed.book cimport Auction, Bookkeeper, Entry, is_current, is_of_today, is_trusted
from _fpgafeed.deliver cimport FrameHeader, Link
from _fpgafeed.market cimport (
    AFTERNOON_OPEN, CLOSING_AUCTION_MINUTES, DAY, MAX_SYMBOLS, MINUTE, MORNING_CLOSE, MORNING_OPEN,
    OPENING_MATCH, Kind, SymbolIndex, is_indicative, key_of_symbol, kind_of, midnight_before, number_of,
    scheduled_phase, time_of_day, value_of,
)
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport LATE, STRAY, Depth, Head, Tick
from _fpgafeed.sequence cimport MAX_CHANNELS, Channel, ChannelTable, doubted_until, is_in_question

from fpgafeed.errors import FeedError

cnp.import_array()

include "marks.pyx"
include "matcher.pyx"
include "tallies.pyx"
include "gauges.pyx"
