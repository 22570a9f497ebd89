"""Datagrams in pcap and pcapng files: reading, merging and writing them, and the offline loop.

It may cimport the folders from base to deliver.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport UINT32_MAX, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free, llabs, malloc, realloc
from libc.string cimport memcmp, memcpy, memmove, memset

from _fpgafeed.base cimport (
    MAX_UDP_PAYLOAD, NEVER, SECOND, Datagram, DatagramReader, load16, load32, load64, network16, prefetch,
    store16, store32, swap64, zeroed,
)

include "reassembly.pyx"
include "dissector.pyx"
include "ethernet.pyx"
include "pcap.pyx"
include "time_order.pyx"
include "chain.pyx"
include "line_filter.pyx"
include "scanner.pyx"
