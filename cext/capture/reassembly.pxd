from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef enum:
    MAX_IP_PAYLOAD = 65515
    MAX_PARTIALS = 256


cdef struct Fragment:
    const uint8_t* data
    uint64_t addresses
    uint64_t packet_number
    int64_t ts_ns
    uint32_t offset
    uint32_t size
    uint16_t identification
    uint8_t protocol
    bint is_last


cdef struct Partial:
    Fragment latest
    uint32_t fragments          # 0 for a free slot
    uint32_t received           # bytes
    uint32_t extent             # the end of the furthest fragment
    bint has_last
    uint8_t* data
    uint8_t* present            # a flag for each 8 bytes of `data`


cdef class Reassembler:
    cdef Partial partials[MAX_PARTIALS]
    cdef uint8_t* memory
    cdef readonly uint64_t abandoned

    cdef uint32_t add(self, const Fragment* fragment, uint8_t* whole) noexcept nogil
    cdef Partial* find(self, const Fragment* fragment) noexcept nogil
    cdef void restart(self, Partial* partial) noexcept nogil
