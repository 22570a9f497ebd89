cdef enum:
    MAX_SUMMARIES = 256
    MAX_TOTALS = 64
    JOURNAL_SIZE = 4096


cdef struct Origin:
    # Whose event it is. The strings must outlive the log.
    const char* layer
    const char* feed
    const char* counter


cdef struct Summary:
    # Like events, counted together until `ends_ns`.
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
    cdef Clock clock
    # Writes the records that were made before an event but are still queued; or NULL.
    cdef void (*catch_up)(void* queue) noexcept nogil
    cdef void* queue
    cdef int64_t allowance
    cdef int64_t refilled_ns
    cdef Summary summaries[MAX_SUMMARIES]
    cdef int summary_count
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
    cdef void write_summaries(self, int64_t until_ns) noexcept nogil
    cdef void _catch_up(self) noexcept nogil
    cdef void _write(self, Summary* summary) noexcept nogil
    cdef void _tally(self, Summary* summary) noexcept nogil
