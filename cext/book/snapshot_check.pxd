# Checks a book against the exchange's snapshots, which may come before or after the ticks that they show.
#
# A snapshot agrees if the book has, or had, its ten levels at its count of trades.


cdef enum:
    STATES_KEPT = 1 << 20
    LONGEST_SEARCH = 4096


cdef enum Verdict:
    NO_VERDICT
    AGREES
    DIFFERS


cdef struct State:
    uint32_t digest
    uint32_t num_trades


cdef struct Past:
    State state
    int64_t before          # the same book's previous entry in the history; 0 if none


cdef struct History:
    # The recent states of all books in one ring, because writing in order never misses the cache.
    Past ring[STATES_KEPT]
    int64_t count


cdef struct SnapshotCheck:
    State latest
    int64_t before
    bint waiting            # for the book to reach `awaited`
    State awaited
    int64_t awaited_ts_event
    int64_t awaited_ts_recv


cdef inline State state_of(uint64_t digest, int64_t num_trades) noexcept nogil:
    return State(digest ^ digest >> 32, num_trades)


cdef inline uint64_t levels_digest(const Depth* depth) noexcept nogil:
    # The `digest` of a book with these ten levels.
    cdef uint64_t digest = 0
    cdef int rank
    for rank in range(SHOWN):
        digest += weight_of(depth.bid_px[rank]) * depth.bid_qty[rank]
        digest += weight_of(-depth.ask_px[rank]) * depth.ask_qty[rank]
    return digest


cdef inline bint same(State one, State other) noexcept nogil:
    return (one.digest ^ other.digest) | (one.num_trades ^ other.num_trades) == 0


cdef inline Verdict check_state(SnapshotCheck* check, History* history, State state) noexcept nogil:
    # Many ticks leave the ten levels alone, at random, so their place is written and then used again.
    cdef bint is_new = not same(state, check.latest)
    history.ring[(history.count + 1) & (STATES_KEPT - 1)] = Past(check.latest, check.before)
    history.count += is_new
    check.before = history.count if is_new else check.before
    check.latest = state
    if unlikely(check.waiting) and is_new and (
        same(state, check.awaited) or state.num_trades > check.awaited.num_trades
    ):
        check.waiting = False
        return AGREES if same(state, check.awaited) else DIFFERS
    return NO_VERDICT


cdef inline Verdict check_snapshot(SnapshotCheck* check, History* history, const Depth* depth) noexcept nogil:
    cdef int steps = 0
    cdef State state = state_of(levels_digest(depth), depth.num_trades)
    cdef Past past = Past(check.latest, check.before)
    while past.state.num_trades >= state.num_trades:
        if same(past.state, state):
            check.waiting = False
            return AGREES
        if past.before == 0:
            break
        steps += 1
        if past.before <= history.count + 1 - STATES_KEPT or steps > LONGEST_SEARCH:
            if past.state.num_trades > state.num_trades or steps > 1:
                return NO_VERDICT   # the state that it shows may be out of reach
            break
        past = history.ring[past.before & (STATES_KEPT - 1)]
    if check.latest.num_trades > state.num_trades:
        return DIFFERS
    if not check.waiting:
        check.waiting, check.awaited = True, state
        check.awaited_ts_event, check.awaited_ts_recv = depth.ts_event, depth.ts_recv
    return NO_VERDICT
