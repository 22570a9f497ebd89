cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport realloc
from libc.string cimport memmove

from _fpgafeed.base cimport SECOND, Datagram, load64
from _fpgafeed.derive cimport Deriver
from _fpgafeed.market cimport (
    MAX_SYMBOLS, MINUTE, SymbolIndex, exchange_of_key, key_of_symbol, midnight_before,
)
from _fpgafeed.records cimport FILLED, LATE, Clock, Depth, Event, EventLog, Origin, Tick
from _fpgafeed.sequence cimport CHANNEL_ROWS, EARLY, Channel, ChannelTable, Downstream, Feed, Range

include "tick_queue.pxd"
include "track.pxd"
include "failover.pxd"
include "snapshot_choice.pxd"
include "notes.pxd"
include "merger.pxd"
