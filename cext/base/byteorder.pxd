# Unaligned loads and stores in a stated byte order.


cdef extern from "<endian.h>" nogil:
    uint16_t be16toh(uint16_t)
    uint32_t be32toh(uint32_t)
    uint16_t le16toh(uint16_t)
    uint32_t le32toh(uint32_t)


cdef inline uint16_t load16(const uint8_t* at, bint big_endian) noexcept nogil:
    # Two bytes as a number.
    cdef uint16_t value
    memcpy(&value, at, 2)
    return be16toh(value) if big_endian else le16toh(value)


cdef inline uint32_t load32(const uint8_t* at, bint big_endian) noexcept nogil:
    # Four bytes as a number.
    cdef uint32_t value
    memcpy(&value, at, 4)
    return be32toh(value) if big_endian else le32toh(value)


cdef inline void store16(uint8_t* at, uint16_t value, bint big_endian) noexcept nogil:
    # A number as two bytes.
    value = be16toh(value) if big_endian else le16toh(value)
    memcpy(at, &value, 2)


cdef inline void store32(uint8_t* at, uint32_t value, bint big_endian) noexcept nogil:
    # A number as four bytes.
    value = be32toh(value) if big_endian else le32toh(value)
    memcpy(at, &value, 4)


cdef inline uint16_t network16(const uint8_t* at) noexcept nogil:
    # A two-byte field of a network header.
    return load16(at, True)


cdef inline uint32_t network32(const uint8_t* at) noexcept nogil:
    # A four-byte field of a network header.
    return load32(at, True)
