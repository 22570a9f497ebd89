"""Fills lost ticks and snapshots from a backup.

It may cimport the folders up to pipeline.
"""

cimport cython
cimport numpy as cnp
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp, memcpy, strcmp

from _fpgafeed.base cimport NEVER, contents, member, wall_ns, zeroed
from _fpgafeed.market cimport DAY, has_symbol, number_of
from _fpgafeed.pipeline cimport Inflow, Pipeline
from _fpgafeed.records cimport AFTER_GAP, DEPTH_TYPE, EVENT_TYPE, STRAY, TICK_TYPE, Lane, Sink, wake_at
from _fpgafeed.sequence cimport (
    CLEARED, DENSE, EITHER_EXCHANGE, GAP, LATE_JOIN, MAX_CHANNELS, MAYBE_SPARSE, ON_SPARSE, RESET,
    Discontinuity, channel_of, hear, hear_depth, is_owed,
)

from _fpgafeed.book import Bookkeeper

cnp.import_array()

include "merger.pyx"
include "repairs.pyx"
include "saving.pyx"
include "backup.pyx"
include "offline.pyx"
