cdef enum Standing:
    UNCHECKED
    CONFIRMED
    CONTRADICTED


cdef struct Listing:
    # One symbol's prices for one day.
    uint64_t key
    int64_t day     # its midnight; 0 in a reference without dates
    int64_t pre_close
    int64_t upper_limit
    int64_t lower_limit
    Standing standing


@cython.final
cdef class Reference:
    cdef readonly tuple rows
    cdef readonly bint is_dated
    cdef public object warn
    cdef Listing* slots
    cdef int shift
    cdef int64_t only_day       # that of a reference without dates, once the input has shown it
    cdef int64_t day            # the latest that was asked for; what follows is of that day
    cdef int confirmed
    cdef int contradicted
    cdef bint has_told_of_day

    cdef const Listing* listing(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil
    cdef void complete(self, Depth* depth, EventLog events) noexcept nogil
    cdef Listing* _find(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil
    cdef Listing* _slot(self, uint64_t key, int64_t day) noexcept nogil
    cdef bint _holds(self, const Listing* listing) noexcept nogil
    cdef void _tell(self, const char* symbol, const char* detail, EventLog events) noexcept nogil
