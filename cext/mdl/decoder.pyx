"""MDL messages in, records and events out. One routine serves every type, driven by its plan."""

cdef enum:
    READ_AHEAD = 1024
    SYSTEM_MESSAGES_KEPT = 64
    UNKNOWN_NAMES_KEPT = 256

MESSAGE_LIMIT = LARGEST_MESSAGE


cdef class MdlDecoder:
    """One MDL feed: it follows each type's SequenceID, and ends in `tick` and `depth`."""

    def __init__(self, Pipeline pipeline not None, str name not None):
        cdef Form* form
        self.pipeline, self.sink, self.events = pipeline, pipeline.sink, pipeline.events
        self.clock, self.checker, self.deriver = pipeline.clock, pipeline.checker, pipeline.deriver
        self.feed = pipeline.checker.add_feed(name)
        self.origin = Origin("feed", self.feed.name, "")
        self.checks_sequence = True
        self.system = deque(maxlen=SYSTEM_MESSAGES_KEPT)
        names = bytearray(UNKNOWN_NAMES_KEPT * sizeof(UnknownName))
        pipeline.texts.append(names)    # its events point to them, and may outlive us
        self.unknown_names = <UnknownName*><char*>names
        blank, self.positions, _, self.plans = blank_forms()
        self.forms = <Form*>zeroed(len(blank))
        memcpy(self.forms, <char*>blank, len(blank))
        for position in range(len(self.plans)):
            form = &self.forms[<int>position]
            form.origin.feed = self.origin.feed
            self.form_of[form.place] = form
        for lane, type_name in enumerate(self.sink.names):
            if type_name in self.positions:
                self.forms[<int>self.positions[type_name]].lane = lane

    def __dealloc__(self):
        free(self.forms)

    @property
    def fault(self):
        return None if self.fault_text == NULL else self.fault_text.decode()

    def push_bytes(self, data, *, int64_t ts_ns=0, int64_t date=0):
        cdef int64_t midnight_ns = midnight_of(date)
        cdef size_t used = 0
        cdef Py_buffer view
        if (ts_ns > 0) == (date != 0) or (date and not midnight_ns):
            raise ValueError("give either a receive time or a date as YYYYMMDD")
        PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
        with nogil:
            if view.len and date:
                used = self._push(<uint8_t*>view.buf, view.len, midnight_ns, True)
            elif view.len:
                used = self.push(<uint8_t*>view.buf, view.len, ts_ns)
        PyBuffer_Release(&view)
        return used

    def expect(self, str name, int64_t seq_no):
        if name in self.positions:
            self.forms[<int>self.positions[name]].next_seq_no = seq_no

    def take_ticks_from(self, str name, bint takes):
        self.forms[<int>self.positions[name]].is_tick = takes

    def reconnected(self):
        self.note_break()

    def summary(self):
        return {
            "feed": self.origin.feed.decode(), "messages": self.messages, "bytes": self.bytes,
            "lost": self.lost, "restarts": self.restarts, "malformed": self.malformed,
            "truncated": self.truncated, "unknown_messages": self.unknown, "heartbeats": self.heartbeats,
            "decoded": {
                name: self.forms[<int>position].decoded
                for name, position in self.positions.items() if self.forms[<int>position].decoded
            },
        }

    cdef size_t push(self, const uint8_t* data, size_t size, int64_t ts_ns) noexcept nogil:
        """Take the whole messages received at `ts_ns`, and return their size. Then look at `fault_text`."""
        self.pipeline.advance(ts_ns)
        return self._push(data, size, ts_ns, False)

    cdef void note_break(self) noexcept nogil:
        """A new stream begins. One type's gap may show only after another's ticks, so warn the channels."""
        self.fault_text = NULL
        if self.messages:
            self.checker.note_loss(self.feed, EITHER_EXCHANGE, 0)

    cdef size_t _push(self, const uint8_t* data, size_t size, int64_t ts_ns, bint dated) noexcept nogil:
        """If `dated`, `ts_ns` is the midnight that LocalTime counts from."""
        cdef const WireHead* head
        cdef size_t used = 0
        cdef int64_t local_time = -1
        self.feed.is_stored = dated
        while used < size and self.fault_text == NULL:
            head = <const WireHead*>(data + used)
            prefetch(<const void*>(<size_t>head + READ_AHEAD))
            prefetch(<const void*>(<size_t>head + READ_AHEAD + 64))
            self.fault_text = fault_in(head, size - used)
            if unlikely(self.fault_text != NULL):
                self.malformed += 1
                self.clock.now_ns = self.clock.now_ns or ts_ns
                self.events.report(&self.origin, "malformed", 0, 0, 1, self.fault_text)
                break
            if size - used < MDL_HEAD_SIZE or size - used < head.message_size:
                break
            if dated and head.local_time != local_time:
                local_time = head.local_time
                self.last_ns = at_clock(ts_ns, head.local_time) or max(self.last_ns, ts_ns)
                move_on(self, self.last_ns)
            take(self, head, self.last_ns if dated else ts_ns)
            used += head.message_size
        self.bytes += used
        self.deriver.run_queued()
        return used

    cdef void _take_system(self, Form* form, const uint8_t* record) noexcept with gil:
        message = self.plans[form - self.forms].message
        self.system.append((message.name, np.frombuffer(record[:form.record_size], message.record.dtype)[0]))
        self.system_queued += 1

    cdef void _report_unknown(self, const WireHead* head) noexcept nogil:
        cdef Origin origin = self.origin
        origin.counter = self._name_unknown(head.service, head.message_id)
        self.messages += 1
        self.unknown += 1
        self.events.report_noisy(
            &origin, "unknown_type", head.sequence_id, head.sequence_id, 1,
            "this version has no layout for the message, or for its ServiceVersion"
        )

    cdef const char* _name_unknown(self, int service, int message_id) noexcept nogil:
        cdef int i, key = service << 16 | message_id
        cdef UnknownName* name
        for i in range(self.unknown_name_count):
            if self.unknown_names[i].key == key:
                return self.unknown_names[i].text
        if self.unknown_name_count == UNKNOWN_NAMES_KEPT:
            return "mdl"
        name = &self.unknown_names[self.unknown_name_count]
        self.unknown_name_count += 1
        name.key = key
        snprintf(name.text, sizeof(name.text), "mdl.%d.%d", service, message_id)
        return name.text

    cdef void _break_sequence(self, Form* form, int64_t seq_no) noexcept nogil:
        cdef int64_t missing = seq_no - max(form.next_seq_no, 1)
        if missing < 0:
            self.restarts += 1
            self.events.report(&form.origin, "reset", seq_no, seq_no, 1, "SequenceID went back")
            lose(self, form, 0)
        elif form.next_seq_no:
            self.lost += missing
            self.events.report(&form.origin, "gap", form.next_seq_no, seq_no - 1, missing, "")
            lose(self, form, missing)
        elif missing:
            self.events.report(&form.origin, "late_join", 1, missing, missing, "")
            lose(self, form, 0)

    cdef void _refuse_tick(self, Form* form, int64_t seq_no) noexcept nogil:
        self.malformed += 1
        self.events.report_noisy(
            &form.origin, "malformed", seq_no, seq_no, 1,
            "a tick's kind or side is not known, or its price is null; it counts as lost"
        )
        self.checker.note_loss(self.feed, form.exchange, 1)

    cdef void _make_depth(self, Form* form, const uint8_t* record) noexcept nogil:
        cdef const RecordHead* head = <const RecordHead*>record
        cdef int64_t midnight_ns = midnight_before(head.ts_recv)
        cdef Depth depth
        memset(&depth, 0, sizeof(Depth))
        move_values(form.moves, form.move_count, record, <uint8_t*>&depth)
        memcpy(depth.symbol, head + 1, SYMBOL_SIZE)
        depth.ts_recv, depth.flags = head.ts_recv, head.flags
        depth.ts_event = at_clock(midnight_ns, (<const uint32_t*>(record + form.time))[0])
        if form.exchange < 0 and depth.ts_event - depth.ts_recv > 720 * MINUTE:
            depth.ts_event -= DAY   # a night session's stamp, received after midnight
        elif form.exchange < 0 and depth.ts_event and depth.ts_recv - depth.ts_event > DAY - 60 * MINUTE:
            depth.ts_event += DAY   # or just before it, by a clock that is slow
        depth.levels, depth.category = form.levels, form.category
        if form.phase_code:
            depth.phase = form.phases[record[form.phase_code]]
        elif form.status:
            depth.phase = phase_of_status(<const char*>record + form.status)
        if form.exchange == SHENZHEN:
            apply_shenzhen_marks(&depth, <const char*>record + form.phase_code if form.phase_code else NULL)
        check_depth(self.checker, &depth, form.exchange, self.feed)


