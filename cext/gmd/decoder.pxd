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
    int64_t decoded
    uint8_t text_bytes[LEADING_BYTES]
    TickForm tick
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
    cdef void hand_on_snapshot(self, Shape* shape, const Head* record, Feed* feed) noexcept nogil
    cdef void hand_on_any_tick(
        self, TickForm* form, const Head* record, const uint8_t* body, Feed* feed
    ) noexcept nogil
    cdef void _decode_any(self, Message* message, uint32_t flags, Feed* feed) noexcept nogil


cdef inline void_always_inlined hand_to_channels(
    Decoder self, Shape* shape, const Head* record, const uint8_t* body, Feed* feed
) noexcept nogil:
    # A tick is read from `body`, since the datagram is quicker to read than a record just written.
    cdef TickForm* form = &shape.tick
    cdef Channel* channel
    cdef Tick* tick
    if unlikely(not shape.is_tick):
        self.hand_on_snapshot(shape, record, feed)
        return
    channel = count_in_turn(
        self.checker, form.stream, channel_key_in(form, body), number_in(form, body), record.ts_recv, feed
    )
    if unlikely(channel == NULL):
        self.hand_on_any_tick(form, record, body, feed)
    elif wants_ticks(self.checker.demand):
        tick = place_for_tick(self.checker)
        make_tick(tick, form, body, record.ts_recv, 0)
        pass_in_turn(self.checker, channel, form.stream, tick, feed)
    else:
        self.clock.handed_on += 1


cdef inline bint is_chosen(Decoder self, Shape* shape, const uint8_t* body) noexcept nogil:
    return self.symbols is None or has_symbol(
        self.symbols, symbol_key(load64(body + shape.security_id), shape.exchange)
    )
