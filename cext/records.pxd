# C views of our own records. A test holds each struct to its layout in fpgafeed/records/.

from libc.stdint cimport int64_t, uint32_t


cdef enum:
    EVENT_TYPE = 0
    FIRST_WIRE_TYPE = 1
    WIRE_TYPES = 19


cdef enum:
    LATE = 1
    AFTER_GAP = 2
    FILLED = 4
    UNTRUSTED = 8
    STRAY = 16


cdef enum:
    SHANGHAI = 0
    SHENZHEN = 1


cdef packed struct Head:
    int64_t ts_recv
    int64_t index
    uint32_t seq_no
    uint32_t flags


cdef packed struct Event:
    int64_t ts_recv
    int64_t index
    int64_t first
    int64_t last
    int64_t count
    char kind[16]
    char layer[8]
    char feed[80]
    char counter[32]
    char detail[96]
