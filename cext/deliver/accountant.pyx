"""Accounts for every record in a handler's frames, and copies the wanted ones to a sink."""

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


cdef class Accountant(Filler):
    """The half of a `Subscriber` that knows the types, and how many records of each have come."""

    cdef Sink sink
    cdef readonly EventLog events
    cdef Clock clock
    cdef SymbolSet symbols
    cdef Account* accounts
    cdef list blanks
    cdef bytes url
    cdef Origin origin
    cdef bint named_types
    cdef int64_t late_until_ns      # the end of the day on which we joined, if it had had ticks
    cdef int64_t lost               # of this handler's records
    cdef public bint takes_all      # also the types published on request, though they are not named
    # For a subscription that keeps its consumer's books in step. It has no use for `late_join`.
    cdef public set healed          # symbols whose books the handler trusts again; None for any other
    cdef public bint has_missed     # ticks or events, since this was last cleared
    cdef public bint is_diverted    # through Python: set by it, or with either of those
    cdef public object admit        # adds the lane of an MDL type, and returns its symbol's place or None

    def __init__(self, Sink sink, str url, bint named_types, SymbolSet symbols, list symbol_places):
        self.sink = sink
        self.clock = Clock()
        self.events = EventLog(sink, self.clock)
        self.clock.next_index = -1
        self.symbols = symbols
        self.url = url.encode()
        self.origin = Origin("consumer", self.url, "")
        self.named_types = named_types
        self.blanks = []
        self.accounts = <Account*>zeroed(max(sink.lane_count, <int>MOST_LANES) * sizeof(Account))
        for type_id in range(sink.lane_count):
            self._open_account(type_id, symbol_places[type_id])

    def __dealloc__(self):
        free(self.accounts)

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

    @cython.final
    cdef _open_account(self, int type_id, symbol_place):
        topic = self.sink.names[type_id].encode()
        strncpy(self.accounts[type_id].name, topic, TOPIC_SIZE - 1)
        self.accounts[type_id].symbol = SymbolPlace(symbol_place[0], symbol_place[1])
        self.accounts[type_id].first_size = self.sink.lanes[type_id].record_size

    @cython.final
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
        if type_id == EVENT_TYPE and self.healed is not None:
            self._note_healed(header, stop)
        if type_id == TICK_TYPE and self.late_until_ns and self.healed is None:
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

    @cython.final
    cdef void _note_healed(self, FrameHeader* header, int64_t stop) noexcept with gil:
        cdef const Event* event
        cdef int64_t number
        for number in range(max(self.accounts[<int>EVENT_TYPE].expected - header.first, 0), stop):
            event = <const Event*>(<char*>(header + 1) + number * header.record_size)
            if memcmp(event.kind, b"trusted", 8) == 0 and memcmp(event.layer, b"book", 5) == 0:
                if len(self.healed) < MAX_SYMBOLS:
                    self.healed.add(event.counter[:16].rstrip(b"\0"))
                self.is_diverted = True

    @cython.final
    cdef inline void _note_miss(self) noexcept nogil:
        if self.healed is not None:
            self.has_missed = self.is_diverted = True

    @cython.final
    cdef void _tell_late_join(self) noexcept nogil:
        cdef Origin origin = Origin(self.origin.layer, self.origin.feed, "tick")
        if self.clock.now_ns < self.late_until_ns:
            self.events.report(&origin, "late_join", 0, 0, 1, "the day's earlier ticks came before we joined")
        self.late_until_ns = 0

    @cython.final
    cdef inline void _copy_whole(self, int type_id, FrameHeader* header) noexcept nogil:
        """All the records in one go, if none is a repeat and the lane has room."""
        cdef Lane* lane = &self.sink.lanes[type_id]
        cdef Py_ssize_t size = header.count * lane.record_size
        if self.accounts[type_id].expected == header.first and 0 < size <= lane.limit - lane.cursor:
            memcpy(lane.cursor, header + 1, size)
            lane.cursor += size
            self.sink.pending = True
            self.accounts[type_id].expected += header.count

    @cython.final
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
            if type_id == TICK_TYPE or type_id == EVENT_TYPE:
                self._note_miss()

    @cython.final
    cdef inline bint _follows(self, int type_id, uint32_t flags) noexcept nogil:
        cdef bint asked = self.named_types or self.takes_all
        return self.sink.lanes[type_id].wanted and (asked or not flags & ON_REQUEST)

    @cython.final
    cdef int _type_named(self, const char* name) noexcept nogil:
        cdef int type_id
        for type_id in range(self.sink.lane_count):
            if memcmp(self.accounts[type_id].name, name, TOPIC_SIZE) == 0:
                return type_id
        if self.admit is not None and memcmp(name, b"mdl.", 4) == 0:
            return self._admit(name)
        return -1

    @cython.final
    cdef int _admit(self, const char* name) noexcept with gil:
        """MDL's types get lanes only once a handler speaks of them, which keeps the search above short."""
        text = name[:TOPIC_SIZE].rstrip(b"\0").decode("ascii", "replace")
        symbol_place = self.admit(text)
        if symbol_place is None:
            return -1
        self._open_account(self.sink.lane_count - 1, symbol_place)
        return self.sink.lane_count - 1
