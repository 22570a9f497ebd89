cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from _fpgafeed.base cimport GOLDEN_RATIO, likely, trailing_zeros, unlikely
from _fpgafeed.derive cimport LOOKAHEAD, Deriver, Stage
from _fpgafeed.market cimport MAX_SYMBOLS, Kind, SymbolIndex, Told, phase_at
from _fpgafeed.records cimport Depth, Quote, Tick
from _fpgafeed.sequence cimport CHANNEL_ROWS, Channel, Trail, Trust, doubted_until, is_whole

include "arena.pxd"
include "orders.pxd"
include "ladder.pxd"
include "book.pxd"
include "auction.pxd"
include "snapshot_check.pxd"
include "journal.pxd"
include "bookkeeper.pxd"
include "copier.pxd"
