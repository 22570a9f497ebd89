"""Turns the wire records of both exchanges into `tick` and `depth`."""

from libc.math cimport fabs, llround
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from _fpgafeed.market cimport (
    CLOSING_AUCTION, MINUTE, MORNING_OPEN, at_clock, midnight_before, midnight_of, phase_of_status,
    time_of_day, write_symbol,
)
from _fpgafeed.records cimport SHANGHAI, SHENZHEN, Depth, Tick

TICK_FORMS = {
    "szse.order": SZSE_ORDER,
    "szse.trade": SZSE_TRADE,
    "sse.order": SSE_ORDER,
    "sse.trade": SSE_TRADE,
    "sse.new_bond_tick": SSE_MERGED,
}
TO_MILLISECONDS = {"HHMMSS": 1000, "HHMMSSsss": 1, "YYYYMMDDHHMMSSsss": 0}


cdef class Normaliser:
    def __init__(self, messages, depth_map, Deriver deriver):
        self.deriver = deriver
        for kind, message in enumerate(messages):
            if message.sequence is None:
                describe(&self.snapshot_forms[kind], depth_map(message))
                self.snapshot_forms[kind].exchange = SHENZHEN if message.topic_id == SZSE_TOPIC else SHANGHAI
            else:
                self.tick_forms[kind] = TICK_FORMS[message.name]

    cdef void take_tick(self, int kind, const Head* record, uint32_t flags) noexcept nogil:
        cdef TickForm form = self.tick_forms[kind]
        cdef const void* body = record + 1
        cdef Tick tick
        memset(&tick, 0, sizeof(Tick))
        tick.ts_recv = record.ts_recv
        tick.flags = flags
        if form == SZSE_ORDER:
            tick.ts_event = self._dated((<const SzseOrder*>body).transact_time)
            from_szse_order(&tick, <const SzseOrder*>body)
        elif form == SZSE_TRADE:
            tick.ts_event = self._dated((<const SzseTrade*>body).transact_time)
            from_szse_trade(&tick, <const SzseTrade*>body)
        elif form == SSE_ORDER:
            from_sse_order(&tick, <const SseOrder*>body)
        elif form == SSE_TRADE:
            from_sse_trade(&tick, <const SseTrade*>body)
        else:
            from_sse_merged(&tick, <const SseNewBondTick*>body)
        self.deriver.take_tick(&tick)

    cdef void take_snapshot(self, int kind, const Head* record) noexcept nogil:
        cdef SnapshotForm* form = &self.snapshot_forms[kind]
        cdef const char* fields = <const char*>record
        cdef Depth depth
        cdef int i
        memset(&depth, 0, sizeof(Depth))
        for i in range(form.move_count):
            (<int64_t*>(<char*>&depth + form.moves[i].target))[0] = moved(&form.moves[i], fields)
        write_symbol(depth.symbol, fields + form.security_id, form.exchange)
        depth.ts_recv = record.ts_recv
        depth.ts_event = self.snapshot_time(kind, record)
        depth.flags = record.flags
        depth.levels = form.levels
        depth.category = form.category
        if form.phase_code:
            depth.phase = form.phases[<unsigned char>fields[form.phase_code]]
        elif form.status:
            depth.phase = phase_of_status(fields + form.status)
        self.deriver.take_depth(&depth)

    cdef int64_t snapshot_time(self, int kind, const Head* record) noexcept nogil:
        cdef SnapshotForm* form = &self.snapshot_forms[kind]
        cdef const char* fields = <const char*>record
        cdef int64_t clock
        if form.to_milliseconds == 0:
            return self._dated((<const int64_t*>(fields + form.time))[0])
        clock = (<const int32_t*>(fields + form.time))[0] * form.to_milliseconds
        if form.milliseconds:
            clock += (<const int32_t*>(fields + form.milliseconds))[0]
        return at_clock(midnight_before(record.ts_recv), clock)

    cdef int64_t _dated(self, int64_t digits) noexcept nogil:
        if digits // 1000000000 != self.date:
            self.date = digits // 1000000000
            self.midnight_ns = midnight_of(self.date)
        return at_clock(self.midnight_ns, digits % 1000000000)


cdef inline int64_t times(int64_t value, int64_t multiplier) noexcept nogil:
    return <int64_t>(<uint64_t>value * multiplier)     # unsigned, since garbage may overflow


cdef inline char side_of(char flag) noexcept nogil:
    return flag if flag == b"B" or flag == b"S" else <char>b"N"


cdef inline void set_order(Tick* tick, char side, int64_t order_id) noexcept nogil:
    tick.side = side
    tick.bid_id = order_id if side == b"B" else 0
    tick.ask_id = order_id if side == b"S" else 0


