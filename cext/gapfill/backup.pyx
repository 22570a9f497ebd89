"""A live backup: a feed with a pipeline of its own, whose ticks and snapshots go to the merger."""

cdef enum:
    RECORDS_AT_ONCE = 64


@cython.final
cdef class Funnel(Sink):
    """The sink of the backup's pipeline. What it is given goes to the merger of `merged`."""

    cdef Merger merger
    cdef char* space
    cdef Pipeline merged
    cdef ChannelTable table                 # the backup's own
    cdef uint32_t day_of[CHANNEL_ROWS]      # of each one's last tick

    def __init__(self, dtypes, Pipeline merged not None):
        cdef Lane* lane
        cdef char* at
        Sink.__init__(self, dtypes, ("tick", "depth"))
        self.merged, self.merger = merged, <Merger?>merged.deriver.gap_fill
        self.space = at = <char*>zeroed(RECORDS_AT_ONCE * (sizeof(Event) + sizeof(Tick) + sizeof(Depth)))
        for type_id in (EVENT_TYPE, TICK_TYPE, DEPTH_TYPE):
            lane = &self.lanes[<int>type_id]
            lane.start = lane.cursor = at
            lane.limit = at = at + RECORDS_AT_ONCE * lane.record_size

    def __dealloc__(self):
        free(self.space)

    cdef void make_room(self, int type_id) noexcept nogil:
        self.flush()

    cdef void flush(self) noexcept nogil:
        cdef Lane* events = &self.lanes[<int>EVENT_TYPE]
        cdef Lane* ticks = &self.lanes[<int>TICK_TYPE]
        cdef Lane* depths = &self.lanes[<int>DEPTH_TYPE]
        cdef int64_t read_ns = wall_ns()
        cdef Py_ssize_t i
        cdef Event* event
        self.merged.advance(self.merged.clock.now_ns or read_ns)
        for i in range(<Tick*>ticks.cursor - <Tick*>ticks.start):
            self._flag_late_start(<Tick*>ticks.start + i)
            self.merger.take_backup_tick(<Tick*>ticks.start + i, read_ns)
            self._finish_with_it()
        for i in range(<Event*>events.cursor - <Event*>events.start):
            event = <Event*>events.start + i
            use_backup_event(self.merger, event)
            write_note(self.merger, EVENT_NOTE, self.merged.clock.now_ns, 0, event, sizeof(Event))
            self._finish_with_it()
        for i in range(<Depth*>depths.cursor - <Depth*>depths.start):
            self.merger.take_backup_depth(<Depth*>depths.start + i)
            self._finish_with_it()
        events.cursor, ticks.cursor, depths.cursor = events.start, ticks.start, depths.start
        self.pending = False

    cdef inline void _flag_late_start(self, Tick* tick) noexcept nogil:
        """A backup that joined late has not come past the numbers before its first, so it cannot vouch."""
        cdef Channel* channel = channel_of(self.table, tick)
        if self.day_of[channel.id] != channel.known.day:
            self.day_of[channel.id] = channel.known.day
            tick.flags |= AFTER_GAP * channel.known.began_late

    cdef inline void _finish_with_it(self) noexcept nogil:
        """As a reader of its note will have, before the next."""
        self.merged.deriver.run_queued()
        self.merged.advance(self.merged.clock.now_ns)


@cython.final
cdef class Backup(Inflow):
    """The backup's feed, as the receiver reads it."""

    cdef Inflow feed
    cdef Pipeline pipeline
    cdef Merger merger

    def __init__(self, Inflow feed not None, Pipeline pipeline not None, Merger merger not None):
        self.feed, self.pipeline, self.merger = feed, pipeline, merger
        (<Funnel?>pipeline.sink).table = pipeline.table

    def summary(self):
        merger = self.merger
        return self.feed.summary() | {
            "filled_ticks": merger.filled_ticks, "filled_snapshots": merger.filled_snapshots,
            "failed_over": merger.failover.failed_over,
        }

    cdef int64_t count_messages(self) noexcept nogil:
        return self.feed.count_messages()

    cdef void drain(self, int64_t now_ns) noexcept nogil:
        if not self.merger.is_live:
            self._begin(wall_ns())
        self.feed.drain(now_ns)
        self._hand_on(now_ns)

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        self.feed.serve(now_ns)
        self._hand_on(now_ns)

    cdef void _begin(self, int64_t now_ns) noexcept nogil:
        self.merger.is_live = True
        begin_reading(self.merger, now_ns)
        write_note(self.merger, READING_NOTE, now_ns, now_ns, NULL, 0)

    cdef void _hand_on(self, int64_t now_ns) noexcept nogil:
        self.fd, self.backlog = self.feed.fd, self.feed.backlog
        if not self.backlog:
            self.pipeline.advance(now_ns)
        if self.pipeline.sink.pending:
            self.pipeline.sink.flush()
