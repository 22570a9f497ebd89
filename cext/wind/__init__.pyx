"""Wind's CSV rows as `tick` and `depth`.

It may cimport base, records and market.
"""

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcmp, memcpy, memmove, memset, strncasecmp

from _fpgafeed.base cimport NEVER, likely, load64, trailing_zeros
from _fpgafeed.market cimport (
    AFTERNOON_OPEN, CLOSING_AUCTION, DAY_CLOSE, MINUTE, MORNING_CLOSE, MORNING_OPEN, OPENING_AUCTION,
    OPENING_MATCH, at_clock, midnight_of,
)
from _fpgafeed.records cimport Depth, Tick

cnp.import_array()

include "rows.pyx"
include "table.pyx"
include "merge.pyx"
