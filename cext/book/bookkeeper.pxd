cdef struct Shelf:
    # The books of one channel.
    int64_t next_row        # when they are next written, if they go at an interval
    Entry* changed          # those that have a row to write
    Entry* members


cdef struct Entry:
    Channel* channel        # NULL before its first tick
    uint32_t day
    uint8_t broken          # for the rest of the day
    uint8_t disagreements   # snapshots in a row that it did not match
    uint8_t doubted
    uint8_t is_changed
    int64_t crossed_since
    Told told
    Book book
    SnapshotCheck check
    Entry* next_changed
    Entry* next_member
    int64_t snapshot_trades
    int64_t snapshot_time


@cython.final
cdef class Bookkeeper(Stage):
    cdef int book_type
    cdef int auction_type
    cdef int64_t interval_ns
    cdef bint in_step
    cdef int64_t review_due_ns
    cdef Orders* orders
    cdef SymbolIndex* index
    cdef Entry* entries
    cdef Entry* recent
    cdef uint32_t salts[MAX_SYMBOLS]
    cdef History* history
    cdef Shelf shelves[CHANNEL_ROWS]

    cdef Entry* find(self, const char* symbol) noexcept nogil
    cdef void clear(self, Entry* entry, Auction* auction) noexcept nogil
    cdef void _distrust_channel(self, Channel* channel, const char* fault) noexcept nogil
    cdef Entry* _entry(self, const char* symbol) noexcept nogil
    cdef bint _prepare(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _turn_interval(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _begin_day(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _take_after_hours(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _judge_crossing(self, Entry* entry, const Tick* tick) noexcept nogil
    cdef void _note_change(self, Entry* entry, const Tick* tick) noexcept nogil
    cdef void _write_row(self, Entry* entry, int64_t ts_recv, int64_t ts_event) noexcept nogil
    cdef void _write_auction(self, Entry* entry, const Tick* tick) noexcept nogil
    cdef void _write_changed(self, Channel* channel) noexcept nogil
    cdef void _review(self, Entry* entry) noexcept nogil
    cdef void _take_verdict(self, Entry* entry, Verdict verdict) noexcept nogil
    cdef void _distrust(self, Entry* entry, const char* fault) noexcept nogil
    cdef void _report(self, Entry* entry, const char* kind, const char* detail) noexcept nogil


cdef inline bint is_of_today(Entry* entry) noexcept nogil:
    return entry.channel != NULL and entry.day == entry.channel.progress.day


cdef inline bint is_trusted(Entry* entry) noexcept nogil:
    return not (entry.broken or entry.doubted or (entry.crossed_since and entry.book.shanghai))


cdef inline char phase_of(Entry* entry, int64_t ts_event) noexcept nogil:
    return phase_at(entry.book.kind, &entry.told, ts_event)
