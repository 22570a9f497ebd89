# What differs between kinds of instrument. The table of them is in kinds.pyx.


cdef struct Kind:
    int64_t lot                     # the units in one of a quantity
    int64_t face_value              # of a unit, where the price is a rate; else 0
    int64_t price_step
    int64_t closing_auction_since   # the first day that has one, as a time; NEVER for none
    int64_t after_hours_since       # likewise, for trades at the closing price
    int close                       # minutes since midnight
    bint is_index


# The kind of a symbol such as 000001.SZ. Look it up once, and keep the pointer.
cdef const Kind* kind_of(const char* symbol) noexcept nogil


cdef inline int64_t value_of(const Kind* kind, int64_t price, int64_t qty) noexcept nogil:
    # The turnover of a trade. Unsigned, since garbage may overflow.
    return <int64_t>(<uint64_t>(kind.face_value or price) * qty * kind.lot)


cdef inline bint has_closing_auction(const Kind* kind, int64_t ts_ns) noexcept nogil:
    # On this time's day.
    return ts_ns >= kind.closing_auction_since
