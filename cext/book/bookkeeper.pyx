"""The stage that keeps a book for every symbol, writes their rows, and knows which can be trusted."""

# How far the snapshots' clock and the ticks' clock are allowed to differ.
cdef int64_t CLOCK_SLACK_NS = 5 * SECOND
cdef const char* PROVED = "a snapshot proves it whole"
cdef const char* NO_LOSS = "its channel has lost nothing after all"
cdef const char* JOINED = "the day's first ticks were missed"
cdef const char* PARTED = "it does not match the exchange's snapshot"
cdef const char* FILLED_IN = "the missing ticks of its channel have come"
cdef const char* OUT_OF_ORDER = "a tick came out of its order"
cdef const char* CROSSED = "it was left crossed in continuous trading"


cdef class Bookkeeper(Stage):
    """Finds each tick's book, applies the tick, and holds the result to the snapshots."""

    def __init__(self, Deriver deriver, int64_t interval_ns, bint in_step=True):
        """Unless ticks and snapshots come `in_step`, snapshots running ahead say nothing of the ticks."""
        Stage.__init__(self, deriver)
        self.book_type = self.sink.names.index("book")
        self.auction_type = self.sink.names.index("auction")
        self.quote_type = self.sink.names.index("quote")
        self.flow_type = self.sink.names.index("order_flow")
        self.interval_ns = interval_ns
        self.in_step = in_step
        self.review_due_ns = NEVER
        self.index = <SymbolIndex*>map_huge_pages(sizeof(SymbolIndex))
        self.entries = <Entry*>map_huge_pages(MAX_SYMBOLS * sizeof(Entry))
        self.history = <History*>map_huge_pages(sizeof(History))
        self.trail = <Trail*>map_pages(sizeof(Trail))
        self.orders = <Orders*>zeroed(sizeof(Orders))
        self.journal = <Journal*>map_pages(sizeof(Journal))
        if not (
            self.index and self.entries and self.history and self.trail and self.journal
            and add_chunk(self.orders)
        ):
            raise MemoryError()
        self.orders.used = 1

    def __dealloc__(self):
        if self.orders != NULL:
            for number in range(self.index.count if self.index else 0):
                close_book(&self.entries[number].book, self.orders)
            close_arena(&self.orders.arena)
        free(self.orders)
        if self.journal != NULL:
            close_journal(self.journal)
        unmap_pages(self.journal, sizeof(Journal))
        unmap_pages(self.trail, sizeof(Trail))
        unmap_huge_pages(self.history, sizeof(History))
        unmap_huge_pages(self.entries, MAX_SYMBOLS * sizeof(Entry))
        unmap_huge_pages(self.index, sizeof(SymbolIndex))

    @property
    def resting_orders(self):
        return self.orders.count

    def keep_in(self, archive):
        keep_books(self, archive)

    def let_ticks_lag(self):
        """Judge by the ticks' own clock alone, where they may be far behind the snapshots."""
        self.in_step = False

    def repeat_distrust(self):
        """Report each book that is not trusted now, for those who did not hear it before."""
        cdef Entry* entry
        for i in range(self.index.count):
            entry = &self.entries[i]
            if is_of_today(entry) and not is_trusted(entry):
                self._report(entry, "untrusted", "it was flagged before the handler restarted")

    cdef void foresee(self, const Tick* ticks, int count) noexcept nogil:
        self.upcoming, self.upcoming_count = ticks, 0
        if count > 1 and self.index.count >= BOOKS_IN_CACHE:
            fetch_for(self, ticks, count)
            self.upcoming_count = count

    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef size_t turn = tick - self.upcoming
        cdef Entry* entry = NULL
        cdef Shelf* shelf = &self.shelves[channel.id]
        cdef const char* fault
        cdef Book* book
        cdef char phase
        cdef bint wants_flow = self.sink.lanes[self.flow_type].wanted
        if turn < self.upcoming_count:
            entry, self.orders.likely_place = self.foreseen[turn], self.places[turn]
            fetch_five_lines(<char*>self.foreseen[(turn + 2) % LOOKAHEAD])    # into the first cache
        if entry == NULL:
            entry = self._entry(tick.symbol)
            if unlikely(entry == NULL):
                return
        book, phase = &entry.book, entry.phase
        if unlikely(not is_plain(entry, channel, tick)):
            phase = self._prepare(entry, channel, tick)
            if phase == 0:
                return
        shelf.ts_event, shelf.ts_recv = max(shelf.ts_event, tick.ts_event), tick.ts_recv
        if unlikely(self.interval_ns):
            turn_interval(self, channel, tick)
        if unlikely(shelf.is_journaled):
            journal_tick(self, entry, tick, phase)
        if unlikely(entry.crossed_since != 0 and (entry.shanghai or tick.action != b"T")):
            self._judge_crossing(entry, tick, phase)
        if unlikely(self.reference is not None and is_beyond(tick.price, book.lower_limit, book.upper_limit)):
            doubt_limits(self, entry, tick)
        if wants_flow:
            note_orders(self.changes, book, self.orders, tick)
        fault = apply_tick(entry, self.orders, tick, phase)
        if unlikely(fault != NULL):
            self._distrust(entry, fault)
        if not is_crossed(book):
            self._judge_uncrossed(entry, tick, phase)
        elif entry.crossed_since == 0 and tick.action == b"A" and phase == b"T":
            entry.crossed_since = shelf.ts_event
        if wants_flow:
            write_order_flow(self, entry, tick, phase, fault != NULL)
        if unlikely(phase != b"T") and tick.action in b"AC" and phase in b"OCV":
            if self.sink.lanes[self.auction_type].wanted:
                write_auction(self, entry, tick)
            if phase == b"O" and tick.ts_event:
                make_room_for_the_open(book, self.orders)
        if not is_crossed(book):
            note_change(self, entry, tick.ts_event, phase)

    cdef void on_depth(self, const Depth* depth) noexcept nogil:
        cdef bint has_book = depth.category == b"S" and not is_foreign(key_of_symbol(depth.symbol))
        cdef Entry* entry = self._entry(depth.symbol) if has_book else NULL
        cdef Completeness* known
        if entry == NULL or depth.levels != SHOWN or depth.flags & (LATE | STRAY):
            return
        if is_of_today(entry) and depth.ts_event < entry.snapshot_time:     # sent again
            return
        entry.book.pre_close = depth.pre_close
        entry.book.upper_limit, entry.book.lower_limit = depth.upper_limit, depth.lower_limit
        if depth.phase != entry.phase or depth.phase != entry.told.phase:
            entry.plain_until = 0
        tell_phase(&entry.told, depth.phase, depth.ts_event)
        entry.snapshot_time, entry.snapshot_trades = depth.ts_event, depth.num_trades
        if not is_of_today(entry):
            entry.trust.claim = claim_of(depth)     # for a book whose first tick comes late
            return
        known = &entry.channel.known
        if not known.day_ends - DAY <= depth.ts_event < known.day_ends:
            return
        if not is_current(entry):
            self._seek_proof(entry, heard_until(known, entry.channel.exchange))
            offer_claim(&entry.trust, claim_of(depth), doubted_until(known))
            self._seek_proof(entry, heard_until(known, entry.channel.exchange))
        if entry.is_flagged or not shows_book(depth):
            return
        self._review(entry)
        if self.in_step and entry.crossed_since and depth.ts_event > entry.crossed_since + CLOCK_SLACK_NS:
            self._distrust(entry, CROSSED)
        self._take_verdict(entry, check_snapshot(&entry.check, self.history, depth))
        if entry.check.waiting and self.review_due_ns == NEVER:
            self.review_due_ns = self.clock.now_ns + CLOCK_SLACK_NS
            wake_at(self.clock, self.review_due_ns)

    cdef void on_reset(self, Channel* channel) noexcept nogil:
        cdef Entry* entry = self.shelves[channel.id].members
        write_interval(self, channel, False)
        stop_journal(self, &self.shelves[channel.id])
        while entry != NULL:
            entry.plain_until, entry = 0, entry.next_member
        self.shelves[channel.id].ts_event = self.shelves[channel.id].next_row = 0
        self.written_until[channel.exchange] = 0

    cdef void on_completeness(self, Channel* channel) noexcept nogil:
        cdef Shelf* shelf = &self.shelves[channel.id]
        cdef Entry* entry = shelf.members
        shelf.is_journaled |= channel.known.missing_until == NEVER
        while entry != NULL:
            if is_of_today(entry):
                self._refresh(entry, channel.known.cause)
                if channel.known.was_filled and not entry.is_flagged:
                    show_anew(self, entry)
            entry = entry.next_member
        if channel.known.was_filled and shelf.mend_due_ns:
            shelf.mend_due_ns = 1
            tend_journal(self, max(self.clock.now_ns, 1))

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        cdef int i
        if 0 != self.journal.due_ns <= until_ns:
            tend_journal(self, until_ns)
        wake_at(self.clock, self.journal.due_ns or NEVER)
        for i in range(self.table.count if self.interval_ns else 0):
            if self.shelves[i].changed != NULL and quiet_deadline(&self.shelves[i]) <= until_ns:
                write_interval(self, &self.table.rows[i], False)
            if self.shelves[i].changed != NULL:
                wake_at(self.clock, quiet_deadline(&self.shelves[i]))
        if self.review_due_ns <= until_ns:
            self.review_due_ns = NEVER
            for i in range(self.index.count):
                if self.entries[i].check.waiting:
                    self._review(&self.entries[i])
                if self.entries[i].check.waiting:
                    self.review_due_ns = self.clock.now_ns + SECOND
        wake_at(self.clock, self.review_due_ns)

    cdef void on_end(self) noexcept nogil:
        cdef Entry* entry
        cdef int i
        tend_journal(self, NEVER)
        for i in range(self.index.count):
            entry = &self.entries[i]
            if entry.crossed_since:
                self._distrust(entry, CROSSED)
            # If the ticks were still flowing, the input has only stopped before they caught up.
            if entry.check.waiting and entry.check.awaited_ts_recv >= self.shelves[entry.channel.id].ts_recv:
                self._take_verdict(entry, DIFFERS)
        for i in range(self.table.count):
            write_interval(self, &self.table.rows[i], False)

    cdef inline Entry* _entry(self, const char* symbol) noexcept nogil:
        cdef int number, known = self.index.count
        cdef Entry* entry = self.recent
        cdef IndexSlot* found
        cdef Origin origin
        if entry != NULL and memcmp(entry.book.symbol, symbol, 16) == 0:
            return entry
        found = slot_for(self.index, key_of_symbol(symbol))
        number = found.number if found.key else known
        entry = &self.entries[number]
        if unlikely(not found.key) and (known == MAX_SYMBOLS or not open_book(&entry.book, self.orders)):
            origin = Origin("book", "", "")
            self.events.report_noisy(&origin, "limit", 0, 0, 1, "over 32,768 symbols: the rest get no book")
            return NULL
        if unlikely(number == known):
            entry.book.kind = kind_of(symbol)
            if number_of(self.index, key_of_symbol(symbol)) == BOOKS_IN_CACHE:     # a whole market
                prefault(self.history, sizeof(History))
            entry.shanghai = key_of_symbol(symbol) >> 63 == SHANGHAI
            memcpy(entry.book.symbol, symbol, sizeof(entry.book.symbol) - 1)
        self.recent = entry
        return entry

    cdef char _prepare(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
        """Bring the book up to a tick that is not plain. Returns its phase, or 0 if that is the end of it."""
        cdef Shelf* shelf = &self.shelves[channel.id]
        cdef const Kind* kind = entry.book.kind
        cdef bint is_late = tick.action != b"S" and is_after_hours(kind, &entry.told, tick.ts_event)
        entry.plain_until = 0
        if is_late and channel != entry.channel:
            self._take_after_hours(entry, channel, tick)
            return 0
        if channel.id == MAX_CHANNELS:
            if is_of_today(entry):
                self._distrust(entry, "over 4,096 channels")
            return 0
        if channel != entry.channel or entry.day != channel.known.day:
            start_book(self, entry, channel, tick)
        shelf.ts_event, shelf.ts_recv = max(shelf.ts_event, tick.ts_event), tick.ts_recv
        if tick.flags & (LATE | STRAY) == LATE and tick.seq > 0 and not is_late and (
            0 < tick.ts_event <= channel.known.missing_until
        ):
            take_late(self, entry, tick)
        elif tick.flags & (LATE | STRAY) or 0 < tick.seq <= entry.book.seq:
            if 0 < tick.seq <= entry.book.seq:
                entry.trust.doubted_until = NEVER   # no snapshot can vouch for the order of its queues
            chain_of(self, entry).last = 0          # so that no mending forgives this
            self._distrust(entry, OUT_OF_ORDER)
        if is_late:
            self._take_after_hours(entry, channel, tick)
            return 0
        if tick.action == b"S":
            tell_phase(&entry.told, phase_of_status(tick.status), tick.ts_event)
        elif tick.action == b"T":
            ends_halt(&entry.told.halt, tick.ts_event)
        entry.phase, entry.plain_from = phase_of(entry, tick.ts_event), tick.ts_event
        entry.plain_until = phase_lasts_until(kind, &entry.told, tick.ts_event)
        return entry.phase

    cdef void _take_after_hours(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
        """Trades at the closing price add to the totals alone. They may have a channel of their own."""
        cdef bint is_own = channel == entry.channel
        if not is_of_today(entry) or midnight_before(tick.ts_event) != midnight_before(entry.book.ts_event):
            return
        if not is_own and (tick.flags & STRAY or channel.known.missing_until > entry.trust.proved_until):
            chain_of(self, entry).last = 0
            self._distrust(entry, "after-hours trades may be missing")
        if tick.action == b"T" and not is_crossed(&entry.book):
            if self.interval_ns:
                turn_interval(self, entry.channel, tick)
            count_trade(&entry.book, tick)
            entry.book.seq, entry.book.ts_event = tick.seq if is_own else entry.book.seq, tick.ts_event
            note_change(self, entry, tick.ts_event, phase_of(entry, tick.ts_event))

    cdef void _judge_crossing(self, Entry* entry, const Tick* tick, char phase) noexcept nogil:
        if not entry.shanghai and tick.action != b"S":
            self._review(entry)
        if was_left_crossed(entry, self.orders, tick, phase):
            self._distrust(entry, CROSSED)

    cdef inline void _judge_uncrossed(self, Entry* entry, const Tick* tick, char phase) noexcept nogil:
        """A tick has left the book in a state that a snapshot may show."""
        cdef Book* book = &entry.book
        cdef Verdict verdict
        if unlikely(entry.crossed_since != 0 and tick.action == b"C") and phase == b"T":
            self._distrust(entry, CROSSED)
        entry.crossed_since = 0
        verdict = check_state(&entry.check, self.history, state_of(book.digest, book.num_trades))
        self._take_verdict(entry, verdict)
        if unlikely(entry.is_watched):
            leave_mark(&entry.trust, self.trail, mark_of(book))
            self._seek_proof(entry, self.shelves[entry.channel.id].ts_event)

    cdef void _review(self, Entry* entry) noexcept nogil:
        """Settle what has waited long enough."""
        cdef SnapshotCheck* check = &entry.check
        cdef int64_t quiet_since = max(self.shelves[entry.channel.id].ts_recv, check.awaited_ts_recv)
        # Ticks may lag far behind snapshots in a burst, so go by their own clock while they are flowing.
        if check.waiting and (
            self.shelves[entry.channel.id].ts_event > check.awaited_ts_event + CLOCK_SLACK_NS
            or (self.in_step and self.clock.now_ns >= quiet_since + CLOCK_SLACK_NS)
        ):
            check.waiting = False
            self._take_verdict(entry, DIFFERS)
        elif not self.clock.now_ns - DAY < quiet_since < self.clock.now_ns + DAY:
            check.waiting = False     # a damaged time, to which we would count second by second

    cdef inline void _take_verdict(self, Entry* entry, Verdict verdict) noexcept nogil:
        if verdict == AGREES:
            entry.disagreements = 0
        elif verdict == DIFFERS:
            # Without a sequence the order within a timestamp is inferred, so one snapshot may fall between.
            entry.disagreements += 1
            if entry.disagreements > (entry.book.seq == 0):
                self._distrust(entry, PARTED)

    cdef void _distrust(self, Entry* entry, const char* fault) noexcept nogil:
        """The book has shown a fault of its own."""
        entry.trust.doubted_until = max(entry.trust.doubted_until, self.shelves[entry.channel.id].ts_event, 1)
        self._refresh(entry, fault)

    cdef void _seek_proof(self, Entry* entry, int64_t heard_until) noexcept nogil:
        if entry.trust.latest == 0:
            leave_mark(&entry.trust, self.trail, mark_of(&entry.book))
        weigh_claim(&entry.trust, self.trail, heard_until)
        self._refresh(entry, "")

    cdef void _refresh(self, Entry* entry, const char* cause) noexcept nogil:
        """Ask the rule again, and report a change. `cause` is what would flag the book."""
        cdef Trust* trust = &entry.trust
        cdef const Completeness* known = &entry.channel.known
        if entry.is_flagged == (is_whole(trust, known.missing_until) and not chain_of(self, entry).mend_from):
            entry.is_flagged = not entry.is_flagged
            entry.check.waiting = entry.disagreements = trust.points = 0
            if entry.is_flagged:
                self._report(entry, "untrusted", cause)
            elif known.was_filled and max(trust.doubted_until, known.missing_until) == 0:
                self._report(entry, "trusted", FILLED_IN)
            else:
                self._report(entry, "trusted", PROVED if trust.proved_until else <const char*>NO_LOSS)
            if self.sink.lanes[self.quote_type].wanted and entry.quote.ts_recv:
                write_quote(self, entry, max(self.clock.now_ns, self.clock.arrived_ns))
        if entry.is_flagged and trust.latest == 0:
            leave_mark(trust, self.trail, mark_of(&entry.book))
        elif not entry.is_flagged and (trust.claim.ts_event == 0 or is_current(entry)):
            trust.latest = trust.claim.ts_event = 0
        entry.is_watched = trust.latest != 0

    cdef void _report(self, Entry* entry, const char* kind, const char* detail) noexcept nogil:
        cdef Origin origin = Origin("book", "", &entry.book.symbol[0])
        self.events.report(&origin, kind, entry.book.seq, entry.book.seq, 1, detail)


cdef inline bint is_plain(Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
    """Whether a tick only changes its book's orders: it is in its turn, and in the phase of the last."""
    return (
        entry.plain_from <= tick.ts_event < entry.plain_until and channel == entry.channel
        and <uint64_t>tick.seq - 1 >= <uint64_t>entry.book.seq
        and not tick.flags & (LATE | STRAY) and tick.action != b"S"
    )


cdef void start_book(Bookkeeper self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
    """The book's first tick of the day. A symbol may move to another channel overnight."""
    cdef bint moved_mid_day = (
        entry.channel != NULL and entry.channel != channel and entry.day == entry.channel.known.day
        and midnight_before(entry.book.ts_event) == midnight_before(tick.ts_event)
    )
    cdef Claim claim = entry.trust.claim
    cdef Entry** link
    if entry.channel != channel:
        if entry.channel != NULL:
            write_interval(self, entry.channel, False)
            link = &self.shelves[entry.channel.id].members
            while link[0] != entry:
                link = &link[0].next_member
            link[0] = entry.next_member
        entry.next_member, self.shelves[channel.id].members = self.shelves[channel.id].members, entry
    set_day_prices(self, entry, tick.ts_event)
    empty(&entry.book, self.orders)
    chain_of(self, entry)[0] = Chain(0, 0)
    entry.channel, entry.day = channel, channel.known.day
    entry.crossed_since = entry.disagreements = entry.check.before = entry.check.waiting = 0
    entry.check.latest = state_of(0, 0)
    entry.is_flagged &= moved_mid_day
    memset(&entry.quote, 0, sizeof(Quote))
    entry.quote.channel = tick.channel
    memset(&entry.trust, 0, sizeof(Trust))
    self.shelves[channel.id].ts_event = max(self.shelves[channel.id].ts_event, tick.ts_event)
    if claim.ts_event > midnight_before(tick.ts_event) and channel.known.missing_until and not moved_mid_day:
        leave_mark(&entry.trust, self.trail, mark_of(&entry.book))
        offer_claim(&entry.trust, claim, channel.known.missing_until)
        weigh_claim(&entry.trust, self.trail, tick.ts_event)
    self._refresh(entry, channel.known.cause)
    if moved_mid_day:
        self._distrust(entry, "its ticks come on more than one channel")
    elif entry.snapshot_trades and midnight_before(tick.ts_event) < entry.snapshot_time < (
        tick.ts_event - CLOCK_SLACK_NS
    ):
        self._distrust(entry, JOINED)
    if entry.snapshot_time > tick.ts_event:     # of the run before, in a replay
        entry.snapshot_time = 0
