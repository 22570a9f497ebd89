"""Our own records, the sink that they are written to, the clock and the event log.

It may cimport base.
"""

from libc.stdlib cimport free
from libc.string cimport memcpy, memset, strcmp, strlen

from _fpgafeed.base cimport MILLISECOND, NEVER, SECOND, load_acquire, store_release, zeroed

include "sink.pyx"
include "clock.pyx"
include "events.pyx"
