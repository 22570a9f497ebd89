"""The interface between a receiver and whatever wants its raw datagrams."""


cdef class Tap:
    """Both methods run on the receiving thread, so they must not wait, allocate or take the GIL."""

    cdef void take(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        """A run from one line, addresses filled in, that the pipeline takes next. Valid during the call."""

    cdef void serve(self, EventLog events) noexcept nogil:
        """Called with the receiver's chores: the chance to report events."""
