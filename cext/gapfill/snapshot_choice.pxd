# Which of a symbol's snapshots go on, when our own feed and a backup both bring them.


cdef enum:
    LATE_WITHIN_S = 600     # a snapshot that is further back begins a replay


cdef struct LastSnapshot:
    bint filled             # it came from the backup
    int64_t second
    int64_t volume
    int64_t early_ns        # `ts_recv` of the last one that went on ahead of its turn


cdef inline bint choose_own(LastSnapshot* last, const Depth* given, Depth* chosen) noexcept nogil:
    # Ours goes on unless it has already, early or as the backup's copy.
    cdef int64_t second = given.ts_event // SECOND
    if given.flags & EARLY:
        last.early_ns = given.ts_recv
    elif given.ts_recv <= last.early_ns and second <= last.second:
        return False
    if last.filled and second == last.second and given.volume == last.volume:
        return False
    chosen[0] = given[0]
    chosen.flags &= ~<uint32_t>EARLY
    if last.second - LATE_WITHIN_S < second < last.second:
        chosen.flags |= LATE
    else:
        last.second, last.filled = second, False
    return True


cdef inline bint choose_backup(
    LastSnapshot* last, bint carried, Failover* failover, EventLog events, const Depth* given, Depth* chosen
) noexcept nogil:
    # The backup's goes on if it is newer, and our own feed has `carried` the symbol or lacks its exchange.
    cdef int exchange = exchange_of_key(key_of_symbol(given.symbol))
    if not carried and not failover.own_midnight[0] | failover.own_midnight[1]:
        note_alone(failover, events)
    if given.ts_event // SECOND <= last.second or not (
        carried or (failover.failed_over and not failover.own_midnight[exchange])
    ):
        return False
    chosen[0] = given[0]
    chosen.flags |= FILLED
    last.second, last.volume, last.filled = given.ts_event // SECOND, given.volume, True
    note_alone(failover, events)
    return True
