"""Records on their way out: to the caller, over shared memory, and over ZeroMQ.

It may cimport base, records and market.
"""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject, PyTypeObject
from cpython.pythread cimport PyThread_allocate_lock, PyThread_free_lock, PyThread_type_lock
from cpython.ref cimport Py_INCREF
from libc.errno cimport EINTR, errno
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, strtoull
from libc.string cimport memcmp, memcpy, memset, strcmp, strncpy
from posix.dlfcn cimport RTLD_LAZY, dlclose, dlopen, dlsym
from posix.mman cimport MAP_FAILED, MAP_POPULATE, MAP_SHARED, PROT_READ, PROT_WRITE, mmap, munmap
from posix.unistd cimport read, write

from _fpgafeed.base cimport (
    CACHE_LINE, MILLISECOND, NEVER, POLLIN, SECOND, likely, load_acquire, pollfd, prefault, prefetch,
    steady_ns, store_release, wait_readable, zeroed,
)
from _fpgafeed.market cimport MAX_SYMBOLS, IndexSlot, SymbolIndex, key_of_symbol, number_of, slot_for
from _fpgafeed.records cimport (
    DEPTH_TYPE, EVENT_TYPE, MOST_LANES, MOST_TURNS, UNTRUSTED, Depth, Event, Lane, Sink, claim, commit,
)

cnp.import_array()

include "batch.pyx"
include "interleaving.pyx"
include "collector.pyx"
include "stream.pyx"
include "link.pyx"
include "shared_ring.pyx"
include "libzmq.pyx"
include "consumers.pyx"
include "latest.pyx"
include "publisher.pyx"
include "held_frames.pyx"
include "subscriber.pyx"
