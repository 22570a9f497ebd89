"""Turns a sequenced message into records. One routine serves every type, driven by its layout."""

from libc.string cimport memset

from _fpgafeed.records cimport FIRST_WIRE_TYPE, Head, claim, commit


cdef class Decoder:
    def __init__(self, messages, Framing framing, EventLog events, Channels channels, SymbolSet symbols):
        cdef Shape* shape
        self.sink = events.sink
        self.events = events
        self.framing = framing
        self.channels = channels
        self.symbols = symbols
        for kind, message in enumerate(messages):
            shape = &self.shapes[kind]
            shape.size = message.body.dtype.itemsize
            shape.header = message.topic_id << 8 | message.msg_id << 24 | <uint64_t>(4 + shape.size) << 40
            shape.field_header = message.field_id | shape.size << 16
            shape.lane = &self.sink.lanes[FIRST_WIRE_TYPE + kind]
            shape.kind = kind
            self.shape_of_id[message.msg_id & 0xFF] = shape
            shape.security_id = message.body.offset("security_id")
            shape.exchange = framing.exchanges[kind]
            shape.is_tick = message.sequence is not None
            describe_values(shape, message.body)

    def counts(self):
        """Records decoded so far by type, wanted or not."""
        return {
            self.framing.names[kind].decode(): self.shapes[kind].decoded
            for kind in range(WIRE_TYPES) if self.shapes[kind].decoded
        }

    cdef void decode(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil:
        if message.plain:
            write_record(self, message, message.kind, message.fields + sizeof(FieldHeader), flags, origin)
        else:
            self._decode_any(message, flags, origin)

    cdef void tidy(self, Shape* shape, uint8_t* body, bint swapped) noexcept nogil:
        strip_spaces(shape, body)
        if swapped:
            swap_numbers(shape, body)

    cdef void _decode_any(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil:
        cdef Origin unknown_origin
        cdef const uint8_t* body
        cdef uint32_t offset = 0
        cdef int kind
        if message.size == 0:
            self.empty += 1
        elif message.kind >= WIRE_TYPES:
            self.unknown += 1
            unknown_origin = Origin("feed", origin.feed, &self.framing.names[message.kind][0])
            self.events.report_noisy(
                &unknown_origin, "unknown_type", message.seq_no, message.seq_no, 1,
                "this version has no layout for the MsgID"
            )
        else:
            while True:
                kind = self.framing.next_field(message, &offset, &body)
                if kind == END_OF_FIELDS:
                    return
                if kind >= 0:
                    write_record(self, message, kind, body, flags, origin)


cdef void write_record(
    Decoder self, Message* message, int kind, const uint8_t* source, uint32_t flags, Origin* origin
) noexcept nogil:
    cdef Shape* shape = &self.shapes[kind]
    cdef bint wanted = shape.lane.wanted
    cdef Head* head = <Head*>(claim(self.sink, FIRST_WIRE_TYPE + kind) if wanted else <char*>self.scratch)
    cdef uint8_t* body = <uint8_t*>(head + 1)
    cdef uint64_t spaces
    head[0] = Head(message.ts_ns, self.events.next_index, message.seq_no, flags)
    self.events.next_index += 1
    shape.decoded += 1
    copy_blocks(body, source, shape.size, shape.text_bytes, &spaces)
    if spaces or message.swapped:
        self.tidy(shape, body, message.swapped)
    if wanted and is_chosen(self, shape, body):
        commit(self.sink, FIRST_WIRE_TYPE + kind)
    if shape.is_tick:
        observe(self.channels, kind, head, body, origin.feed)
    else:
        observe_snapshot(self.channels, kind, head, origin.feed)


cdef void strip_spaces(Shape* shape, uint8_t* body) noexcept nogil:
    """Pad with NUL instead, which numpy ignores when it compares."""
    cdef int i, end
    for i in range(shape.text_count):
        end = shape.texts[i].offset + shape.texts[i].size
        while end > shape.texts[i].offset and body[end - 1] & ~0x20 == 0:
            end -= 1
            body[end] = 0


cdef void swap_numbers(Shape* shape, uint8_t* body) noexcept nogil:
    cdef uint8_t* low
    cdef uint8_t* high
    cdef int i
    for i in range(shape.number_count):
        low = body + shape.numbers[i].offset
        high = low + shape.numbers[i].size - 1
        while low < high:
            low[0], high[0] = high[0], low[0]
            low += 1
            high -= 1


cdef describe_values(Shape* shape, layout):
    scalars = [(offset, field.dtype.base) for offset, field in layout.scalars()]
    texts = [(offset, dtype.itemsize) for offset, dtype in scalars if dtype.kind == "S"]
    numbers = [(offset, dtype.itemsize) for offset, dtype in scalars if dtype.kind != "S"]
    fits = SHORTEST_BODY <= shape.size <= MAX_BODY and len(texts) <= MAX_TEXTS
    if not fits or max(map(sum, texts)) > LEADING_BYTES:
        raise ValueError(f"{layout.name} outgrows the decoder's tables; raise their limits")
    shape.text_count, shape.number_count = len(texts), len(numbers)
    for i, (offset, size) in enumerate(texts):
        shape.texts[i] = Span(offset, size)
        memset(&shape.text_bytes[<int>offset], 0xFF, size)
    for i, (offset, size) in enumerate(numbers):
        shape.numbers[i] = Span(offset, size)
