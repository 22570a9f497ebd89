"""Ticks and snapshots that a caller has decoded, on their way into a pipeline.

It may cimport base, records, market, sequence, derive, pipeline and deliver.
"""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcpy, strcmp, strncpy

from _fpgafeed.base cimport CACHE_LINE, MILLISECOND, NEVER, likely, prefetch, steady_ns, unlikely, wall_ns
from _fpgafeed.deliver cimport ORDER_FOLLOWS, TOPIC_SIZE, FrameHeader, Link, OrderEntry
from _fpgafeed.market cimport (
    DAY, MINUTE, SSE_MERGED, SZSE_ORDERS, SZSE_TRADES, exchange_of_key, is_foreign, key_of_symbol, kind_of,
    name_order, shenzhen_side,
)
from _fpgafeed.pipeline cimport Line, Pipeline
from _fpgafeed.records cimport (
    AFTER_GAP, LATE, MOST_LANES, SHENZHEN, STRAY, Clock, Depth, Origin, Sink, Tick, claim, commit, wake_at,
)
from _fpgafeed.sequence cimport (
    EITHER_EXCHANGE, Arrival, Channel, Checker, Feed, carry, channel_of, check_depth, check_tick, hear_tick,
)

cnp.import_array()

include "faults.pyx"
include "defaults.pyx"
include "intake.pyx"
include "live_intake.pyx"
include "mirror.pyx"
