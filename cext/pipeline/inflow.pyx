"""An input besides the datagrams, such as a TCP feed, that the receiving thread also reads."""


cdef class Inflow:
    def __cinit__(self):
        self.fd = -1

    def summary(self):
        """Its entry in `stats()["feeds"]`."""
        raise NotImplementedError

    def note_restart(self):
        """The handler ran earlier today, and what this input brought then is gone."""

    cdef void drain(self, int64_t now_ns) noexcept nogil:
        """Take a bounded part of what waits, as of `now_ns`, and set `backlog`. It may change `fd`."""

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        """Called about every 20 ms, for timeouts."""

    cdef int64_t count_messages(self) noexcept nogil:
        """How many it has brought so far."""
        return 0
