from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t

include "stream.pxd"
include "frames.pxd"
include "link.pxd"
