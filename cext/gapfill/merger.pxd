cdef enum:
    MAX_KINDS = 32


cdef struct EventTexts:
    # An event log keeps the addresses of the texts that it is given.
    char kinds[MAX_KINDS][17]
    int kind_count
    char counter[33]
    char detail[97]


cdef struct Seen:
    uint64_t key
    uint8_t by_us
    uint8_t skipped             # the backup had ticks of it before our own feed showed it
    LastSnapshot snapshot


@cython.final
cdef class Merger(Downstream):
    cdef Deriver deriver
    cdef EventLog events
    cdef Feed* carrier
    cdef const char* feed
    cdef char name[NAME_BYTES + 1]
    cdef readonly bint is_on
    cdef int64_t wait_ns
    cdef int64_t reading_since_ns   # no wait begins before the backup is read
    cdef bint is_live               # it has been, in this process
    cdef Notebook notebook          # or None
    cdef uint32_t serial            # of the last note
    cdef EventTexts texts
    cdef bint offline
    cdef int64_t until_event_ns
    cdef int64_t queued
    cdef Clock clock
    cdef ChannelTable table
    cdef Track* tracks[CHANNEL_ROWS]
    cdef SymbolIndex* index
    cdef Seen seen[MAX_SYMBOLS]
    cdef Failover failover
    cdef readonly int64_t filled_ticks
    cdef readonly int64_t filled_snapshots
    cdef readonly int64_t compared

    cdef void take_backup_tick(self, const Tick* tick, int64_t read_ns) noexcept nogil
    cdef void take_backup_depth(self, const Depth* depth) noexcept nogil
    cdef bint use_backup_tick(self, Tick* tick, int64_t read_ns) noexcept nogil
    cdef bint use_backup_depth(self, const Depth* given) noexcept nogil
    cdef void check_passed(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil
    cdef Track* _track(self, Channel* channel) noexcept nogil
    cdef Seen* _seen(self, const char* symbol) noexcept nogil
    cdef void _make_track(self, Channel* channel) noexcept nogil
    cdef void _wait(
        self, Track* track, TickQueue* queue, const Tick* tick, Skip skip, int64_t since_ns
    ) noexcept nogil
    cdef void _settle(self, Track* track, int64_t until_ns) noexcept nogil
    cdef void _take_old(self, Track* track, Tick* tick) noexcept nogil
    cdef bint _carries(self, Track* track, const Tick* tick) noexcept nogil
    cdef void _hand_on(self, Track* track, Tick* tick) noexcept nogil
    cdef void _note_fill(self, Track* track, int64_t seq) noexcept nogil
    cdef void _tell_repair(self, Track* track) noexcept nogil
    cdef void _lose(self, Track* track, bint joined, int64_t first, int64_t last, bint exact) noexcept nogil
    cdef void _begin_again(self, Track* track) noexcept nogil
