"""The exchanges' rules for applying a tick to a book. Each returns what was wrong with the tick, or NULL."""

cdef const char* NO_ROOM = "no room for another order, or over 65,536 price levels"


cdef bint open_book(Book* book, Orders* orders) noexcept nogil:
    return (
        grow(&book.sides[<int>BUY], &orders.arena) and grow(&book.sides[<int>SELL], &orders.arena)
        and resize(&book.ids, &orders.arena, FIRST_TABLE_BITS)
    )


cdef void close_book(Book* book, Orders* orders) noexcept nogil:
    cdef int side
    for side in range(2):
        if book.sides[side].bits:
            give_block(&orders.arena, book.sides[side].levels - SHOWN, book.sides[side].bits)
    if book.ids.buckets != NULL:
        give_block(&orders.arena, book.ids.buckets, bits_of(&book.ids))


cdef void empty(Book* book, Orders* orders) noexcept nogil:
    """For a new day. It keeps its room, which the day will most likely want again."""
    cdef int side
    remove_orders(&book.ids, orders)
    for side in range(2):
        book.sides[side].count = book.sides[side].qty = book.sides[side].value = 0
    book.digest = book.taker_id = book.taken_qty = book.is_sweeping = book.seq = book.ts_event = 0
    book.last = book.open = book.high = book.low = book.num_trades = book.volume = book.turnover = 0


cdef inline void make_room_for_the_open(Book* book, Orders* orders) noexcept nogil:
    """In the opening auction, where a pause costs least."""
    cdef int side
    if is_fuller_than(&book.ids, AUCTION_LOAD):
        resize(&book.ids, &orders.arena, bits_of(&book.ids) + 1)
    for side in range(2):
        if 3 * book.sides[side].count > 2 * capacity_of(book.sides[side].bits):
            if capacity_of(book.sides[side].bits) < MAX_LEVELS:
                grow(&book.sides[side], &orders.arena)
    fill_reserve(&orders.arena)


cdef inline int64_t taken_by(Book* book, int64_t order_id) noexcept nogil:
    """What an order has traded before it is published."""
    return book.taken_qty * (order_id == book.taker_id)


