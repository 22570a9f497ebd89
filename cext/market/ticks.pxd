# The exchanges' streams of ticks, and what the codes in each mean. Every vendor passes these on as they are.


cdef enum TickStream:
    # A stream of orders and its stream of trades differ in the lowest bit.
    SZSE_QUOTES     # for bonds, and the trades that follow them: they use up numbers, but are in no book
    SZSE_QUOTE_TRADES
    SZSE_ORDERS
    SZSE_TRADES     # and cancels
    SSE_ORDERS      # and cancels
    SSE_TRADES
    SSE_MERGED      # orders, cancels, trades and statuses in one
    SSE_AFTER_HOURS  # trades at the closing price, which are numbered apart
    TICK_STREAMS


cdef enum:
    ONLY_A_NUMBER = 1   # the `action` of a tick that is counted on its channel, and then dropped


cdef inline void apply_codes(Tick* tick, TickStream stream, char kind, const char* side) noexcept nogil:
    # Finishes a tick whose numbers are set, by its message's codes. A lone order's number is in `bid_id`.
    if stream == SZSE_ORDERS:
        tick.action, tick.order_type = b"A", b"M" if kind == b"1" else b"U" if kind == b"U" else b"L"
        name_order(tick, b"B" if side[0] == b"1" else b"S" if side[0] == b"2" else b"N", tick.seq)
    elif stream == SZSE_TRADES:
        tick.action = b"C" if kind == b"4" else b"T"
        tick.side = shenzhen_side(tick)
    elif stream == SSE_ORDERS:
        tick.action, tick.order_type = b"C" if kind == b"D" else b"A", 0 if kind == b"D" else <char>b"L"
        name_order(tick, shanghai_side(side[0]), tick.bid_id)
    elif stream == SSE_TRADES:
        tick.action, tick.side = b"T", shanghai_side(side[0])
    elif unlikely(stream != SSE_MERGED):
        # An after-hours trade's `kind` is its DataStatus, which marks one that is not to be used.
        tick.action = <char>b"T" if stream == SSE_AFTER_HOURS and kind == 0 else <char>ONLY_A_NUMBER
        tick.side = b"N"
    elif kind in b"ADT":
        tick.action, tick.order_type = b"C" if kind == b"D" else kind, <char>b"L" if kind == b"A" else 0
        tick.side = shanghai_side(side[0])
    else:
        tick.action, tick.side = b"S", b"N"
        tick.price = tick.qty = tick.bid_id = tick.ask_id = 0
        memcpy(tick.status, side, sizeof(tick.status))


cdef inline char shanghai_side(char code) noexcept nogil:
    return code if code == b"B" or code == b"S" else <char>b"N"


cdef inline char shenzhen_side(const Tick* tick) noexcept nogil:
    # The later order took, and a cancel names one order only. Only in continuous trading does anyone take.
    if tick.action == b"T" and unlikely(not is_continuous_for_all(tick.ts_event)):
        if scheduled_phase(kind_of(tick.symbol), tick.ts_event) != b"T":
            return b"N"
    return b"B" if tick.bid_id > tick.ask_id else b"S"


cdef inline void name_order(Tick* tick, char side, int64_t order_id) noexcept nogil:
    tick.side = side
    tick.bid_id = order_id if side == b"B" else 0
    tick.ask_id = order_id if side == b"S" else 0


cdef inline bint is_shanghai_bond(const char* code) noexcept nogil:
    # Bonds and repo, which trade on a platform of their own. Every tick is asked, so it skips the table.
    return <uint8_t>(code[0] - ord("0")) <= 2