cdef inline void take(MdlDecoder self, const WireHead* head, int64_t ts_ns) noexcept nogil:
    cdef Form* form = NULL
    cdef const uint8_t* start = <const uint8_t*>(head + 1)
    cdef int64_t seq_no = head.sequence_id
    cdef int outcome
    cdef bint wanted
    cdef Body body
    if likely(head.service < SERVICES and head.message_id < MESSAGE_IDS and head.version == VERSION):
        form = self.form_of[head.service * MESSAGE_IDS + head.message_id]
    if unlikely(head.service == SYSTEM_SERVICE) and (form == NULL or head.message_id == HEARTBEAT):
        self.heartbeats += head.message_id == HEARTBEAT
        return
    if unlikely(form == NULL):
        self._report_unknown(head)
        return
    if likely(not form.is_system):
        count_message(self, form, seq_no)
    wanted = is_wanted(self, form)
    if not (
        wanted or form.is_tick or form.is_system
        or form.category and needs_depth(self.checker, self.feed, form.exchange)
    ):
        form.decoded += 1
        self.clock.next_index += 1
        self.clock.handed_on += form.category != 0
        return
    body.data, body.end = start + form.fixed_size, <const uint8_t*>head + head.message_size
    body.record = <uint8_t*>claim(self.sink, form.lane) if wanted else <uint8_t*>self.scratch
    if unlikely(body.data > body.end):
        outcome = OUT_OF_BOUNDS
    elif likely(not form.has_lists):
        outcome = unpack_flat(body, form.chunks, form.chunk_count, form.steps, form.step_count, start)
    else:
        memset(body.record, 0, form.record_size)
        outcome = unpack(&body, form.steps, form.steps + form.step_count, start, body.record)
    if unlikely(outcome & OUT_OF_BOUNDS):
        self.malformed += 1
        lose(self, form, 1)
        self.events.report_noisy(
            &form.origin, "malformed", seq_no, seq_no, 1,
            "the body is too short, or an offset points outside its data"
        )
        return
    (<RecordHead*>body.record)[0] = RecordHead(ts_ns, 0, seq_no, head.local_time, outcome)
    if unlikely(form.is_system):
        self._take_system(form, body.record)
    else:
        deliver(self, form, body.record, wanted)