cdef inline const char* add(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    cdef int side = tick.side == b"S"
    cdef int64_t order_id = (&tick.bid_id)[side], price = tick.price
    cdef Entered entered = Entered(tick.qty + taken_by(book, order_id), tick.ts_event)
    cdef uint32_t number
    if unlikely(find_order(&book.ids, orders, order_id)[0]):
        return "an order was added twice"
    if unlikely(tick.side == b"N" or tick.qty <= 0 or (price <= 0 and tick.order_type == b"L")):
        return "an order with no side, quantity or price"
    book.taker_id = book.taken_qty = 0
    if unlikely(tick.order_type == b"M"):
        price, book.taker_id = 0, order_id
    elif unlikely(tick.order_type == b"U"):
        price = best_price(book, side)
    book.is_sweeping = price <= 0
    number = new_order(&book.ids, orders, order_id)
    if unlikely(number == 0):
        return NO_ROOM
    order_at(orders, number)[0] = Order(order_id, tick.qty, 0, side, 0)
    entered_at(orders, number)[0] = entered
    if likely(price > 0) and unlikely(not enqueue(book, orders, number, side, price)):
        return NO_ROOM
    return NULL


cdef inline const char* cancel(Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    cdef uint32_t* slot = find_order(&book.ids, orders, max(<uint64_t>tick.bid_id, <uint64_t>tick.ask_id))
    if unlikely(slot[0] == 0):
        return "a cancel names an unknown order"
    return reduce(book, orders, slot, tick.qty if tick.qty > 0 else order_at(orders, slot[0]).qty, 0)


cdef inline void count_trade(Book* book, const Tick* tick) noexcept nogil:
    """Adds to the day's totals, which is all that an after-hours trade does."""
    book.num_trades += 1
    book.volume += tick.qty
    book.turnover += <uint64_t>value_of(book.kind, tick.price, tick.qty)


cdef inline bint both_rest(Book* book, Orders* orders, const Tick* trade) noexcept nogil:
    """Whether the book holds both of a trade's orders. In Shanghai it does so only in an auction."""
    return (
        find_order(&book.ids, orders, trade.bid_id)[0] != 0
        and find_order(&book.ids, orders, trade.ask_id)[0] != 0
    )


cdef inline const char* trade(Book* book, Orders* orders, const Tick* tick, bint lacks_taker) noexcept nogil:
    """Shanghai publishes an order that trades on arrival only afterwards, and only what is left of it."""
    cdef const char* fault = NULL
    cdef const char* problem
    cdef int64_t order_id, maker_id = tick.ask_id * (tick.side == b"B") | tick.bid_id * (tick.side == b"S")
    cdef uint32_t* slot
    cdef int turn, known = 0
    if unlikely(tick.qty <= 0 or tick.price <= 0):
        return "a trade with no quantity or price"
    book.open = book.open or tick.price
    book.high, book.low = max(book.high, tick.price), min(book.low or tick.price, tick.price)
    book.last = tick.price
    count_trade(book, tick)
    for turn in range(2):   # the older order first, since then each turn's branches go the same way
        order_id = max(tick.bid_id, tick.ask_id) if turn else min(tick.bid_id, tick.ask_id)
        slot = find_order(&book.ids, orders, order_id)
        if slot[0] == 0:
            if lacks_taker and order_id != maker_id:
                book.taker_id, book.taken_qty = order_id, taken_by(book, order_id) + tick.qty
            continue
        known += 1
        problem = reduce(book, orders, slot, tick.qty, tick.price if order_id == book.taker_id else 0)
        if unlikely(problem != NULL):
            fault = problem
    if unlikely(known < 2 - lacks_taker):
        return "a trade names an unknown order"
    return fault


cdef inline const char* reduce(
    Book* book, Orders* orders, uint32_t* slot, int64_t qty, int64_t new_price
) noexcept nogil:
    """What is left of a market order rests at the price that it last traded at: `new_price`.

    One that has traded at two prices is of a kind whose remainder is cancelled, so it is still sweeping.
    """
    cdef Order* order = order_at(orders, slot[0])
    cdef int64_t left = order.qty - qty
    if unlikely(order.id == book.taker_id or order.key == 0):
        book.is_sweeping = left > 0 and order.key != 0 and (book.is_sweeping or llabs(order.key) != new_price)
    if likely(order.key):
        withdraw(book, orders, order, order.qty if new_price else min(qty, order.qty))
    order.qty = left
    if left <= 0:
        remove_order(&book.ids, orders, slot)
    elif unlikely(new_price) and not enqueue(book, orders, slot[0], order.ahead, new_price):
        return NO_ROOM
    if unlikely(left < 0):
        return "more was traded or cancelled than an order had left"
    return NULL


cdef inline const char* apply_tick(Entry* entry, Orders* orders, const Tick* tick, char phase) noexcept nogil:
    cdef Book* book = &entry.book
    book.seq, book.ts_event = tick.seq, tick.ts_event
    if tick.action == b"A":
        return add(book, orders, tick)
    if tick.action == b"T":
        return trade(book, orders, tick, entry.shanghai and (phase == b"T" or tick.side != b"N"))
    return cancel(book, orders, tick) if tick.action == b"C" else NULL


cdef inline bint was_left_crossed(Entry* entry, Orders* orders, const Tick* tick, char phase) noexcept nogil:
    """An order crossed the book in what seemed continuous trading, and this tick is yet to be applied.

    In Shenzhen its trades must come next. Shanghai publishes no order that crosses, but for those taken
    during a halt, of which nothing need have told: there the next trade shows whether it was one.
    """
    if entry.shanghai:
        return tick.action == b"T" and not both_rest(&entry.book, orders, tick)
    return tick.action not in b"TS" and phase == b"T"
