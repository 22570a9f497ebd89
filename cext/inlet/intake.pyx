"""Records from any vendor take the same way through the channel checks as a protocol's."""

# Arrays of ticks and of snapshots overlap in time, so only a longer step back is one of the clock.
cdef int64_t LONGEST_OVERLAP_NS = 10 * MINUTE


cdef struct Refusals:
    # Start from zeroes.
    Py_ssize_t count
    Py_ssize_t first
    const char* fault   # of the first


cdef class Intake:
    """The one feed of a pipeline. Each record's `ts_recv` moves the clock."""

    cdef Pipeline pipeline
    cdef Checker checker
    cdef Clock clock
    cdef Feed* feed
    cdef Line* line
    cdef bint told_of_no_numbers
    cdef readonly int64_t ticks, depths

    def __init__(self, Pipeline pipeline not None, str name):
        if pipeline.line_count:
            raise ValueError("the pipeline has a feed already")
        self.pipeline, self.checker, self.clock = pipeline, pipeline.checker, pipeline.clock
        self.feed, self.line = self.checker.add_feed(name), &pipeline.lines[0]
        self.line.origin, pipeline.line_count = Origin("feed", self.feed.name, ""), 1
        wake_at(self.clock, self.clock.now_ns)

    @property
    def refused(self):
        return self.line.malformed

    def note_loss(self):
        """Some records are missing, which only dense numbers would show for themselves."""
        self.checker.note_loss(self.feed, EITHER_EXCHANGE, 0)

    @cython.final
    cdef void take(
        self, const char* records, Py_ssize_t stride, Py_ssize_t start, Py_ssize_t stop, bint are_ticks,
        Refusals* refusals
    ) noexcept nogil:
        """Take the good ones among those from `start` to `stop`, and run the stages."""
        cdef const char* record
        cdef const char* fault
        cdef int64_t stamp_ns = 0
        cdef Py_ssize_t position
        for position in range(start, stop):
            record = records + position * stride
            if stamp_ns == 0 and (<const Tick*>record).ts_recv == 0:    # both layouts begin with it
                stamp_ns = wall_ns()
            if are_ticks:
                prefetch(record + 16 * stride)
                prefetch(record + 16 * stride + CACHE_LINE)
                fault = self._take_tick(<const Tick*>record, stamp_ns)
            else:
                fault = self._take_depth(<const Depth*>record, stamp_ns)
            if unlikely(fault != NULL):
                if refusals.count == 0:
                    refusals.first, refusals.fault = position, fault
                refusals.count += 1
                self.pipeline.report_malformed(0, 0, fault)
                if are_ticks:
                    self.checker.note_loss(self.feed, EITHER_EXCHANGE, 0)
        self.pipeline.deriver.run_queued()

    @cython.final
    cdef inline const char* _take_tick(self, const Tick* given, int64_t stamp_ns) noexcept nogil:
        cdef Arrival arrival
        cdef Tick* tick = &arrival.tick
        cdef uint64_t key = key_of_symbol(given.symbol)
        tick[0] = given[0]
        complete_tick(tick, key)
        cdef const char* fault = fault_of_tick(tick, key)
        if unlikely(fault != NULL):
            return fault
        tick.ts_recv = given.ts_recv or stamp_ns
        tick.flags &= LATE | STRAY | AFTER_GAP
        arrival.stream = SSE_MERGED
        if exchange_of_key(key) == SHENZHEN:
            arrival.stream = SZSE_ORDERS if given.action == b"A" else SZSE_TRADES
        self._arrive(tick.ts_recv)
        self.ticks += 1
        if likely(given.channel != 0 and given.seq != 0):
            check_tick(self.checker, &arrival, self.feed)
        else:
            self._pass_unchecked(&arrival)
        return NULL

    @cython.final
    cdef void _pass_unchecked(self, Arrival* arrival) noexcept nogil:
        """Without its channel, a tick's number could be taken for a repeat of another channel's."""
        cdef Channel* channel = channel_of(self.pipeline.table, &arrival.tick)
        cdef Origin origin = Origin("exchange", self.feed.name, "")
        if not self.told_of_no_numbers:
            self.told_of_no_numbers = True
            self.pipeline.events.report(
                &origin, "sparse", 0, 0, 1, "ticks without a channel or a seq are not checked for loss"
            )
        carry(&channel.known, self.feed)
        hear_tick(self.feed, channel.exchange, arrival.stream, &arrival.tick)
        self.checker.downstream.take_tick(channel, &arrival.tick)

    @cython.final
    cdef const char* _take_depth(self, const Depth* given, int64_t stamp_ns) noexcept nogil:
        cdef Depth depth = given[0]
        cdef uint64_t key = key_of_symbol(given.symbol)
        cdef const char* fault = fault_of_depth(given)
        if fault != NULL:
            return fault
        depth.ts_recv, depth.category = given.ts_recv or stamp_ns, given.category or category_of(given, key)
        self._arrive(depth.ts_recv)
        self.depths += 1
        check_depth(self.checker, &depth, -1 if is_foreign(key) else exchange_of_key(key), self.feed)
        return NULL

    @cython.final
    cdef inline void _arrive(self, int64_t ts_recv) noexcept nogil:
        if likely(self.clock.now_ns <= ts_recv < self.clock.deadline_ns):
            self.clock.now_ns = ts_recv
        elif not self.clock.now_ns - LONGEST_OVERLAP_NS < ts_recv < self.clock.now_ns:
            self.pipeline.deriver.run_queued()
            self.pipeline.advance(ts_recv)
        self.line.last_ns = self.clock.now_ns
        self.line.datagrams += 1
        if unlikely(self.line.silent):
            self.line.silent = False
            self.pipeline.events.report(&self.line.origin, "resumed", 0, 0, 1, "")
            wake_at(self.clock, self.clock.now_ns + self.pipeline.silence_ns)
