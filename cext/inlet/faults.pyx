"""What is wrong with a record that a caller made. Each text names the field, and says what to give."""

# Counts of seconds, milliseconds or microseconds, and times of day, all fall before the first of these.
cdef int64_t EARLIEST_NS = 20 * 365 * DAY
cdef int64_t LATEST_NS = 230 * 365 * DAY
cdef const char* NOT_A_SYMBOL = "symbol must be a code and its exchange, such as 000001.SZ or 600000.SH"


cdef inline bint is_time(int64_t ts_ns) noexcept nogil:
    return EARLIEST_NS <= ts_ns < LATEST_NS or ts_ns == 0


cdef inline const char* fault_of_times(int64_t ts_recv, int64_t ts_event) noexcept nogil:
    if unlikely(not is_time(ts_recv)):
        return "ts_recv must be nanoseconds since 1970, or 0 for now"
    if unlikely(not is_time(ts_event)):
        return "ts_event must be nanoseconds since 1970"
    return NULL


cdef inline const char* fault_of_tick(const Tick* tick, uint64_t key) noexcept nogil:
    # A key takes any other letter after ".S" for Shanghai's.
    if unlikely(is_foreign(key) or tick.symbol[6] == b"." and tick.symbol[8] not in b"HZ"):
        return NOT_A_SYMBOL
    if unlikely(tick.action not in b"ACTS"):
        return "action must be A, C, T or S"
    if unlikely(tick.side not in b"BSN"):
        return "side must be B, S or N"
    if unlikely(tick.action == b"A" and tick.order_type not in b"LMU"):
        return "order_type must be L, M or U"
    if unlikely(tick.seq | tick.qty | tick.bid_id | tick.ask_id < 0):
        return "seq, qty, bid_id and ask_id must not be negative"
    if unlikely((tick.bid_id if tick.side == b"B" else tick.ask_id) == 0):
        if tick.action in b"AC" and tick.side != b"N":
            return "an add or a cancel must have its order's number in bid_id for a buy, or ask_id for a sell"
    return fault_of_times(tick.ts_recv, tick.ts_event)


cdef inline const char* fault_of_depth(const Depth* depth) noexcept nogil:
    if depth.symbol[0] == 0 or memchr(depth.symbol, ord("."), sizeof(depth.symbol)) == NULL:
        return NOT_A_SYMBOL
    if depth.seq != 0 and depth.index > 0:
        return "seq must be 0 in a snapshot, and rows of book cannot be pushed"
    if depth.levels > 10:
        return "levels must be 10 at most"
    return fault_of_times(depth.ts_recv, depth.ts_event)
