"""Takes a handler's frames off a link, checks them, and puts their records in order."""

cdef enum:
    # Little is handed on at once, so that a slow caller is soon back to read ahead.
    FRAMES_AT_ONCE = 128
    BYTES_AT_ONCE = 128 * 1024
    FRAMES_READ_AHEAD = 16384   # at once: ZeroMQ's queues at both ends

cdef int64_t CHORES_NS = 20 * MILLISECOND
cdef int64_t SILENCE_NS = 3 * SECOND
cdef int64_t REPORT_NS = SECOND
cdef int64_t REPORT_WHEN_BUSY_NS = 1250 * MILLISECOND


@cython.final
cdef class Subscriber(Accountant):
    """A consumer's end of a handler's stream, over any link."""

    cdef Link link
    cdef bint spin
    cdef int64_t served_ns
    cdef HeldFrames* held   # NULL unless the sink is ordered
    cdef HeldFrames* held_later     # it becomes `held` with the next greeting
    cdef Queue ahead        # frames that were taken off the link early
    cdef char greeting[TOPIC_SIZE]
    cdef char welcome_text[LONGEST_POSTSCRIPT]
    cdef Py_ssize_t welcome_size
    cdef readonly uint64_t publisher
    cdef readonly int64_t images_at     # as its status says; -1 before that
    cdef bint offer_unchecked
    cdef bint silent
    cdef bint stopping
    cdef int64_t quiet_ns
    cdef int64_t frame[LARGEST_FRAME >> 3]
    cdef int64_t reported_lost
    cdef int64_t reported_ns
    cdef public uint64_t identity   # in our reports
    cdef readonly bint welcomed
    cdef readonly bint backlog
    cdef readonly int newer_version
    cdef public list sweep          # while it is a list, it gathers (topic, row size, rows) until `swept`
    cdef readonly bint swept
    cdef readonly bint sweep_incomplete

    def __init__(
        self, Link link not None, Sink sink, str url, bytes greeting, bint named_types, bint spin,
        SymbolSet symbols, list symbol_places
    ):
        Accountant.__init__(self, sink, url, named_types, symbols, symbol_places)
        self.link = link
        self.spin = spin
        strncpy(self.greeting, greeting, TOPIC_SIZE - 1)
        if sink.ordered:
            self.held = <HeldFrames*>zeroed(sizeof(HeldFrames))

    def __dealloc__(self):
        free(self.held)
        free(self.held_later)
        close_queue(&self.ahead)

    def read_ahead(self, size):
        """When behind, keep about `size` bytes of frames here, as ZeroMQ's queues count even short frames."""
        close_queue(&self.ahead)
        open_queue(&self.ahead, 1 << size.bit_length(), LARGEST_FRAME)

    def order_from(self, bytes greeting):
        """Make the sink ordered where the handler answers this, which was asked after order frames were."""
        strncpy(self.greeting, greeting, TOPIC_SIZE - 1)
        if self.held == NULL and self.held_later == NULL:
            self.held_later = <HeldFrames*>zeroed(sizeof(HeldFrames))

    def order_now(self):
        """After `order_from`, without waiting any longer."""
        self._begin_order()

    @property
    def postscript(self):
        """Of the welcome."""
        return self.welcome_text[:self.welcome_size]

    def stop(self):
        self.stopping = True

    def receive(self, int64_t timeout_ns):
        """Return as soon as the sink has something or we are answered, at the timeout, or on a signal."""
        with nogil:
            self._receive(timeout_ns, 0)

    cdef int fill(self, int64_t timeout_ns) except -1:
        if self.link.needs_tending or self.is_diverted:
            return False
        with nogil:
            self._receive(timeout_ns, 0)
        return True

    cdef bint fill_until(self, int64_t ends_ns) noexcept nogil:
        if self.link.needs_tending or self.is_diverted:
            return False
        self._receive(NEVER, ends_ns)
        return True

    cdef void _receive(self, int64_t timeout_ns, int64_t ends_ns) noexcept nogil:
        """An `ends_ns` of 0 is `timeout_ns` after the first look, so a lucky look reads no clock."""
        cdef int64_t left_ns
        cdef int answers = self._count_answers()
        while not self.stopping:
            self._take_frames()
            if self.sink.pending or timeout_ns <= 0 or self._count_answers() != answers:
                break
            ends_ns = ends_ns or steady_ns() + timeout_ns
            left_ns = ends_ns - steady_ns()
            if left_ns <= 0 or not (self.backlog or self.link.wait(min(left_ns, CHORES_NS), self.spin)):
                break

    cdef inline int _count_answers(self) noexcept nogil:
        return self.welcomed + self.swept + self.sink.ordered

    cdef void _begin_order(self) noexcept nogil:
        if self.held_later != NULL:
            self.sink.flush()
            self.held, self.held_later, self.sink.ordered = self.held_later, NULL, True

    cdef void _take_frames(self) noexcept nogil:
        cdef int64_t now_ns = wall_ns()
        cdef Py_ssize_t size = 0, taken = 0
        cdef int _
        # Each look counts for a second at most, so that a consumer's own pause is not taken for silence.
        self.quiet_ns += min(max(now_ns - self.clock.now_ns, 0), SECOND)
        self.clock.now_ns = now_ns
        for _ in range(FRAMES_AT_ONCE):
            size = self._take_frame()
            taken += size
            if size < 0 or taken >= BYTES_AT_ONCE:
                break
        if size >= 0:
            self._read_ahead()
        if self.held != NULL and self.held.count and not self._awaits_order():
            self._release_held()
        if not 0 <= now_ns - self.served_ns < CHORES_NS:
            self.served_ns = now_ns
            self.link.serve()
        if self.quiet_ns > SILENCE_NS and self.welcomed and not self.silent:
            self.silent = True
            self.events.report(
                &self.origin, "silence", 0, 0, 1, "no word from the handler; what it sent since is unknown"
            )
        if self.events.summary_count:
            self.events.write_summaries(now_ns)
        self.backlog = size >= 0
        if self._report_is_due(now_ns):
            self._report(now_ns)

    cdef inline Py_ssize_t _take_frame(self) noexcept nogil:
        """Returns its size, or -1 if none waits."""
        cdef Py_ssize_t size
        cdef const char* frame
        if is_empty(&self.ahead):
            size = self.link.receive(self.frame, LARGEST_FRAME)
            if size >= 0:
                self._take(<FrameHeader*>self.frame, size)
        else:
            frame = oldest_in(&self.ahead, <size_t*>&size)
            self._take(<FrameHeader*>frame, size)
            drop_oldest(&self.ahead, size)
        return size

    cdef void _read_ahead(self) noexcept nogil:
        cdef Py_ssize_t size
        cdef int _
        for _ in range(FRAMES_READ_AHEAD):
            if not has_room(&self.ahead, LARGEST_FRAME):
                return
            size = self.link.receive(self.frame, LARGEST_FRAME)
            if size < 0:
                return
            enqueue(&self.ahead, self.frame, size if size <= LARGEST_FRAME else 0)

    cdef inline bint _report_is_due(self, int64_t now_ns) noexcept nogil:
        """It waits for a moment when no record would be held up by it, but not for long."""
        cdef int64_t every_ns = REPORT_WHEN_BUSY_NS if self.sink.pending else REPORT_NS
        if self.lost != self.reported_lost:
            every_ns = CHORES_NS
        return not 0 <= now_ns - self.reported_ns < every_ns and self.welcomed and not self.silent

    cdef void _report(self, int64_t now_ns) noexcept nogil:
        cdef Account* account
        cdef Report report
        cdef int type_id
        memset(&report, 0, sizeof(report))
        report.kind, report.consumer, report.publisher = REPORT, self.identity, self.publisher
        report.lost, report.ordered = self.lost, self.sink.ordered
        for type_id in range(self.sink.lane_count):
            account = &self.accounts[type_id]
            if account.offered and account.row < MOST_ROWS and self._follows(type_id, account.flags):
                report.rows[account.row >> 3] |= 1 << (account.row & 7)
                report.read += min(account.expected, LARGEST_NUMBER - report.read)
        self.link.send(&report, sizeof(report))
        self.reported_ns, self.reported_lost = now_ns, self.lost
        self.backlog = True     # a ZeroMQ send may use up the descriptor's signal, so look again

    cdef void _take(self, FrameHeader* header, Py_ssize_t size) noexcept nogil:
        cdef const char* problem = problem_in(header, size)
        cdef int type_id
        if problem != NULL:
            if size >= <Py_ssize_t>sizeof(FrameHeader) and header.magic == FRAME_MAGIC:
                self.newer_version = header.version if header.version > FRAME_VERSION else 0
            self.events.report_noisy(&self.origin, "malformed", 0, 0, 1, problem)
            return
        self.quiet_ns = 0
        if not self.welcomed:
            if memcmp(header.topic, self.greeting, TOPIC_SIZE) != 0:
                return
            self.publisher = header.publisher
            self.welcome_size = read_postscript(header, self.welcome_text)
        if header.publisher != self.publisher or header.topic[0] == b"~":
            self._release_held()
        if header.publisher != self.publisher:
            self._meet_new_handler(header.publisher)
        elif self.silent:
            self.events.report(&self.origin, "resumed", 0, 0, 1, "")
        self.silent = False
        if header.topic[0] == b"~":
            if memcmp(header.topic, b"~latest.", 8) == 0:
                self._take_latest(header)
            else:
                if memcmp(header.topic, self.greeting, TOPIC_SIZE) == 0:
                    self._begin_order()
                self._take_status(header)
            return
        if self.held != NULL and memcmp(header.topic, ORDER_TOPIC, ORDER_TOPIC_SIZE) == 0:
            self._take_order(header)
            return
        type_id = self._type_named(header.topic)
        if type_id < 0 or not self._follows(type_id, header.flags):
            return
        if header.record_size < self.accounts[type_id].first_size:
            self.events.report_noisy(&self.origin, "malformed", 0, 0, 1, "records shorter than their layout")
        elif self.held == NULL or header.flags & IN_ORDER:
            self._release_held()
            self._take_records(type_id, header, header.count)
        else:
            if not can_hold(self.held):
                self._release_held()
            hold(self.held, type_id, header)

    cdef inline bint _awaits_order(self) noexcept nogil:
        return self.held.all[self.held.count - 1].header.flags & ORDER_FOLLOWS and self.quiet_ns <= SILENCE_NS

    cdef void _take_order(self, const FrameHeader* header) noexcept nogil:
        cdef const OrderEntry* entries = <const OrderEntry*>(header + 1)
        cdef const uint8_t* turns = <const uint8_t*>entries
        cdef int positions[MOST_LANES]
        cdef Py_ssize_t i, size = header.count * header.record_size
        cdef int earlier = self.held.count
        if header.first > MOST_LANES or header.first * <int64_t>sizeof(OrderEntry) > size:
            self.events.report_noisy(&self.origin, "malformed", 0, 0, 1, "the frame's sizes do not add up")
            return
        for i in range(header.first):
            positions[i] = find_held(self.held, &entries[i])
            if positions[i] >= 0:
                earlier = min(earlier, positions[i])
        self._take_by_time(earlier)     # their own order frame was lost
        for i in range(header.first * <int64_t>sizeof(OrderEntry), size):
            if turns[i] < header.first and positions[turns[i]] >= 0:
                self._take_next(&self.held.all[positions[turns[i]]])
        self._release_held()

    cdef inline void _release_held(self) noexcept nogil:
        """No order frame will come for what is still held."""
        if self.held != NULL:
            self._take_by_time(self.held.count)
            self.held.count = self.held.used = 0

    cdef void _take_by_time(self, int count) noexcept nogil:
        cdef HeldFrame* frame
        while count:
            frame = earliest_held(self.held, count)
            if frame == NULL:
                return
            self._take_next(frame)

    cdef inline void _take_next(self, HeldFrame* frame) noexcept nogil:
        if frame.taken < frame.header.count:
            frame.taken += 1
            self._take_records(frame.type_id, frame.header, frame.taken)

    cdef void _meet_new_handler(self, uint64_t publisher) noexcept nogil:
        cdef int type_id
        self.sink.flush()   # or the event would overtake the old handler's last records
        self.publisher = publisher
        self.offer_unchecked, self.images_at = True, -1
        self._note_miss()
        self.lost = 0
        if self.sweep is not None and not self.swept:
            with gil:
                self.sweep.clear()  # the new handler's frames must not complete the old one's sweep
        for type_id in range(self.sink.lane_count):
            self.accounts[type_id].expected = self.accounts[type_id].offered = 0
        self.events.report(
            &self.origin, "reset", 0, 0, 1, "the handler restarted; what came in between is lost"
        )

    cdef void _take_status(self, FrameHeader* header) noexcept nogil:
        cdef Origin origin = self.origin
        cdef TypeStatus* row
        cdef uint32_t i
        cdef int type_id
        for i in range(header.count):
            row = <TypeStatus*>(<char*>(header + 1) + i * header.record_size)
            type_id = self._type_named(row.name)
            if type_id < 0 or not 0 <= row.published < LARGEST_NUMBER:
                continue
            self.accounts[type_id].offered, self.accounts[type_id].flags = True, row.flags
            self.accounts[type_id].row = i
            if not self.welcomed:
                self.accounts[type_id].expected = row.published
            elif self._follows(type_id, row.flags):
                self._account_up_to(type_id, row.published)
        for type_id in range(self.sink.lane_count if self.offer_unchecked and self.named_types else 0):
            if self.sink.lanes[type_id].wanted and not self.accounts[type_id].offered:
                origin.counter = self.accounts[type_id].name
                self.events.report(&origin, "unpublished", 0, 0, 1, "add this type to the handler's --types")
        # One who is told a place in the recording has the earlier ticks from there.
        if not self.welcomed and header.flags & HAD_TICKS and not self.welcome_size:
            self.late_until_ns = midnight_before(self.clock.now_ns) + DAY
        self.offer_unchecked, self.images_at = False, header.first
        self.welcomed = True
        if header.flags & STOPPING:
            self.silent = True
            self.sink.flush()
            self.events.report(&self.origin, "stopped", 0, 0, 1, "the handler was shut down")

    cdef void _take_latest(self, FrameHeader* header) noexcept nogil:
        cdef const char* rows = <char*>(header + 1)
        if self.sweep is None or self.swept or header.record_size < self.accounts[<int>DEPTH_TYPE].first_size:
            return
        with gil:
            # Only a whole sweep will do; one that we joined in the middle or lost part of is dropped.
            if header.first != len(self.sweep):
                self.sweep.clear()
            if header.first == len(self.sweep):
                self.sweep.append((
                    header.topic[:TOPIC_SIZE].rstrip(b"\0"), header.record_size,
                    rows[:header.count * header.record_size],
                ))
                self.sweep_incomplete |= header.flags & INCOMPLETE != 0
                self.swept = header.flags & LAST_OF_SWEEP != 0


cdef const char* problem_in(FrameHeader* header, Py_ssize_t size) noexcept nogil:
    if not <Py_ssize_t>sizeof(FrameHeader) <= size <= LARGEST_FRAME or header.magic != FRAME_MAGIC:
        return "not an fpgafeed frame"
    if header.version != FRAME_VERSION:
        return "a frame of another version; upgrade fpgafeed on this side"
    if (
        <uint64_t>header.count * header.record_size != size - sizeof(FrameHeader)
        or not 0 <= header.first < LARGEST_NUMBER
        or (header.topic[0] == b"~" and header.record_size < sizeof(TypeStatus))
    ):
        return "the frame's sizes do not add up"
    return NULL
