"""Checks a handler's frames, accounts for every record in them, and copies the wanted ones to a sink."""

cdef enum:
    # Little is handed on at once, so that a slow caller is soon back to read ahead.
    FRAMES_AT_ONCE = 128
    BYTES_AT_ONCE = 128 * 1024
    FRAMES_READ_AHEAD = 16384   # at once: ZeroMQ's queues at both ends

cdef int64_t CHORES_NS = 20 * MILLISECOND
cdef int64_t SILENCE_NS = 3 * SECOND
cdef int64_t REPORT_NS = SECOND
cdef int64_t REPORT_WHEN_BUSY_NS = 1250 * MILLISECOND
cdef int64_t LARGEST_NUMBER = 1LL << 62


cdef struct Account:
    char name[TOPIC_SIZE]
    int64_t expected        # the number of the next record
    bint offered
    uint32_t row            # in the status, if offered
    uint32_t flags
    SymbolPlace symbol
    Py_ssize_t first_size   # of a record, before any field was appended
    const char* blank       # a record in which those fields are absent


@cython.final
cdef class Subscriber(Filler):
    """A consumer's end of a handler's stream, over any link."""

    cdef Link link
    cdef bint spin
    cdef int64_t served_ns
    cdef Sink sink
    cdef readonly EventLog events
    cdef Clock clock
    cdef SymbolSet symbols
    cdef Account* accounts
    cdef HeldFrames* held   # NULL unless the sink is ordered
    cdef Queue ahead        # frames that were taken off the link early
    cdef list blanks
    cdef bytes url
    cdef Origin origin
    cdef char greeting[TOPIC_SIZE]
    cdef bint named_types
    cdef uint64_t publisher
    cdef bint offer_unchecked
    cdef int64_t late_until_ns      # the end of the day on which we joined, if it had had ticks
    cdef bint silent
    cdef bint stopping
    cdef int64_t quiet_ns
    cdef int64_t frame[LARGEST_FRAME >> 3]
    cdef int64_t lost               # of this handler's records
    cdef int64_t reported_lost
    cdef int64_t reported_ns
    cdef public uint64_t identity   # in our reports
    cdef public bint takes_all      # also the types published on request, though they are not named
    cdef public object admit        # adds the lane of an MDL type, and returns its symbol's place or None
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
        self.link = link
        self.spin = spin
        self.sink = sink
        self.clock = Clock()
        self.events = EventLog(sink, self.clock)
        self.clock.next_index = -1
        self.symbols = symbols
        self.url = url.encode()
        self.origin = Origin("consumer", self.url, "")
        strncpy(self.greeting, greeting, TOPIC_SIZE - 1)
        self.named_types = named_types
        self.blanks = []
        self.accounts = <Account*>zeroed(max(sink.lane_count, <int>MOST_LANES) * sizeof(Account))
        if sink.ordered:
            self.held = <HeldFrames*>zeroed(sizeof(HeldFrames))
        for type_id in range(sink.lane_count):
            self._open_account(type_id, symbol_places[type_id])

    def __dealloc__(self):
        free(self.accounts)
        free(self.held)
        close_queue(&self.ahead)

    def offer(self):
        """The types that the handler can send, and whether it sends each only on request."""
        return {
            name: self.accounts[type_id].flags & ON_REQUEST != 0
            for type_id, name in enumerate(self.sink.names) if self.accounts[type_id].offered
        }

    def followed(self):
        """Those of them that we take."""
        return [
            name for type_id, name in enumerate(self.sink.names)
            if self.accounts[type_id].offered and self._follows(type_id, self.accounts[type_id].flags)
        ]

    def accept_older(self, str name, Py_ssize_t first_size, bytes blank not None):
        """Take records of that type from `first_size` bytes up, and fill them out from `blank`."""
        cdef int type_id = self.sink.names.index(name)
        if not 0 < first_size <= len(blank) == self.sink.lanes[type_id].record_size:
            raise ValueError(f"not a blank {name}")
        self.blanks.append(blank)
        self.accounts[type_id].first_size, self.accounts[type_id].blank = first_size, blank

    def read_ahead(self, size):
        """When behind, keep about `size` bytes of frames here, as ZeroMQ's queues count even short frames."""
        close_queue(&self.ahead)
        open_queue(&self.ahead, 1 << size.bit_length(), LARGEST_FRAME)

    def stop(self):
        self.stopping = True

    def receive(self, int64_t timeout_ns):
        """Return as soon as the sink has something or we are answered, at the timeout, or on a signal."""
        self._receive(timeout_ns)

    cdef _open_account(self, int type_id, symbol_place):
        topic = self.sink.names[type_id].encode()
        strncpy(self.accounts[type_id].name, topic, TOPIC_SIZE - 1)
        self.accounts[type_id].symbol = SymbolPlace(symbol_place[0], symbol_place[1])
        self.accounts[type_id].first_size = self.sink.lanes[type_id].record_size

    cdef int fill(self, int64_t timeout_ns) except -1:
        if self.link.needs_tending:
            return False
        self._receive(timeout_ns)
        return True

    cdef void _receive(self, int64_t timeout_ns) noexcept:
        cdef int64_t left_ns, ends_ns = 0
        cdef int answers = self.welcomed + self.swept
        with nogil:
            while not self.stopping:
                self._take_frames()
                if self.sink.pending or timeout_ns <= 0 or self.welcomed + self.swept != answers:
                    break
                ends_ns = ends_ns or steady_ns() + timeout_ns
                left_ns = ends_ns - steady_ns()
                if left_ns <= 0 or not (self.backlog or self.link.wait(min(left_ns, CHORES_NS), self.spin)):
                    break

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
        self.offer_unchecked = True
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
        if not self.welcomed and header.flags & HAD_TICKS:
            self.late_until_ns = midnight_before(self.clock.now_ns) + DAY
        self.offer_unchecked = False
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

    cdef void _take_records(self, int type_id, FrameHeader* header, int64_t stop) noexcept nogil:
        """Those before the `stop`th that have not been taken."""
        cdef Account* account = &self.accounts[type_id]
        cdef Lane* lane = &self.sink.lanes[type_id]
        cdef const uint8_t* record
        cdef char* copy
        cdef Py_ssize_t known = min(<Py_ssize_t>header.record_size, lane.record_size)
        cdef int64_t number
        if type_id == EVENT_TYPE and not self.sink.ordered:
            self.sink.flush()   # or a relayed `stopped` or `reset` would overtake the records before it
        if type_id == TICK_TYPE and self.late_until_ns:
            self._tell_late_join()
        self._account_up_to(type_id, header.first)
        if self.symbols is None and header.record_size == lane.record_size and not self.sink.ordered:
            self._copy_whole(type_id, header)
        for number in range(account.expected - header.first, stop):
            record = <const uint8_t*>(header + 1) + number * header.record_size
            account.expected += 1
            if self.symbols is None or account.symbol.offset < 0 or has_symbol(
                self.symbols, symbol_at(record, account.symbol)
            ):
                # Releases differ only in the fields at a record's end.
                copy = claim(self.sink, type_id)
                memcpy(copy, record, known)
                if known < lane.record_size:
                    memcpy(copy + known, account.blank + known, lane.record_size - known)
                commit(self.sink, type_id)

    cdef void _tell_late_join(self) noexcept nogil:
        cdef Origin origin = Origin(self.origin.layer, self.origin.feed, "tick")
        if self.clock.now_ns < self.late_until_ns:
            self.events.report(&origin, "late_join", 0, 0, 1, "the day's earlier ticks came before we joined")
        self.late_until_ns = 0

    cdef inline void _copy_whole(self, int type_id, FrameHeader* header) noexcept nogil:
        """All the records in one go, if none is a repeat and the lane has room."""
        cdef Lane* lane = &self.sink.lanes[type_id]
        cdef Py_ssize_t size = header.count * lane.record_size
        if self.accounts[type_id].expected == header.first and 0 < size <= lane.limit - lane.cursor:
            memcpy(lane.cursor, header + 1, size)
            lane.cursor += size
            self.sink.pending = True
            self.accounts[type_id].expected += header.count

    cdef void _account_up_to(self, int type_id, int64_t number) noexcept nogil:
        cdef Account* account = &self.accounts[type_id]
        cdef Origin origin = Origin(self.origin.layer, self.origin.feed, &account.name[0])
        if number > account.expected:
            if not self.sink.ordered:
                self.sink.flush()   # or the event would overtake the records before the gap
            self.events.report(
                &origin, "gap", account.expected, number - 1, number - account.expected,
                "this consumer fell behind or was disconnected"
            )
            self.lost += min(number - account.expected, LARGEST_NUMBER - self.lost)
            account.expected = number

    cdef inline bint _follows(self, int type_id, uint32_t flags) noexcept nogil:
        cdef bint asked = self.named_types or self.takes_all
        return self.sink.lanes[type_id].wanted and (asked or not flags & ON_REQUEST)

    cdef int _type_named(self, const char* name) noexcept nogil:
        cdef int type_id
        for type_id in range(self.sink.lane_count):
            if memcmp(self.accounts[type_id].name, name, TOPIC_SIZE) == 0:
                return type_id
        if self.admit is not None and memcmp(name, b"mdl.", 4) == 0:
            return self._admit(name)
        return -1

    cdef int _admit(self, const char* name) noexcept with gil:
        """MDL's types get lanes only once a handler speaks of them, which keeps the search above short."""
        text = name[:TOPIC_SIZE].rstrip(b"\0").decode("ascii", "replace")
        symbol_place = self.admit(text)
        if symbol_place is None:
            return -1
        self._open_account(self.sink.lane_count - 1, symbol_place)
        return self.sink.lane_count - 1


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
