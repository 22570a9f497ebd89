# The one answer to whether a channel is whole. ledger.pyx has the rule.


cdef enum:
    # A snapshot shows the book at a time within these bounds of its stamp. Six real days keep within them.
    SNAPSHOT_LAG_S = 3
    SNAPSHOT_LEAD_S = 1


cdef enum Discontinuity:
    GAP             # some of the channel's ticks are missing, as an event has said
    LATE_JOIN       # its first ticks of the day are, likewise
    SUSPECT         # some may be, and its numbers cannot show it
    CLEARED         # the holes in its numbers were no losses
    RESET           # its numbers start over, on a new day or in a replay: forget what it said


cdef struct Completeness:
    # Times are the exchange's, unless they end in `_ns`.
    int64_t missing_until   # no tick after this is missing: 0 if none is, and NEVER until a hole's end shows
    int64_t seq             # of its last tick
    int64_t ts_event        # the latest of its ticks
    int64_t carrier_at      # how far its carrier had been heard then
    int64_t day_ends        # 0 before the day's first tick
    Feed* carrier           # the feed that would bring its next trade
    bint is_unsettled       # its next tick has more to settle than its time
    uint32_t day            # counts the times that it began again
    uint64_t carriers       # all the feeds that have brought its ticks
    const char* cause       # of `missing_until`
    bint began_late         # which no verdict on its numbers can take back
    Hearing* interrupted_by
    Owed owed
    int64_t lost_until      # what `missing_until` goes back to once those have come; the rest have no numbers
    int64_t hole_ended_ns
    bint is_numbered        # the gap that is about to be entered is among them
    bint was_filled         # `missing_until` last changed because they came
    # What stored events have told, which can be ahead of the ticks that they concern.
    Range told_hole
    int64_t told_first_ns   # of the first and the last event that it is made of
    int64_t told_hole_ns
    bint told_of_more       # than `owed` has
    int64_t told_reset_ns
    int64_t cleared_through


cdef inline bint is_routine(const Completeness* known, const Tick* tick) noexcept nogil:
    # Whether a tick only needs `note_tick`.
    return not (known.is_unsettled | tick.flags & (AFTER_GAP | LATE | STRAY)) and (
        known.day_ends - DAY <= tick.ts_event < known.day_ends
    )


cdef inline void note_tick(Completeness* known, const Tick* tick, int exchange) noexcept nogil:
    known.seq, known.ts_event = tick.seq, max(known.ts_event, tick.ts_event)
    known.carrier_at = known.carrier.hearing[exchange].until


cdef inline bint is_in_question(const Completeness* known) noexcept nogil:
    # Something may have been lost since its last tick.
    return known.interrupted_by != NULL or known.told_hole.last != 0 or known.told_reset_ns != 0


cdef inline int64_t doubted_until(const Completeness* known) noexcept nogil:
    # `missing_until`, for whoever asks between ticks.
    if not is_in_question(known):
        return known.missing_until
    if known.told_hole.last or known.told_reset_ns or known.interrupted_by.resumed == 0:
        return NEVER
    return max(known.missing_until, known.interrupted_by.resumed + SNAPSHOT_LEAD_S * SECOND)


cdef inline bint awaits_ticks(const Completeness* known, int64_t now_ns) noexcept nogil:
    # Whether it has a hole so recent that a late tick could heal it.
    return known.missing_until == NEVER or (
        known.missing_until != 0 and known.hole_ended_ns >= now_ns - AWAITED_S * SECOND
    )


cdef inline int64_t heard_until(const Completeness* known, int exchange) noexcept nogil:
    # A time by which its ticks would have come: its carrier's, less the lag that the channel last had.
    cdef int64_t until = 0 if known.carrier == NULL else known.carrier.hearing[exchange].until
    return max(known.ts_event, until - max(known.carrier_at - known.ts_event, 0))
