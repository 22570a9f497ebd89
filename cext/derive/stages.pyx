"""Hands `tick` and `depth` to the sink, and to the stages that derive more from them."""

# A tick that seems to have arrived longer ago than this comes from a clock that was set back.
cdef int64_t LONGEST_HOLD_NS = 10 * MINUTE


cdef class Stage:
    """Sees the chosen symbols' ticks, in exchange order on each channel, and their snapshots."""

    def __init__(self, Deriver deriver):
        self.sink, self.events = deriver.sink, deriver.events
        self.clock, self.table, self.reference = deriver.clock, deriver.table, deriver.reference

    def keep_in(self, archive):
        """Save its state, or load that into a new stage."""
        raise NotImplementedError()

    cdef void foresee(self, const Tick* ticks, int count) noexcept nogil:
        """These ticks come next: a chance to prefetch what they will need."""

    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        pass

    cdef void on_depth(self, const Depth* depth) noexcept nogil:
        pass

    cdef void on_reset(self, Channel* channel) noexcept nogil:
        """The channel is about to begin again, on a new day or in a replay."""

    cdef void on_completeness(self, Channel* channel) noexcept nogil:
        """Its `missing_until` has changed, before its next tick."""

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        """Do what is due by `clock.now_ns`, and `wake_at` the next deadline: each call cancels them all.

        `until_ns` is that time, or NEVER when the clock was stepped back or the input is ending.
        """

    cdef void on_end(self) noexcept nogil:
        """The input has ended."""


