# One symbol's order-by-order book. rules.pyx applies ticks to it.


cdef struct Book:
    Ladder sides[2]
    IdTable ids
    uint64_t digest         # of the SHOWN best levels of both sides; see `weight_of`
    int64_t taker_id        # an order that may still be trading on arrival: see `add` and `trade`
    int64_t taken_qty       # what it has traded, where it has not been published yet
    int64_t ts_event
    bint is_sweeping        # an order is held that cannot rest as it is
    const Kind* kind
    # From here on as in a row, which copies them as they lie.
    char symbol[16]
    int64_t seq
    int64_t last
    int64_t num_trades
    int64_t volume
    int64_t turnover
    int64_t pre_close       # this and the limits are from the snapshots, or the reference
    int64_t open
    int64_t high
    int64_t low
    int64_t upper_limit
    int64_t lower_limit


cdef inline bint is_crossed(Book* book) noexcept nogil:
    # An empty side's best key is 0, which as a sell's price less one is the highest of all.
    return <uint64_t>best_of(&book.sides[<int>BUY]).key > ~<uint64_t>best_of(&book.sides[<int>SELL]).key


cdef inline bint is_settled(Book* book) noexcept nogil:
    return not (is_crossed(book) | book.is_sweeping)


cdef inline int64_t best_price(Book* book, int side) noexcept nogil:
    # 0 if the side is empty.
    return key_of(side, best_of(&book.sides[side]).key)
