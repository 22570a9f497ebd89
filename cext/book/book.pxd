# One symbol's order-by-order book, and the exchanges' rules for applying a tick to it.


cdef extern from * nogil:
    """
    /* Levels are 24 bytes that start with key and quantity, best last. The four arrays of a row adjoin. */
    static inline void ff_copy_ten_levels(const void *best_bid, const void *best_ask, void *arrays) {
        typedef int64_t pair __attribute__((vector_size(16), aligned(8), may_alias));
        _Pragma("GCC unroll 10")
        for (int i = 0; i < 10; i++) {
            const char *level = (const char *)(i < 5 ? best_bid : best_ask) - i % 5 * 48;
            pair one = *(const pair *)level, two = *(const pair *)(level - 24), keys = {one[0], two[0]};
            ((pair *)arrays)[i + i / 5 * 5] = i < 5 ? keys : -keys;
            ((pair *)arrays)[i + i / 5 * 5 + 5] = (pair){one[1], two[1]};
        }
    }
    """
    void copy_ten_levels "ff_copy_ten_levels"(const Level* best_bid, const Level* best_ask, void* arrays)


cdef struct Book:
    Ladder sides[2]
    uint32_t number
    uint8_t shanghai
    const Kind* kind
    int64_t roaming_id      # the latest market order, while it may still be trading
    int64_t seq
    int64_t ts_event
    int64_t last
    int64_t num_trades
    int64_t volume
    int64_t turnover
    int64_t open
    int64_t high
    int64_t low
    char symbol[16]
    # Reference data, from the snapshots.
    int64_t pre_close
    int64_t upper_limit
    int64_t lower_limit


cdef inline bint is_crossed(Book* book) noexcept nogil:
    if book.sides[<int>BUY].count == 0 or book.sides[<int>SELL].count == 0:
        return False
    return best_of(&book.sides[<int>BUY]).key + best_of(&book.sides[<int>SELL]).key >= 0


cdef inline uint64_t digest_of(Book* book) noexcept nogil:
    return book.sides[<int>BUY].digest + book.sides[<int>SELL].digest


