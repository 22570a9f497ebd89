"""Turns `tick` and `depth` back into GMD datagrams: the normaliser in reverse."""

cdef enum:
    ENCODER_BATCH = 1024
    CODE_SIZE = 6
    SSE_CHANNEL = 1
    SSE_BOND_CHANNEL = 801
    SZSE_SNAPSHOT_CHANNEL = 1011
    SZSE_INDEX_CHANNEL = 10


cdef struct Counts:
    # The last numbers given out today, for Shanghai ticks that came without any.
    int64_t biz_index
    int32_t order_index
    int32_t trade_index
    int32_t bond_index


cdef struct Supply:
    const char* next
    const char* end


@cython.final
cdef class Encoder(DatagramReader):
    """The datagrams of stored records, in time order.

    `next_records(type)` gives the next array of that type, or None if it has none for now.

    `find_start(first_ts_ns)` says when to begin. Earlier records use up their numbers and are not sent, so
    that a receiver can tell that it joined late.
    """

    cdef GmdWriter out
    cdef object next_records, find_start
    cdef dict held
    cdef Supply ticks, depths
    cdef Counts counts
    cdef SymbolIndex shenzhen
    cdef int64_t start_ns, midnight_ns, date_digits
    cdef bint is_inexact
    cdef readonly int64_t rounded, skipped

    def __init__(self, messages, line, next_records, find_start):
        self.out = GmdWriter(messages, datetime.date.min, 0, line, ENCODER_BATCH)
        self.next_records, self.find_start, self.held = next_records, find_start, {}

    @property
    def own_channels(self):
        return self.shenzhen.count

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count = 0
        while count == 0:
            PyErr_CheckSignals()
            self._refill(&self.ticks, "tick", sizeof(Tick))
            self._refill(&self.depths, "depth", sizeof(Depth))
            if self.ticks.next == self.ticks.end and self.depths.next == self.depths.end:
                return 0
            if self.find_start is not None:
                self.start_ns, self.find_start = self.find_start((<Tick*>self._earlier().next).ts_recv), None
            self.out.clear()
            with nogil:
                count = self._encode(out, min(capacity, <Py_ssize_t>ENCODER_BATCH))
        return count

    cdef int _refill(self, Supply* supply, str name, Py_ssize_t size) except -1:
        if supply.next == supply.end and (records := self.next_records(name)) is not None:
            supply.next = <char*>contents(records, size)
            supply.end = supply.next + size * len(records)
            self.held[name] = records
        return 0

    cdef Supply* _earlier(self) noexcept nogil:
        if self.ticks.next == self.ticks.end:
            return &self.depths
        if self.depths.next == self.depths.end:
            return &self.ticks
        if (<Tick*>self.ticks.next).ts_recv <= (<Depth*>self.depths.next).ts_recv:
            return &self.ticks
        return &self.depths

    cdef Py_ssize_t _encode(self, Datagram* out, Py_ssize_t capacity) noexcept nogil:
        cdef Py_ssize_t count = 0
        cdef Supply* supply
        cdef const Tick* record     # or a `Depth`, which starts the same way
        cdef bint sent
        while self.out.count < capacity:
            supply = self._earlier()
            record = <Tick*>supply.next
            supply.next += sizeof(Tick) if supply == &self.ticks else sizeof(Depth)
            self.is_inexact = False
            sent = record.symbol[<int>CODE_SIZE] == c"." and record.ts_event > 0
            if sent:
                if not self.midnight_ns <= record.ts_event < self.midnight_ns + DAY:
                    self._start_day(record.ts_event)
                sent = self._tick(record) if supply == &self.ticks else self._depth(<Depth*>record)
            self.skipped += not sent
            if sent and record.ts_recv >= self.start_ns:
                out[count] = self.out.datagrams[self.out.count - 1]
                out[count].ts_ns = record.ts_recv
                self.rounded += self.is_inexact
                count += 1
            if supply.next == supply.end:
                break
        return count

    cdef void _start_day(self, int64_t ts_ns) noexcept with gil:
        if ts_ns > self.midnight_ns:
            memset(&self.counts, 0, sizeof(Counts))
        self.midnight_ns = midnight_before(ts_ns)
        days = (self.midnight_ns + BEIJING_OFFSET * MINUTE) // DAY
        date = datetime.date(1970, 1, 1) + datetime.timedelta(days)
        self.date_digits = (date.year * 10_000 + date.month * 100 + date.day) * 1_000_000_000

    cdef inline int64_t _scaled(self, int64_t value, int64_t unit) noexcept nogil:
        self.is_inexact |= value % unit != 0
        return value // unit

    cdef inline int32_t _sse_price(self, int64_t price) noexcept nogil:
        self.is_inexact |= <int32_t>(price // 1000) != price // 1000
        return self._scaled(price, 1000)

    cdef bint _tick(self, const Tick* tick) noexcept nogil:
        if tick.symbol[CODE_SIZE + 2] == c"Z":
            return tick.action != c"S" and self._szse_tick(tick)
        if tick.seq:
            # Only the merged stream can carry all that shares one sequence, status records included.
            self._sse_merged(tick, tick.channel, tick.seq)
        elif is_shanghai_bond(tick.symbol):
            self.counts.bond_index += 1
            self._sse_merged(tick, SSE_BOND_CHANNEL, self.counts.bond_index)
        elif tick.action == c"T":
            self._sse_trade(tick)
        elif tick.action != c"S":
            self._sse_order(tick)
        else:
            return False
        return True

    cdef bint _szse_tick(self, const Tick* tick) noexcept nogil:
        cdef uint32_t channel = tick.channel
        cdef SzseOrder* order
        cdef SzseTrade* trade
        if channel == 0:    # symbols of different channels share numbers, so each gets its own
            channel = FIRST_OWN_CHANNEL + number_of(&self.shenzhen, key_of_symbol(tick.symbol))
            if channel < FIRST_OWN_CHANNEL:
                return False
        if tick.action == c"A":
            order = <SzseOrder*>self.out.start(SZSE_ORDER, sizeof(SzseOrder))
            order.appl_seq_num, order.channel_no = tick.seq, channel
            name_szse(tick.symbol, order.security_id, order.security_id_source, order.md_stream_id, b"011")
            order.price, order.order_qty = self._scaled(tick.price, 100), tick.qty * 100
            order.transact_time = self.date_digits + clock_of(tick.ts_event)
            order.side[0] = c"1" if tick.side == c"B" else c"2" if tick.side == c"S" else 0
            order.ord_type[0] = c"1" if tick.order_type == c"M" else c"U" if tick.order_type == c"U" else c"2"
            return True
        trade = <SzseTrade*>self.out.start(SZSE_TRADE, sizeof(SzseTrade))
        trade.appl_seq_num, trade.channel_no = tick.seq, channel
        name_szse(tick.symbol, trade.security_id, trade.security_id_source, trade.md_stream_id, b"011")
        trade.bid_appl_seq_num, trade.offer_appl_seq_num = tick.bid_id, tick.ask_id
        trade.last_px, trade.last_qty = self._scaled(tick.price, 100), tick.qty * 100
        trade.exec_type[0] = c"4" if tick.action == c"C" else c"F"
        trade.transact_time = self.date_digits + clock_of(tick.ts_event)
        return True

    cdef void _sse_order(self, const Tick* tick) noexcept nogil:
        cdef SseOrder* out = <SseOrder*>self.out.start(SSE_ORDER, sizeof(SseOrder))
        self.counts.biz_index += 1
        self.counts.order_index += 1
        out.biz_index, out.order_index = self.counts.biz_index, self.counts.order_index
        out.order_channel = SSE_CHANNEL
        memcpy(out.security_id, tick.symbol, CODE_SIZE)
        out.update_time = self._scaled(clock_of(tick.ts_event), 10)
        out.order_type[0] = c"D" if tick.action == c"C" else c"A"
        out.order_no, out.order_bs_flag[0] = tick.bid_id + tick.ask_id, tick.side
        out.order_price, out.balance = self._scaled(tick.price, 1000), tick.qty * 1000

    cdef void _sse_trade(self, const Tick* tick) noexcept nogil:
        cdef SseTrade* out = <SseTrade*>self.out.start(SSE_TRADE, sizeof(SseTrade))
        self.counts.biz_index += 1
        self.counts.trade_index += 1
        out.biz_index, out.trade_index = self.counts.biz_index, self.counts.trade_index
        out.trade_channel = SSE_CHANNEL
        memcpy(out.security_id, tick.symbol, CODE_SIZE)
        out.update_time = self._scaled(clock_of(tick.ts_event), 10)
        out.price, out.trade_volume = self._scaled(tick.price, 1000), tick.qty * 1000
        out.turnover = turnover_of(tick)
        out.trade_buy_no, out.trade_sell_no, out.trade_bs_flag[0] = tick.bid_id, tick.ask_id, tick.side

    cdef void _sse_merged(self, const Tick* tick, int32_t channel, int32_t number) noexcept nogil:
        cdef SseNewBondTick* out = <SseNewBondTick*>self.out.start(SSE_MERGED, sizeof(SseNewBondTick))
        out.tick_index, out.channel, out.tick_time = number, channel, clock_of(tick.ts_event)
        memcpy(out.security_id, tick.symbol, CODE_SIZE)
        out.type[0] = c"D" if tick.action == c"C" else tick.action
        if tick.action == c"S":
            memcpy(out.tick_bs_flag, tick.status, sizeof(tick.status))
            return
        out.buy_order_no, out.sell_order_no, out.tick_bs_flag[0] = tick.bid_id, tick.ask_id, tick.side
        out.price, out.qty = self._scaled(tick.price, 1000), tick.qty * 1000
        out.trade_money = turnover_of(tick) if tick.action == c"T" else 0

    cdef bint _depth(self, const Depth* depth) noexcept nogil:
        if depth.category == c"O":
            return False
        if depth.symbol[CODE_SIZE + 2] == c"Z":
            self._szse_depth(depth)
        elif depth.category == c"I":
            self._sse_index(depth)
        else:
            self._sse_snapshot(depth)
        return True

    cdef void _sse_index(self, const Depth* depth) noexcept nogil:
        cdef SseIndex* out = <SseIndex*>self.out.start(SSE_INDEX, sizeof(SseIndex))
        memcpy(out.security_id, depth.symbol, CODE_SIZE)
        out.update_time = self._scaled(clock_of(depth.ts_event), 1000)
        out.pre_close, out.open = self._scaled(depth.pre_close, 10), self._scaled(depth.open, 10)
        out.high, out.low = self._scaled(depth.high, 10), self._scaled(depth.low, 10)
        out.last = self._scaled(depth.last, 10)
        out.trade_volume, out.turnover = depth.volume * 100_000, self._scaled(depth.turnover, 100_000)

    cdef void _sse_snapshot(self, const Depth* depth) noexcept nogil:
        cdef int i, kind = SSE_FUND if depth.symbol[0] == c"5" else SSE_STOCK
        cdef SseSnapshot* out = <SseSnapshot*>self.out.start(
            SSE_BOND if is_shanghai_bond(depth.symbol) else kind, sizeof(SseSnapshot)
        )
        memcpy(out.security_id, depth.symbol, CODE_SIZE)
        out.update_time = self._scaled(clock_of(depth.ts_event), 1000)
        strcpy(out.trading_phase_code, b" 111")
        out.trading_phase_code[0] = sse_phase(depth.phase)
        out.pre_close, out.open = self._sse_price(depth.pre_close), self._sse_price(depth.open)
        out.high, out.low = self._sse_price(depth.high), self._sse_price(depth.low)
        out.last = self._sse_price(depth.last)
        out.trade_number, out.trade_volume = depth.num_trades, depth.volume * 1000
        out.turnover = self._scaled(depth.turnover, 10)
        out.total_bid_qty, out.total_offer_qty = depth.total_bid_qty * 1000, depth.total_ask_qty * 1000
        out.weighted_avg_bid_px = self._sse_price(depth.avg_bid_px)
        out.weighted_avg_offer_px = self._sse_price(depth.avg_ask_px)
        for i in range(10):
            out.bids[i] = SseLevel(i + 1, self._sse_price(depth.bid_px[i]), depth.bid_qty[i] * 1000)
            out.asks[i] = SseLevel(i + 1, self._sse_price(depth.ask_px[i]), depth.ask_qty[i] * 1000)

    cdef void _szse_depth(self, const Depth* depth) noexcept nogil:
        cdef bint is_index = depth.category == c"I"
        cdef SzseSnapshot* out = <SzseSnapshot*>self.out.start(
            SZSE_INDEX if is_index else SZSE_STOCK, sizeof(SzseIndex) if is_index else sizeof(SzseSnapshot)
        )
        cdef SzseIndex* index = <SzseIndex*>out     # the two are alike up to `total_value_trade`
        cdef int i
        out.orig_time = self.date_digits + clock_of(depth.ts_event)
        out.channel_no = SZSE_INDEX_CHANNEL if is_index else SZSE_SNAPSHOT_CHANNEL
        name_szse(depth.symbol, out.security_id, out.security_id_source, out.md_stream_id, b"010")
        out.trading_phase_code[0], out.trading_phase_code[1] = depth.phase, c"0"
        out.num_trades, out.total_volume_trade = depth.num_trades, depth.volume * 100
        out.total_value_trade = self._scaled(depth.turnover, 100)
        if is_index:
            strcpy(out.md_stream_id, b"900")
            index.prev_close_px, index.pre_close_idx = depth.pre_close // 100, depth.pre_close
            index.last, index.open, index.high, index.low = depth.last, depth.open, depth.high, depth.low
            return
        out.prev_close_px = self._scaled(depth.pre_close, 100)
        out.last, out.open, out.high, out.low = depth.last, depth.open, depth.high, depth.low
        out.upper_limit, out.lower_limit = depth.upper_limit, depth.lower_limit
        out.bid_total_qty, out.ask_total_qty = depth.total_bid_qty * 100, depth.total_ask_qty * 100
        out.bid_weighted_avg_px, out.ask_weighted_avg_px = depth.avg_bid_px, depth.avg_ask_px
        for i in range(10):
            out.bids[i] = SzseLevel(depth.bid_px[i], depth.bid_qty[i] * 100)
            out.asks[i] = SzseLevel(depth.ask_px[i], depth.ask_qty[i] * 100)


cdef inline int64_t clock_of(int64_t ts_ns) noexcept nogil:
    # HHMMSSmmm
    cdef int64_t minutes = time_of_day(ts_ns) // MINUTE
    return (minutes // 60 * 100 + minutes % 60) * 100_000 + ts_ns % (60 * SECOND) // MILLISECOND


cdef inline int64_t turnover_of(const Tick* trade) noexcept nogil:
    # In Shanghai's unit, 0.00001 yuan.
    return value_of(kind_of(trade.symbol), trade.price, trade.qty) // 10


cdef inline char sse_phase(char phase) noexcept nogil:
    if phase == c"O":
        return c"C"
    if phase == c"C":
        return c"U"
    return c"P" if phase == c"H" else c"E" if phase == c"A" else phase


cdef inline void name_szse(
    const char* symbol, char* security_id, char* id_source, char* stream_id, const char* stream
) noexcept nogil:
    memcpy(security_id, symbol, CODE_SIZE)
    strcpy(id_source, b"102")
    strcpy(stream_id, stream)
