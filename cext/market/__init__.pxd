cimport cython
from libc.stdint cimport int8_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset, strncmp

from _fpgafeed.base cimport GOLDEN_RATIO, MILLISECOND, SECOND, leading_zeros, likely, load64, unlikely
from _fpgafeed.records cimport SHENZHEN, Depth, Tick

include "calendar.pxd"
include "kinds.pxd"
include "phases.pxd"
include "minutes.pxd"
include "symbols.pxd"
include "symbol_index.pxd"
include "ticks.pxd"
include "code_table.pxd"
include "snapshots.pxd"
include "halts.pxd"
