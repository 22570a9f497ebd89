# What `apply_codes` makes of the usual codes, as a table: looking one up takes no branch.


cdef struct SideCode:
    uint16_t letter     # in its place among a tick's letters
    int8_t keeps_bid    # all ones, or 0
    int8_t keeps_ask


cdef struct CodeTable:
    # One stream's.
    bint infers_side        # its side code is whether the bid is the later order
    uint32_t kinds[256]     # `action` and `order_type`, in their places; 0 where the rules are needed
    SideCode sides[256]


cdef inline int64_t choose(bint condition, int64_t if_true, int64_t if_false) noexcept nogil:
    # Without a branch, for a condition that is as good as random. It must be 0 or 1.
    return if_false ^ (if_true ^ if_false) & -<int64_t>condition


cdef inline void write_letters(Tick* tick, uint64_t letters) noexcept nogil:
    # Sets `action`, `side`, `order_type` and `status` as one word.
    memcpy(&tick.action, &letters, 8)


cdef inline bint codes_tell_all(TickStream stream, int64_t ts_event) noexcept nogil:
    # Whether the table holds in this minute. In an auction, who took depends on the instrument.
    return stream != SZSE_TRADES or is_continuous_for_all(ts_event)


cdef inline void tabulate_codes(CodeTable* table, TickStream stream) noexcept nogil:
    # Fills the table by trying each code.
    cdef Tick tick
    cdef char side[8]
    cdef int code
    table.infers_side = stream == SZSE_TRADES
    for code in range(256):
        memset(&tick, 0, sizeof(Tick))
        memset(side, code, sizeof(side))
        tick.ts_event = (MORNING_OPEN - BEIJING_OFFSET) * MINUTE
        apply_codes(&tick, stream, code, side)
        table.kinds[code] = 0 if tick.action == b"S" else tick.action | tick.order_type << 16
        tick.seq = tick.ask_id = 2
        tick.bid_id = 3 if code else 1
        apply_codes(&tick, stream, b"A", side)
        table.sides[code] = SideCode(tick.side << 8, -(tick.bid_id != 0), -(tick.ask_id != 0))


cdef inline bint look_up_codes(
    Tick* tick, const CodeTable* table, uint8_t kind, uint8_t side, int64_t bid_id, int64_t ask_id
) noexcept nogil:
    # Sets a tick's letters and orders, unless it needs `apply_codes`. Give a lone order's number twice.
    cdef const SideCode* meaning = &table.sides[choose(table.infers_side, bid_id > ask_id, side)]
    write_letters(tick, table.kinds[kind] | meaning.letter)
    tick.bid_id, tick.ask_id = bid_id & meaning.keeps_bid, ask_id & meaning.keeps_ask
    return likely(table.kinds[kind] != 0)
