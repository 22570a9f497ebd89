"""Counts over columns of records, in constant memory."""

cdef enum:
    INTERVALS = 1 << 21
    NAME_BITS = 17
    NAME_SLOTS = 1 << NAME_BITS
    NAME_SIZE = 16

MAX_NAMES = 100_000


cdef struct Interval:
    int64_t number
    int64_t count


cdef struct Name:
    uint64_t words[2]
    int64_t count


cdef cnp.ndarray integers(values):
    return cnp.PyArray_FROMANY(values, cnp.NPY_INT64, 1, 1, cnp.NPY_ARRAY_IN_ARRAY)


def record_all(Histogram histogram not None, values):
    """Add a column of integers to a histogram."""
    cdef cnp.ndarray column = integers(values)
    cdef Py_ssize_t i
    for i in range(len(column)):
        histogram.record((<int64_t*>cnp.PyArray_DATA(column))[i])


@cython.final
cdef class Peak:
    """The busiest interval of the clock. Exact unless times come over two million intervals out of order."""

    cdef Interval intervals[INTERVALS]
    cdef uint64_t width_ns
    cdef readonly int64_t count, start_ns

    def __init__(self, uint64_t width_ns):
        self.width_ns = width_ns or 1

    def add(self, times):
        cdef cnp.ndarray column = integers(times)
        cdef Interval* interval
        cdef int64_t number
        cdef Py_ssize_t i
        for i in range(len(column)):
            number = (<uint64_t*>cnp.PyArray_DATA(column))[i] // self.width_ns
            interval = &self.intervals[number & (INTERVALS - 1)]
            if interval.number != number:
                interval[0] = Interval(number, 0)
            interval.count += 1
            if interval.count > self.count:
                self.count = interval.count
                self.start_ns = number * self.width_ns


@cython.final
cdef class NameCounts:
    """How often each text occurs, by its first 16 bytes. Past MAX_NAMES, new ones count as `overflow`."""

    cdef Name names[NAME_SLOTS]
    cdef int64_t used
    cdef readonly int64_t overflow

    def add(self, cnp.ndarray column not None):
        cdef uint64_t words[2]
        cdef uint64_t slot
        cdef Name* name
        cdef int64_t limit = MAX_NAMES
        cdef Py_ssize_t i, size = min(cnp.PyArray_ITEMSIZE(column), NAME_SIZE)
        if cnp.PyArray_NDIM(column) != 1:
            raise ValueError("a column has one dimension")
        for i in range(len(column)):
            words[0] = words[1] = 0
            memcpy(words, cnp.PyArray_GETPTR1(column, i), size)
            slot = (words[0] + words[1] * 31) * 0x9E3779B97F4A7C15ULL >> (64 - NAME_BITS)
            name = &self.names[slot]
            while name.count and (name.words[0] != words[0] or name.words[1] != words[1]):
                slot = (slot + 1) & (NAME_SLOTS - 1)
                name = &self.names[slot]
            if name.count == 0:
                if self.used == limit:
                    self.overflow += 1
                    continue
                self.used += 1
                memcpy(name.words, words, NAME_SIZE)
            name.count += 1

    def counts(self):
        cdef int i
        return {
            (<char*>self.names[i].words)[:NAME_SIZE].rstrip(b"\0"): self.names[i].count
            for i in range(NAME_SLOTS) if self.names[i].count
        }
