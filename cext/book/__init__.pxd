cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport llabs, realloc
from libc.string cimport memmove

from _fpgafeed.base cimport map_pages, unmap_pages
from _fpgafeed.derive cimport Stage
from _fpgafeed.market cimport MAX_SYMBOLS, Kind, SymbolIndex, Told, phase_at, value_of
from _fpgafeed.records cimport Depth, Tick
from _fpgafeed.sequence cimport CHANNEL_ROWS, Channel, Trail, Trust, doubted_until, is_whole

include "orders.pxd"
include "ladder.pxd"
include "book.pxd"
include "auction.pxd"
include "snapshot_check.pxd"
include "bookkeeper.pxd"