cdef inline void deliver(MdlDecoder self, Form* form, uint8_t* record, bint wanted) noexcept nogil:
    cdef RecordHead* head = <RecordHead*>record
    cdef char* symbol = <char*>(head + 1)
    cdef bint named = form.naming.code != 0
    if likely(form.has_plain_code):
        write_symbol(symbol, <char*>record + form.naming.code, form.exchange)
    elif named and not make_symbol(symbol, &form.naming, record):
        head.flags |= TRUNCATED
    head.index = self.clock.next_index
    head.flags |= form.next_flags
    form.next_flags = 0
    form.decoded += 1
    if wanted and (
        self.deriver.symbols is None or not named
        or has_symbol(self.deriver.symbols, key_of_symbol(symbol))
    ):
        commit(self.sink, form.lane)
    if unlikely(head.flags & TRUNCATED):
        self.truncated += 1
        self.events.report_noisy(
            &form.origin, "truncated", head.seq_no, head.seq_no, 1,
            "a text or a list is longer than its field; see `fpgafeed types`"
        )
    self.clock.next_index += 1
    if form.is_tick:
        if likely(is_whole_tick(form, record)):
            make_tick(self, form, record)
        else:
            self._refuse_tick(form, head.seq_no)
    elif form.category and needs_depth(self.checker, self.feed, form.exchange) and symbol[0]:
        self._make_depth(form, record)
    elif form.category:
        self.clock.handed_on += 1


