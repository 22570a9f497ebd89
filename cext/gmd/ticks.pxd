# Makes a `tick` from any of the five tick messages.
#
# Exchanges, types and sides alternate at random, and a wrong guess at one costs as much as making the tick.
# So one routine serves them all, with tables in place of branches.


cdef extern from *:
    # The compiler finds these functions too long to inline, but their calls cost a tenth of a tick.
    ctypedef void void_always_inlined "__attribute__((always_inline)) void"
    const uint64_t SPACES "0x2020202020202020ULL"


cdef struct Minute:
    # The minute of a stream's last stamp. A stamp within it takes no division.
    uint64_t digits         # of its first millisecond
    uint64_t milliseconds   # 0 while none is known
    int64_t start_ns
    uint64_t received_on_ns     # the midnight before `ts_recv`, which gives Shanghai's stamps their date


cdef struct TickForm:
    # Where a message has each value, counted from the start of its body, and in what unit.
    TickStream stream
    uint8_t exchange
    uint8_t last_letter     # of its symbols
    uint8_t security_id
    uint8_t channel
    uint8_t number
    uint8_t time
    uint8_t price
    uint8_t qty
    uint8_t bid_id
    uint8_t ask_id
    uint8_t kind_code
    uint8_t side_code
    uint8_t number_excess   # the bits by which it is narrower than 64
    uint8_t time_excess
    bint needs_rules        # its codes do not tell all in this minute
    int64_t to_milliseconds
    int64_t price_multiplier
    Platforms platforms
    Minute minute
    CodeTable codes


cdef inline int64_t times(int64_t value, int64_t multiplier) noexcept nogil:
    return <int64_t>(<uint64_t>value * multiplier)     # unsigned, since garbage may overflow


cdef inline int64_t narrow_value(const uint8_t* at, int excess) noexcept nogil:
    return <int64_t>(load64(at) << excess) >> excess


cdef inline uint64_t without_padding(const uint8_t* text) noexcept nogil:
    # Eight characters, with NUL in place of trailing spaces.
    cdef uint64_t word = load64(text), marks = word & ~SPACES
    return word & <uint64_t>-(marks != 0) >> 64 - 8 * length_of(marks)


cdef inline void write_symbol_of(Tick* tick, const TickForm* form, const uint8_t* body) noexcept nogil:
    cdef uint64_t code = load64(body + form.security_id)
    cdef uint64_t* words = <uint64_t*>tick.symbol
    if likely(0 < (code & ~SPACES) >> 40 <= 0xFF):    # six characters
        words[0], words[1] = code << 16 >> 16 | <uint64_t>DOT_S << 48, form.last_letter
    else:
        code = without_padding(body + form.security_id)
        write_symbol(tick.symbol, <const char*>&code, form.exchange)


cdef inline int64_t number_in(const TickForm* form, const uint8_t* body) noexcept nogil:
    return narrow_value(body + form.number, form.number_excess)


cdef inline uint64_t channel_key_in(const TickForm* form, const uint8_t* body) noexcept nogil:
    return key_among(&form.platforms, load32(body + form.channel, False), <char*>body + form.security_id)


cdef inline int64_t enter_minute(TickForm* form, int64_t digits, int64_t ts_recv) noexcept nogil:
    cdef int64_t midnight_ns = midnight_before(ts_recv), milliseconds = digits % 100000
    cdef bint has_date = form.exchange == SHENZHEN
    cdef int64_t stamp = at_date_and_clock(digits) if has_date else at_clock(midnight_ns, digits)
    form.minute = Minute(
        digits - milliseconds, 60000 if stamp != 0 and ts_recv >= 0 else 0,
        stamp - milliseconds * MILLISECOND, midnight_ns
    )
    form.needs_rules = not codes_tell_all(form.stream, stamp)
    return stamp


cdef inline int64_t stamp_in(TickForm* form, const uint8_t* body, int64_t ts_recv) noexcept nogil:
    cdef int64_t digits = narrow_value(body + form.time, form.time_excess) * form.to_milliseconds
    cdef uint64_t elapsed = digits - form.minute.digits
    if likely(elapsed < form.minute.milliseconds and ts_recv - form.minute.received_on_ns < <uint64_t>DAY):
        return form.minute.start_ns + elapsed * MILLISECOND
    return enter_minute(form, digits, ts_recv)


cdef inline void_always_inlined make_tick(
    Tick* tick, TickForm* form, const uint8_t* body, int64_t ts_recv, uint32_t flags
) noexcept nogil:
    # The body's texts may still be padded with spaces.
    cdef int64_t qty = load64(body + form.qty)
    tick.ts_recv, tick.ts_event = ts_recv, stamp_in(form, body, ts_recv)
    write_symbol_of(tick, form, body)
    tick.seq, tick.channel = number_in(form, body), load32(body + form.channel, False)
    tick.price = times(load64(body + form.price), form.price_multiplier)
    tick.qty = choose(form.exchange == SHENZHEN, qty // 100, qty // 1000)
    tick.flags, tick.index = flags, 0
    if unlikely(form.needs_rules) or not look_up_codes(
        tick, &form.codes, body[form.kind_code], body[form.side_code], load64(body + form.bid_id),
        load64(body + form.ask_id)
    ):
        finish_by_rules(tick, form, body)


cdef inline void finish_by_rules(Tick* tick, const TickForm* form, const uint8_t* body) noexcept nogil:
    cdef uint64_t side = body[form.side_code]
    if form.stream == SSE_MERGED:   # where it may be a status
        side = without_padding(body + form.side_code)
    tick.bid_id, tick.ask_id = load64(body + form.bid_id), load64(body + form.ask_id)
    write_letters(tick, 0)
    apply_codes(tick, form.stream, body[form.kind_code], <const char*>&side)
