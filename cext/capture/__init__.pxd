from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from _fpgafeed.base cimport Datagram, load16, load32, load64, network16, network32, swap16

include "checksums.pxd"
include "dissector.pxd"
include "ethernet.pxd"
