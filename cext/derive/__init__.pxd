cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from _fpgafeed.market cimport MAX_SYMBOLS, MINUTE, Halts, Kind, SymbolIndex, SymbolSet
from _fpgafeed.records cimport Clock, Depth, EventLog, Sink, Tick
from _fpgafeed.sequence cimport (
    Channel, ChannelTable, Completeness, Demand, Discontinuity, Downstream, Ledger, Trail, Trust, is_whole,
)

include "reference.pxd"
include "stages.pxd"
include "exchange_clock.pxd"
include "periods.pxd"
