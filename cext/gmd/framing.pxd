cdef enum:
    # A kind is a (TopicID, MsgID) pair: the known ones first, then unknown ones as they turn up.
    MAX_KINDS = 64
    NO_KIND = 255


cdef struct Message:
    const uint8_t* fields   # from the first field header on
    int64_t ts_ns
    int64_t idle_ns         # how long its line had been quiet
    uint32_t size           # bytes at `fields`
    uint32_t seq_no
    uint16_t msg_id
    uint8_t kind
    uint8_t exchange
    uint8_t line
    uint8_t swapped         # big-endian
    uint8_t plain           # one little-endian field of the kind's own layout


@cython.final
cdef class Framing:
    cdef uint8_t kinds[2][65536]
    cdef int kind_count
    cdef uint16_t field_ids[WIRE_TYPES]
    cdef uint16_t field_sizes[WIRE_TYPES]
    cdef uint8_t exchanges[MAX_KINDS]
    cdef char names[MAX_KINDS][32]

    cdef bint has_known_id(self, const uint8_t* data, uint32_t size) noexcept nogil
    cdef uint32_t split_any(
        self, const uint8_t* data, uint32_t size, Message* message, const char** fault
    ) noexcept nogil
    cdef int next_field(self, Message* message, uint32_t* offset, const uint8_t** body) noexcept nogil
    cdef uint8_t _learn_kind(self, int exchange, uint16_t msg_id) noexcept nogil


cdef enum:
    # What `next_field` returns in place of a kind.
    END_OF_FIELDS = -1
    FOREIGN_FIELD = -2
    SHORT_FIELD = -3


cdef inline uint32_t split_plain(
    Framing framing, const uint8_t* data, uint32_t size, Message* message
) noexcept nogil:
    # Frame a message of the form that the FPGA sends and return its length, or 0 for any other form.
    cdef const MessageHeader* header = <const MessageHeader*>data
    cdef const FieldHeader* field = <const FieldHeader*>(header + 1)
    cdef uint32_t length
    cdef int exchange, kind
    if size < sizeof(MessageHeader) + sizeof(FieldHeader):
        return 0
    exchange = header.topic_id == SZSE_TOPIC
    kind = framing.kinds[exchange][header.msg_id]
    length = sizeof(MessageHeader) + header.body_len
    if not likely(
        kind < WIRE_TYPES and header.topic_id == SSE_TOPIC + exchange * (SZSE_TOPIC - SSE_TOPIC)
        and header.ex_len == 0 and length <= size and field.field_id == framing.field_ids[kind]
        and field.field_len >= framing.field_sizes[kind]
        and header.body_len == sizeof(FieldHeader) + field.field_len
    ):
        return 0
    message.fields = <const uint8_t*>field
    message.size = header.body_len
    message.seq_no = header.seq_no
    message.msg_id = header.msg_id
    message.kind = kind
    message.exchange = exchange
    message.swapped = False
    message.plain = True
    return length
