cimport cython
from libc.stdint cimport int64_t, uint32_t

from _fpgafeed.base cimport Datagram
from _fpgafeed.derive cimport Deriver
from _fpgafeed.records cimport Clock, EventLog, Origin, Sink
from _fpgafeed.sequence cimport ChannelTable, Checker

include "protocol.pxd"
include "inflow.pxd"
include "pipeline.pxd"
