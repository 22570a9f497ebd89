"""A security's totals for the day are proved by a snapshot with the same trades, volume and turnover."""

cdef int64_t TURNOVER_ROUNDING = 1_000_000     # some vendors give whole yuan


cdef inline Mark totals_mark(const Totals* totals, int64_t ts_event) noexcept nogil:
    cdef Mark mark
    mark.digest, mark.ts_event = mixed(mixed(0, totals.trades), totals.volume), ts_event
    mark.amounts[0], mark.amounts[1] = totals.turnover, 0
    return mark


cdef inline Claim totals_claim(const Depth* depth) noexcept nogil:
    cdef Claim claim
    claim.digest, claim.ts_event = mixed(mixed(0, depth.num_trades), depth.volume), depth.ts_event
    claim.amounts[0] = Range(depth.turnover - TURNOVER_ROUNDING, depth.turnover + TURNOVER_ROUNDING)
    claim.amounts[1] = Range(0, 0)
    return claim


cdef void weigh_totals(Security* security, Trail* trail, int64_t heard_until) noexcept nogil:
    if security.trust.latest == 0:
        leave_mark(&security.trust, trail, totals_mark(&security.totals, 0))
    weigh_claim(&security.trust, trail, heard_until)
    # A lost trade never comes back, and a later one of its size would match by chance.
    if security.trust.points == REFUTED:
        security.trust.doubted_until = NEVER


cdef bint lacks_trades(Security* security, int first_minute) noexcept nogil:
    """Whether a hole reaches into the time from that minute on, and may have held a trade of the security."""
    cdef int64_t until = security.known.missing_until
    if until == NEVER:
        return True
    if until <= security.trust.proved_until or time_of_day(until) < OPENING_MATCH * MINUTE:
        return False
    return minute_of(until, 0) >= first_minute