cdef inline void from_szse_order(Tick* tick, const SzseOrder* order) noexcept nogil:
    cdef char side = order.side[0], kind = order.ord_type[0]
    write_symbol(tick.symbol, order.security_id, SHENZHEN)
    tick.seq, tick.channel = order.appl_seq_num, order.channel_no
    tick.price, tick.qty = times(order.price, 100), order.order_qty // 100
    tick.action = b"A"
    tick.order_type = b"M" if kind == b"1" else b"U" if kind == b"U" else b"L"
    set_order(tick, b"B" if side == b"1" else b"S" if side == b"2" else b"N", order.appl_seq_num)


cdef inline void from_szse_trade(Tick* tick, const SzseTrade* trade) noexcept nogil:
    cdef int64_t clock = time_of_day(tick.ts_event)
    write_symbol(tick.symbol, trade.security_id, SHENZHEN)
    tick.seq, tick.channel = trade.appl_seq_num, trade.channel_no
    tick.price, tick.qty = times(trade.last_px, 100), trade.last_qty // 100
    tick.bid_id, tick.ask_id = trade.bid_appl_seq_num, trade.offer_appl_seq_num
    tick.action = b"C" if trade.exec_type[0] == b"4" else b"T"
    # The later order took, and a cancel names one order only. In an auction nobody takes.
    tick.side = b"B" if tick.bid_id > tick.ask_id else b"S"
    if tick.action == b"T" and not MORNING_OPEN * MINUTE <= clock < CLOSING_AUCTION * MINUTE:
        tick.side = b"N"


cdef inline void from_sse_order(Tick* tick, const SseOrder* order) noexcept nogil:
    write_symbol(tick.symbol, order.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), order.update_time * <int64_t>10)
    tick.seq, tick.channel = order.biz_index, order.order_channel
    tick.price, tick.qty = times(order.order_price, 1000), order.balance // 1000
    if order.order_type[0] == b"D":
        tick.action = b"C"
    else:
        tick.action, tick.order_type = b"A", b"L"
    set_order(tick, side_of(order.order_bs_flag[0]), order.order_no)


cdef inline void from_sse_trade(Tick* tick, const SseTrade* trade) noexcept nogil:
    write_symbol(tick.symbol, trade.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), trade.update_time * <int64_t>10)
    tick.seq, tick.channel = trade.biz_index, trade.trade_channel
    tick.price, tick.qty = times(trade.price, 1000), trade.trade_volume // 1000
    tick.bid_id, tick.ask_id = trade.trade_buy_no, trade.trade_sell_no
    tick.action, tick.side = b"T", side_of(trade.trade_bs_flag[0])


cdef inline void from_sse_merged(Tick* tick, const SseNewBondTick* merged) noexcept nogil:
    cdef char kind = merged.type[0]
    write_symbol(tick.symbol, merged.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), merged.tick_time)
    tick.seq, tick.channel = merged.tick_index, merged.channel
    if kind != b"A" and kind != b"D" and kind != b"T":
        tick.action, tick.side = b"S", b"N"
        memcpy(tick.status, merged.tick_bs_flag, sizeof(tick.status))
        return
    tick.price, tick.qty = times(merged.price, 1000), merged.qty // 1000
    tick.bid_id, tick.ask_id = merged.buy_order_no, merged.sell_order_no
    tick.action = b"C" if kind == b"D" else kind
    tick.side = side_of(merged.tick_bs_flag[0])
    if kind == b"A":
        tick.order_type = b"L"


cdef inline int64_t moved(Move* move, const char* fields) noexcept nogil:
    cdef const void* source = fields + move.source
    cdef double real
    cdef int64_t value
    if move.format == b"f":
        real = (<const double*>source)[0] * move.multiplier
        return llround(real) if fabs(real) < 9e18 else 0
    value = (<const int32_t*>source)[0] if move.format == b"4" else (<const int64_t*>source)[0]
    # Division by a constant is many times quicker, and these two are nearly all that occur.
    if move.divisor == 1:
        return times(value, move.multiplier)
    if move.divisor == 100:
        return value // 100
    return value // 1000 if move.divisor == 1000 else value // move.divisor


cdef describe(SnapshotForm* form, mapping):
    if len(mapping.moves) > MAX_MOVES:
        raise ValueError("a snapshot outgrows the table; raise MAX_MOVES")
    form.move_count = len(mapping.moves)
    for i, move in enumerate(mapping.moves):
        format = ord("f" if move.format == "f8" else move.format[1])
        form.moves[i] = Move(move.source, move.target, format, move.multiplier, move.divisor)
    form.levels, form.category = mapping.levels, ord(mapping.category)
    form.security_id, form.time, form.milliseconds = mapping.security_id, mapping.time, mapping.milliseconds
    form.phase_code, form.status = mapping.phase_code, mapping.status
    form.to_milliseconds = TO_MILLISECONDS[mapping.clock]
    for code, phase in mapping.phases.items():
        form.phases[ord(code)] = ord(phase)
