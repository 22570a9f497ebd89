"""The sink that publishes. Records are decoded straight into the frames, which each link then copies."""

cdef enum:
    FRAME_SIZE = 64 + FRAME_PAYLOAD
    # These bound the time that consumers can take from the feed in one go.
    WELCOMES_AT_ONCE = 64
    CHECKS_AT_ONCE = 4
    FEWEST_REQUESTS = 64    # are taken whatever the clock says, as one preemption can use up the time
    PRESENCE_SIZE = 28      # the request's first byte, "~consumer.", 16 hex digits and an end mark

cdef int64_t STATUS_NS = 100 * MILLISECOND
cdef int64_t REQUESTS_NS = MILLISECOND
cdef int64_t OVERDUE_NS = 2 * SECOND
cdef int64_t ORDER_LASTS_NS = 3 * SECOND    # after it was last asked for
cdef const char* ORDER_TOPIC = b"#order"    # with "~", a consumer of the first release would read a status
cdef size_t ORDER_TOPIC_SIZE = 7


cdef struct Outlet:
    void* link          # a borrowed Link
    Sweep sweep
    Consumers consumers


cdef struct Topic:
    FrameHeader* frame
    Latest* latest      # or NULL
    bint muted          # on request, and no consumer has named it yet


cdef inline bint is_about_presence(const char* request) noexcept nogil:
    return request[0] in (SUBSCRIBE, UNSUBSCRIBE) and memcmp(request + 1, b"~consumer.", 10) == 0


