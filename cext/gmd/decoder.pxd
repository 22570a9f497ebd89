cdef enum:
    MAX_BODY = 512
    MAX_TEXTS = 6


cdef struct Span:
    uint16_t offset
    uint16_t size


cdef struct Shape:
    # What the decoder needs of a layout. Offsets count from the start of the body.
    uint64_t header         # bytes 1 to 7 of a plain message of this kind
    uint32_t field_header
    uint32_t size
    Lane* lane
    uint8_t kind
    uint16_t security_id
    uint8_t exchange
    uint8_t is_tick
    TickStream stream       # of a tick, as are the next three
    uint16_t channel
    uint16_t number
    uint64_t number_mask
    int64_t decoded
    uint8_t text_bytes[LEADING_BYTES]
    int text_count
    Span texts[MAX_TEXTS]
    int number_count
    Span numbers[MAX_BODY >> 2]


@cython.final
cdef class Decoder:
    cdef Sink sink
    cdef EventLog events
    cdef Framing framing
    cdef Clock clock
    cdef Normaliser normaliser
    cdef Checker checker
    cdef SymbolSet symbols
    cdef Shape shapes[WIRE_TYPES]
    cdef Shape* shape_of_id[256]    # by the low byte of the MsgID; a hint for the express loop
    cdef int64_t scratch[(MAX_BODY >> 3) + 3]
    cdef readonly int64_t empty
    cdef readonly int64_t unknown

    cdef void decode(self, Message* message, uint32_t flags, Feed* feed) noexcept nogil
    cdef void preview(self, const Message* message) noexcept nogil
    cdef void tidy(self, Shape* shape, uint8_t* body, bint swapped) noexcept nogil
    cdef void _decode_any(self, Message* message, uint32_t flags, Feed* feed) noexcept nogil


cdef inline void hand_to_channels(
    Decoder self, Shape* shape, const Head* record, const uint8_t* body, Feed* feed
) noexcept nogil:
    # `body` has the record's numbers. The datagram's copy is quicker to read than one just written.
    cdef Arrival arrival
    cdef Depth depth
    if not shape.is_tick:
        if needs_depth(self.checker, feed, shape.exchange):
            self.normaliser.make_depth(&depth, shape.kind, record)
            check_depth(self.checker, &depth, shape.exchange, feed)
        else:
            self.clock.handed_on += 1
    elif wants_ticks(self.checker.demand) or not skip_tick(
        self.checker, shape.stream,
        key_on_stream(shape.stream, (<uint32_t*>(body + shape.channel))[0], <char*>body + shape.security_id),
        load64(body + shape.number) & shape.number_mask, record.ts_recv, feed
    ):
        arrival.stream = shape.stream
        self.normaliser.make_tick(&arrival.tick, shape.stream, record)
        check_tick(self.checker, &arrival, feed)


cdef inline bint is_chosen(Decoder self, Shape* shape, const uint8_t* body) noexcept nogil:
    return self.symbols is None or has_symbol(
        self.symbols, symbol_key(load64(body + shape.security_id), shape.exchange)
    )
