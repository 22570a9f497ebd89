cdef class Link:
    cdef public bint needs_tending  # by its owner, in Python

    cdef void send(self, const void* data, size_t size) noexcept nogil
    cdef void sent(self) noexcept nogil
    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil
    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil
    cdef void serve(self) noexcept nogil
    cdef bint has_left(self, uint64_t consumer) noexcept nogil
