"""A live backup: a feed with a pipeline of its own, whose ticks and snapshots go to the merger."""

cdef enum:
    RECORDS_AT_ONCE = 64
    MAX_KINDS = 32


@cython.final
cdef class Funnel(Sink):
    """The sink of the backup's pipeline. Its events go on as those of the `backup` layer."""

    cdef Merger merger
    cdef char* space
    # An event log keeps the addresses of the texts that it is given.
    cdef char kinds[MAX_KINDS][17]
    cdef int kind_count
    cdef char counter[33]
    cdef char detail[97]

    def __init__(self, dtypes, Merger merger not None):
        cdef Lane* lane
        cdef char* at
        Sink.__init__(self, dtypes, ("tick", "depth"))
        self.merger = merger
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
        self.merger.clock.now_ns = self.merger.clock.now_ns or read_ns
        for i in range(<Tick*>ticks.cursor - <Tick*>ticks.start):
            self.merger.take_backup_tick(<Tick*>ticks.start + i, read_ns)
        for i in range(<Event*>events.cursor - <Event*>events.start):
            self._pass_on(<Event*>events.start + i)
        for i in range(<Depth*>depths.cursor - <Depth*>depths.start):
            self.merger.take_backup_depth(<Depth*>depths.start + i)
        events.cursor, ticks.cursor, depths.cursor = events.start, ticks.start, depths.start
        self.pending = False
        self.merger.deriver.run_queued()

    cdef void _pass_on(self, const Event* event) noexcept nogil:
        cdef Origin origin = Origin("backup", self.merger.feed, &self.counter[0])
        cdef const char* kind = self._kept(event.kind)
        cdef bint joined = strcmp(kind, "late_join") == 0
        cdef Channel* found[2]
        cdef int i
        memcpy(self.counter, event.counter, sizeof(event.counter))
        memcpy(self.detail, event.detail, sizeof(event.detail))
        self.merger.events.report(&origin, kind, event.first, event.last, event.count, self.detail)
        if memcmp(event.layer, b"exchange", 8) == 0 and (joined or strcmp(kind, "gap") == 0):
            for i in range(self.merger.table.find_named(self.counter, found)):
                self.merger.check_passed(found[i], joined, event.first, event.last)

    cdef const char* _kept(self, const char* kind) noexcept nogil:
        cdef int i
        for i in range(self.kind_count):
            if memcmp(self.kinds[i], kind, 16) == 0:
                return self.kinds[i]
        self.kind_count = min(self.kind_count + 1, <int>MAX_KINDS)
        return <char*>memcpy(self.kinds[self.kind_count - 1], kind, 16)


@cython.final
cdef class Backup(Inflow):
    """The backup's feed, as the receiver reads it."""

    cdef Inflow feed
    cdef Pipeline pipeline
    cdef Merger merger

    def __init__(self, Inflow feed not None, Pipeline pipeline not None, Merger merger not None):
        self.feed, self.pipeline, self.merger = feed, pipeline, merger

    def summary(self):
        merger = self.merger
        return self.feed.summary() | {
            "filled_ticks": merger.filled_ticks, "filled_snapshots": merger.filled_snapshots,
            "failed_over": merger.failover.failed_over,
        }

    cdef int64_t count_messages(self) noexcept nogil:
        return self.feed.count_messages()

    cdef void drain(self, int64_t now_ns) noexcept nogil:
        self.feed.drain(now_ns)
        self._hand_on(now_ns)

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        self.feed.serve(now_ns)
        self._hand_on(now_ns)

    cdef void _hand_on(self, int64_t now_ns) noexcept nogil:
        self.fd, self.backlog = self.feed.fd, self.feed.backlog
        if not self.backlog:
            self.pipeline.advance(now_ns)
        if self.pipeline.sink.pending:
            self.pipeline.sink.flush()
