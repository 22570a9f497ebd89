"""Finds the messages in a datagram and the fields in a message, trusting no length."""


cdef class Framing:
    """Knows each kind of message by its ids, and learns unknown ones as they come."""

    def __init__(self, messages):
        memset(self.kinds, NO_KIND, sizeof(self.kinds))
        for kind, message in enumerate(messages):
            self.exchanges[kind] = SHENZHEN if message.topic_id == SZSE_TOPIC else SHANGHAI
            self.kinds[self.exchanges[kind]][message.msg_id] = kind
            self.field_ids[kind] = message.field_id
            self.field_sizes[kind] = message.body.dtype.itemsize
            name = message.name.encode()
            snprintf(self.names[kind], sizeof(self.names[0]), "%s", <char*>name)
        self.kind_count = WIRE_TYPES

    cdef bint has_known_id(self, const uint8_t* data, uint32_t size) noexcept nogil:
        cdef const MessageHeader* header = <const MessageHeader*>data
        if size < sizeof(MessageHeader):
            return False
        if header.topic_id in (SSE_TOPIC, SZSE_TOPIC):
            return self.kinds[header.topic_id == SZSE_TOPIC][header.msg_id] < WIRE_TYPES
        return self.kinds[swap16(header.topic_id) == SZSE_TOPIC][swap16(header.msg_id)] < WIRE_TYPES

    cdef uint32_t split_any(
        self, const uint8_t* data, uint32_t size, Message* message, const char** fault
    ) noexcept nogil:
        """Frame the first message and return its length, or 0 if the rest of the datagram is unusable.

        `fault` says what is wrong, if anything. `message.fields` is NULL if there is nothing to deliver.
        """
        cdef const MessageHeader* header = <const MessageHeader*>data
        cdef uint32_t length, body_len, offset = 0
        cdef uint16_t topic_id
        cdef const uint8_t* body
        cdef int kind
        cdef bint has_own_field = False
        message.fields = NULL
        fault[0] = NULL
        message.seq_no = 0
        if size < sizeof(MessageHeader):
            fault[0] = "shorter than a GMD header"
            return 0
        message.swapped = header.topic_id != SSE_TOPIC and header.topic_id != SZSE_TOPIC
        topic_id = native16(message, header.topic_id)
        if topic_id != SSE_TOPIC and topic_id != SZSE_TOPIC:
            fault[0] = "TopicID is neither Shanghai's nor Shenzhen's"
            return 0
        message.exchange = topic_id == SZSE_TOPIC
        message.msg_id = native16(message, header.msg_id)
        message.seq_no = swap32(header.seq_no) if message.swapped else header.seq_no
        message.kind = self.kinds[message.exchange][message.msg_id]
        message.plain = False
        body_len = native16(message, header.body_len)
        length = sizeof(MessageHeader) + body_len
        if header.ex_len and extension_is_uncounted(data, size, body_len, message):
            length += header.ex_len
        if length > size or length < sizeof(MessageHeader) + header.ex_len:
            fault[0] = "BodyLen does not fit the datagram"
            return 0
        message.fields = data + sizeof(MessageHeader) + header.ex_len
        message.size = length - sizeof(MessageHeader) - header.ex_len
        if message.kind == NO_KIND:
            message.kind = self._learn_kind(message.exchange, message.msg_id)
        if message.kind >= WIRE_TYPES or message.size == 0:
            return length
        while True:
            kind = self.next_field(message, &offset, &body)
            if kind == END_OF_FIELDS:
                break
            if kind == SHORT_FIELD:
                fault[0] = "FieldLen is shorter than the layout"
            has_own_field |= kind == message.kind
        if offset != message.size:
            fault[0] = "FieldLen does not fit BodyLen"
        if not has_own_field:
            message.fields = NULL
            if fault[0] == NULL:
                fault[0] = "no field has the FieldID that goes with the MsgID"
        return length

    cdef int next_field(self, Message* message, uint32_t* offset, const uint8_t** body) noexcept nogil:
        """Step over the field at `offset`, and return the kind whose layout it has."""
        cdef const FieldHeader* field = <const FieldHeader*>(message.fields + offset[0])
        cdef uint32_t field_len
        cdef int kind
        if message.size - offset[0] < sizeof(FieldHeader):
            return END_OF_FIELDS
        field_len = native16(message, field.field_len)
        if field_len > message.size - offset[0] - sizeof(FieldHeader):
            return END_OF_FIELDS
        offset[0] += sizeof(FieldHeader) + field_len
        body[0] = <const uint8_t*>(field + 1)
        for kind in range(WIRE_TYPES):
            if self.field_ids[kind] == native16(message, field.field_id):
                if self.exchanges[kind] == message.exchange:
                    return kind if field_len >= self.field_sizes[kind] else SHORT_FIELD
        return FOREIGN_FIELD

    cdef uint8_t _learn_kind(self, int exchange, uint16_t msg_id) noexcept nogil:
        # Once the table is full, each exchange's further unknown ids share one of the last two kinds.
        cdef int kind = self.kind_count
        cdef const char* prefix = "szse" if exchange == SHENZHEN else "sse"
        if kind < MAX_KINDS - 2:
            self.kind_count += 1
            snprintf(self.names[kind], sizeof(self.names[0]), "%s.0x%04X", prefix, msg_id)
        else:
            kind = MAX_KINDS - 2 + exchange
            snprintf(self.names[kind], sizeof(self.names[0]), "%s.other", prefix)
        self.exchanges[kind] = exchange
        self.kinds[exchange][msg_id] = kind
        return kind


cdef inline uint16_t native16(Message* message, uint16_t value) noexcept nogil:
    return swap16(value) if message.swapped else value


cdef bint extension_is_uncounted(
    const uint8_t* data, uint32_t size, uint32_t body_len, Message* message
) noexcept nogil:
    """The protocol leaves open whether BodyLen counts the extension: see which way the fields fit."""
    cdef uint32_t ex_len = (<const MessageHeader*>data).ex_len
    cdef uint32_t start = sizeof(MessageHeader) + ex_len
    cdef uint32_t offset = start
    if start + body_len > size:
        return False
    while offset + sizeof(FieldHeader) <= start + body_len:
        if offset == start + body_len - ex_len and offset != start:
            return False
        offset += sizeof(FieldHeader) + native16(message, (<const FieldHeader*>(data + offset)).field_len)
    return offset == start + body_len
