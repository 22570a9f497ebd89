cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from _fpgafeed.derive cimport Deriver, Gate
from _fpgafeed.market cimport MAX_SYMBOLS, SymbolIndex
from _fpgafeed.records cimport Depth, EventLog, Origin, Tick


cdef struct Seen:
    uint8_t by_us
    uint8_t skipped             # the backup had ticks of it before our own feed showed it
    LastSnapshot snapshot


@cython.final
cdef class Merger(Gate):
    cdef Deriver deriver
    cdef EventLog events
    cdef bytes name
    cdef const char* feed
    cdef int64_t wait_ns
    cdef bint offline
    cdef int64_t until_event_ns
    cdef int64_t queued
    cdef Tracks tracks
    cdef SymbolIndex* index
    cdef Seen seen[MAX_SYMBOLS]
    cdef Failover failover
    cdef readonly int64_t filled_ticks
    cdef readonly int64_t filled_snapshots
    cdef readonly int64_t compared

    cdef void take_spare_tick(self, const Tick* tick, int64_t read_ns) noexcept nogil
    cdef void take_spare_depth(self, const Depth* depth) noexcept nogil
    cdef void check_passed(self, Track* track, bint joined, int64_t first, int64_t last) noexcept nogil
    cdef Seen* _seen(self, const char* symbol) noexcept nogil
    cdef void _wait(
        self, Track* track, TickQueue* queue, const Tick* tick, Word word, int64_t since_ns
    ) noexcept nogil
    cdef void _settle(self, Track* track, int64_t until_ns) noexcept nogil
    cdef void _take_old(self, Track* track, Tick* tick) noexcept nogil
    cdef bint _carries(self, Track* track, const Tick* tick) noexcept nogil
    cdef void _hand_on(self, Track* track, Tick* tick) noexcept nogil
    cdef void _note_fill(self, Track* track, int64_t seq) noexcept nogil
    cdef void _tell_repair(self, Track* track) noexcept nogil
    cdef void _lose(self, Track* track, bint joined, int64_t first, int64_t last, bint exact) noexcept nogil
    cdef void _begin_again(self, Track* track) noexcept nogil
