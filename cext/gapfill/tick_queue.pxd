# Ticks that wait for their turn, sorted by `seq`. They nearly always come in order. Start from zeroes.


cdef enum Skip:
    # What a tick's source says of the numbers that it skipped to get there.
    UNCHECKED     # nothing yet: the tick has not been through the sequence checks
    LOST
    UNEXPLAINED      # it knows of no loss, but may yet find that its numbers have no holes
    FILTERED


cdef struct Queued:
    Tick tick
    int64_t since_ns    # when it came, or an earlier one behind it
    Skip skip


cdef struct TickQueue:
    Queued* items
    int start
    int end
    int capacity


cdef inline Queued* first_in(TickQueue* queue) noexcept nogil:
    return &queue.items[queue.start] if queue.start < queue.end else NULL


cdef inline int place_in(TickQueue* queue, int64_t seq) noexcept nogil:
    cdef int middle, low = queue.start, high = queue.end
    if low == high or queue.items[high - 1].tick.seq < seq:
        return high
    while low < high:
        middle = (low + high) // 2
        if queue.items[middle].tick.seq < seq:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int enqueue(TickQueue* queue, const Tick* tick, Skip skip, int64_t now_ns) noexcept nogil:
    # How many were added: 0 if it was there already, and -1 if memory is short.
    cdef int place = place_in(queue, tick.seq)
    cdef Queued* grown
    if place < queue.end and queue.items[place].tick.seq == tick.seq:
        if skip != UNCHECKED:
            queue.items[place].skip = skip
        return 0
    if queue.end == queue.capacity and queue.start > queue.capacity // 2:
        memmove(queue.items, queue.items + queue.start, (queue.end - queue.start) * sizeof(Queued))
        place, queue.end, queue.start = place - queue.start, queue.end - queue.start, 0
    elif queue.end == queue.capacity:
        grown = <Queued*>realloc(queue.items, (2 * queue.capacity + 256) * sizeof(Queued))
        if grown == NULL:
            return -1
        queue.items, queue.capacity = grown, 2 * queue.capacity + 256
    if place < queue.end:
        now_ns = queue.items[place].since_ns
        memmove(queue.items + place + 1, queue.items + place, (queue.end - place) * sizeof(Queued))
    queue.items[place].tick = tick[0]
    queue.items[place].since_ns, queue.items[place].skip = now_ns, skip
    queue.end += 1
    return 1


cdef inline void drop_first(TickQueue* queue) noexcept nogil:
    queue.start += 1
    if queue.start == queue.end:
        queue.start = queue.end = 0


cdef inline int drop_from(TickQueue* queue, int64_t seq) noexcept nogil:
    # Drops those numbered `seq` or higher, and says how many.
    cdef int count = queue.end - place_in(queue, seq)
    queue.end -= count
    return count
