# Prices are in fen (0.01 yuan) and quantities in shares.

from libc.stdint cimport int32_t, int64_t


cdef enum:
    BUY = 0
    SELL = 1


cdef struct Order:
    int64_t id
    int32_t price
    int32_t qty
    int32_t side
    int32_t ahead               # neighbours in the queue at this price; -1 at its ends
    int32_t behind


cdef struct Level:
    int64_t qty
    int32_t price
    int32_t first
    int32_t last


cdef struct Side:
    Level* levels               # worst first, so that the busy end is the cheap one to change
    int32_t depth
    int64_t qty
    int64_t value


cdef struct Fill:
    int64_t ids[2]              # by side
    int32_t price
    int32_t qty


cdef struct Auction:
    int32_t price               # 0 if nothing matches
    int64_t matched
    int64_t unmatched[2]        # by side


cdef struct Book:
    Side sides[2]
    Order* orders               # the first `count` are resting
    int32_t count
    int32_t capacity
    int32_t previous_close
    int32_t open
    int32_t high
    int32_t low
    int32_t last
    int64_t trades
    int64_t volume
    int64_t turnover


cdef inline Level* level_at(Book* book, int side, int rank) noexcept nogil:
    """Rank 0 is the best."""
    return &book.sides[side].levels[book.sides[side].depth - 1 - rank]


cdef inline int32_t best_price(Book* book, int side) noexcept nogil:
    return level_at(book, side, 0).price if book.sides[side].depth else 0


cdef inline int32_t reference_price(Book* book) noexcept nogil:
    return book.last if book.trades else book.previous_close


cdef int allocate_book(Book* book, int32_t capacity) except -1
cdef void free_book(Book* book) noexcept nogil
cdef void rest(Book* book, const Order* order) noexcept nogil
cdef void reduce(Book* book, int32_t slot, int32_t qty) noexcept nogil
cdef int match(Book* book, Order* order, Fill* fills) noexcept nogil
cdef Auction price_auction(Book* book, bint shanghai) noexcept nogil
cdef int uncross(Book* book, int32_t price, Fill* fills) noexcept nogil
