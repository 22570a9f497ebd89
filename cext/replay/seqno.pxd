# Finds, reads and rewrites the SeqNo of GMD messages in either byte order, without decoding them.

from libc.stdint cimport uint8_t, uint16_t, uint32_t

from _fpgafeed.gmd cimport SSE_TOPIC, SZSE_TOPIC


cdef struct Header:
    uint32_t size               # of the whole message
    uint32_t seq_no
    uint16_t topic_id
    uint16_t msg_id
    bint big_endian


cdef inline uint32_t _load(const uint8_t* at, int width, bint big_endian) noexcept nogil:
    cdef uint32_t value = 0
    cdef int i
    for i in range(width):
        value = value << 8 | at[i if big_endian else width - 1 - i]
    return value


cdef inline bint _starts_header(const uint8_t* at, uint32_t available) noexcept nogil:
    if available < 12:
        return False
    cdef uint32_t topic_id = _load(at + 2, 2, at[2] != 1)
    return topic_id == SSE_TOPIC or topic_id == SZSE_TOPIC


cdef inline bint peek_header(const uint8_t* message, uint32_t available, Header* header) noexcept nogil:
    """Whether `message` starts with a GMD message that fits in `available` bytes."""
    if not _starts_header(message, available):
        return False
    header.big_endian = message[2] != 1
    header.topic_id = _load(message + 2, 2, header.big_endian)
    header.msg_id = _load(message + 4, 2, header.big_endian)
    header.size = 12 + _load(message + 6, 2, header.big_endian)
    header.seq_no = _load(message + 8, 4, header.big_endian)
    # BodyLen may or may not count the header extension.
    if message[1] and header.size + message[1] <= available:
        if not _starts_header(message + header.size, available - header.size):
            header.size += message[1]
    return header.size <= available


cdef inline void store_seq_no(uint8_t* message, uint32_t seq_no, bint big_endian) noexcept nogil:
    cdef int i
    for i in range(4):
        message[11 - i if big_endian else 8 + i] = <uint8_t>(seq_no >> (8 * i))