@cython.final
cdef class Publisher(Sink):
    """Sends the records written to it over its links, and answers their consumers."""

    cdef list links
    cdef Outlet* outlets
    cdef int outlet_count
    cdef Topic* topics
    cdef int* filled
    cdef int book_type
    cdef char* frames
    cdef FrameHeader* notice    # room for a status, or a frame of a sweep
    cdef FrameHeader* order
    cdef int64_t order_asked_ns
    cdef int64_t status_due_ns
    cdef readonly int64_t welcomed
    cdef public Link bookmark   # tells where in the recording a welcome falls
    # While a recording is read back, which an earlier handler has published.
    cdef public bint withholds_records
    cdef public bint withholds_events
    cdef public int64_t images_at   # where a consumer gets images of the books; 0 if it cannot
    cdef ChannelTable channels
    cdef bint has_new_ticks
    cdef int64_t tick_day_ends_ns

    def __init__(self, dtypes, wanted, on_request, list links, uint64_t identity):
        """The types in `on_request` are published from the time that a consumer first names them."""
        cdef Topic* topic
        cdef Lane* lane
        Sink.__init__(self, dtypes, wanted)
        self.links = list(links)
        self.outlet_count = len(links)
        self.outlets = <Outlet*>zeroed(len(links) * sizeof(Outlet))
        for i in range(self.outlet_count):
            self.outlets[i].link = <void*><Link?>links[i]
        self.topics = <Topic*>zeroed(self.lane_count * sizeof(Topic))
        self.filled = <int*>zeroed(self.lane_count * sizeof(int))
        self.frames = <char*>zeroed(self.lane_count * FRAME_SIZE)
        self.notice = <FrameHeader*>zeroed(FRAME_SIZE + self.lane_count * sizeof(TypeStatus))
        self.notice.magic = FRAME_MAGIC
        self.notice.version = FRAME_VERSION
        self.notice.publisher = identity
        self.order = <FrameHeader*>zeroed(
            sizeof(FrameHeader) + self.lane_count * sizeof(OrderEntry) + MOST_TURNS
        )
        self.order[0] = self.notice[0]
        memcpy(self.order.topic, ORDER_TOPIC, ORDER_TOPIC_SIZE)
        self.order.record_size = 1
        self.book_type = self.names.index("book")
        for type_id, name in enumerate(self.names):
            lane, topic = &self.lanes[type_id], &self.topics[type_id]
            topic.muted = name in on_request and not lane.wanted
            topic.frame = <FrameHeader*>(self.frames + <int>type_id * FRAME_SIZE)
            topic.frame[0] = self.notice[0]
            text = name.encode()
            strncpy(topic.frame.topic, text, TOPIC_SIZE - 1)
            topic.frame.flags = ON_REQUEST if topic.muted else 0
            topic.frame.record_size = lane.record_size
            lane.start = lane.cursor = <char*>(topic.frame + 1)
            lane.limit = lane.start + FRAME_PAYLOAD // lane.record_size * lane.record_size
            if links and name in ("depth", "book") and (lane.wanted or topic.muted):
                topic.latest = <Latest*>zeroed(sizeof(Latest))
                lane.wanted = True

    def __dealloc__(self):
        for type_id in range(self.lane_count if self.topics != NULL else 0):
            free(self.topics[type_id].latest)
        free(self.topics)
        free(self.outlets)
        free(self.filled)
        free(self.frames)
        free(self.notice)
        free(self.order)

    @property
    def consumer_lost(self):
        return sum([self.outlets[i].consumers.lost for i in range(self.outlet_count)])

    def consumers(self):
        """(link, id, behind, lost, quiet_ns) for each consumer that has reported and is still there."""
        cdef Consumer consumer
        found = []
        for i in range(self.outlet_count):
            for place in range(self.outlets[i].consumers.count):
                consumer = self.outlets[i].consumers.all[place]
                if consumer.present and consumer.reported_ns:
                    quiet_ns = steady_ns() - consumer.reported_ns
                    # One that reports on time is taken to be reading on; one that does not, to have stopped.
                    if quiet_ns > OVERDUE_NS:
                        consumer.behind = self._published_for(&consumer.report) - consumer.report.read
                    identity, lost = consumer.report.consumer, consumer.report.lost
                    found.append((self.links[i], identity, consumer.behind, lost, quiet_ns))
        return found

    def forward(self, str name, cnp.ndarray records):
        """Publish records that were made elsewhere."""
        self._write(name, records)
        self.flush()

    def forward_runs(self, Interleaving runs not None):
        """Likewise, for several types in their order."""
        cdef Batch batch
        for batch in runs if self.ordered else runs.batches:
            self._write(batch.type, batch.records)
        self.flush()

    cdef _write(self, str name, cnp.ndarray records):
        cdef int type_id = self.names.index(name)
        cdef Py_ssize_t position, size = self.lanes[type_id].record_size
        if records.ndim != 1 or cnp.PyArray_ITEMSIZE(records) != size:
            raise ValueError(f"these are not {name} records")
        self.has_new_ticks |= type_id == TICK_TYPE and len(records) > 0
        for position in range(len(records) if self.lanes[type_id].wanted else 0):
            memcpy(claim(self, type_id), cnp.PyArray_GETPTR1(records, position), size)
            commit(self, type_id)

    def watch(self, Pipeline pipeline not None):
        """Learn from its channels of the ticks that nobody has asked for."""
        self.channels = pipeline.table

    def keep_in(self, archive):
        """Save the latest rows, or load them."""
        self.flush()
        for type_id, name in enumerate(self.names):
            if self.topics[type_id].latest != NULL:
                keep_latest(self.topics[type_id].latest, archive, name)

    def publish_ticks(self):
        """As if a consumer had named them. Any thread may call it."""
        self.topics[<int>TICK_TYPE].muted = False
        full_fence()
        self.lanes[<int>TICK_TYPE].wanted = True

    @property
    def identity(self):
        return self.notice.publisher

    def tend(self):
        """Answer the consumers, where no receiver's loop does."""
        self.serve(steady_ns())

    def say_goodbye(self):
        self._tell_all(STOPPING)

    cdef void make_room(self, int type_id) noexcept nogil:
        cdef int count
        if self.ordered:
            self.flush()
            return
        count = self._seal(EVENT_TYPE, 0)
        # A book's rows go with the events, which may withdraw the trust in them.
        if count and type_id != self.book_type:
            count = self._seal(self.book_type, count)
        if type_id != EVENT_TYPE:
            count = self._seal(type_id, count)
        self._send(count)

    cdef void flush(self) noexcept nogil:
        cdef int type_id, count = 0
        for type_id in range(self.lane_count):
            count = self._seal(type_id, count)
        self._send(count)
        self.pending = False

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        cdef Latest* depths = self.topics[<int>DEPTH_TYPE].latest
        cdef Latest* books = self.topics[self.book_type].latest
        cdef Outlet* outlet
        cdef int i
        self.flush()    # or a kept row could be swept out after its book had lost our trust
        for i in range(self.outlet_count):
            outlet = &self.outlets[i]
            self._take_requests(outlet)
            self._check_presence(outlet)
            if not self.withholds_records:
                sweep_on(&outlet.sweep, <Link>outlet.link, self.notice, depths, books)
            (<Link>outlet.link).serve()
        # The totals in a status show a consumer what it lost at the tail, when no later frame would.
        if not self.status_due_ns - STATUS_NS <= now_ns < self.status_due_ns:
            self.status_due_ns = now_ns + STATUS_NS
            self._tell_all(0)
            self.ordered = self.ordered and self._is_order_wanted()

    cdef bint _is_order_wanted(self) noexcept nogil:
        cdef int i
        for i in range(self.outlet_count):
            if may_want_order(&self.outlets[i].consumers):
                return True
        return steady_ns() - self.order_asked_ns < ORDER_LASTS_NS

    cdef void _ask_order(self) noexcept nogil:
        """Only with the lanes empty, or `turns` would lack some of their records."""
        self.ordered, self.order_asked_ns = True, steady_ns()

    cdef int _write_order(self, int count) noexcept nogil:
        """Write the order frame for the first `count` of `filled` if they need one, and return their flag."""
        cdef OrderEntry* entries = <OrderEntry*>(self.order + 1)
        cdef uint8_t* turns = <uint8_t*>(entries + count)
        cdef uint8_t positions[MOST_LANES]
        cdef int i, turn_count = self.turn_count
        self.turn_count = 0
        if is_rising(self.turns, turn_count):
            return IN_ORDER
        for i in range(count):
            positions[self.filled[i]] = i
            memcpy(entries[i].name, self.topics[self.filled[i]].frame.topic, TOPIC_SIZE)
            entries[i].first = self.topics[self.filled[i]].frame.first
        for i in range(turn_count):
            turns[i] = positions[self.turns[i]]
        self.order.first, self.order.count = count, count * sizeof(OrderEntry) + turn_count
        return ORDER_FOLLOWS

    cdef inline int _seal(self, int type_id, int count) noexcept nogil:
        """Add the type to the first `count` of `filled` if it has records, and return the new count."""
        cdef Lane* lane = &self.lanes[type_id]
        cdef FrameHeader* frame
        if lane.cursor == lane.start:
            return count
        frame = self.topics[type_id].frame
        frame.first = lane.handed_on
        frame.count = <unsigned>(lane.cursor - lane.start) // <unsigned>lane.record_size
        self.filled[count] = type_id
        return count + 1

    cdef inline bint _is_sent(self, int type_id) noexcept nogil:
        if type_id == EVENT_TYPE:
            return not self.withholds_events
        return not (self.withholds_records or self.topics[type_id].muted)

    cdef void _send(self, int count) noexcept nogil:
        cdef Topic* topic
        cdef Lane* lane
        cdef bint any_sent
        cdef int i, position, placing = self._write_order(count) if self.ordered else 0
        # Link by link, so that a slow one does not delay the quick ones before it.
        for i in range(self.outlet_count):
            any_sent = False
            for position in range(count):
                lane, topic = &self.lanes[self.filled[position]], &self.topics[self.filled[position]]
                if self._is_sent(self.filled[position]):
                    topic.frame.flags = topic.frame.flags & ON_REQUEST | placing
                    (<Link>self.outlets[i].link).send(topic.frame, lane.cursor - <char*>topic.frame)
                    any_sent = True
            if any_sent and placing == ORDER_FOLLOWS:
                (<Link>self.outlets[i].link).send(self.order, sizeof(FrameHeader) + self.order.count)
            if any_sent:
                (<Link>self.outlets[i].link).sent()
        for position in range(count):
            lane, topic = &self.lanes[self.filled[position]], &self.topics[self.filled[position]]
            if self.filled[position] == EVENT_TYPE:
                self._flag_kept_rows(<Event*>lane.start, topic.frame.count)
            elif topic.latest != NULL:
                keep_rows(topic.latest, <Depth*>lane.start, topic.frame.count, self.withholds_records)
            self.has_new_ticks |= self.filled[position] == TICK_TYPE
            lane.handed_on += topic.frame.count if self._is_sent(self.filled[position]) else 0
            lane.cursor = lane.start

    cdef void _flag_kept_rows(self, const Event* events, int count) noexcept nogil:
        cdef Latest* books = self.topics[self.book_type].latest
        cdef Latest* depths = self.topics[<int>DEPTH_TYPE].latest
        if books != NULL:
            follow_trust(books, events, count)
            follow_restarts(books, events, count)
        if depths != NULL:
            follow_restarts(depths, events, count)

    cdef void _take_requests(self, Outlet* outlet) noexcept nogil:
        cdef char request[128]
        cdef int64_t enough = self.welcomed + WELCOMES_AT_ONCE
        cdef Py_ssize_t size
        cdef int64_t ends_ns = steady_ns() + REQUESTS_NS
        cdef int taken = 0
        while taken < FEWEST_REQUESTS or steady_ns() < ends_ns:
            taken += 1
            size = (<Link>outlet.link).receive(request, sizeof(request))
            if size < 0:
                break
            if size >= <Py_ssize_t>sizeof(Report) and request[0] == REPORT:
                self._take_report(outlet, <Report*>request)
            elif size == PRESENCE_SIZE and is_about_presence(request):
                request[size - 1] = 0
                note_presence(&outlet.consumers, strtoull(request + 11, NULL, 16), request[0])
            elif 1 < size <= TOPIC_SIZE + 1 and request[0] == SUBSCRIBE:
                self._answer(outlet, request + 1, size - 1, self.welcomed < enough)

    cdef void _take_report(self, Outlet* outlet, const Report* report) noexcept nogil:
        if report.ordered:
            self._ask_order()
        if report.publisher == self.notice.publisher:
            note_report(&outlet.consumers, report, self._published_for(report), steady_ns())

    cdef int64_t _published_for(self, const Report* report) noexcept nogil:
        cdef int64_t total = 0
        cdef int type_id, row = 0
        for type_id in range(self.lane_count):
            if self._offers(type_id) and row < MOST_ROWS:
                if report.rows[row >> 3] >> (row & 7) & 1:
                    total += self.lanes[type_id].handed_on
                row += 1
        return total

    cdef inline bint _offers(self, int type_id) noexcept nogil:
        return self.lanes[type_id].wanted or self.topics[type_id].frame.flags & ON_REQUEST

    cdef void _check_presence(self, Outlet* outlet) noexcept nogil:
        cdef Consumers* consumers = &outlet.consumers
        cdef Consumer* consumer
        cdef int _
        for _ in range(min(consumers.count, <int>CHECKS_AT_ONCE)):
            consumers.next_checked = (consumers.next_checked + 1) % consumers.count
            consumer = &consumers.all[consumers.next_checked]
            if consumer.present and (<Link>outlet.link).has_left(consumer.report.consumer):
                consumer.present = False

    cdef void _answer(self, Outlet* outlet, const char* name, Py_ssize_t size, bint welcome) noexcept nogil:
        cdef Topic* topic
        cdef int type_id
        # A consumer subscribes to its greeting last, so all its other subscriptions are now in force.
        if size > 7 and memcmp(name, b"~hello.", 7) == 0:
            if not welcome:
                return  # it asks again; left in libzmq's queue, a flood of these would pile up
            self.welcomed += 1
            self._write_status(name, size, 0)
            if self.bookmark is not None and size > 11 and memcmp(name, b"~hello.day.", 11) == 0:
                add_postscript(self.notice, self.bookmark)
            self._send_notice(outlet)
        elif size > 5 and memcmp(name, b"~ask.", 5) == 0:
            outlet.sweep.is_asked = True
        elif <size_t>size == ORDER_TOPIC_SIZE and memcmp(name, ORDER_TOPIC, size) == 0:
            self._ask_order()
        elif name[size - 1] == 0:
            for type_id in range(self.lane_count):
                topic = &self.topics[type_id]
                if topic.muted and memcmp(topic.frame.topic, name, size) == 0:
                    topic.muted, self.lanes[type_id].wanted = False, True

    cdef void _tell_all(self, int flags) noexcept nogil:
        cdef int i
        self._write_status("~status", 7, flags)
        for i in range(self.outlet_count):
            self._send_notice(&self.outlets[i])

    cdef void _write_status(self, const char* name, Py_ssize_t size, int flags) noexcept nogil:
        cdef FrameHeader* status = self.notice
        cdef TypeStatus* row = <TypeStatus*>(status + 1)
        cdef FrameHeader* frame
        cdef int type_id
        memset(status.topic, 0, TOPIC_SIZE)
        memcpy(status.topic, name, size)
        flags |= HAD_TICKS * self._had_ticks_today()
        status.flags, status.first = flags, self.images_at
        status.count, status.record_size = 0, sizeof(TypeStatus)
        for type_id in range(self.lane_count):
            frame = self.topics[type_id].frame
            if self._offers(type_id):
                memcpy(row.name, frame.topic, TOPIC_SIZE)
                row.published = self.lanes[type_id].handed_on
                row.record_size = frame.record_size
                row.flags = frame.flags & ON_REQUEST
                row += 1
                status.count += 1

    cdef bint _had_ticks_today(self) noexcept nogil:
        cdef int64_t now_ns = wall_ns()
        cdef int i
        if self.has_new_ticks:
            self.has_new_ticks, self.tick_day_ends_ns = False, midnight_before(now_ns) + DAY
        for i in range(0 if self.channels is None or now_ns < self.tick_day_ends_ns else self.channels.count):
            self.tick_day_ends_ns = max(self.tick_day_ends_ns, self.channels.rows[i].check.day_ends_ns)
        return now_ns < self.tick_day_ends_ns

    cdef void _send_notice(self, Outlet* outlet) noexcept nogil:
        cdef size_t size = sizeof(FrameHeader) + self.notice.count * self.notice.record_size
        (<Link>outlet.link).send(self.notice, size)
        (<Link>outlet.link).sent()
