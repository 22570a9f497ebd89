"""The interface between whatever yields datagrams and whatever uses them."""


cdef class DatagramReader:
    """Yields stored or generated UDP datagrams."""

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        """Fill `out` with up to `capacity` datagrams and return how many; 0 means the end.

        The payloads stay valid until the next call.
        """
        raise NotImplementedError
