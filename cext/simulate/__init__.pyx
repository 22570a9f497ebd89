"""Makes GMD datagrams, of a made-up market or of stored ticks.

It may cimport base, records, market, sequence and gmd.
"""

import datetime
from itertools import accumulate, pairwise
from math import isqrt

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free, llabs, malloc
from libc.string cimport memcpy, memmove, memset, strcpy

from _fpgafeed.base cimport (
    MILLISECOND, SECOND, Datagram, DatagramReader, Rng, contents, rng_below, rng_seeded, zeroed,
)
from _fpgafeed.gmd cimport (
    SSE_TOPIC, FieldHeader, MessageHeader, SseIndex, SseLevel, SseNewBondTick, SseOrder, SseSnapshot,
    SseTrade, SzseIndex, SzseLevel, SzseOrder, SzseSnapshot, SzseTrade,
)
from _fpgafeed.market cimport (
    BEIJING_OFFSET, DAY, MINUTE, SymbolIndex, is_shanghai_bond, key_of_symbol, kind_of, midnight_before,
    number_of, time_of_day, value_of,
)
from _fpgafeed.records cimport Depth, Tick
from _fpgafeed.sequence cimport FIRST_OWN_CHANNEL

include "book.pyx"
include "wire.pyx"
include "market.pyx"
include "day.pyx"
include "opening.pyx"
include "encoder.pyx"
