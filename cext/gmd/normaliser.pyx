"""Turns the wire records of both exchanges into `tick` and `depth`."""

TO_MILLISECONDS = {"HHMMSS": 1000, "HHMMSSsss": 1, "YYYYMMDDHHMMSSsss": 0}


cdef class Normaliser:
    """A snapshot's values are moved by a table, and a tick's by a function for its message."""

    def __init__(self, messages, depth_map):
        for kind, message in enumerate(messages):
            if message.sequence is None:
                describe(&self.snapshot_forms[kind], depth_map(message))
                self.snapshot_forms[kind].exchange = SHENZHEN if message.topic_id == SZSE_TOPIC else SHANGHAI

    cdef void make_tick(self, Tick* tick, TickStream stream, const Head* record) noexcept nogil:
        cdef const void* body = record + 1
        memset(tick, 0, sizeof(Tick))
        tick.ts_recv, tick.flags = record.ts_recv, record.flags
        if stream == SZSE_ORDERS:
            tick.ts_event = self._dated((<const SzseOrder*>body).transact_time)
            from_szse_order(tick, <const SzseOrder*>body)
        elif stream == SZSE_TRADES:
            tick.ts_event = self._dated((<const SzseTrade*>body).transact_time)
            from_szse_trade(tick, <const SzseTrade*>body)
        elif stream == SSE_ORDERS:
            from_sse_order(tick, <const SseOrder*>body)
        elif stream == SSE_TRADES:
            from_sse_trade(tick, <const SseTrade*>body)
        else:
            from_sse_merged(tick, <const SseNewBondTick*>body)

    cdef void make_depth(self, Depth* depth, int kind, const Head* record) noexcept nogil:
        cdef SnapshotForm* form = &self.snapshot_forms[kind]
        cdef const char* fields = <const char*>record
        cdef int i
        memset(depth, 0, sizeof(Depth))
        for i in range(form.move_count):
            (<int64_t*>(<char*>depth + form.moves[i].target))[0] = moved(&form.moves[i], fields)
        write_symbol(depth.symbol, fields + form.security_id, form.exchange)
        depth.ts_recv = record.ts_recv
        depth.ts_event = self._snapshot_time(form, record)
        depth.flags = record.flags
        depth.levels = form.levels
        depth.category = form.category
        if form.phase_code:
            depth.phase = form.phases[<unsigned char>fields[form.phase_code]]
        elif form.status:
            depth.phase = phase_of_status(fields + form.status)
        if form.exchange == SHENZHEN:
            apply_shenzhen_marks(depth, fields + form.phase_code if form.phase_code else NULL)

    cdef int64_t _snapshot_time(self, SnapshotForm* form, const Head* record) noexcept nogil:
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


cdef inline void from_szse_order(Tick* tick, const SzseOrder* order) noexcept nogil:
    write_symbol(tick.symbol, order.security_id, SHENZHEN)
    tick.seq, tick.channel = order.appl_seq_num, order.channel_no
    tick.price, tick.qty = times(order.price, 100), order.order_qty // 100
    apply_codes(tick, SZSE_ORDERS, order.ord_type[0], order.side)


cdef inline void from_szse_trade(Tick* tick, const SzseTrade* trade) noexcept nogil:
    write_symbol(tick.symbol, trade.security_id, SHENZHEN)
    tick.seq, tick.channel = trade.appl_seq_num, trade.channel_no
    tick.price, tick.qty = times(trade.last_px, 100), trade.last_qty // 100
    tick.bid_id, tick.ask_id = trade.bid_appl_seq_num, trade.offer_appl_seq_num
    apply_codes(tick, SZSE_TRADES, trade.exec_type[0], NULL)


cdef inline void from_sse_order(Tick* tick, const SseOrder* order) noexcept nogil:
    write_symbol(tick.symbol, order.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), order.update_time * <int64_t>10)
    tick.seq, tick.channel, tick.bid_id = order.biz_index, order.order_channel, order.order_no
    tick.price, tick.qty = times(order.order_price, 1000), order.balance // 1000
    apply_codes(tick, SSE_ORDERS, order.order_type[0], order.order_bs_flag)


cdef inline void from_sse_trade(Tick* tick, const SseTrade* trade) noexcept nogil:
    write_symbol(tick.symbol, trade.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), trade.update_time * <int64_t>10)
    tick.seq, tick.channel = trade.biz_index, trade.trade_channel
    tick.price, tick.qty = times(trade.price, 1000), trade.trade_volume // 1000
    tick.bid_id, tick.ask_id = trade.trade_buy_no, trade.trade_sell_no
    apply_codes(tick, SSE_TRADES, 0, trade.trade_bs_flag)


cdef inline void from_sse_merged(Tick* tick, const SseNewBondTick* merged) noexcept nogil:
    write_symbol(tick.symbol, merged.security_id, SHANGHAI)
    tick.ts_event = at_clock(midnight_before(tick.ts_recv), merged.tick_time)
    tick.seq, tick.channel = merged.tick_index, merged.channel
    tick.price, tick.qty = times(merged.price, 1000), merged.qty // 1000
    tick.bid_id, tick.ask_id = merged.buy_order_no, merged.sell_order_no
    apply_codes(tick, SSE_MERGED, merged.type[0], merged.tick_bs_flag)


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
