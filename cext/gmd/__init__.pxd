cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.base cimport MILLISECOND, likely, load32, load64, prefetch, unlikely
from _fpgafeed.market cimport (
    DAY, DOT_S, SSE_MERGED, CodeTable, SymbolSet, TickStream, apply_codes, at_clock, at_date_and_clock,
    choose, codes_tell_all, has_symbol, length_of, look_up_codes, midnight_before, symbol_key, write_letters,
    write_symbol,
)
from _fpgafeed.records cimport (
    FIRST_WIRE_TYPE, SHENZHEN, WIRE_TYPES, Clock, Depth, EventLog, Head, Lane, Origin, Sink, Tick,
    note_written,
)
from _fpgafeed.sequence cimport (
    HUGE_JUMP, NEAR, Channel, Checker, Feed, Platforms, ReorderBuffer, Window, WindowOwner, count_in_turn,
    key_among, pass_in_turn, place_for_tick, wants_ticks,
)

include "wire.pxd"
include "blocks.pxd"
include "framing.pxd"
include "ticks.pxd"
include "normaliser.pxd"
include "decoder.pxd"
include "fingerprints.pxd"
include "scope.pxd"
include "counter.pxd"
include "sequencer.pxd"
include "express.pxd"
