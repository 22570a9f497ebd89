"""What the cells of a Wind row mean. Their order is that of fpgafeed/formats/wind/layouts.py."""

cdef enum:
    SYMBOL, DATE, TIME, CODE, SIDE, PRICE, QTY, NUMBER, BID_ID, ASK_ID


cdef enum:
    LAST = 3
    NUM_TRADES, VOLUME, TURNOVER, HIGH, LOW, OPEN, PRE_CLOSE
    ASK_PX = 11
    ASK_QTY = 21
    BID_PX = 31
    BID_QTY = 41
    AVG_ASK_PX = 51
    AVG_BID_PX, TOTAL_ASK_QTY, TOTAL_BID_QTY, CELLS


cdef enum:
    # What becomes of a row, unless the result is its bad cell.
    KEEP = -1
    PADDING = -2


cdef enum:
    TO_MICRO = 100      # Wind's prices are in 0.0001 yuan
    LEVELS = 10
    BLANK_ID = -1
    MAX_SEARCH = 4096   # how many ticks of one timestamp are searched for a related one


cdef struct Security:
    char symbol[16]
    bint in_shanghai
    const Kind* kind
    int64_t midnight_ns     # from which every `clock` here counts


cdef inline void start_tick(Tick* tick, const Security* security, const int64_t* cells) noexcept nogil:
    memset(&tick.channel, 0, 16)    # to the end; the caller sets the times and the ids
    memcpy(tick.symbol, security.symbol, sizeof(tick.symbol))
    tick.seq = 0 if security.in_shanghai else cells[<int>NUMBER]
    tick.price, tick.qty = cells[<int>PRICE] * TO_MICRO, cells[<int>QTY]


cdef inline int read_order(Tick* tick, const Security* security, const int64_t* cells) noexcept nogil:
    """Fill `tick` from a row of orders, and say what becomes of the row."""
    cdef int64_t code = cells[<int>CODE], side = cells[<int>SIDE]
    start_tick(tick, security, cells)
    if tick.qty == 0 and (cells[<int>NUMBER] == 0 or (side != c"B" and side != c"S")):
        return PADDING
    if side != c"B" and side != c"S":
        return SIDE
    tick.action, tick.side, tick.order_type = c"A", side, c"L"
    tick.bid_id = cells[<int>NUMBER] if side == c"B" else 0
    tick.ask_id = cells[<int>NUMBER] if side == c"S" else 0
    if security.in_shanghai:
        if code == c"D":
            tick.action, tick.order_type = c"C", 0
        elif code != c"A":
            return CODE
    elif code == c"1" or code == c"U":
        tick.order_type = c"M" if code == c"1" else c"U"
    elif code != c"0" and code != c"2":
        return CODE
    return KEEP


cdef inline bint is_side_code(int64_t side) noexcept nogil:
    return side == c"B" or side == c"S" or side == c"N" or side == c"0" or side == 0


cdef inline int read_trade(
    Tick* tick, const Security* security, const int64_t* cells, int64_t clock
) noexcept nogil:
    """The same for a row of trades, which in Shenzhen may be a cancel."""
    cdef int64_t code = cells[<int>CODE], side = cells[<int>SIDE]
    start_tick(tick, security, cells)
    tick.bid_id, tick.ask_id = max(cells[<int>BID_ID], 0), max(cells[<int>ASK_ID], 0)
    if tick.price == 0 and (tick.qty == 0 or clock < OPENING_AUCTION * MINUTE):
        return PADDING
    tick.action = c"T"
    tick.side = c"B" if tick.bid_id > tick.ask_id else c"S"     # the later order took
    if not security.in_shanghai and (code == c"C" or code == c"4"):
        tick.action = c"C"
        return KEEP
    if code != 0 and code != c"0" and code != c"F" and code != c"T":
        return CODE
    if security.in_shanghai and (side == c"B" or side == c"S" or side == c"N"):
        tick.side = side
    if (cells[<int>BID_ID] == BLANK_ID) != (cells[<int>ASK_ID] == BLANK_ID):
        return BID_ID if cells[<int>BID_ID] == BLANK_ID else ASK_ID
    if scheduled_phase(security.kind, security.midnight_ns + clock) != c"T" or (
        tick.bid_id == tick.ask_id and side != tick.side
    ):
        tick.side = c"N"
    return KEEP if tick.price > 0 else PRICE


cdef inline int read_snapshot(
    Depth* depth, const Security* security, const int64_t* cells, int64_t clock, bint has_traded
) noexcept nogil:
    """The same for a row of snapshots."""
    cdef int i
    depth.seq = depth.upper_limit = depth.lower_limit = depth.open_interest = depth.flags = 0
    memcpy(depth.symbol, security.symbol, sizeof(depth.symbol))
    if cells[<int>TURNOVER] > 9e12:
        return TURNOVER
    depth.last, depth.pre_close = cells[<int>LAST] * TO_MICRO, cells[<int>PRE_CLOSE] * TO_MICRO
    depth.num_trades, depth.volume = cells[<int>NUM_TRADES], cells[<int>VOLUME]
    depth.turnover = cells[<int>TURNOVER] * 1000000
    depth.open = cells[<int>OPEN] * TO_MICRO
    depth.high, depth.low = cells[<int>HIGH] * TO_MICRO, cells[<int>LOW] * TO_MICRO
    depth.total_bid_qty, depth.total_ask_qty = cells[<int>TOTAL_BID_QTY], cells[<int>TOTAL_ASK_QTY]
    depth.avg_bid_px, depth.avg_ask_px = cells[<int>AVG_BID_PX] * TO_MICRO, cells[<int>AVG_ASK_PX] * TO_MICRO
    for i in range(LEVELS):
        depth.ask_px[i], depth.ask_qty[i] = cells[ASK_PX + i] * TO_MICRO, cells[ASK_QTY + i]
        depth.bid_px[i], depth.bid_qty[i] = cells[BID_PX + i] * TO_MICRO, cells[BID_QTY + i]
    if not (depth.last or depth.volume or depth.bid_qty[0] or depth.ask_qty[0]):
        if has_traded or clock < 0 or (clock >= security.kind.close * MINUTE and not depth.pre_close):
            return PADDING
    depth.levels = 0 if security.kind.is_index else LEVELS
    depth.category = c"I" if security.kind.is_index else c"S"
    depth.phase = phase_of(depth, security, clock)
    return KEEP


cdef inline char phase_of(const Depth* depth, const Security* security, int64_t clock) noexcept nogil:
    """A snapshot stamped on a boundary may be from either side of it, so its shape decides."""
    cdef char scheduled = scheduled_phase(security.kind, security.midnight_ns + clock)
    cdef bint indicative = is_indicative(depth)
    if clock < OPENING_AUCTION * MINUTE:
        return c"S"
    if scheduled == c"O":
        return c"O" if indicative or clock < OPENING_MATCH * MINUTE else c"B"
    if scheduled == c"A" and clock < LATE_CLOSE * MINUTE:
        return c"A"
    if clock >= security.kind.close * MINUTE:
        return c"C" if indicative else c"E"
    if clock >= (security.kind.close - CLOSING_AUCTION_MINUTES) * MINUTE:
        return c"C" if indicative or (scheduled == c"C" and not has_levels(depth)) else c"T"
    if MORNING_CLOSE * MINUTE <= clock < AFTERNOON_OPEN * MINUTE:
        return c"B"
    if indicative:
        return c"V"
    # A halt hides the book. Of what has traded, only bonds and repo are thin enough to run empty.
    if depth.volume and depth.levels and not has_levels(depth) and security.kind.close == DAY_CLOSE:
        return c"H"
    return c"T"
