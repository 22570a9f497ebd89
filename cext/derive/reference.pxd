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


cdef struct Listings:
    # A hash table by symbol and day, whose slots follow it in memory.
    Listing* slots
    int shift
    bint is_dated


@cython.final
cdef class Reference:
    cdef readonly tuple rows
    cdef readonly bint is_dated
    cdef readonly object path
    cdef public object warn
    cdef Listings* listings
    cdef Listings* offered      # by `renew`, from another thread
    cdef Listings* upcoming     # taken from there, and waiting for one of its days
    cdef int64_t first_day
    cdef int64_t day            # the latest that was asked for; what follows is of that day
    cdef int confirmed
    cdef int contradicted
    cdef bint has_told_of_day

    cdef const Listing* listing(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil
    cdef void complete(self, Depth* depth, EventLog events) noexcept nogil
    cdef bint is_refuted_by(self, const Tick* tick, EventLog events) noexcept nogil
    cdef Listing* _find(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil
    cdef void _take_renewal(self, int64_t day) noexcept nogil
    cdef bint _holds(self, const Listing* listing) noexcept nogil
    cdef void _contradict(self, Listing* listing, const char* symbol, EventLog events) noexcept nogil
    cdef void _tell(self, const char* symbol, const char* detail, EventLog events) noexcept nogil


cdef inline bint is_beyond(int64_t price, int64_t lower_limit, int64_t upper_limit) noexcept nogil:
    # Each of the three may be absent.
    return 0 < upper_limit < price or 0 < price < lower_limit
