"""The channel layer: the table of the exchanges' channels, and the check of each one's sequence.

Every protocol ends here, in `check_tick` and `check_depth`. It may cimport base, records and market.
"""

from libc.stdint cimport INT64_MIN
from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, malloc, strtoul
from libc.string cimport memmove, memset, strncmp, strrchr

from _fpgafeed.base cimport load64, map_pages, prefault, unmap_pages
from _fpgafeed.market cimport DAY, MINUTE, OPENING_AUCTION, OPENING_MATCH, midnight_before, time_of_day
from _fpgafeed.records cimport AFTER_GAP, LATE, SHANGHAI, STRAY, Origin, wake_at

include "window.pyx"
include "table.pyx"
include "downstream.pyx"
include "checker.pyx"
