cdef enum:
    MAX_STAGES = 8
    LOOKAHEAD = 64


cdef struct Moment:
    # When and where a queued tick came.
    const Tick* tick    # NULL if its symbol is not chosen
    Channel* channel
    int64_t now_ns
    int64_t next_index
    int64_t handed_on
    int64_t arrived_ns


cdef class Stage:
    cdef Sink sink
    cdef EventLog events
    cdef Clock clock
    cdef ChannelTable table
    cdef Reference reference    # or None

    cdef void foresee(self, const Tick* ticks, int count) noexcept nogil
    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void on_depth(self, const Depth* depth) noexcept nogil
    cdef void on_reset(self, Channel* channel) noexcept nogil
    cdef void on_completeness(self, Channel* channel) noexcept nogil
    cdef void on_timer(self, int64_t until_ns) noexcept nogil
    cdef void on_end(self) noexcept nogil


@cython.final
@cython.no_gc_clear
cdef class Deriver(Downstream):
    cdef readonly Sink sink
    cdef readonly EventLog events
    cdef Clock clock
    cdef ChannelTable table
    cdef Ledger ledger
    cdef Demand demand
    cdef Downstream gap_fill    # which stands in front of it; or None
    cdef SymbolSet symbols
    cdef Reference reference    # or None
    cdef readonly list stages
    cdef void* running[MAX_STAGES]
    cdef int stage_count
    cdef bint has_wire_records  # the sink wants some
    cdef int queued_count
    cdef int moment_count
    cdef Tick queued[LOOKAHEAD]
    cdef Moment moments[LOOKAHEAD]
    cdef Halts halts

    cdef void pass_tick(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void pass_depth(self, const Depth* depth) noexcept nogil
    cdef void pass_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil
    cdef void run_queued(self) noexcept nogil
    cdef void end(self) noexcept nogil
    cdef void _take_stored_tick(self, const Tick* tick) noexcept nogil
    cdef void _take_stored_depth(self, const Depth* depth) noexcept nogil
    cdef void _queue_tick(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _pass_unusual(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _write_tick(self, const Tick* tick) noexcept nogil
    cdef void _run_timers(self, int64_t until_ns) noexcept nogil
    cdef void _run_due(self, int64_t now_ns) noexcept nogil
    cdef void _advance(self, int64_t now_ns) noexcept nogil
