# The head of an MDL message, and what can be wrong with it.


cdef enum:
    MDL_HEAD_SIZE = 23
    LARGEST_MESSAGE = 1048576
    BINARY = 1
    VERSION = 101
    SYSTEM_SERVICE = 2
    HEARTBEAT = 4


cdef packed struct WireHead:
    uint8_t head_size
    uint32_t message_size
    uint8_t encoding
    uint8_t service
    uint16_t version
    uint16_t message_id
    uint32_t local_time
    uint64_t sequence_id


cdef inline const char* fault_in(const WireHead* head, size_t size) noexcept nogil:
    # Judges as much of a head as has come.
    if unlikely(head.head_size != MDL_HEAD_SIZE):
        return "not an MDL message: its head is not 23 bytes long"
    if unlikely(size < 6):
        return NULL
    if unlikely(head.message_size < MDL_HEAD_SIZE):
        return "an MDL message is shorter than its own head"
    if unlikely(head.message_size > LARGEST_MESSAGE):
        return "an MDL message claims more than the limit of 1 MiB"
    if likely(head.encoding == BINARY):
        return NULL
    if head.encoding == 2:
        return "the MDL encoding is FAST; only binary (1) can be read"
    if head.encoding == 3:
        return "the MDL encoding is JSON; only binary (1) can be read"
    if head.encoding == 4:
        return "the MDL encoding is protobuf; only binary (1) can be read"
    if head.encoding == 5:
        return "the MDL encoding is CSV; only binary (1) can be read"
    return "the MDL encoding is compressed or unknown; only binary (1) can be read"
