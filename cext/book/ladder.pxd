# One side of a book: its price levels in an array, worst first, so that the busy end is cheap to change.


cdef enum:
    BUY = 0
    SELL = 1
    SHOWN = 10
    MAX_LEVELS = 65536
    NEAR_THE_TOP = 8


cdef struct Level:
    int64_t key         # the price, negated for sells: a higher key is always better
    int64_t qty
    uint32_t first      # the ends of its queue
    uint32_t last


cdef struct Ladder:
    Level* levels
    int count
    int capacity
    int64_t qty         # of the whole side
    uint64_t value      # likewise, price times quantity; it holds 18 trillion yuan
    uint64_t digest     # of the SHOWN best levels; see `weight_of`


cdef inline int64_t key_of(int side, int64_t price) noexcept nogil:
    # Also turns a key back into a price.
    return price * (1 - 2 * side)


cdef inline uint64_t weight_of(int64_t key) noexcept nogil:
    # The digest is the sum of weight times quantity, so one level's change updates it in a step.
    cdef uint64_t mixed = <uint64_t>key * 0x9E3779B97F4A7C15ULL
    return (mixed ^ mixed >> 29) * 0xD6E8FEB86659FD93ULL | 1


cdef inline Level* best_of(Ladder* ladder) noexcept nogil:
    return &ladder.levels[ladder.count - 1]


cdef inline int64_t mean_price(Ladder* ladder) noexcept nogil:
    return ladder.value // <uint64_t>ladder.qty if ladder.qty > 0 else 0


cdef inline int place_of(Ladder* ladder, int64_t key) noexcept nogil:
    # The number of levels that are no better than `key`.
    cdef int half, place = ladder.count, size
    cdef Level* base = ladder.levels
    if place > NEAR_THE_TOP and base[place - NEAR_THE_TOP].key <= key:
        base += place - NEAR_THE_TOP
        size = NEAR_THE_TOP
    elif place:
        size = place
    else:
        return 0
    while size > 1:     # written so that it compiles without a branch to mispredict
        half = size >> 1
        base += half if base[half].key <= key else 0
        size -= half
    return base - ladder.levels + (base.key <= key)


cdef inline void change_qty(Ladder* ladder, int place, int64_t change) noexcept nogil:
    ladder.levels[place].qty += change
    ladder.qty += change
    ladder.value += <uint64_t>llabs(ladder.levels[place].key) * change
    ladder.digest += weight_of(ladder.levels[place].key) * change * (place >= ladder.count - SHOWN)


cdef inline uint64_t share_at_the_edge(Ladder* ladder, int place) noexcept nogil:
    # With a level at `place`: the share of the one that it keeps out of the shown levels, if any.
    cdef int edge = ladder.count - SHOWN - 1
    if edge < 0 or place <= edge:
        return 0
    return weight_of(ladder.levels[edge].key) * ladder.levels[edge].qty


cdef inline bint enqueue(Ladder* ladder, Orders* orders, uint32_t number, int64_t price) noexcept nogil:
    # Puts an order at the back of the queue at a price. False if there is no room for another level.
    cdef Order* order = order_at(orders, number)
    cdef int64_t key = key_of(order.owner & 1, price)
    cdef int place = place_of(ladder, key)
    cdef void* grown
    if place and ladder.levels[place - 1].key == key:
        place -= 1
        order.ahead, order.behind = ladder.levels[place].last, 0
        order_at(orders, order.ahead).behind = ladder.levels[place].last = number
    else:
        if ladder.count == ladder.capacity:
            grown = NULL
            if ladder.count < MAX_LEVELS:
                grown = realloc(ladder.levels, max(2 * ladder.count, 16) * sizeof(Level))
            if grown == NULL:
                return False
            ladder.levels, ladder.capacity = <Level*>grown, max(2 * ladder.count, 16)
        memmove(ladder.levels + place + 1, ladder.levels + place, (ladder.count - place) * sizeof(Level))
        ladder.levels[place] = Level(key, 0, number, number)
        ladder.count += 1
        ladder.digest -= share_at_the_edge(ladder, place)
        order.ahead = order.behind = 0
    order.price = price
    change_qty(ladder, place, order.qty)
    return True


cdef inline void withdraw(Ladder* ladder, Orders* orders, uint32_t number, int64_t qty) noexcept nogil:
    # Takes quantity off a queued order's level, and the order out of the queue if that is all it has.
    cdef Order* order = order_at(orders, number)
    cdef int place = place_of(ladder, key_of(order.owner & 1, order.price)) - 1
    cdef Level* level = &ladder.levels[place]
    change_qty(ladder, place, -qty)
    if qty < order.qty:
        return
    order.price = 0
    if order.ahead | order.behind:
        # Order 0 stands for none, and takes the writes that have nowhere else to go.
        order_at(orders, order.ahead).behind = order.behind
        order_at(orders, order.behind).ahead = order.ahead
        level.first = level.first if order.ahead else order.behind
        level.last = level.last if order.behind else order.ahead
    else:
        ladder.digest += share_at_the_edge(ladder, place)
        ladder.count -= 1
        memmove(level, level + 1, (ladder.count - place) * sizeof(Level))
