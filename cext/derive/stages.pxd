cimport cython
from libc.stdint cimport int64_t

from _fpgafeed.market cimport SymbolSet
from _fpgafeed.records cimport DEPTH_TYPE, TICK_TYPE, Depth, EventLog, Sink, Tick


cdef enum:
    MAX_STAGES = 8
    LOOKAHEAD = 32


cdef enum Upset:
    TICKS_LOST      # some of the channel's ticks are, or may be, missing
    JOINED_LATE     # its first ticks of the day are
    BEGAN_AGAIN     # its numbers start over, on a new day or in a replay: forget what it said


cdef enum:
    # Bits of a tick's flags that only a gate sees.
    EARLY = 1 << 28         # it is out of turn, and will come again once its sequence has been checked
    ON_SPARSE = 1 << 29
    MAYBE_SPARSE = 1 << 30


cdef struct Moment:
    int64_t now_ns
    int64_t next_index


cdef class Stage:
    cdef Sink sink
    cdef EventLog events

    cdef void foresee(self, const Tick* ticks, int count) noexcept nogil
    cdef void on_tick(self, const Tick* tick) noexcept nogil
    cdef void on_depth(self, const Depth* depth) noexcept nogil
    cdef void on_upset(self, Upset upset, int exchange, int64_t channel) noexcept nogil
    cdef void on_timer(self, int64_t until_ns) noexcept nogil
    cdef void on_end(self) noexcept nogil


cdef class Gate:
    cdef void take_tick(self, const Tick* tick) noexcept nogil
    cdef void take_depth(self, const Depth* depth) noexcept nogil
    cdef void upset(self, Upset upset, int exchange, int64_t channel) noexcept nogil
    cdef void gap(
        self, int exchange, int64_t channel, bint joined, int64_t first, int64_t last
    ) noexcept nogil
    cdef void on_timer(self, int64_t until_ns) noexcept nogil


@cython.final
cdef class Deriver:
    cdef Gate gate      # or None
    cdef readonly Sink sink
    cdef readonly EventLog events
    cdef SymbolSet symbols
    cdef readonly list stages
    cdef void* running[MAX_STAGES]
    cdef int stage_count
    cdef int queued_count
    cdef Tick queued[LOOKAHEAD]
    cdef Moment moments[LOOKAHEAD]

    cdef void take_tick(self, const Tick* tick) noexcept nogil
    cdef void take_depth(self, const Depth* depth) noexcept nogil
    cdef void upset(self, Upset upset, int exchange, int64_t channel) noexcept nogil
    cdef void pass_tick(self, const Tick* tick) noexcept nogil
    cdef void pass_depth(self, const Depth* depth) noexcept nogil
    cdef void pass_upset(self, Upset upset, int exchange, int64_t channel) noexcept nogil
    cdef void run_timers(self, int64_t until_ns) noexcept nogil
    cdef void end(self) noexcept nogil
    cdef void run_queued(self) noexcept nogil
    cdef void _run_due(self, int64_t now_ns) noexcept nogil
    cdef void _advance(self, int64_t now_ns) noexcept nogil


cdef inline bint wants_ticks(Deriver deriver) noexcept nogil:
    return deriver.stage_count or deriver.sink.lanes[<int>TICK_TYPE].wanted or deriver.gate is not None


cdef inline bint wants_depth(Deriver deriver) noexcept nogil:
    return deriver.stage_count or deriver.sink.lanes[<int>DEPTH_TYPE].wanted or deriver.gate is not None
