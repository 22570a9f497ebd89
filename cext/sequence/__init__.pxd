cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from _fpgafeed.base cimport likely
from _fpgafeed.market cimport (
    SSE_AFTER_HOURS, SSE_MERGED, SZSE_ORDERS, SZSE_TRADES, TICK_STREAMS, TickStream, exchange_of_key,
    is_shanghai_bond, key_of_symbol, symbol_slot,
)
from _fpgafeed.records cimport SHENZHEN, Clock, Depth, EventLog, Lane, Tick

include "window.pxd"
include "density.pxd"
include "table.pxd"
include "downstream.pxd"
include "checker.pxd"
