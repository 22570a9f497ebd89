"""Orders joining and leaving the queues of a book's levels."""

cdef enum:
    FIRST_LADDER_BITS = 10


cdef inline int capacity_of(int bits) noexcept nogil:
    return min((1 << bits) // <int>sizeof(Level) - SHOWN, <int>MAX_LEVELS)


cdef bint grow(Ladder* ladder, Arena* arena) noexcept nogil:
    cdef int bits = max(ladder.bits + 1, <int>FIRST_LADDER_BITS)
    cdef Level* block = <Level*>take_block(arena, bits) if ladder.count < MAX_LEVELS else NULL
    if block == NULL:
        return False
    memset(block, 0, SHOWN * sizeof(Level))
    if ladder.bits:
        memcpy(block + SHOWN, ladder.levels, ladder.count * sizeof(Level))
        give_block(arena, ladder.levels - SHOWN, ladder.bits)
    ladder.levels, ladder.bits = block + SHOWN, bits
    return True


cdef inline void change_qty(Book* book, Ladder* ladder, Level* level, int64_t change) noexcept nogil:
    level.qty += change
    ladder.qty += change
    ladder.value += <uint64_t>llabs(level.key) * change
    book.digest += weight_of(level.key) * change * (level >= ladder.levels + ladder.count - SHOWN)


cdef inline uint64_t share_at_the_edge(Ladder* ladder, Level* level) noexcept nogil:
    """With `level` in the ladder: the share in the digest of the one that it keeps out of the shown."""
    cdef Level* edge = ladder.levels + ladder.count - SHOWN - 1
    return weight_of(edge.key) * edge.qty * (level > edge)


cdef inline bint enqueue(Book* book, Orders* orders, uint32_t number, int side, int64_t price) noexcept nogil:
    """Puts an order at the back of the queue at a price. False if there is no room for another level."""
    cdef Order* order = order_at(orders, number)
    cdef Ladder* ladder = &book.sides[side]
    cdef int64_t key = key_of(side, price)
    cdef int place = place_given(ladder, key, orders.likely_place)
    cdef Level* level = &ladder.levels[place - 1]
    if level.key != key:
        if unlikely(ladder.count == capacity_of(ladder.bits)) and not grow(ladder, &orders.arena):
            return False
        level = &ladder.levels[place]
        memmove(level + 1, level, (ladder.count - place) * sizeof(Level))
        level[0] = Level(key, 0, 0, 0)
        ladder.count += 1
        book.digest -= share_at_the_edge(ladder, level)
    # Order 0 stands for none, and takes the writes that have nowhere else to go.
    order.key, order.ahead, order.behind = key, level.last, 0
    order_at(orders, level.last).behind = number
    level.last = number
    level.orders += 1
    change_qty(book, ladder, level, order.qty)
    return True


cdef inline void withdraw(Book* book, Orders* orders, Order* order, int64_t qty) noexcept nogil:
    """Takes quantity off a queued order's level, and the order out of the queue if that is all it has."""
    cdef int side = order.key < 0
    cdef Ladder* ladder = &book.sides[side]
    cdef Level* level = best_of(ladder)
    if level.key != order.key:
        level = &ladder.levels[place_given(ladder, order.key, orders.likely_place) - 1]
    change_qty(book, ladder, level, -qty)
    if qty < order.qty:
        return
    order_at(orders, order.ahead).behind = order.behind
    order_at(orders, order.behind).ahead = order.ahead
    level.last = level.last if order.behind else order.ahead
    level.orders -= 1
    order.key, order.ahead = 0, side
    if level.orders == 0:
        book.digest += share_at_the_edge(ladder, level)
        ladder.count -= 1
        if level != ladder.levels + ladder.count:
            memmove(level, level + 1, <char*>(ladder.levels + ladder.count) - <char*>level)


cdef void move_ahead_of(Book* book, Orders* orders, uint32_t number, uint32_t behind) noexcept nogil:
    """Moves the last order of a queue to just before another of it."""
    cdef Order* order = order_at(orders, number)
    cdef Ladder* ladder = &book.sides[order.key < 0]
    ladder.levels[place_of(ladder, order.key) - 1].last = order.ahead
    order_at(orders, order.ahead).behind = 0
    order.ahead, order.behind = order_at(orders, behind).ahead, behind
    order_at(orders, order.ahead).behind = order_at(orders, behind).ahead = number
