# The price at which a call auction would clear a crossed book.


cdef packed struct Auction:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t seq
    int64_t price
    int64_t matched_qty
    int64_t bid_surplus
    int64_t ask_surplus
    uint32_t channel
    uint32_t flags
    int64_t index


cdef struct Tie:
    # The lowest and the highest of the prices that do best so far.
    int64_t matched
    int64_t unmatched
    int64_t low
    int64_t high


cdef inline void consider(Tie* tie, int64_t low, int64_t high, int64_t buys, int64_t sells) noexcept nogil:
    cdef int64_t matched = min(buys, sells), unmatched = max(buys, sells) - min(buys, sells)
    if matched > tie.matched or (matched == tie.matched and unmatched < tie.unmatched):
        tie[0] = Tie(matched, unmatched, low, high)
    elif matched == tie.matched and unmatched == tie.unmatched:
        tie.high = high


cdef inline int64_t qty_from(Ladder* ladder, int64_t key) noexcept nogil:
    cdef int64_t total = 0
    cdef int place
    for place in range(place_of(ladder, key - 1), ladder.count):
        total += ladder.levels[place].qty
    return total


cdef inline bint clear_auction(
    Auction* result, Ladder* bids, Ladder* asks, bint shanghai, int64_t reference, int64_t step
) noexcept nogil:
    # Most matched, with every better-priced order filled; then least unmatched. Of what still ties,
    # Shanghai takes the midpoint of the orders' prices, and Shenzhen the price nearest to `reference`,
    # whether or not an order names it. `step` is the least change of price.
    # Returns false if the price is a guess, for want of a reference.
    cdef int64_t price, previous = 0, buys, sells = 0, buys_here, sells_here
    cdef int bid, ask = asks.count - 1
    cdef Tie tie = Tie(0, 0, 0, 0)
    result.price = result.matched_qty = result.bid_surplus = result.ask_surplus = 0
    if not (bids.count and asks.count and best_of(bids).key >= -best_of(asks).key):
        return True
    bid = place_of(bids, -best_of(asks).key - 1)
    buys = qty_from(bids, -best_of(asks).key)
    while bid < bids.count:
        price = bids.levels[bid].key if ask < 0 else min(bids.levels[bid].key, -asks.levels[ask].key)
        if not shanghai and previous and price - previous >= 2 * step and buys == sells:
            consider(&tie, previous + step, price - step, buys, sells)
        buys_here = sells_here = 0
        if bids.levels[bid].key == price:
            buys_here = bids.levels[bid].qty
            bid += 1
        if ask >= 0 and -asks.levels[ask].key == price:
            sells_here = asks.levels[ask].qty
            ask -= 1
        sells += sells_here
        if max(buys - buys_here, sells - sells_here) <= min(buys, sells):
            consider(&tie, price, price, buys, sells)
        buys -= buys_here
        previous = price
    if shanghai or reference == 0:
        result.price = tie.low + ((tie.high - tie.low) // step + 1) // 2 * step
    else:
        result.price = min(max(reference, tie.low), tie.high)
    result.matched_qty = tie.matched
    result.bid_surplus = qty_from(bids, result.price) - tie.matched
    result.ask_surplus = qty_from(asks, -result.price) - tie.matched
    return shanghai or reference != 0 or tie.low == tie.high
