from libc.stdint cimport int64_t


cdef enum:
    STEPS = 10      # of 10 ms, in the 100 ms over which load is judged


cdef struct Step:
    int64_t messages
    int64_t busy_ns
    int64_t lag_ns


cdef class LoadMeter:
    cdef Step steps[STEPS]
    cdef Step* step
    cdef int64_t step_began_ns
    cdef int64_t messages_before
    cdef Step recent        # the last 100 ms
    cdef Step peak          # today's longest lag, and apart from that its 100 ms with the most messages

    cdef void begin_step(self, int64_t now_ns, int64_t messages) noexcept nogil
    cdef void note_turn(self, int64_t oldest_ns, int64_t began_ns, int64_t ended_ns) noexcept nogil
