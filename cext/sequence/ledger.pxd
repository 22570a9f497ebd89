cdef struct Listener:
    # Who is told when the answer for a channel changes.
    void* owner
    void (*before_reset)(void*, Channel*) noexcept nogil
    void (*changed)(void*, Channel*) noexcept nogil


@cython.final
cdef class Ledger:
    cdef ChannelTable table
    cdef EventLog events
    cdef const Demand* demand
    cdef Listener listener
    cdef Feed* stored

    cdef void enter(self, Channel* channel, Discontinuity what) noexcept nogil
    cdef void enter_tick(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void owe(self, Channel* channel, int64_t first, int64_t last) noexcept nogil
    cdef void enter_late(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void enter_snapshot(self, const Depth* depth, int exchange) noexcept nogil
    cdef void enter_event(self, const Event* event) noexcept nogil
    cdef void interrupt(self, Feed* feed, int exchange, bint has_lost) noexcept nogil
    cdef void _open_hole(self, Channel* channel, const char* cause, bint is_numbered) noexcept nogil
    cdef void _close_if_filled(self, Channel* channel, int64_t ts_recv) noexcept nogil
    cdef void _begin_day(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef bint _heard_the_start(self, Channel* channel, const Tick* first) noexcept nogil
    cdef void _enter_channel_event(self, Channel* channel, const Event* event) noexcept nogil
    cdef void _report(
        self, Channel* channel, const char* kind, int64_t first, int64_t last, int64_t count,
        const char* detail
    ) noexcept nogil
