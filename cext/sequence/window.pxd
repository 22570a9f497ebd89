cdef enum:
    MAX_LOST_RANGES = 4096
    # A lone number this far ahead is doubted; past HUGE_JUMP it needs a successor to be believed.
    BIG_JUMP = 256
    HUGE_JUMP = 1 << 20
    NEAR = 64


cdef enum Lateness:
    NOT_MISSING
    WAS_MISSING
    REWOUND


cdef struct Range:
    int64_t first
    int64_t last


cdef struct Held:
    Held* older
    Held* newer
    Window* window
    int64_t position
    int64_t deadline_ns
    int64_t rank        # how many messages before it had arrived when it did
    uint8_t* data
    size_t size


cdef struct Window:
    int64_t next        # the position to deliver next
    int count           # messages held
    bint after_gap
    bint is_sparse      # so any number may stand far from the rest
    int start           # where in `held` they begin; they are sorted by position
    Held** held
    int64_t skipped
    int64_t stray       # the position of the last message delivered out of sequence
    int late_run
    int lost_count
    Range* lost
    void* owner         # a borrowed WindowOwner
    void* context


cdef class WindowOwner:
    cdef void release(self, Window* window, Held* held, bint stray) noexcept nogil
    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil


@cython.final
cdef class ReorderBuffer:
    cdef Clock clock
    cdef int count      # messages held, in all its windows
    cdef int64_t wait_ns
    cdef int limit
    cdef size_t slot_size
    cdef int slot_count
    cdef int slots_used
    cdef uint8_t* slots
    cdef Held* spare
    cdef Held* oldest
    cdef Held* newest

    cdef void warm_up(self) noexcept
    cdef bint open(self, Window* window, WindowOwner owner, void* context) noexcept nogil
    cdef void restart(self, Window* window, int64_t position) noexcept nogil
    cdef bint holds(self, Window* window, int64_t position) noexcept nogil
    cdef uint8_t* hold(self, Window* window, int64_t position, size_t size) noexcept nogil
    cdef void settle(self, Window* window) noexcept nogil
    cdef void flush(self, Window* window) noexcept nogil
    cdef void flush_through(self, Window* window, int64_t position) noexcept nogil
    cdef void expire(self, int64_t until_ns) noexcept nogil
    cdef void note_missing(self, Window* window, int64_t first, int64_t last) noexcept nogil
    cdef Lateness take_late(self, Window* window, int64_t position) noexcept nogil
    cdef void _give_up_on(self, Held* held) noexcept nogil
    cdef void _skip_to(self, Window* window, int64_t position) noexcept nogil
    cdef void _release(self, Window* window, int place, bint stray) noexcept nogil


cdef inline void close_window(Window* window) noexcept nogil:
    # No method of the buffer, which the garbage collector may have cleared before the window's owner.
    free(window.held)
    free(window.lost)
