@cython.final
cdef class Clock:
    cdef int64_t now_ns
    cdef int64_t next_index     # of the next wire record
    cdef int64_t handed_on      # ticks and snapshots, wanted or not: the `index` of the next
    cdef int64_t arrived_ns     # when the last of the ticks so far had arrived
    cdef int64_t deadline_ns    # the earliest time at which any timer is due


cdef inline void wake_at(Clock clock, int64_t deadline_ns) noexcept nogil:
    # Set a timer. Running the timers cancels them all, so each stage then sets its own again.
    if deadline_ns < clock.deadline_ns:
        clock.deadline_ns = deadline_ns


cdef inline int64_t cause_index(Clock clock) noexcept nogil:
    # The `index` of a row that is derived now.
    return clock.handed_on - 1
