"""Finds the SeqNo of GMD messages in either byte order, without decoding them."""

cdef enum:
    HEADER_BYTES = 12
    SEQ_NO_OFFSET = 8


cdef struct Header:
    uint32_t size               # of the whole message
    uint32_t seq_no
    uint16_t topic_id
    uint16_t msg_id
    bint big_endian


cdef inline bint starts_header(const uint8_t* at, uint32_t available) noexcept nogil:
    if available < HEADER_BYTES:
        return False
    cdef uint32_t topic_id = load16(at + 2, at[2] != 1)
    return topic_id == SSE_TOPIC or topic_id == SZSE_TOPIC


cdef inline bint peek_header(const uint8_t* message, uint32_t available, Header* header) noexcept nogil:
    """Whether `message` starts with a GMD message that fits in `available` bytes."""
    if not starts_header(message, available):
        return False
    header.big_endian = message[2] != 1
    header.topic_id = load16(message + 2, header.big_endian)
    header.msg_id = load16(message + 4, header.big_endian)
    header.size = HEADER_BYTES + load16(message + 6, header.big_endian)
    header.seq_no = load32(message + SEQ_NO_OFFSET, header.big_endian)
    # BodyLen may or may not count the header extension.
    if message[1] and header.size + message[1] <= available:
        if not starts_header(message + header.size, available - header.size):
            header.size += message[1]
    return header.size <= available
