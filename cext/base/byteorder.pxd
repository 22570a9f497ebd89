# Unaligned loads and stores in a stated byte order.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy


cdef extern from "<endian.h>" nogil:
    uint16_t be16toh(uint16_t)
    uint32_t be32toh(uint32_t)
    uint16_t le16toh(uint16_t)
    uint32_t le32toh(uint32_t)


cdef inline uint16_t load16(const uint8_t* at, bint big_endian) noexcept nogil:
    cdef uint16_t value
    memcpy(&value, at, 2)
    return be16toh(value) if big_endian else le16toh(value)


cdef inline uint32_t load32(const uint8_t* at, bint big_endian) noexcept nogil:
    cdef uint32_t value
    memcpy(&value, at, 4)
    return be32toh(value) if big_endian else le32toh(value)


cdef inline uint64_t load_ordered64(const uint8_t* at, bint big_endian) noexcept nogil:
    cdef uint64_t first = load32(at, big_endian), second = load32(at + 4, big_endian)
    return first << 32 | second if big_endian else second << 32 | first


cdef inline void store16(uint8_t* at, uint16_t value, bint big_endian) noexcept nogil:
    value = be16toh(value) if big_endian else le16toh(value)
    memcpy(at, &value, 2)


cdef inline void store32(uint8_t* at, uint32_t value, bint big_endian) noexcept nogil:
    value = be32toh(value) if big_endian else le32toh(value)
    memcpy(at, &value, 4)


cdef inline uint16_t network16(const uint8_t* at) noexcept nogil:
    return load16(at, True)


cdef inline uint32_t network32(const uint8_t* at) noexcept nogil:
    return load32(at, True)
