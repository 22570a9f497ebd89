"""Sends stored datagrams on time, impaired if that is asked for.

It may cimport base and gmd.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.errno cimport EAGAIN, ECONNREFUSED, EINTR, ENOBUFS, errno
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy
from posix.time cimport nanosleep, timespec
from posix.uio cimport iovec

from _fpgafeed.base cimport (
    MAX_UDP_PAYLOAD, MILLISECOND, MSG_DONTWAIT, Datagram, DatagramReader, Histogram, Rng, load16, load32,
    load_acquire, mmsghdr, msghdr, rng_below, rng_chance, rng_seeded, sendmmsg, steady_ns, store32,
    store_release, zeroed,
)
from _fpgafeed.gmd cimport SSE_TOPIC, SZSE_TOPIC

include "seqno.pyx"
include "renumber.pyx"
include "impairment.pyx"
include "playlist.pyx"
include "sender.pyx"
