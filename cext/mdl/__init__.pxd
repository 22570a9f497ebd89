cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdio cimport snprintf
from libc.string cimport memcmp, memcpy, memset, strlen

from _fpgafeed.base cimport likely, load64, unlikely
from _fpgafeed.derive cimport Deriver
from _fpgafeed.market cimport TickStream
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Clock, EventLog, Origin, Sink
from _fpgafeed.sequence cimport Checker, Feed, Platforms

include "head.pxd"
include "steps.pxd"
include "moves.pxd"
include "symbols.pxd"
include "forms.pxd"
include "decoder.pxd"