cdef inline const char* apply_tick(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    # Returns what was wrong with the tick, or NULL.
    book.seq, book.ts_event = tick.seq, tick.ts_event
    if tick.action == b"A":
        return add(book, orders, tick)
    if tick.action == b"T":
        return trade(book, orders, tick)
    if tick.action == b"C":
        return cancel(book, orders, tick)
    return NULL


cdef inline const char* add(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    cdef int side = tick.side == b"S"
    cdef int64_t order_id = tick.ask_id if side == SELL else tick.bid_id
    cdef int64_t price = tick.price
    cdef Ladder* ladder = &book.sides[side]
    cdef uint32_t* link = find_order(orders, book.number, order_id)
    cdef uint32_t number
    if link[0]:
        return "an order was added twice"
    if tick.side == b"N" or tick.qty <= 0 or (tick.order_type == b"L" and price <= 0):
        return "an order with no side, quantity or price"
    book.roaming_id = order_id if tick.order_type == b"M" else 0
    if tick.order_type == b"M":
        price = 0
    elif tick.order_type == b"U":
        price = key_of(side, best_of(ladder).key) if ladder.count else 0
    number = add_order(orders, link, order_id, 2 * book.number + side)
    if number == 0:
        return "no room for another order"
    order_at(orders, number).qty = tick.qty
    if price and not enqueue(ladder, orders, number, price):
        return "over 65,536 price levels"
    return NULL


cdef inline const char* cancel(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    cdef uint32_t* link = find_order(orders, book.number, max(tick.bid_id, tick.ask_id))
    if link[0] == 0:
        return "a cancel names an unknown order"
    return reduce(book, orders, link, tick.qty if tick.qty > 0 else order_at(orders, link[0]).qty, 0)


cdef inline void count_trade(Book* book, const Tick* tick) noexcept nogil:
    # Adds to the day's totals, which is all that an after-hours trade does.
    book.num_trades += 1
    book.volume += tick.qty
    book.turnover += <uint64_t>value_of(book.kind, tick.price, tick.qty)


cdef inline bint both_rest(Book* book, Orders* orders, const Tick* trade) noexcept nogil:
    # Whether the book holds both of a trade's orders. In Shanghai it does so only in an auction.
    return (
        find_order(orders, book.number, trade.bid_id)[0] != 0
        and find_order(orders, book.number, trade.ask_id)[0] != 0
    )


cdef inline const char* trade(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    cdef const char* fault = NULL
    cdef const char* problem
    cdef int64_t order_id
    cdef uint32_t* link
    cdef int side, known = 0
    if tick.qty <= 0 or tick.price <= 0:
        return "a trade with no quantity or price"
    book.open = book.open or tick.price
    book.high, book.low = max(book.high, tick.price), min(book.low or tick.price, tick.price)
    book.last = tick.price
    count_trade(book, tick)
    for side in range(2):
        order_id = tick.ask_id if side == SELL else tick.bid_id
        link = find_order(orders, book.number, order_id)
        if link[0] == 0:
            continue
        known += 1
        problem = reduce(book, orders, link, tick.qty, tick.price if order_id == book.roaming_id else 0)
        if problem != NULL:
            fault = problem
    # Shanghai publishes an order that trades on arrival only afterwards, and only what is left of it.
    if known < 2 - book.shanghai:
        return "a trade names an unknown order"
    return fault


cdef inline const char* reduce(
    Book* book, Orders* orders, uint32_t* link, int64_t qty, int64_t new_price
) noexcept nogil:
    # What is left of a market order rests at the price that it last traded at: `new_price`.
    cdef Order* order = order_at(orders, link[0])
    cdef Ladder* ladder = &book.sides[order.owner & 1]
    cdef int64_t left = order.qty - qty
    if order.price:
        withdraw(ladder, orders, link[0], order.qty if new_price else min(qty, order.qty))
    order.qty = left
    if left <= 0:
        remove_order(orders, link)
    elif new_price and not enqueue(ladder, orders, link[0], new_price):
        return "over 65,536 price levels"
    if left < 0:
        return "more was traded or cancelled than an order had left"
    return NULL


cdef inline void empty(Book* book, Orders* orders) noexcept nogil:
    cdef Ladder* ladder
    cdef Order* order
    cdef int side
    for side in range(2):
        ladder = &book.sides[side]
        while ladder.count:
            order = order_at(orders, best_of(ladder).first)
            reduce(book, orders, find_order(orders, book.number, order.id), order.qty, 0)
    book.roaming_id = book.seq = book.last = book.open = book.high = book.low = 0
    book.num_trades = book.volume = book.turnover = 0


cdef inline void write_levels(Book* book, Depth* row) noexcept nogil:
    cdef Level* bid = best_of(&book.sides[<int>BUY])
    cdef Level* ask = best_of(&book.sides[<int>SELL])
    cdef int bids = min(book.sides[<int>BUY].count, SHOWN), asks = min(book.sides[<int>SELL].count, SHOWN)
    cdef int rank
    if bids + asks == 2 * SHOWN:
        copy_ten_levels(bid, ask, row.bid_px)
        return
    for rank in range(bids):
        row.bid_px[rank], row.bid_qty[rank] = bid[-rank].key, bid[-rank].qty
    for rank in range(bids, SHOWN):
        row.bid_px[rank] = row.bid_qty[rank] = 0
    for rank in range(asks):
        row.ask_px[rank], row.ask_qty[rank] = -ask[-rank].key, ask[-rank].qty
    for rank in range(asks, SHOWN):
        row.ask_px[rank] = row.ask_qty[rank] = 0


cdef inline void write_row(Book* book, Depth* row) noexcept nogil:
    # All but the times, flags and phase.
    row.symbol = book.symbol
    row.seq, row.last, row.num_trades = book.seq, book.last, book.num_trades
    row.volume, row.turnover, row.pre_close = book.volume, book.turnover, book.pre_close
    row.open, row.high, row.low = book.open, book.high, book.low
    row.upper_limit, row.lower_limit, row.open_interest = book.upper_limit, book.lower_limit, 0
    row.levels, row.category = SHOWN, b"S"
    row.total_bid_qty, row.total_ask_qty = book.sides[<int>BUY].qty, book.sides[<int>SELL].qty
    row.avg_bid_px, row.avg_ask_px = mean_price(&book.sides[<int>BUY]), mean_price(&book.sides[<int>SELL])
    write_levels(book, row)
