"""The simulator's price-time matching engine. It shares no code with the books that it is used to test.

Prices are in fen (0.01 yuan) and quantities in shares.
"""

cdef enum:
    BUY = 0
    SELL = 1


cdef struct Order:
    int64_t id
    int32_t price
    int32_t qty
    int32_t side
    int32_t ahead               # neighbours in the queue at this price; -1 at its ends
    int32_t behind


cdef struct Level:
    int64_t qty
    int32_t price
    int32_t first
    int32_t last


cdef struct Side:
    Level* levels               # worst first, so that the busy end is the cheap one to change
    int32_t depth
    int64_t qty
    int64_t value


cdef struct Fill:
    int64_t ids[2]              # by side
    int32_t price
    int32_t qty


cdef struct Auction:
    int32_t price               # 0 if nothing matches
    int64_t matched
    int64_t unmatched[2]        # by side


cdef struct Book:
    Side sides[2]
    Order* orders               # the first `count` are resting
    int32_t count
    int32_t capacity
    int32_t previous_close
    int32_t open
    int32_t high
    int32_t low
    int32_t last
    int64_t trades
    int64_t volume
    int64_t turnover


cdef inline Level* level_at(Book* book, int side, int rank) noexcept nogil:
    """Rank 0 is the best."""
    return &book.sides[side].levels[book.sides[side].depth - 1 - rank]


cdef inline int32_t best_price(Book* book, int side) noexcept nogil:
    """0 for an empty side."""
    return level_at(book, side, 0).price if book.sides[side].depth else 0


cdef inline int32_t reference_price(Book* book) noexcept nogil:
    """The last price, or before any trade the previous close."""
    return book.last if book.trades else book.previous_close


cdef int allocate_book(Book* book, int32_t capacity) except -1:
    """Make room for `capacity` resting orders."""
    book.capacity = capacity
    book.orders = <Order*>malloc(capacity * sizeof(Order))
    book.sides[BUY].levels = <Level*>malloc(capacity * sizeof(Level))
    book.sides[SELL].levels = <Level*>malloc(capacity * sizeof(Level))
    if not (book.orders and book.sides[BUY].levels and book.sides[SELL].levels):
        raise MemoryError
    return 0


cdef void free_book(Book* book) noexcept nogil:
    """Undo `allocate_book`."""
    free(book.orders)
    free(book.sides[BUY].levels)
    free(book.sides[SELL].levels)


cdef inline bint better(int side, int32_t price, int32_t other) noexcept nogil:
    return price > other if side == BUY else price < other


cdef Level* find_level(Book* book, int side, int32_t price) noexcept nogil:
    """The level at a price, or the place where it belongs."""
    cdef Level* levels = book.sides[side].levels
    cdef int32_t low = 0, high = book.sides[side].depth, middle
    while low < high:
        middle = (low + high) >> 1
        if better(side, price, levels[middle].price):
            low = middle + 1
        else:
            high = middle
    return levels + low


cdef void link(Book* book, Level* level, int32_t ahead, int32_t behind) noexcept nogil:
    if ahead < 0:
        level.first = behind
    else:
        book.orders[ahead].behind = behind
    if behind < 0:
        level.last = ahead
    else:
        book.orders[behind].ahead = ahead


cdef void rest(Book* book, const Order* order) noexcept nogil:
    """Queue an order at its price. The book must have room."""
    cdef Side* side = &book.sides[order.side]
    cdef Level* level = find_level(book, order.side, order.price)
    cdef Level* end = side.levels + side.depth
    if level == end or level.price != order.price:
        memmove(level + 1, level, (end - level) * sizeof(Level))
        level[0] = Level(0, order.price, -1, -1)
        side.depth += 1
    book.orders[book.count] = order[0]
    link(book, level, level.last, book.count)
    link(book, level, book.count, -1)
    book.count += 1
    level.qty += order.qty
    side.qty += order.qty
    side.value += <int64_t>order.qty * order.price


cdef void reduce(Book* book, int32_t slot, int32_t qty) noexcept nogil:
    """Take `qty` off a resting order. If none is left, the order in the last slot moves into its slot."""
    cdef Order* order = &book.orders[slot]
    cdef Side* side = &book.sides[order.side]
    cdef Level* level = find_level(book, order.side, order.price)
    order.qty -= qty
    level.qty -= qty
    side.qty -= qty
    side.value -= <int64_t>qty * order.price
    if order.qty:
        return
    link(book, level, order.ahead, order.behind)
    if not level.qty:
        side.depth -= 1
        memmove(level, level + 1, (side.levels + side.depth - level) * sizeof(Level))
    book.count -= 1
    if slot != book.count:
        order[0] = book.orders[book.count]
        level = find_level(book, order.side, order.price)
        link(book, level, order.ahead, slot)
        link(book, level, slot, order.behind)


