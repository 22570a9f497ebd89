"""Reads a long queue quickly.

Following a linked list waits for memory at each order. So a long queue is cut into stretches, which are
followed side by side. The cuts are at the orders with the lowest hashes, which begin the book's table of ids.
"""

cdef enum:
    SHORTEST_CUT = 2048     # orders; a shorter queue is one stretch
    USUAL_STRETCHES = 64
    MOST_STRETCHES = 256


cdef struct Queued:
    int64_t id
    int64_t qty


cdef struct Stretch:
    # It runs toward the front of the queue.
    uint32_t start
    uint32_t at             # the next order to read; at the end, the start of the stretch ahead, or 0
    int64_t orders
    int64_t qty
    Queued* copy_end        # its orders are copied to just before this, unless it is NULL


cdef struct Stretches:
    uint32_t cut_below      # an order whose hash is lower starts a stretch
    int count
    Stretch each[MOST_STRETCHES]


cdef void cut_queue(Stretches* cut, Book* book, Orders* orders, Level* level, uint32_t start) noexcept nogil:
    """The first stretch is from the order `start`."""
    cdef Bucket* bucket
    cdef uint32_t place, number
    cdef int slot
    cut.each[0], cut.count, cut.cut_below = Stretch(start, start, 0, 0, NULL), 1, 0
    if level.orders < SHORTEST_CUT:
        return
    cut.cut_below = UINT32_MAX // level.orders * USUAL_STRETCHES
    for place in range(mask_of(&book.ids) + 1):
        bucket = &book.ids.buckets[place]
        for slot in range(SLOTS):
            number = bucket.numbers[slot]
            if not 0 < bucket.hashes[slot] < cut.cut_below or number == start:
                continue
            if order_at(orders, number).key != level.key:
                continue
            if cut.count == MOST_STRETCHES:
                cut.count, cut.cut_below = 1, 0
                return
            cut.each[cut.count] = Stretch(number, number, 0, 0, NULL)
            cut.count += 1
        if bucket >= home_of(&book.ids, cut.cut_below) and bucket.passed == 0:
            return


cdef void follow(Stretches* cut, Orders* orders) noexcept nogil:
    """Count each stretch, or copy it."""
    cdef Stretch* going[MOST_STRETCHES]
    cdef Stretch* stretch
    cdef Order* order
    cdef int turn, count = cut.count
    for turn in range(count):
        stretch = going[turn] = &cut.each[turn]
        stretch.at, stretch.orders, stretch.qty = stretch.start, 0, 0
    while count:
        for turn in reversed(range(count)):
            stretch = going[turn]
            order = order_at(orders, stretch.at)
            if unlikely(stretch.at == 0 or (hash_of(order.id) < cut.cut_below and stretch.orders != 0)):
                count -= 1
                going[turn] = going[count]
                continue
            stretch.at = order.ahead
            prefetch(order_at(orders, order.ahead))
            stretch.orders += 1
            stretch.qty += order.qty
            if stretch.copy_end != NULL:
                stretch.copy_end[-stretch.orders] = Queued(order.id, order.qty)


cdef Stretch* stretch_ahead(Stretches* cut, Stretch* stretch) noexcept nogil:
    """Once they have been followed. NULL at the front."""
    cdef int i
    for i in range(cut.count):
        if cut.each[i].start == stretch.at:
            return &cut.each[i]
    return NULL


cdef void copy_queue(Queued* copy, Book* book, Orders* orders, Level* level) noexcept nogil:
    """All of a level's orders, first in line first."""
    cdef Stretches cut
    cdef Stretch* stretch = &cut.each[0]
    cut_queue(&cut, book, orders, level, level.last)
    if cut.count > 1:
        follow(&cut, orders)
    copy += level.orders
    while stretch != NULL:
        stretch.copy_end, copy = copy, copy - stretch.orders
        stretch = stretch_ahead(&cut, stretch) if cut.count > 1 else NULL
    follow(&cut, orders)


cdef int64_t qty_ahead(Book* book, Orders* orders, Level* level, Order* order) noexcept nogil:
    """What must trade at its price before the order does."""
    cdef Order* front = order
    cdef Order* back = order
    cdef int64_t ahead = 0, behind = 0
    cdef Stretches cut
    cdef Stretch* stretch = &cut.each[0]
    cdef int steps = 0
    while front.ahead and back.behind and steps < SHORTEST_CUT // 2:    # it may be near either end
        steps += 1
        front, back = order_at(orders, front.ahead), order_at(orders, back.behind)
        ahead += front.qty
        behind += back.qty
    if front.ahead == 0:
        return ahead
    if back.behind == 0:
        return level.qty - order.qty - behind
    cut_queue(&cut, book, orders, level, front.ahead)
    follow(&cut, orders)
    while stretch != NULL:
        ahead += stretch.qty
        stretch = stretch_ahead(&cut, stretch)
    return ahead
