cimport cython
from libc.stdint cimport int64_t


cdef enum:
    MAX_STORMS = 256
    MAX_TOTALS = 64
    JOURNAL_SIZE = 4096


cdef struct Origin:
    # Whose event it is. The strings must outlive the log.
    const char* layer
    const char* feed
    const char* counter


cdef struct Storm:
    Origin origin
    const char* kind
    const char* detail
    int64_t first
    int64_t last
    int64_t count
    int64_t ends_ns


cdef struct Total:
    const char* kind
    const char* layer
    int64_t events
    int64_t count


@cython.final
cdef class EventLog:
    cdef Sink sink
    cdef int64_t now_ns         # the pipeline's clock
    cdef int64_t next_index     # of the next wire record
    cdef int64_t deadline_ns    # the earliest time at which any stage has work to do
    cdef int64_t feed_losses
    cdef int64_t allowance
    cdef int64_t refilled_ns
    cdef Storm storms[MAX_STORMS]
    cdef int storm_count
    cdef Total totals[MAX_TOTALS]
    cdef int64_t total_count
    cdef Event* journal
    cdef int64_t journal_written
    cdef int64_t journal_read
    cdef readonly int64_t journal_overflow

    cdef void report(
        self, Origin* origin, const char* kind, int64_t first, int64_t last, int64_t count, const char* detail
    ) noexcept nogil
    cdef void report_noisy(
        self, Origin* origin, const char* kind, int64_t first, int64_t last, int64_t count, const char* detail
    ) noexcept nogil
    cdef void end_storms(self, int64_t until_ns) noexcept nogil
    cdef void _write(self, Storm* storm) noexcept nogil
    cdef void _tally(self, Storm* storm) noexcept nogil


cdef inline void wake_at(EventLog events, int64_t deadline_ns) noexcept nogil:
    if deadline_ns < events.deadline_ns:
        events.deadline_ns = deadline_ns
