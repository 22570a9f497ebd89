cdef class Inflow:
    cdef readonly int fd        # what the receiver waits on; -1 while there is nothing
    cdef bint backlog           # the last `drain` left input unread

    cdef void drain(self, int64_t now_ns) noexcept nogil
    cdef void serve(self, int64_t now_ns) noexcept nogil
    cdef int64_t count_messages(self) noexcept nogil
