"""Only the datagrams of some lines, with a call now and then to show progress."""

cdef enum:
    DATAGRAMS_BETWEEN_CALLS = 65536


cdef struct Wanted:
    uint32_t address    # 0 for any, as is `source`
    uint32_t port
    uint32_t source


cdef class LineFilter(DatagramReader):
    """Passes on the datagrams that are sent to one of `lines`."""

    cdef DatagramReader reader
    cdef object on_progress
    cdef Wanted* lines
    cdef Py_ssize_t line_count, since_call

    def __init__(self, DatagramReader reader not None, list lines, on_progress):
        """`lines` are (address, port, source). With none, every datagram passes."""
        self.reader = reader
        self.on_progress = on_progress
        self.lines = <Wanted*>zeroed((len(lines) + 1) * sizeof(Wanted))
        for address, port, source in lines:
            self.lines[self.line_count] = Wanted(address, port, source)
            self.line_count += 1

    def __dealloc__(self):
        free(self.lines)

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count, index, kept = 0
        while kept == 0:
            count = self.reader.read(out, capacity)
            if count == 0:
                break
            for index in range(count):
                if self.passes(&out[index]):
                    out[kept] = out[index]
                    kept += 1
            self.since_call += count
            if self.since_call >= DATAGRAMS_BETWEEN_CALLS:
                self.since_call = 0
                self.on_progress()
        return kept

    cdef bint passes(self, const Datagram* datagram) noexcept nogil:
        cdef Wanted* line
        cdef Py_ssize_t index
        for index in range(self.line_count):
            line = &self.lines[index]
            if line.port == datagram.destination_port and line.address in (0, datagram.destination_ip):
                if line.source in (0, datagram.source_ip):
                    return True
        return self.line_count == 0
