"""Records on their way out: to the caller, over shared memory, and over ZeroMQ.

It may cimport base, records, market, sequence and pipeline.
"""

import os
import sys
import weakref
from collections import deque

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject, PyTypeObject
from cpython.pythread cimport PyThread_allocate_lock, PyThread_free_lock, PyThread_type_lock
from cpython.ref cimport Py_INCREF
from libc.errno cimport EINTR, errno
from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libc.stdlib cimport free, strtoull
from libc.string cimport memcmp, memcpy, memmove, memset, strcmp, strncpy
from posix.dlfcn cimport RTLD_LAZY, dlclose, dlopen, dlsym
from posix.mman cimport MAP_FAILED, MAP_POPULATE, MAP_SHARED, PROT_READ, PROT_WRITE, mmap, munmap
from posix.unistd cimport read, write

from _fpgafeed.base cimport (
    CACHE_LINE, MILLISECOND, NEVER, POLLIN, SECOND, SMALLEST_PAGE, likely, load_acquire, map_pages, pollfd,
    prefault, prefetch, steady_ns, store_release, unlikely, unmap_pages, wait_readable, wall_ns, zeroed,
)
from _fpgafeed.market cimport (
    DAY, MAX_SYMBOLS, IndexSlot, SymbolIndex, SymbolPlace, SymbolSet, has_symbol, key_of_symbol,
    midnight_before, number_of, slot_for, symbol_at,
)
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport (
    DEPTH_TYPE, EVENT_TYPE, MOST_LANES, MOST_TURNS, TICK_TYPE, UNTRUSTED, Clock, Depth, Event, EventLog, Lane,
    Origin, Sink, claim, commit,
)
from _fpgafeed.sequence cimport ChannelTable

cnp.import_array()

include "batch.pyx"
include "interleaving.pyx"
include "dispatcher.pyx"
include "collector.pyx"
include "stream.pyx"
include "link.pyx"
include "shared_ring.pyx"
include "libzmq.pyx"
include "queue.pyx"
include "courier.pyx"
include "consumers.pyx"
include "latest.pyx"
include "postscript.pyx"
include "sweeps.pyx"
include "publisher.pyx"
include "held_frames.pyx"
include "accountant.pyx"
include "subscriber.pyx"
