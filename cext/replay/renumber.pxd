cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from _fpgafeed.base cimport Datagram


cdef enum:
    # What SeqNo may count in. A tie goes to the first.
    PER_TOPIC
    PER_GROUP
    PER_MSG_ID
    SCOPES
    SPANS = 256


cdef struct Span:
    int64_t messages
    uint32_t key, first, last


@cython.final
cdef class Renumberer:
    cdef int route
    cdef Span spans[<int>SCOPES][<int>SPANS]
    cdef int64_t fit[<int>SCOPES]
    cdef bint varies, repeats
    cdef bytearray copies

    cdef int apply(self, Datagram* batch, Py_ssize_t count, int64_t loop) except -1
    cdef void learn(self, const Datagram* datagram) noexcept nogil
    cdef void advance(self, uint8_t* payload, uint32_t size, int scope, int64_t loop) noexcept nogil
    cdef Span* span_of(self, int scope, const Header* header) noexcept nogil
