cimport cython

from _fpgafeed.base cimport pollfd

ctypedef int (*Transfer)(void* socket, void* data, size_t size, int flags) noexcept nogil


@cython.final
cdef class ZmqSocket(Link):
    cdef object socket
    cdef void* handle
    cdef pollfd polled
    cdef Transfer zmq_send
    cdef Transfer zmq_recv
