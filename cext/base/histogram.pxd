cdef enum:
    HISTOGRAM_BITS = 7          # each power of two is split into 128 buckets
    HISTOGRAM_SIDE = (64 - HISTOGRAM_BITS) << HISTOGRAM_BITS


@cython.final
cdef class Histogram:
    cdef int64_t buckets[2 * HISTOGRAM_SIDE]
    cdef readonly int64_t count, min, max

    cdef void record(self, int64_t value) noexcept nogil
