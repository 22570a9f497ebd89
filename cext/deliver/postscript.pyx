"""A message at the end of a welcome, in rows that name no type, which other consumers therefore pass over."""

cdef enum:
    LONGEST_POSTSCRIPT = 8192
    POSTSCRIPT_MARK = 35    # "#", the first byte of each of its rows


cdef void add_postscript(FrameHeader* status, Link author) noexcept nogil:
    """Append the author's next message. The last row is filled up with zeros."""
    cdef char text[LONGEST_POSTSCRIPT]
    cdef Py_ssize_t at = 0, size = author.receive(text, sizeof(text)), width = status.record_size - 1
    cdef char* row
    while at < size:
        row = <char*>(status + 1) + status.count * status.record_size
        memset(row, 0, status.record_size)
        row[0] = POSTSCRIPT_MARK
        memcpy(row + 1, text + at, min(width, size - at))
        status.count += 1
        at += width


cdef Py_ssize_t read_postscript(const FrameHeader* status, char* text) noexcept nogil:
    """Returns its size, which is `LONGEST_POSTSCRIPT` at most."""
    cdef Py_ssize_t size = 0, width = status.record_size - 1
    cdef const char* row
    cdef uint32_t i
    for i in range(status.count):
        row = <const char*>(status + 1) + i * status.record_size
        if row[0] == POSTSCRIPT_MARK and size + width <= LONGEST_POSTSCRIPT:
            memcpy(text + size, row + 1, width)
            size += width
    return size
