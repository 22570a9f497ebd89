"""The channel layer: the table of the exchanges' channels, the check of each one's sequence, and the rule
of which are whole.

Every protocol ends here, in `check_tick` and `check_depth`. It may cimport base, records and market.
"""

from libc.stdint cimport INT64_MIN
from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, malloc, strtoul
from libc.string cimport memcpy, memmove, memset, strlen, strncmp, strrchr

from _fpgafeed.base cimport map_pages, member, prefault, unmap_pages
from _fpgafeed.market cimport OPENING_AUCTION
from _fpgafeed.records cimport Origin, wake_at

include "window.pyx"
include "owed.pyx"
include "table.pyx"
include "downstream.pyx"
include "ledger.pyx"
include "checker.pyx"
include "saving.pyx"
