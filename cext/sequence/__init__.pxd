cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from _fpgafeed.base cimport GOLDEN_RATIO, NEVER, SECOND, likely, load64, unlikely
from _fpgafeed.market cimport (
    DAY, DAY_CLOSE, MINUTE, MORNING_OPEN, OPENING_MATCH, SSE_AFTER_HOURS, SSE_MERGED, SSE_ORDERS, SZSE_ORDERS,
    SZSE_TRADES, TICK_STREAMS, TickStream, exchange_of_key, is_continuous_for_all, is_shanghai_bond,
    key_of_symbol, kind_of, midnight_before, scheduled_phase, symbol_slot, time_of_day,
)
from _fpgafeed.records cimport (
    AFTER_GAP, LATE, SHANGHAI, SHENZHEN, STRAY, Clock, Depth, Event, EventLog, Lane, Tick,
)

include "window.pxd"
include "density.pxd"
include "hearing.pxd"
include "owed.pxd"
include "completeness.pxd"
include "proof.pxd"
include "table.pxd"
include "downstream.pxd"
include "ledger.pxd"
include "checker.pxd"
include "saving.pxd"
