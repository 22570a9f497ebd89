from _fpgafeed.base cimport Datagram
from _fpgafeed.records cimport EventLog


cdef class Tap:
    cdef void take(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil
    cdef void serve(self, EventLog events) noexcept nogil
