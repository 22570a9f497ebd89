cimport cython

ctypedef int (*Transfer)(void* socket, void* data, size_t size, int flags) noexcept nogil


@cython.final
cdef class ZmqSocket:
    cdef object socket
    cdef void* handle
    cdef Transfer zmq_send
    cdef Transfer zmq_recv

    cdef void send(self, const void* data, size_t size) noexcept nogil
    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil
