# One symbol's order-by-order book. rules.pyx applies ticks to it.


cdef struct Book:
    Ladder sides[2]
    IdTable ids
    uint64_t digest         # of the SHOWN best levels of both sides; see `weight_of`
    int64_t roaming_id      # the latest market order, while it may still be trading
    int64_t ts_event
    const Kind* kind
    # From here on as in a row, which copies them as they lie.
    char symbol[16]
    int64_t seq
    int64_t last
    int64_t num_trades
    int64_t volume
    int64_t turnover
    int64_t pre_close       # this and the limits are from the snapshots
    int64_t open
    int64_t high
    int64_t low
    int64_t upper_limit
    int64_t lower_limit


cdef inline bint is_crossed(Book* book) noexcept nogil:
    # An empty side's best key is 0, which as a sell's price less one is the highest of all.
    return <uint64_t>best_of(&book.sides[<int>BUY]).key > ~<uint64_t>best_of(&book.sides[<int>SELL]).key
