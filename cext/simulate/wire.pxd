# Times are microseconds since midnight in Beijing.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from _fpgafeed.base cimport Datagram


cdef enum:
    SECOND_US = 1_000_000


cdef enum:
    # As in KINDS.
    SSE_INDEX, SSE_STOCK, SSE_TRADE, SSE_ORDER, SSE_MERGED, SZSE_INDEX, SZSE_STOCK, SZSE_TRADE, SZSE_ORDER
    SSE_FUND, SSE_BOND


cdef enum Phase:
    BEFORE_OPEN
    OPENING_AUCTION
    AFTER_OPENING_AUCTION
    CONTINUOUS
    LUNCH
    CLOSING_AUCTION
    CLOSED


cdef struct Channel:
    int32_t number
    bint shanghai
    bint merged                 # Shanghai's single stream of orders, trades and status records
    int64_t sequence            # each counter holds the last number used
    int64_t order_number
    int32_t order_index
    int32_t trade_index


cdef struct Listing:
    Book book
    Channel* channel
    char code[8]
    int32_t lower_limit
    int32_t upper_limit


cdef struct Index:
    int64_t previous_close      # levels are in 0.0001 points
    int64_t open
    int64_t high
    int64_t low
    int64_t last
    int64_t trades
    int64_t volume
    int64_t turnover


cdef struct MessageIds:
    int topic_id
    int msg_id
    int field_id


cdef class Publisher:
    cdef int64_t now
    cdef Datagram* datagrams
    cdef Py_ssize_t count
    cdef uint8_t* payloads
    cdef uint8_t* free_space
    cdef Datagram envelope
    cdef int64_t midnight_ns
    cdef int64_t date_digits
    cdef uint32_t seq_no[2]
    cdef MessageIds ids[11]

    cdef void clear(self) noexcept nogil
    cdef void* start(self, int kind, size_t size) noexcept nogil
    cdef void* start_merged(self, Listing* listing, char kind, int64_t time) noexcept nogil
    cdef void* start_szse_trade(self, Listing* listing, const Fill* fill) noexcept nogil
    cdef void sse_order(self, Listing* listing, const Order* order, char kind, int64_t time) noexcept nogil
    cdef void szse_order(self, Listing* listing, const Order* order, char kind) noexcept nogil
    cdef void szse_cancel(self, Listing* listing, const Order* order) noexcept nogil
    cdef void trade(self, Listing* listing, const Fill* fill, char taker) noexcept nogil
    cdef void status(self, Listing* listing, const char* status) noexcept nogil
    cdef void snapshot(self, Listing* listing, Phase phase) noexcept nogil
    cdef void index(self, const Index* index, bint shanghai, Phase phase) noexcept nogil
