cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

include "layouts.pxd"
include "summaries.pxd"
include "sink.pxd"
include "clock.pxd"
include "events.pxd"
