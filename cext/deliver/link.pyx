"""One end of a transport. Frames go from the handler to its consumers, and short requests come back."""


cdef class Link:
    """What a transport implements, at either end."""

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        """Copy a frame out, without waiting. If it is lost, the frames' numbering tells the consumers."""

    cdef void sent(self) noexcept nogil:
        """No more frames follow for now."""

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        """The next message's whole size, even past `capacity`, or -1 if none waits."""
        return -1

    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil:
        """After `receive` found nothing, pass some time until it may; false if a signal came."""
        return True

    cdef void serve(self) noexcept nogil:
        """Do the link's own chores. Called every few tens of milliseconds."""

    cdef bint has_left(self, uint64_t consumer) noexcept nogil:
        """For a transport on which a consumer can go without a request to say so."""
        return False