cdef inline Order* front(Book* book, int side) noexcept nogil:
    return &book.orders[level_at(book, side, 0).first]


cdef inline bint can_trade(Book* book, int side, int32_t price) noexcept nogil:
    return book.sides[side].depth and not better(side, price, best_price(book, side))


cdef void fill_front(Book* book, int side, Fill* fill) noexcept nogil:
    fill.ids[side] = front(book, side).id
    reduce(book, level_at(book, side, 0).first, fill.qty)


cdef void count_trade(Book* book, const Fill* fill) noexcept nogil:
    if not book.trades:
        book.open = book.high = book.low = fill.price
    book.high = max(book.high, fill.price)
    book.low = min(book.low, fill.price)
    book.last = fill.price
    book.trades += 1
    book.volume += fill.qty
    book.turnover += <int64_t>fill.qty * fill.price


cdef int match(Book* book, Order* order, Fill* fills) noexcept nogil:
    """Trade an arriving order up to its price, leaving the remainder in its `qty`. Returns the fill count."""
    cdef int other = 1 - order.side
    cdef Fill* fill = fills
    while order.qty and can_trade(book, other, order.price):
        fill.ids[order.side] = order.id
        fill.price = best_price(book, other)
        fill.qty = min(order.qty, front(book, other).qty)
        order.qty -= fill.qty
        fill_front(book, other, fill)
        count_trade(book, fill)
        fill += 1
    return fill - fills


cdef int64_t willing(Book* book, int side, int32_t price) noexcept nogil:
    """The quantity on one side that would trade at `price`."""
    cdef int64_t qty = 0
    cdef int rank = 0
    while rank < book.sides[side].depth and not better(side, price, level_at(book, side, rank).price):
        qty += level_at(book, side, rank).qty
        rank += 1
    return qty


cdef Auction price_auction(Book* book, bint shanghai) noexcept nogil:
    """The price that matches most, fills every better-priced order, and then leaves least unmatched.

    Shanghai considers only prices that orders name, and settles a tie at the midpoint. Shenzhen considers
    every price, and takes the nearest to the last trade or the previous close.
    """
    cdef Auction auction
    cdef int32_t price, lowest = 0, highest = 0, asks_passed = 0
    cdef Level* bid
    cdef int64_t buys, sells, buys_above, sells_below, matched, least = 0
    auction.price = auction.matched = auction.unmatched[BUY] = auction.unmatched[SELL] = 0
    if not (book.sides[SELL].depth and can_trade(book, BUY, best_price(book, SELL))):
        return auction
    buys_above = willing(book, BUY, best_price(book, SELL))
    sells = 0
    bid = find_level(book, BUY, best_price(book, SELL))
    for price in range(best_price(book, SELL), best_price(book, BUY) + 1):
        buys, sells_below = buys_above, sells
        if bid.price == price:
            buys_above -= bid.qty
            bid += 1
        if asks_passed < book.sides[SELL].depth and level_at(book, SELL, asks_passed).price == price:
            sells += level_at(book, SELL, asks_passed).qty
            asks_passed += 1
        matched = min(buys, sells)
        if max(buys_above, sells_below) > matched or shanghai and buys == buys_above and sells == sells_below:
            continue
        if matched > auction.matched or matched == auction.matched and llabs(buys - sells) < least:
            auction.matched, least = matched, llabs(buys - sells)
            lowest = highest = price
        elif matched == auction.matched and llabs(buys - sells) == least:
            highest = price
    if shanghai:
        auction.price = (lowest + highest + 1) // 2
    else:
        auction.price = min(max(reference_price(book), lowest), highest)
    auction.unmatched[BUY] = willing(book, BUY, auction.price) - auction.matched
    auction.unmatched[SELL] = willing(book, SELL, auction.price) - auction.matched
    return auction


cdef int uncross(Book* book, int32_t price, Fill* fills) noexcept nogil:
    """Trade all that can trade at an auction's price. Returns the fill count."""
    cdef Fill* fill = fills
    while can_trade(book, BUY, price) and can_trade(book, SELL, price):
        fill.price = price
        fill.qty = min(front(book, BUY).qty, front(book, SELL).qty)
        fill_front(book, BUY, fill)
        fill_front(book, SELL, fill)
        count_trade(book, fill)
        fill += 1
    return fill - fills
