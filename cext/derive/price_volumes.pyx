"""`price_volume`: what each symbol has traded today at each price, by the side that took."""

cdef enum:
    MAX_PRICES = 4_000_000
    BUCKET_BITS = 20


cdef struct Rung:
    # One price of one symbol. Links are positions in `rungs`, whose first is unused, so 0 ends a list.
    int64_t price
    int64_t volumes[3]
    uint32_t num_trades
    int number
    int next_in_bucket      # or in the free list
    int next_of_symbol
    int next_changed
    bint has_changed


cdef struct Ladder:
    int first
    int first_changed
    bint is_incomplete


cdef class PriceVolumes(PeriodStage):
    cdef int type_id
    cdef Ladder* ladders
    cdef Rung* rungs
    cdef int* buckets
    cdef int used
    cdef int first_free

    def __init__(self, Deriver deriver):
        PeriodStage.__init__(self, deriver, [1])
        self.type_id = self.sink.names.index("price_volume")
        self.ladders = <Ladder*>zeroed(MAX_SYMBOLS * sizeof(Ladder))
        self.rungs = <Rung*>zeroed((MAX_PRICES + 1) * sizeof(Rung))
        self.buckets = <int*>zeroed(sizeof(int) << BUCKET_BITS)

    def __dealloc__(self):
        free(self.ladders)
        free(self.rungs)
        free(self.buckets)

    def keep_in(self, archive):
        """The links are made anew: each symbol's rungs are added again in the order in which they came."""
        cdef Ladder* ladder = self.ladders
        cdef Rung* rung
        cdef int number, at
        PeriodStage.keep_in(self, archive)
        archive.part("ladders", self.index.count, sizeof(Ladder)).keep(member(ladder.is_incomplete))
        rungs, changed = [], []
        for number in range(self.index.count):
            at = self.ladders[number].first
            while at:
                rung, at = &self.rungs[at], self.rungs[at].next_of_symbol
                volumes = rung.volumes[0], rung.volumes[1], rung.volumes[2]
                rungs.append((number, rung.price, rung.num_trades) + tuple(volumes))
            at = self.ladders[number].first_changed
            while at:
                changed.append((number, self.rungs[at].price))
                at = self.rungs[at].next_changed
        rungs = archive.table("rungs", rungs[::-1], 6, MAX_PRICES)
        changed = archive.table("changed", changed[::-1], 2, len(rungs))
        for number, price, num_trades, *volumes in rungs if archive.is_loading else ():
            rung = self._saved_rung(number, price)
            rung.num_trades, rung.volumes = num_trades, volumes
        for number, price in changed if archive.is_loading else ():
            self._mark(self._saved_rung(number, price))

    cdef Rung* _saved_rung(self, int64_t number, int64_t price) except NULL:
        if not 0 <= number < self.index.count:
            raise ValueError("a price is of no symbol")
        return &self.rungs[self._find(number, price)]

    cdef inline void _mark(self, Rung* rung) noexcept nogil:
        cdef Ladder* ladder = &self.ladders[rung.number]
        if not rung.has_changed:
            rung.has_changed, rung.next_changed = True, ladder.first_changed
            ladder.first_changed = rung - self.rungs

    cdef void add_trade(self, int number, const Tick* tick, int minute) noexcept nogil:
        cdef Ladder* ladder = &self.ladders[number]
        cdef int side = 0 if tick.side == b"B" else 1 if tick.side == b"S" else 2
        self.enter(number, 0, minute, tick.flags)
        cdef int at = self._find(number, tick.price)
        if at == 0:
            ladder.is_incomplete = True
            self.report_full("price_volume is full at 4,000,000 prices; name fewer symbols")
            return
        cdef Rung* rung = &self.rungs[at]
        rung.volumes[side] = plus(rung.volumes[side], tick.qty)
        rung.num_trades += 1
        self._mark(rung)

    cdef void write(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil:
        cdef Ladder* ladder = &self.ladders[number]
        cdef Security* security = &self.securities[number]
        cdef PriceVolume* row
        cdef Rung* rung
        if ladder.is_incomplete or not has_whole_day(security):
            flags |= UNTRUSTED
        while ladder.first_changed:
            rung = &self.rungs[ladder.first_changed]
            ladder.first_changed, rung.has_changed = rung.next_changed, False
            row = <PriceVolume*>claim(self.sink, self.type_id)
            row.ts_recv, row.ts_event, row.flags = self.clock.now_ns, end_of_minute(minute), flags
            memcpy(row.symbol, security.symbol, sizeof(row.symbol))
            row.price, row.num_trades, row.index = rung.price, rung.num_trades, cause_index(self.clock)
            row.buy_volume, row.sell_volume = rung.volumes[0], rung.volumes[1]
            row.neutral_volume = rung.volumes[2]
            row.buy_turnover = value_of(security.kind, rung.price, row.buy_volume)
            row.sell_turnover = value_of(security.kind, rung.price, row.sell_volume)
            row.neutral_turnover = value_of(security.kind, rung.price, row.neutral_volume)
            commit(self.sink, self.type_id)

    cdef void forget(self, int number) noexcept nogil:
        cdef int at = self.ladders[number].first
        cdef int* link
        while at:
            link = self._bucket(number, self.rungs[at].price)
            while link[0] != at:
                link = &self.rungs[link[0]].next_in_bucket
            link[0] = self.rungs[at].next_in_bucket
            self.rungs[at].next_in_bucket = self.first_free
            self.first_free = at
            at = self.rungs[at].next_of_symbol
        self.ladders[number] = Ladder(0, 0, False)

    cdef int* _bucket(self, int number, int64_t price) noexcept nogil:
        return &self.buckets[symbol_slot(<uint64_t>price * MAX_SYMBOLS + number, 64 - BUCKET_BITS)]

    cdef int _find(self, int number, int64_t price) noexcept nogil:
        """Adds the price if it is new. Returns 0 if there is no room."""
        cdef int* bucket = self._bucket(number, price)
        cdef int at = bucket[0]
        while at:
            if self.rungs[at].price == price and self.rungs[at].number == number:
                return at
            at = self.rungs[at].next_in_bucket
        if self.first_free:
            at = self.first_free
            self.first_free = self.rungs[at].next_in_bucket
        elif self.used < MAX_PRICES:
            self.used += 1
            at = self.used
        else:
            return 0
        cdef Rung* rung = &self.rungs[at]
        memset(rung, 0, sizeof(Rung))
        rung.price, rung.number = price, number
        rung.next_in_bucket, rung.next_of_symbol = bucket[0], self.ladders[number].first
        bucket[0] = self.ladders[number].first = at
        return at