cdef class Deriver(Downstream):
    """The end of the channel layer. Alone, it serves a source that already has `tick` and `depth`."""

    def __init__(self, Sink sink, SymbolSet symbols, Reference reference=None):
        self.sink, self.symbols, self.reference, self.stages = sink, symbols, reference, []
        self.clock, self.table = Clock(), ChannelTable()
        self.events = EventLog(sink, self.clock)
        self.demand = Demand(
            &sink.lanes[<int>TICK_TYPE], &sink.lanes[<int>DEPTH_TYPE], False, False, &self.queued[0]
        )
        self.ledger = Ledger(self.table, self.events)
        self.ledger.demand = &self.demand
        self.ledger.listener = Listener(<void*>self, tell_reset, tell_change)
        self.events.catch_up, self.events.queue = run_queue_of, <void*>self
        self.has_wire_records = any([
            "." in name and sink.lanes[<int>type_id].wanted for type_id, name in enumerate(sink.names)
        ])

    def __dealloc__(self):
        if self.events is not None:
            self.events.catch_up = NULL

    def add_stage(self, Stage stage not None):
        if self.stage_count == MAX_STAGES:
            raise ValueError("too many stages; raise MAX_STAGES")
        self.stages.append(stage)
        self.running[self.stage_count] = <void*>stage
        self.stage_count += 1
        self.demand.derives = True

    def push(self, cnp.ndarray ticks not None, cnp.ndarray depths not None, cnp.ndarray is_depth=None):
        """Take stored records, and move the clock with them.

        `is_depth` says which kind comes at each turn, and then those that have an `index` keep it. Without it
        they are merged by `ts_recv`, with ticks first, and numbered anew.
        """
        cdef const Tick* tick = <Tick*>contents(ticks, sizeof(Tick))
        cdef const Depth* depth = <Depth*>contents(depths, sizeof(Depth))
        cdef const Tick* ticks_end = tick + <Py_ssize_t>len(ticks)
        cdef const Depth* depths_end = depth + <Py_ssize_t>len(depths)
        cdef Py_ssize_t turn, count = len(ticks) + len(depths)
        cdef bint is_merged = is_depth is not None
        cdef const uint8_t* kinds = <uint8_t*>contents(is_depth, 1) if is_merged else NULL
        if is_merged and len(is_depth) != count:
            raise ValueError("is_depth needs a byte for each record")
        with nogil:
            for turn in range(count):
                if depth == depths_end or (
                    tick != ticks_end and (not kinds[turn] if is_merged else tick.ts_recv <= depth.ts_recv)
                ):
                    prefetch(tick + 16)
                    prefetch(<char*>(tick + 16) + CACHE_LINE)
                    self._advance(tick.ts_recv)
                    if is_merged and tick.index >= 0:
                        self.clock.handed_on = tick.index
                    self._take_stored_tick(tick)
                    tick += 1
                else:
                    self._advance(depth.ts_recv)
                    if is_merged and depth.index >= 0:
                        self.run_queued()
                        self.clock.handed_on = depth.index
                    self._take_stored_depth(depth)
                    depth += 1
            self.run_queued()

    def take_events(self, cnp.ndarray events not None):
        """Stored events, which may be ahead of the ticks that they concern, but not behind."""
        cdef const Event* event = <Event*>contents(events, sizeof(Event))
        for i in range(len(events)):
            self.ledger.enter_event(event + <Py_ssize_t>i)

    def keep_in(self, archive):
        """Save its state, or load that into a new one, whose stages must be among those that were saved."""
        cdef Clock clock = self.clock
        cdef Halts* halts = &self.halts
        self.run_queued()
        archive.part("clock").keep(
            member(clock.now_ns), member(clock.next_index), member(clock.handed_on), member(clock.arrived_ns),
            member(clock.deadline_ns),
        )
        keep_table(self.table, archive.part("table"))
        archive.part("halts").keep(member(halts.midnight_ns), member(halts.keys), member(halts.halts))
        halts.count = sum([key != 0 for key in halts.keys])
        if halts.count > MAX_HALTS:
            raise ValueError("it has too many halts")
        if self.reference is not None:
            self.reference.keep_in(archive.part("reference"))
        for stage in self.stages:
            stage.keep_in(archive.part(type(stage).__name__.lower()))

    def finish(self):
        """The stored records have ended."""
        self.end()
        self.events.write_summaries(NEVER)

    cdef inline void _take_stored_tick(self, const Tick* tick) noexcept nogil:
        cdef Channel* channel = channel_of(self.table, tick)
        carry(&channel.known, self.ledger.stored)
        hear(self.ledger.stored, channel.exchange, tick.ts_event, tick, True)
        self.take_tick(channel, tick)

    cdef inline void _take_stored_depth(self, const Depth* depth) noexcept nogil:
        cdef uint64_t key = key_of_symbol(depth.symbol)
        if not is_foreign(key):
            hear_depth(self.table, self.ledger.stored, exchange_of_key(key), depth)
        self.take_depth(depth)

    cdef void catch_up(self) noexcept nogil:
        self.run_queued()

    cdef void take_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        """The stages get it at the next `run_queued`, which the caller owes once its input runs dry."""
        if self.gap_fill is None:
            self.pass_tick(channel, tick)
        else:
            self.gap_fill.take_tick(channel, tick)

    cdef void take_depth(self, const Depth* depth) noexcept nogil:
        if self.gap_fill is None:
            self.pass_depth(depth)
        else:
            self.gap_fill.take_depth(depth)

    cdef void take_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil:
        if self.gap_fill is None:
            self.pass_discontinuity(channel, what)
        else:
            self.gap_fill.take_discontinuity(channel, what)

    cdef void report_gap(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil:
        self.gap_fill.report_gap(channel, joined, first, last)

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        if self.gap_fill is not None:
            self.gap_fill.on_timer(until_ns)
        self._run_timers(until_ns)

    cdef void pass_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        """This and the other `pass_` methods are for gap fill to call, with what it lets through."""
        if likely(tick.action != ONLY_A_NUMBER and is_routine(&channel.known, tick)):
            note_tick(&channel.known, tick, channel.exchange)
            self._queue_tick(channel, tick)
        else:
            self._pass_unusual(channel, tick)

    cdef void _pass_unusual(self, Channel* channel, const Tick* given) noexcept nogil:
        cdef Tick tick = given[0]   # it may lie in the queue
        if tick.action == ONLY_A_NUMBER:
            channel.check.next_flags |= tick.flags & AFTER_GAP
        else:
            self.run_queued()
            self.ledger.enter_tick(channel, &tick)
            self._queue_tick(channel, &tick)
        if tick.flags & LATE:
            self.run_queued()
            self.ledger.enter_late(channel, &tick)

    cdef inline void _queue_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef Tick* copy
        if not tick.ts_recv < self.clock.arrived_ns < tick.ts_recv + LONGEST_HOLD_NS:
            self.clock.arrived_ns = tick.ts_recv
        self.clock.handed_on += 1
        copy = &self.queued[self.queued_count]
        if self.symbols is not None and not has_symbol(self.symbols, key_of_symbol(tick.symbol)):
            if self.queued_count == 0:
                return
            copy = NULL     # it still has its moment, since a timer that the queue sets may be due before it
        else:
            if copy != tick:
                copy[0] = tick[0]
            copy.index = self.clock.handed_on - 1
            settle_taker(&self.halts, copy)
            if self.stage_count == 0:
                self._write_tick(copy)
                return
            self.queued_count += 1
            self.demand.next_tick = copy + 1
        self.moments[self.moment_count] = moment_of(self.clock, copy, channel)
        self.moment_count += 1
        # In order, a tick and its rows come before the next wire record.
        if self.moment_count == LOOKAHEAD or self.sink.ordered & self.has_wire_records:
            self.run_queued()

    cdef inline void _write_tick(self, const Tick* tick) noexcept nogil:
        if self.sink.lanes[<int>TICK_TYPE].wanted:
            (<Tick*>claim(self.sink, TICK_TYPE))[0] = tick[0]
            commit(self.sink, TICK_TYPE)

    cdef void run_queued(self) noexcept nogil:
        """Run the stages as if each tick had come alone, but with their cache misses overlapped."""
        cdef Moment present = moment_of(self.clock, NULL, NULL)
        cdef Moment* moment
        cdef int64_t earlier_deadline_ns = self.clock.deadline_ns
        cdef int i, position, count = self.queued_count, moment_count = self.moment_count
        if count == 0:
            return
        self.queued_count = self.moment_count = 0
        self.demand.next_tick = self.queued
        for i in range(self.stage_count):
            (<Stage>self.running[i]).foresee(self.queued, count)
        # A deadline that was known has already been kept. One that these ticks set may fall among them.
        self.clock.deadline_ns = NEVER
        for position in range(moment_count):
            moment = &self.moments[position]
            self.clock.next_index, self.clock.handed_on = moment.next_index, moment.handed_on - 1
            self._run_due(moment.now_ns)
            self.clock.handed_on, self.clock.arrived_ns = moment.handed_on, moment.arrived_ns
            if moment.tick == NULL:
                continue
            self._write_tick(moment.tick)
            for i in range(self.stage_count):
                (<Stage>self.running[i]).on_tick(moment.channel, moment.tick)
        self.clock.next_index, self.clock.handed_on = present.next_index, present.handed_on
        self.clock.arrived_ns = present.arrived_ns
        self._run_due(present.now_ns)
        wake_at(self.clock, earlier_deadline_ns)

    cdef void pass_depth(self, const Depth* depth) noexcept nogil:
        cdef uint64_t key = key_of_symbol(depth.symbol)
        cdef Depth* copy
        cdef Depth completed
        cdef int i
        self.run_queued()
        self.clock.handed_on += 1
        if depth.category != b"S" and not is_foreign(key):
            self.ledger.enter_snapshot(depth, exchange_of_key(key))
        if self.symbols is not None and not has_symbol(self.symbols, key):
            return
        if self.reference is not None:
            completed = depth[0]
            self.reference.complete(&completed, self.events)
            depth = &completed
        note_halts(&self.halts, depth)
        if self.sink.lanes[<int>DEPTH_TYPE].wanted:
            copy = <Depth*>claim(self.sink, DEPTH_TYPE)
            copy[0] = depth[0]
            copy.index = self.clock.handed_on - 1
            commit(self.sink, DEPTH_TYPE)
        for i in range(self.stage_count):
            (<Stage>self.running[i]).on_depth(depth)

    cdef void pass_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil:
        self.run_queued()
        self.ledger.enter(channel, what)

    cdef void _run_timers(self, int64_t until_ns) noexcept nogil:
        cdef int i
        self.run_queued()
        for i in range(self.stage_count):
            (<Stage>self.running[i]).on_timer(until_ns)

    cdef void end(self) noexcept nogil:
        cdef int i
        self.run_queued()
        for i in range(self.stage_count):
            (<Stage>self.running[i]).on_end()

    cdef inline void _advance(self, int64_t now_ns) noexcept nogil:
        now_ns = min(max(now_ns, 0), NEVER - 2 * DAY)   # so that no damaged time makes a deadline overflow
        if self.clock.deadline_ns <= now_ns:
            self.run_queued()
        self._run_due(now_ns)

    cdef inline void _run_due(self, int64_t now_ns) noexcept nogil:
        while self.clock.deadline_ns <= now_ns and self.clock.deadline_ns != NEVER:
            self.clock.now_ns = max(self.clock.now_ns, self.clock.deadline_ns)
            self.clock.deadline_ns = NEVER
            self._run_timers(self.clock.now_ns)
            self.events.write_summaries(self.clock.now_ns)
        self.clock.now_ns = now_ns


cdef inline Moment moment_of(Clock clock, const Tick* tick, Channel* channel) noexcept nogil:
    return Moment(tick, channel, clock.now_ns, clock.next_index, clock.handed_on, clock.arrived_ns)


cdef void run_queue_of(void* deriver) noexcept nogil:
    (<Deriver>deriver).run_queued()


cdef void tell_reset(void* deriver, Channel* channel) noexcept nogil:
    cdef int i
    for i in range((<Deriver>deriver).stage_count):
        (<Stage>(<Deriver>deriver).running[i]).on_reset(channel)


cdef void tell_change(void* deriver, Channel* channel) noexcept nogil:
    cdef int i
    for i in range((<Deriver>deriver).stage_count):
        (<Stage>(<Deriver>deriver).running[i]).on_completeness(channel)
