cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from _fpgafeed.events cimport EventLog, Origin
from _fpgafeed.records cimport Depth, Tick
from _fpgafeed.stages cimport Deriver, Gate
from _fpgafeed.symbol_index cimport MAX_SYMBOLS, SymbolIndex
from _fpgafeed.tick_queue cimport TickQueue, Word
from _fpgafeed.window cimport Range


cdef enum:
    MAX_TRACKS = 4096
    TRACK_SLOTS = 8192
    RECENT = 8192
    PASSED = 64


cdef struct Print:
    int64_t seq
    uint64_t digest


cdef struct Track:
    # One channel, as the two sources bring it.
    int64_t key
    int64_t next
    TickQueue own
    TickQueue spare             # the backup's
    int64_t own_last            # the number of the last tick that came in turn from our own feed
    int64_t ts_recv             # of the last tick handed on
    int64_t ts_event
    uint32_t next_flags
    bint dense
    int own_holes               # that our own feed did not take for losses
    bint has_filled
    bint backup_differs
    bint backup_is_stale        # it may still be sending the numbers from before a restart
    bint began_by_backup
    Range repair
    int64_t repaired
    int64_t repair_due_ns
    int passed_count
    Range passed[PASSED]        # skipped without an event, on a word that may be taken back
    Print recent[RECENT]        # what was handed on, by its number
    char name[32]


cdef struct Seen:
    uint8_t by_us
    uint8_t skipped             # the backup had ticks of it before our own feed showed it
    uint8_t filled              # its last snapshot came from the backup
    int64_t second              # of its last snapshot
    int64_t volume
    int64_t early_ns            # `ts_recv` of the last one that went on ahead of its turn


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
    cdef Track* tracks[MAX_TRACKS]
    cdef Track* slots[TRACK_SLOTS]
    cdef int track_count
    cdef SymbolIndex* index
    cdef Seen seen[MAX_SYMBOLS]
    cdef int64_t own_midnight[2]
    cdef int64_t own_heard_ns[2]
    cdef int64_t date_shift[2]
    cdef int64_t alone_since_ns
    cdef int alone_count
    cdef readonly bint failed_over
    cdef readonly int64_t filled_ticks
    cdef readonly int64_t filled_snapshots
    cdef readonly int64_t compared

    cdef void take_spare_tick(self, const Tick* tick, int64_t read_ns) noexcept nogil
    cdef void take_spare_depth(self, const Depth* depth) noexcept nogil
    cdef void check_passed(self, Track* track, bint joined, int64_t first, int64_t last) noexcept nogil
    cdef Track* track_of(self, int exchange, int64_t channel) noexcept nogil
    cdef Seen* _seen(self, const char* symbol) noexcept nogil
    cdef void _hear_own(self, int exchange, int64_t ts_event) noexcept nogil
    cdef int64_t _shift(self, int exchange, int64_t ts_event) noexcept nogil
    cdef void _wait(
        self, Track* track, TickQueue* queue, const Tick* tick, Word word, int64_t since_ns
    ) noexcept nogil
    cdef void _settle(self, Track* track, int64_t until_ns) noexcept nogil
    cdef void _take_old(self, Track* track, Tick* tick) noexcept nogil
    cdef bint _carries(self, Track* track, const Tick* tick) noexcept nogil
    cdef void _hand_on(self, Track* track, Tick* tick) noexcept nogil
    cdef void _note_fill(self, Track* track, int64_t seq) noexcept nogil
    cdef void _note_alone(self) noexcept nogil
    cdef void _tell_repair(self, Track* track) noexcept nogil
    cdef void _lose(self, Track* track, bint joined, int64_t first, int64_t last, bint exact) noexcept nogil
    cdef void _begin_again(self, Track* track) noexcept nogil
    cdef void _tell(self, const char* kind, const char* detail) noexcept nogil
