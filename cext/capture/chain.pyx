"""Datagram readers one after another, whatever their times say."""


cdef class ChainedReader(DatagramReader):
    """Reads each of `readers` to its end."""

    cdef object readers
    cdef DatagramReader current

    def __init__(self, readers):
        self.follow(readers)

    def follow(self, readers):
        """Go on with these instead, even after the end."""
        self.readers = iter(readers)
        self.current = next(self.readers, None)

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count
        while capacity > 0 and self.current is not None:
            count = self.current.read(out, capacity)
            if count:
                return count
            self.current = next(self.readers, None)
        return 0