cdef inline bint is_whole_tick(const Form* form, const uint8_t* record) noexcept nogil:
    """A code is one character, be it sent as text or as a number."""
    cdef uint32_t kind = (<const uint32_t*>(record + form.kind_code))[0]
    cdef uint32_t side = (<const uint32_t*>(record + form.side_code))[0]
    cdef bint has_price = (<const uint32_t*>(record + form.price_top))[0] != 0x80000000U
    cdef int has = <int>A_SIDE * form.is_side[min(side, 255U)] | <int>A_PRICE * <int>has_price
    return form.needs_of_kind[min(kind, 255U)] & ~has == 0


cdef inline void make_tick(MdlDecoder self, Form* form, const uint8_t* record) noexcept nogil:
    cdef const RecordHead* head = <const RecordHead*>record
    cdef Arrival arrival
    cdef Tick* tick = &arrival.tick
    cdef bint is_plain = SZSE_ORDERS <= form.stream <= SSE_MERGED
    if not wants_ticks(self.checker.demand) and is_plain and skip_tick(
        self.checker, form.stream,
        key_among(&form.platforms, (<uint32_t*>(record + form.channel))[0], <char*>(head + 1)),
        load64(record + form.number), head.ts_recv, self.feed
    ):
        return
    memset(tick, 0, sizeof(Tick))
    move_values(form.moves, form.move_count, record, <uint8_t*>tick)
    memcpy(tick.symbol, head + 1, SYMBOL_SIZE)
    tick.ts_recv, tick.flags, arrival.stream = head.ts_recv, head.flags, form.stream
    tick.ts_event = at_clock(midnight_before(head.ts_recv), tick.ts_event)
    apply_codes(tick, form.stream, record[form.kind_code], <const char*>record + form.side_code)
    check_tick(self.checker, &arrival, self.feed)


cdef inline bint is_wanted(MdlDecoder self, Form* form) noexcept nogil:
    return form.lane >= 0 and self.sink.lanes[form.lane].wanted


cdef inline void move_on(MdlDecoder self, int64_t ts_ns) noexcept nogil:
    """Stored types are stamped out of step with each other, so their times never set the clock back."""
    if ts_ns > self.clock.now_ns:
        if likely(ts_ns < self.clock.deadline_ns):
            self.clock.now_ns = ts_ns
        else:
            self.pipeline.advance(ts_ns)


cdef inline void count_message(MdlDecoder self, Form* form, int64_t seq_no) noexcept nogil:
    self.messages += 1
    if self.checks_sequence and 0 < seq_no < 1LL << 53:
        if unlikely(seq_no != form.next_seq_no):
            self._break_sequence(form, seq_no)
        form.next_seq_no = seq_no + 1


cdef void lose(MdlDecoder self, Form* form, int64_t count) noexcept nogil:
    """Messages are missing: `count` of them, or 0 if nobody knows."""
    if count:
        form.next_flags = AFTER_GAP
    if form.is_tick:
        self.checker.note_loss(self.feed, form.exchange, min(count, 1LL << 31))
    elif form.category in b"IO" and form.exchange >= 0:
        self.checker.downstream.catch_up()
        self.checker.ledger.interrupt(self.feed, form.exchange, False)
