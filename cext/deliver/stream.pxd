cdef class Filler:
    cdef int fill(self, int64_t timeout_ns) except -1
