# The numbers that a channel's holes lack, and that may yet come.


cdef enum:
    MOST_OWED = 1 << 16     # runs of numbers, on one channel
    AWAITED_S = 180         # how long after a hole its ticks can still heal it


cdef struct Run:
    Range numbers
    Range hole              # that it is a part of
    int64_t is_told         # a stored event has said that they came


cdef struct Owed:
    # Start from zeroes.
    Run* runs               # in their order, from `start` on
    int start
    int count
    int untold              # how many are not `is_told`
    int64_t told_ns         # when the last was


cdef inline int place_among(const Owed* owed, int64_t seq) noexcept nogil:
    # Of the first run that ends at the number or after it.
    cdef int middle, low = owed.start, high = owed.start + owed.count
    while low < high:
        middle = (low + high) // 2
        if owed.runs[middle].numbers.last < seq:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint is_owed(const Owed* owed, int64_t seq) noexcept nogil:
    cdef int place = place_among(owed, seq)
    return place < owed.start + owed.count and owed.runs[place].numbers.first <= seq


cdef inline void forget_owed(Owed* owed) noexcept nogil:
    owed.start = owed.count = owed.untold = owed.told_ns = 0
