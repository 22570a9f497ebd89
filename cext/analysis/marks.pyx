"""Queues of digests that share one memory budget."""

cdef enum:
    FIRST_MARKS = 8
    # Queues this short grow whatever the budget says, so that a busy symbol cannot starve the rest.
    FREE_MARKS = 256


cdef struct Mark:
    # A state that a book passed through, or a snapshot that waits for one.
    uint64_t digest
    int64_t ts_event
    int64_t serial      # of a state: how many book rows came before it; of a snapshot: its `ts_recv`
    Depth* copy         # of a snapshot, while it might be the first mismatch
    uint32_t num_trades
    int phase


cdef struct Marks:
    Mark* ring
    int64_t capacity
    int64_t first
    int64_t count


cdef inline Mark* mark_at(Marks* marks, int64_t place) noexcept nogil:
    """The mark that has `place` others before it."""
    return &marks.ring[(marks.first + place) & (marks.capacity - 1)]


cdef inline void drop_first(Marks* marks) noexcept nogil:
    """Forget the oldest mark."""
    marks.first += 1
    marks.count -= 1


cdef inline void append(Marks* marks, Mark mark) noexcept nogil:
    """Add a mark, after `make_room`."""
    mark_at(marks, marks.count)[0] = mark
    marks.count += 1


cdef inline int make_room(Marks* marks, int64_t* budget) except -1:
    """Make room for one more mark; 0 if the queue is full and may not grow."""
    cdef int64_t place, capacity = max(2 * marks.capacity, <int64_t>FIRST_MARKS)
    cdef Mark* ring
    if marks.count < marks.capacity:
        return 1
    if capacity > FREE_MARKS and budget[0] < capacity - marks.capacity:
        return 0
    ring = <Mark*>malloc(capacity * sizeof(Mark))
    if ring == NULL:
        raise MemoryError()
    for place in range(marks.count):
        ring[place] = mark_at(marks, place)[0]
    free(marks.ring)
    budget[0] -= capacity - marks.capacity
    marks[0] = Marks(ring, capacity, 0, marks.count)
    return 1


cdef inline void release(Marks* marks, int64_t* budget) noexcept nogil:
    """Empty the queue, and give its memory back to the budget."""
    cdef int64_t place
    for place in range(marks.count):
        free(mark_at(marks, place).copy)
    free(marks.ring)
    budget[0] += marks.capacity
    marks[0] = Marks(NULL, 0, 0, 0)
