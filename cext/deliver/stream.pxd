cdef class Filler:
    cdef int fill(self, int64_t timeout_ns) except -1
    cdef bint fill_until(self, int64_t ends_ns) noexcept nogil
