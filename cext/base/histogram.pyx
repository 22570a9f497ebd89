"""Percentiles of any number of 64-bit integers, in constant memory."""


@cython.final
cdef class Histogram:
    """`count`, `min` and `max` are exact. A percentile is never too low, and less than 1% too high."""

    cdef void record(self, int64_t value) noexcept nogil:
        if self.count == 0 or value < self.min:
            self.min = value
        if self.count == 0 or value > self.max:
            self.max = value
        self.count += 1
        if value >= 0:
            self.buckets[HISTOGRAM_SIDE + bucket_of(value)] += 1
        else:
            self.buckets[HISTOGRAM_SIDE - 1 - bucket_of(~value)] += 1

    def add(self, int64_t value):
        self.record(value)

    def percentile(self, double percent):
        """The value that `percent` of all values do not exceed; 0 while there are none."""
        if not 0 <= percent <= 100:
            raise ValueError(f"a percentile is from 0 to 100, not {percent}")
        cdef int64_t wanted = max(1, <int64_t>ceil(self.count * percent / 100 - 1e-9))
        cdef int index
        for index in range(2 * HISTOGRAM_SIDE):
            wanted -= self.buckets[index]
            if wanted > 0:
                continue
            if index < HISTOGRAM_SIDE:
                return min(self.max, ~<int64_t>lowest_in(HISTOGRAM_SIDE - 1 - index))
            return min(self.max, <int64_t>(lowest_in(index - HISTOGRAM_SIDE + 1) - 1))
        return 0


cdef inline int bucket_of(uint64_t value) noexcept nogil:
    cdef int shift = 63 - HISTOGRAM_BITS - leading_zeros(value | 1 << HISTOGRAM_BITS)
    return (shift << HISTOGRAM_BITS) + <int>(value >> shift)


cdef inline uint64_t lowest_in(int bucket) noexcept nogil:
    cdef int shift = max(0, (bucket >> HISTOGRAM_BITS) - 1)
    return <uint64_t>(bucket - (shift << HISTOGRAM_BITS)) << shift
