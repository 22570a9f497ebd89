cdef enum:
    MOST_FIGURES = 27


cdef struct ImageHead:
    # Of one book, or of one channel, which has no symbol and no orders.
    char symbol[16]
    int64_t ts_recv
    int64_t index           # of the last tick or snapshot that it has had
    uint64_t channel_key
    int64_t flags
    int64_t orders
    int64_t changes
    int64_t figures[MOST_FIGURES]


cdef struct ImageOrder:
    int64_t id
    int64_t price           # 0 while it has found none
    int64_t left            # in a change, 0 if it has gone
    Entered entered
    uint32_t side
    uint32_t is_last        # in a change: none is behind it


cdef enum CopyStep:
    BETWEEN_BOOKS
    AT_UNPRICED
    AT_ASKS
    AT_BIDS
    AT_THE_END


@cython.final
cdef class BookCopier(Stage):
    cdef Deriver deriver
    cdef Bookkeeper keeper
    cdef int bell
    cdef int64_t is_asked
    cdef int64_t due_ns
    cdef int64_t alert_until_ns
    cdef readonly int64_t longest_ns    # of any slice, by the thread's own clock
    # The job, which belongs to the feed's thread while it `is_asked`.
    cdef tuple arrays
    cdef const uint32_t* numbers
    cdef int count
    cdef ImageHead* heads
    cdef ImageOrder* copied
    cdef ImageOrder* changes
    cdef int64_t room
    cdef int64_t room_for_changes
    cdef readonly int done
    cdef readonly int head_count
    cdef readonly int64_t order_count
    cdef readonly int64_t change_count
    cdef readonly int64_t needed        # room for the next book, if that ended the job
    cdef readonly int book_count        # of the keeper, at the job's end; likewise the next two
    cdef readonly int64_t index
    cdef readonly int64_t now_ns
    # The book in hand.
    cdef Entry* entry
    cdef CopyStep step
    cdef uint32_t day
    cdef int64_t mend_from      # its chain's, when the copy began
    cdef int64_t at                     # in `copied`
    cdef int64_t changes_at
    cdef int64_t level_at               # where its level began there
    cdef uint64_t key                   # no level that is better is left
    cdef uint32_t bucket
    cdef uint8_t shift

    cdef int64_t work(self, bint is_behind) noexcept nogil
    cdef bint _advance(self) noexcept nogil
    cdef bint _begin_book(self) noexcept nogil
    cdef void _copy_unpriced(self) noexcept nogil
    cdef void _copy_side(self, int side) noexcept nogil
    cdef uint32_t _resume(self, Level* level) noexcept nogil
    cdef void _note(self, int64_t order_id) noexcept nogil
    cdef void _end_book(self) noexcept nogil
