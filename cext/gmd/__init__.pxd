cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.base cimport Datagram, likely, load64, prefetch, unlikely
from _fpgafeed.market cimport SymbolSet, TickStream, has_symbol, symbol_key
from _fpgafeed.records cimport (
    FIRST_WIRE_TYPE, WIRE_TYPES, Clock, Depth, EventLog, Head, Lane, Origin, Sink, Tick, note_written,
)
from _fpgafeed.sequence cimport (
    HUGE_JUMP, NEAR, Arrival, Checker, Feed, ReorderBuffer, Window, WindowOwner, check_depth, check_tick,
    key_on_stream, needs_depth, skip_tick, wants_ticks,
)

include "wire.pxd"
include "blocks.pxd"
include "framing.pxd"
include "normaliser.pxd"
include "decoder.pxd"
include "fingerprints.pxd"
include "scope.pxd"
include "counter.pxd"
include "sequencer.pxd"
include "express.pxd"
