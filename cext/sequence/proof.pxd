# How a symbol that may have missed ticks is shown to be whole: it has been just as a later snapshot says.
#
# While in doubt it leaves a mark of each of its states, since a snapshot may come before or after the ticks
# that it shows. Books and the day's totals both go by this, each with a digest of its own.


cdef enum:
    MARKS_KEPT = 1 << 20
    MARKS_SEARCHED = 8192


cdef enum:
    # Points toward a proof. A wrong symbol can match by chance, when a later tick looks like the lost one. So
    # it takes two matches in a row if the state is from after the snapshot's stamp, or the last one failed.
    SURE_MATCH = 2
    LOOSE_MATCH = 1
    REFUTED = -1


cdef struct Mark:
    uint64_t digest         # of what must be equal
    int64_t amounts[2]      # what a snapshot gives rounded
    int64_t ts_event
    int64_t before          # the same symbol's previous mark; 0 if none


cdef struct Trail:
    # The marks of all symbols in one ring. Start from zeroed pages.
    int64_t count
    Mark ring[MARKS_KEPT]


cdef struct Claim:
    # What a snapshot says.
    uint64_t digest
    Range amounts[2]
    int64_t ts_event        # 0 for none


cdef struct Trust:
    # One symbol's. Start from zeroes each day.
    int64_t doubted_until   # by a fault of its own; NEVER if nothing can lift that
    int64_t proved_until    # it lacks nothing from before this
    int64_t latest          # its last mark; 0 while it leaves none
    int64_t searched        # the last mark that has been held to the claim
    int points
    Claim claim


cdef inline bint is_whole(const Trust* trust, int64_t missing_until) noexcept nogil:
    # Given the time until which its channel may lack ticks.
    return max(trust.doubted_until, missing_until) <= trust.proved_until


cdef inline uint64_t mixed(uint64_t digest, int64_t value) noexcept nogil:
    # Adds a value to a digest.
    digest = (digest ^ <uint64_t>value) * GOLDEN_RATIO
    return digest ^ digest >> 32


cdef inline void leave_mark(Trust* trust, Trail* trail, Mark mark) noexcept nogil:
    trail.count += 1
    mark.before, trust.latest = trust.latest, trail.count
    trail.ring[trail.count & (MARKS_KEPT - 1)] = mark


cdef inline void offer_claim(Trust* trust, Claim claim, int64_t missing_until) noexcept nogil:
    # It counts only if it is surely from after the doubt. One is weighed at a time.
    cdef int64_t shown_from = claim.ts_event - SNAPSHOT_LAG_S * SECOND
    if trust.claim.ts_event == 0 and shown_from >= max(trust.doubted_until, missing_until):
        trust.claim, trust.searched = claim, 0


cdef inline void weigh_claim(Trust* trust, Trail* trail, int64_t heard_until) noexcept nogil:
    # Holds the claim to the states that the symbol had at about its time, given how far its ticks have come.
    cdef int64_t shown_from = trust.claim.ts_event - SNAPSHOT_LAG_S * SECOND
    cdef int64_t shown_until = trust.claim.ts_event + SNAPSHOT_LEAD_S * SECOND
    cdef int64_t at = trust.latest
    cdef int steps = 0, points = 0
    cdef Mark* mark
    if trust.claim.ts_event == 0 or heard_until < shown_from:
        return
    while at > trust.searched:
        steps += 1
        if at <= trail.count - MARKS_KEPT or steps > MARKS_SEARCHED:
            trust.claim.ts_event = 0    # the state that it shows is out of reach
            return
        mark = &trail.ring[at & (MARKS_KEPT - 1)]
        if mark.ts_event <= shown_until and meets(mark, &trust.claim):
            points = max(points, SURE_MATCH if mark.ts_event < trust.claim.ts_event else LOOSE_MATCH)
        at = mark.before if mark.ts_event >= shown_from else 0
    trust.searched = trust.latest
    if points:
        trust.claim.ts_event, trust.points = 0, trust.points + points
        if trust.points >= SURE_MATCH:
            trust.proved_until, trust.points = max(trust.proved_until, shown_from), 0
    elif heard_until > shown_until:
        trust.claim.ts_event, trust.points = 0, REFUTED


cdef inline bint meets(const Mark* mark, const Claim* claim) noexcept nogil:
    return (
        mark.digest == claim.digest and claim.amounts[0].first <= mark.amounts[0] <= claim.amounts[0].last
        and claim.amounts[1].first <= mark.amounts[1] <= claim.amounts[1].last
    )
