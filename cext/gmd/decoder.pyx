"""Turns a sequenced message into records. One routine serves every type, driven by its layout."""


cdef class Decoder:
    """Writes each message's wire record, and hands its `tick` or `depth` to the channel layer."""

    def __init__(self, messages, Framing framing, Normaliser normaliser, Checker checker, SymbolSet symbols):
        cdef Shape* shape
        self.events, self.sink, self.clock = checker.events, checker.events.sink, checker.clock
        self.framing, self.normaliser, self.checker, self.symbols = framing, normaliser, checker, symbols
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
            if shape.is_tick:
                describe_tick(&shape.tick, message, shape.exchange)
            describe_values(shape, message.body)

    def counts(self):
        """Records decoded so far by type, wanted or not."""
        return {
            self.framing.names[kind].decode(): self.shapes[kind].decoded
            for kind in range(WIRE_TYPES) if self.shapes[kind].decoded
        }

    cdef void decode(self, Message* message, uint32_t flags, Feed* feed) noexcept nogil:
        if message.plain:
            write_record(self, message, message.kind, message.fields + sizeof(FieldHeader), flags, feed)
        else:
            self._decode_any(message, flags, feed)

    cdef void preview(self, const Message* message) noexcept nogil:
        """Show gap fill a message that waits behind a hole on its feed: only its own channel matters."""
        cdef Head* head = <Head*>self.scratch
        cdef uint8_t* body = <uint8_t*>(head + 1)
        cdef Shape* shape = &self.shapes[message.kind]
        cdef uint64_t spaces
        cdef Tick tick
        cdef Depth depth
        head[0] = Head(message.ts_ns, 0, message.seq_no, EARLY)
        copy_blocks(body, message.fields + sizeof(FieldHeader), shape.size, shape.text_bytes, &spaces)
        if spaces:
            strip_spaces(shape, body)
        if shape.is_tick:
            make_tick(&tick, &shape.tick, body, head.ts_recv, head.flags)
            self.checker.downstream.take_tick(
                self.checker.table.find(channel_key_in(&shape.tick, body)), &tick
            )
        else:
            self.normaliser.make_depth(&depth, shape.kind, head)
            self.checker.downstream.take_depth(&depth)

    cdef void tidy(self, Shape* shape, uint8_t* body, bint swapped) noexcept nogil:
        strip_spaces(shape, body)
        if swapped:
            swap_numbers(shape, body)

    cdef void hand_on_snapshot(self, Shape* shape, const Head* record, Feed* feed) noexcept nogil:
        cdef Depth depth
        if needs_depth(self.checker, feed, shape.exchange):
            self.normaliser.make_depth(&depth, shape.kind, record)
            check_depth(self.checker, &depth, shape.exchange, feed)
        else:
            self.clock.handed_on += 1

    cdef void hand_on_any_tick(
        self, TickForm* form, const Head* record, const uint8_t* body, Feed* feed
    ) noexcept nogil:
        cdef Arrival arrival
        write_symbol_of(&arrival.tick, form, body)
        if wants_ticks(self.checker.demand) or not skip_undecided(
            self.checker, form.stream, channel_key_in(form, body), number_in(form, body), record.ts_recv,
            feed, arrival.tick.symbol
        ):
            arrival.stream = form.stream
            make_tick(&arrival.tick, form, body, record.ts_recv, record.flags)
            self.checker.check_any(&arrival, feed)

    cdef void _decode_any(self, Message* message, uint32_t flags, Feed* feed) noexcept nogil:
        cdef Origin unknown_origin
        cdef const uint8_t* body
        cdef uint32_t offset = 0
        cdef int kind
        if message.size == 0:
            self.empty += 1
        elif message.kind >= WIRE_TYPES:
            self.unknown += 1
            unknown_origin = Origin("feed", feed.name, &self.framing.names[message.kind][0])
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
                    write_record(self, message, kind, body, flags, feed)


cdef void write_record(
    Decoder self, Message* message, int kind, const uint8_t* source, uint32_t flags, Feed* feed
) noexcept nogil:
    cdef Shape* shape = &self.shapes[kind]
    cdef bint wanted = shape.lane.wanted
    cdef Head* head = <Head*>(claim(self.sink, FIRST_WIRE_TYPE + kind) if wanted else <char*>self.scratch)
    cdef uint8_t* body = <uint8_t*>(head + 1)
    cdef uint64_t spaces
    head[0] = Head(message.ts_ns, self.clock.next_index, message.seq_no, flags)
    self.clock.next_index += 1
    shape.decoded += 1
    copy_blocks(body, source, shape.size, shape.text_bytes, &spaces)
    if spaces or message.swapped:
        self.tidy(shape, body, message.swapped)
    if wanted and is_chosen(self, shape, body):
        commit(self.sink, FIRST_WIRE_TYPE + kind)
    hand_to_channels(self, shape, head, body, feed)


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
    scalars = [(offset, field.dtype.base) for offset, field in layout.scalars]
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
