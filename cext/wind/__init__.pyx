"""Wind's CSV rows as `tick` and `depth`.

It may cimport base, records and market.
"""

import numpy as np

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcmp, memcpy, memmove, memset, strlen, strncasecmp

from _fpgafeed.base cimport NEVER, likely, load64, trailing_zeros
from _fpgafeed.market cimport (
    AFTERNOON_OPEN, CLOSING_AUCTION_MINUTES, DAY_CLOSE, LATE_CLOSE, MINUTE, MORNING_CLOSE, OPENING_AUCTION,
    OPENING_MATCH, Halts, Kind, at_clock, has_levels, is_indicative, kind_of, midnight_of, note_halts,
    scheduled_phase, settle_taker,
)
from _fpgafeed.records cimport STRAY, Depth, Tick

from fpgafeed.errors import FeedError
from fpgafeed.records.ticks import DEPTH, TICK

cnp.import_array()

include "rows.pyx"
include "cells.pyx"
include "table.pyx"
include "merge.pyx"
