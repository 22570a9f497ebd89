"""`bar`: from trades, and for indices and options from the differences between snapshots."""

cdef int64_t REWOUND_NS = 10 * MINUTE       # a snapshot this much older than the last begins a replay


cdef struct Traded:
    int64_t price
    int64_t volume
    int64_t turnover
    int64_t num_trades
    int64_t open_interest


cdef struct LastSnapshot:
    int64_t ts_event        # 0 if there has been none today
    int64_t counted_at      # of the last that `so_far` is from, from the opening match on
    Traded so_far


cdef class Bars(PeriodStage):
    cdef int type_id
    cdef Bar* bars          # the open ones; `minutes` is 0 in one that is empty
    cdef LastSnapshot* snapshots

    def __init__(self, Deriver deriver, minutes):
        PeriodStage.__init__(self, deriver, minutes)
        self.type_id = self.sink.names.index("bar")
        self.bars = <Bar*>zeroed(MAX_SYMBOLS * self.length_count * sizeof(Bar))
        self.snapshots = <LastSnapshot*>zeroed(MAX_SYMBOLS * sizeof(LastSnapshot))

    def __dealloc__(self):
        free(self.bars)
        free(self.snapshots)

    def keep_in(self, archive):
        PeriodStage.keep_in(self, archive)
        archive.keep_memory("bars", <size_t>self.bars, self.index.count * self.length_count * sizeof(Bar))
        archive.keep_memory("snapshots", <size_t>self.snapshots, self.index.count * sizeof(LastSnapshot))

    cdef void add_trade(self, int number, const Tick* tick, int minute) noexcept nogil:
        cdef int64_t value = value_of(self.securities[number].kind, tick.price, tick.qty)
        cdef Traded traded = Traded(tick.price, tick.qty, value, 1, 0)
        if self.snapshots[number].ts_event == 0:
            self._count(number, &traded, minute, tick.flags | UNTRUSTED * (tick.ts_event == 0))

    cdef void on_depth(self, const Depth* depth) noexcept nogil:
        PeriodStage.on_depth(self, depth)
        if depth.ts_event == 0 or (depth.category != b"I" and depth.category != b"O"):
            return
        cdef int number = -1 if is_foreign(key_of_symbol(depth.symbol)) else self.number_for(depth.symbol)
        if number < 0:
            return
        cdef Stream* stream = self.stream_for(exchange_of_key(key_of_symbol(depth.symbol)), -depth.category)
        cdef LastSnapshot* last = &self.snapshots[number]
        if depth.ts_event < last.ts_event - REWOUND_NS:
            self.restart_security(number)
            self.clocks[stream.exchange].latest_ns = 0
        self.place(number, stream, day_of(depth.ts_event))
        self.securities[number].known = stream.known = &self.table.snapshots[stream.exchange]
        if depth.ts_event < last.ts_event or depth.volume < last.so_far.volume:
            return
        self.securities[number].snapshot_time = depth.ts_event
        self._take_difference(number, depth, minute_of(depth.ts_event, stream.overrun_ns))
        # In a break the same stamp may repeat, which must not hold the clock back.
        if depth.ts_event != stream.time_ns:
            self.hear(stream, depth.ts_event)

    cdef void write(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil:
        cdef Bar* bar = &self.bars[number * self.length_count + length_id]
        bar.ts_recv, bar.ts_event = self.clock.now_ns, end_of_minute(minute)
        bar.index = cause_index(self.clock)
        bar.flags = flags
        memcpy(bar.symbol, self.securities[number].symbol, sizeof(bar.symbol))
        memcpy(claim(self.sink, self.type_id), bar, sizeof(Bar))
        commit(self.sink, self.type_id)
        memset(bar, 0, sizeof(Bar))

    cdef void forget(self, int number) noexcept nogil:
        memset(&self.snapshots[number], 0, sizeof(LastSnapshot))

    cdef void _take_difference(self, int number, const Depth* depth, int minute) noexcept nogil:
        cdef LastSnapshot* last = &self.snapshots[number]
        cdef int64_t clock = time_of_day(depth.ts_event) // MINUTE
        cdef Traded traded = Traded(
            depth.last, depth.volume - last.so_far.volume, plus(depth.turnover, -last.so_far.turnover),
            plus(depth.num_trades, -last.so_far.num_trades), depth.open_interest
        )
        cdef bint counts = traded.volume != 0 or traded.turnover != 0
        cdef bint joined_late = last.ts_event == 0 and minute > day_of(depth.ts_event) + 1
        cdef bint spans_hole = 0 < last.counted_at <= self.securities[number].known.missing_until
        if depth.category == b"I" and clock >= OPENING_MATCH:
            counts |= last.so_far.price != 0 and depth.last != last.so_far.price
            counts |= MORNING_OPEN <= clock < MORNING_CLOSE or AFTERNOON_OPEN <= clock < DAY_CLOSE
        if depth.last > 0:
            if counts:
                self._count(
                    number, &traded, minute,
                    depth.flags | UNTRUSTED * (joined_late or spans_hole)
                )
            last.so_far = Traded(depth.last, depth.volume, depth.turnover, depth.num_trades, 0)
            last.counted_at = depth.ts_event if clock >= OPENING_MATCH else 0
        last.ts_event = depth.ts_event

    cdef void _count(self, int number, const Traded* traded, int minute, uint32_t flags) noexcept nogil:
        cdef Bar* bar
        cdef bint is_late
        cdef int i
        for i in range(self.length_count):
            is_late = self.enter(number, i, minute, flags)
            bar = &self.bars[number * self.length_count + i]
            if bar.minutes == 0:
                bar.minutes = self.lengths[i]
                bar.open = bar.high = bar.low = bar.close = traded.price
            elif not is_late:
                bar.close = traded.price
            bar.high, bar.low = max(bar.high, traded.price), min(bar.low, traded.price)
            bar.volume = plus(bar.volume, traded.volume)
            bar.turnover = plus(bar.turnover, traded.turnover)
            bar.num_trades = plus(bar.num_trades, traded.num_trades)
            bar.open_interest = traded.open_interest
