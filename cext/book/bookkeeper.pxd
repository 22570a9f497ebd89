cdef struct Shelf:
    # The books of one channel.
    int64_t ts_event        # the latest of their ticks
    int64_t ts_recv
    int64_t next_row        # when they are next written, if they go at an interval
    Entry* changed          # those that have a row to write
    Entry* members
    bint is_journaled
    int64_t mend_due_ns     # 0 if none has taken a tick out of order


cdef struct Entry:
    # A book, and what is known of it, in whole cache lines. The usual tick touches it as far as `check`.
    Channel* channel        # NULL before its first tick
    int64_t plain_from      # between these times its phase is `phase`, and a tick needs no other care
    int64_t plain_until
    int64_t crossed_since
    char phase
    uint8_t shanghai
    uint8_t is_flagged      # as its last event said
    uint8_t is_watched      # it leaves marks for a proof
    uint8_t disagreements   # snapshots in a row that it did not match
    uint8_t is_changed
    Book book
    SnapshotCheck check
    uint32_t day
    Told told
    Entry* next_changed
    Entry* next_member
    int64_t snapshot_trades
    int64_t snapshot_time
    Trust trust
    Quote quote             # the last one


cdef struct Change:
    # An order that a tick names, as it was before.
    int64_t id
    int64_t price           # for its row
    int64_t held            # by the book
    Entered entered
    int side


@cython.final
cdef class Bookkeeper(Stage):
    cdef int book_type
    cdef int auction_type
    cdef int quote_type
    cdef int flow_type
    cdef int64_t interval_ns
    cdef bint in_step
    cdef int64_t review_due_ns
    cdef Orders* orders
    cdef SymbolIndex* index
    cdef Entry* entries
    cdef Entry* recent
    cdef const Tick* upcoming
    cdef size_t upcoming_count
    cdef Entry* foreseen[LOOKAHEAD]     # of each upcoming tick; NULL for a new symbol
    cdef int places[LOOKAHEAD]          # likewise, where its level was in its ladder
    cdef Change changes[2]              # of the present tick
    cdef History* history
    cdef Trail* trail
    cdef Journal* journal
    cdef int64_t written_until[2]   # the latest interval of each exchange that has rows
    cdef Shelf shelves[CHANNEL_ROWS]

    cdef Entry* _entry(self, const char* symbol) noexcept nogil
    cdef char _prepare(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _take_after_hours(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil
    cdef void _judge_crossing(self, Entry* entry, const Tick* tick, char phase) noexcept nogil
    cdef void _judge_uncrossed(self, Entry* entry, const Tick* tick, char phase) noexcept nogil
    cdef void _review(self, Entry* entry) noexcept nogil
    cdef void _take_verdict(self, Entry* entry, Verdict verdict) noexcept nogil
    cdef void _distrust(self, Entry* entry, const char* fault) noexcept nogil
    cdef void _seek_proof(self, Entry* entry, int64_t heard_until) noexcept nogil
    cdef void _refresh(self, Entry* entry, const char* cause) noexcept nogil
    cdef void _report(self, Entry* entry, const char* kind, const char* detail) noexcept nogil


cdef inline bint is_of_today(Entry* entry) noexcept nogil:
    return entry.channel != NULL and entry.day == entry.channel.known.day


cdef inline bint is_trusted(Entry* entry) noexcept nogil:
    # As of its channel's last tick.
    return not (entry.is_flagged or (entry.crossed_since and entry.shanghai))


cdef inline bint is_current(Entry* entry) noexcept nogil:
    # Trusted, and nothing can have been lost since that tick.
    return is_trusted(entry) and is_whole(&entry.trust, doubted_until(&entry.channel.known))


cdef inline char phase_of(Entry* entry, int64_t ts_event) noexcept nogil:
    return phase_at(entry.book.kind, &entry.told, ts_event)
