"""What a protocol that comes in datagrams gives the pipeline. One that is a byte stream is an `Inflow`."""


cdef class DatagramProtocol:
    """It knows its own framing and its own counter, and ends in `check_tick` and `check_depth`."""

    cdef const Datagram* take_usual(self, Line* line, const Datagram* at, const Datagram* end) noexcept nogil:
        """A shortcut: take datagrams while no timer is due, moving the clock. Returns the first one left."""
        return at

    cdef void take(self, Line* line, const Datagram* datagram, int64_t idle_ns) noexcept nogil:
        """Take any datagram. Its line had been quiet for `idle_ns`."""

    cdef bint recognises(self, const Datagram* datagram) noexcept nogil:
        """Whether a datagram to an unknown destination is a sound one of this protocol."""
        return False

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        """Do what is due, and `wake_at` the next deadline."""

    cdef int64_t count_messages(self) noexcept nogil:
        """The distinct messages of all its feeds so far."""
        return 0
