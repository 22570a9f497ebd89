# What gap fill keeps of each channel.


cdef enum:
    RECENT_TICKS = 8192
    PASSED_RANGES = 64


cdef enum BackupState:
    # merger.pyx has the table of transitions.
    IN_USE
    STALE       # it may still be sending the numbers from before a restart
    DIFFERENT   # it has other ticks under the same numbers


cdef struct Fingerprint:
    int64_t seq
    uint64_t digest


cdef struct Track:
    # One channel, as the two sources bring it.
    Channel* channel
    TickQueue own
    TickQueue backup
    # A checkpoint has the rest as it lies here, so it holds no pointer.
    int64_t next
    int64_t before_merging      # the last number that went on before there was a backup
    int64_t own_last            # the number of the last tick that came in turn from our own feed
    int64_t ts_recv             # of the last tick handed on
    int64_t ts_event
    uint32_t next_flags
    bint dense
    int64_t suspected_from      # offline: our own tick with this number or the next may follow a loss
    int own_holes               # that our own feed did not take for losses
    bint has_filled
    BackupState state
    bint began_by_backup
    Range repair
    int64_t repaired
    int64_t repair_due_ns
    int passed_count
    Range passed[PASSED_RANGES]        # skipped without an event, on a word that may be taken back
    Fingerprint recent[RECENT_TICKS]        # what was handed on, by its number


cdef inline int64_t likely_arrival(Track* track, const Tick* tick, const Tick* later) noexcept nogil:
    # When a lost tick would have come, going by its neighbours on the channel.
    if later == NULL:
        return track.ts_recv + max(tick.ts_event - track.ts_event, 0)
    return min(max(later.ts_recv - (later.ts_event - tick.ts_event), track.ts_recv), later.ts_recv)


cdef inline uint64_t digest_of(const Tick* tick) noexcept nogil:
    # Only what every source gives alike: some put a price on a cancel, and Shanghai's times are rounded.
    cdef uint64_t digest = load64(tick.symbol) + <uint64_t>tick.action
    digest = (digest ^ <uint64_t>tick.qty) * 0x9E3779B97F4A7C15ULL
    return (digest ^ <uint64_t>tick.bid_id) * 0x9E3779B97F4A7C15ULL ^ <uint64_t>tick.ask_id
