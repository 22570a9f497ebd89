"""The stage that keeps a book for every symbol, writes their rows, and knows which can be trusted."""

cdef enum:
    BOOKS_IN_CACHE = 64
    CACHE_LINE = 64

# How far the snapshots' clock and the ticks' clock are allowed to differ.
cdef int64_t CLOCK_SLACK_NS = 5 * SECOND
# How long past its time an interval's rows wait for a tick to show that the interval is over.
cdef int64_t QUIET_GRACE_NS = 100 * MILLISECOND
cdef const char* PROVED = "a snapshot proves it whole"
cdef const char* NO_LOSS = "its channel has lost nothing after all"
cdef const char* JOINED = "the day's first ticks were missed"
cdef const char* PARTED = "it does not match the exchange's snapshot"
cdef const char* CROSSED = "it was left crossed in continuous trading"


cdef class Bookkeeper(Stage):
    def __init__(self, Deriver deriver, int64_t interval_ns, bint in_step=True):
        """Unless ticks and snapshots come `in_step`, snapshots running ahead say nothing of the ticks."""
        Stage.__init__(self, deriver)
        self.book_type = self.sink.names.index("book")
        self.auction_type = self.sink.names.index("auction")
        self.interval_ns = interval_ns
        self.in_step = in_step
        self.review_due_ns = NEVER
        self.index = <SymbolIndex*>zeroed(sizeof(SymbolIndex))
        self.entries = <Entry*>map_pages(MAX_SYMBOLS * sizeof(Entry))
        self.history = <History*>map_pages(sizeof(History))
        self.orders = <Orders*>zeroed(sizeof(Orders))
        self.trail = <Trail*>map_pages(sizeof(Trail))
        if not (self.entries and self.history and self.trail and open_orders(self.orders, self.salts)):
            raise MemoryError()

    def __dealloc__(self):
        cdef int number
        if self.orders != NULL:
            close_orders(self.orders)
            for number in range(self.index.count):
                free(self.entries[number].book.sides[<int>BUY].levels)
                free(self.entries[number].book.sides[<int>SELL].levels)
        free(self.orders)
        unmap_pages(self.trail, sizeof(Trail))
        unmap_pages(self.history, sizeof(History))
        unmap_pages(self.entries, MAX_SYMBOLS * sizeof(Entry))
        free(self.index)

    @property
    def resting_orders(self):
        return self.orders.count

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
        # A whole market's books dwarf the cache. Each pass fetches what the one before it has located.
        cdef uint64_t keys[LOOKAHEAD]
        cdef Entry* entries[LOOKAHEAD]
        cdef uint32_t* buckets[LOOKAHEAD][2]
        cdef Level* level
        cdef Order* order
        cdef uint32_t salt
        cdef int i, side, line, number, place
        if self.index.count < BOOKS_IN_CACHE:
            return
        for i in range(count):
            keys[i] = key_of_symbol(ticks[i].symbol)
            prefetch(&self.index.slots[symbol_slot(keys[i], INDEX_SHIFT)])
        for i in range(count):
            number = slot_for(self.index, keys[i]).number
            entries[i] = &self.entries[number]
            salt = self.salts[number]
            buckets[i][0] = bucket_of(self.orders, salt, max(ticks[i].bid_id, ticks[i].ask_id))
            buckets[i][1] = buckets[i][0]
            if ticks[i].action == b"T":
                buckets[i][1] = bucket_of(self.orders, salt, min(ticks[i].bid_id, ticks[i].ask_id))
            prefetch(buckets[i][0])
            prefetch(buckets[i][1])
            for line in range(<int>sizeof(Entry) // CACHE_LINE):
                prefetch(<char*>entries[i] + line * CACHE_LINE)
        for i in range(count):
            for side in range(2):
                prefetch(order_at(self.orders, buckets[i][side][0]))
                for line in range(4):
                    prefetch(<char*>(best_of(&entries[i].book.sides[side]) + 1) - 1 - line * CACHE_LINE)
        for i in range(count):
            if ticks[i].action == b"A":
                side = ticks[i].side == b"S"
                place = place_of(&entries[i].book.sides[side], key_of(side, ticks[i].price))
                if place:
                    level = &entries[i].book.sides[side].levels[place - 1]
                    prefetch(order_at(self.orders, level.last))
            else:
                order = order_at(self.orders, buckets[i][1][0])
                prefetch(order_at(self.orders, order.ahead))
                prefetch(order_at(self.orders, order.behind))
                prefetch(order_at(self.orders, order.chained))

    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef Entry* entry = self._entry(tick.symbol)
        cdef const char* fault
        cdef Book* book
        cdef State state
        if unlikely(entry == NULL):
            return
        book = &entry.book
        if is_after_hours(book.kind, &entry.told, tick.ts_event) and tick.action != b"S":
            self._take_after_hours(entry, channel, tick)
            return
        if not self._prepare(entry, channel, tick):
            return
        if unlikely(tick.action == b"S"):
            tell_phase(&entry.told, phase_of_status(tick.status), tick.ts_event)
        elif unlikely(entry.crossed_since != 0):
            self._judge_crossing(entry, tick)
        if unlikely(tick.ts_event <= entry.told.halt.ended) and tick.action == b"T":
            ends_halt(&entry.told.halt, tick.ts_event)
        fault = apply_tick(book, self.orders, tick)
        if unlikely(fault != NULL):
            self._distrust(entry, fault)
        if self.sink.lanes[self.auction_type].wanted:
            self._write_auction(entry, tick)
        if is_crossed(book):
            if tick.action == b"A" and phase_of(entry, tick.ts_event) == b"T":
                entry.crossed_since = entry.crossed_since or self.shelves[channel.id].ts_event
            return
        if unlikely(entry.crossed_since != 0) and tick.action == b"C":
            if phase_of(entry, tick.ts_event) == b"T":
                self._distrust(entry, CROSSED)
        entry.crossed_since = 0
        state = state_of(digest_of(book), book.num_trades)
        self._take_verdict(entry, check_state(&entry.check, self.history, state))
        if unlikely(entry.is_watched):
            leave_mark(&entry.trust, self.trail, mark_of(book))
            self._seek_proof(entry, self.shelves[channel.id].ts_event)
        self._note_change(entry, tick)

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
        self._write_changed(channel, False)
        self.shelves[channel.id].ts_event = self.shelves[channel.id].next_row = 0
        self.written_until[channel.exchange] = 0

    cdef void on_completeness(self, Channel* channel) noexcept nogil:
        cdef Entry* entry = self.shelves[channel.id].members
        while entry != NULL:
            if is_of_today(entry):
                self._refresh(entry, channel.known.cause)
            entry = entry.next_member

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        cdef int i
        for i in range(self.table.count if self.interval_ns else 0):
            if self.shelves[i].changed != NULL and quiet_deadline(self, &self.table.rows[i]) <= until_ns:
                self._write_changed(&self.table.rows[i], False)
            if self.shelves[i].changed != NULL:
                wake_at(self.clock, quiet_deadline(self, &self.table.rows[i]))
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
        for i in range(self.index.count):
            entry = &self.entries[i]
            if entry.crossed_since:
                self._distrust(entry, CROSSED)
            # If the ticks were still flowing, the input has only stopped before they caught up.
            if entry.check.waiting and entry.check.awaited_ts_recv >= self.shelves[entry.channel.id].ts_recv:
                self._take_verdict(entry, DIFFERS)
        for i in range(self.table.count):
            self._write_changed(&self.table.rows[i], False)

    cdef Entry* find(self, const char* symbol) noexcept nogil:
        """A symbol's book, if it has had a tick today."""
        cdef Entry* entry = &self.entries[slot_for(self.index, key_of_symbol(symbol)).number]
        if slot_for(self.index, key_of_symbol(symbol)).key == 0 or entry.channel == NULL:
            return NULL
        return entry if entry.day == entry.channel.known.day else NULL

    cdef bint clear(self, Entry* entry, Auction* auction) noexcept nogil:
        """Returns whether the price is sure."""
        cdef Book* book = &entry.book
        return clear_auction(
            auction, &book.sides[<int>BUY], &book.sides[<int>SELL], book.shanghai,
            book.last or book.pre_close, book.kind.price_step
        )

    cdef inline Entry* _entry(self, const char* symbol) noexcept nogil:
        cdef int number, known = self.index.count
        cdef Entry* entry = self.recent
        cdef Origin origin
        if entry != NULL and memcmp(entry.book.symbol, symbol, 16) == 0:
            return entry
        number = number_of(self.index, key_of_symbol(symbol))
        entry = &self.entries[number]
        if unlikely(number < 0):
            origin = Origin("book", "", "")
            self.events.report_noisy(&origin, "limit", 0, 0, 1, "over 32,768 symbols: the rest get no book")
            return NULL
        if unlikely(number == known):
            entry.book.number, entry.book.kind = number, kind_of(symbol)
            entry.book.shanghai = key_of_symbol(symbol) >> 63 == SHANGHAI
            memcpy(entry.book.symbol, symbol, sizeof(entry.book.symbol) - 1)
        self.recent = entry
        return entry

    cdef inline bint _prepare(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
        """Bring the book and its channel up to the tick's day and interval."""
        cdef Shelf* shelf = &self.shelves[channel.id]
        if unlikely(channel.id == MAX_CHANNELS):
            if is_of_today(entry):
                self._distrust(entry, "over 4,096 channels")
            return False
        if unlikely(channel != entry.channel or entry.day != channel.known.day):
            start_book(self, entry, channel, tick)
        shelf.ts_event, shelf.ts_recv = max(shelf.ts_event, tick.ts_event), tick.ts_recv
        if unlikely(tick.flags & (LATE | STRAY) or 0 < tick.seq <= entry.book.seq):
            self._distrust(entry, "a tick came out of its order")
        self._turn_interval(channel, tick)
        return True

    cdef inline void _turn_interval(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef Shelf* shelf = &self.shelves[channel.id]
        cdef int64_t time
        if not self.interval_ns:
            return
        # Orders that the exchange held back count from when it sent them, if the input knows of that.
        time = tick.ts_event if tick.ts_recv == tick.ts_event else published_at(tick, channel.exchange)
        if time >= shelf.next_row:
            self._write_changed(channel, True)
            shelf.next_row = time + self.interval_ns - time_of_day(time) % self.interval_ns
            shelf.ts_event = max(shelf.ts_event, time)
        if shelf.changed == NULL:   # a channel that lags does not take its exchange back
            shelf.next_row = max(shelf.next_row, self.written_until[channel.exchange])

    cdef void _take_after_hours(self, Entry* entry, Channel* channel, const Tick* tick) noexcept nogil:
        """Trades at the closing price add to the totals alone. They may have a channel of their own."""
        cdef bint is_own = channel == entry.channel
        if is_own and not self._prepare(entry, channel, tick):
            return
        if not is_of_today(entry) or midnight_before(tick.ts_event) != midnight_before(entry.book.ts_event):
            return
        if not is_own and (tick.flags & STRAY or channel.known.missing_until > entry.trust.proved_until):
            self._distrust(entry, "after-hours trades may be missing")
        if tick.action == b"T" and not is_crossed(&entry.book):
            self._turn_interval(entry.channel, tick)
            count_trade(&entry.book, tick)
            entry.book.seq, entry.book.ts_event = tick.seq if is_own else entry.book.seq, tick.ts_event
            self._note_change(entry, tick)

    cdef inline void _judge_crossing(self, Entry* entry, const Tick* tick) noexcept nogil:
        """An order crossed the book in what seemed continuous trading, and this tick is yet to be applied.

        In Shenzhen its trades must come next. Shanghai publishes no order that crosses, but for those taken
        during a halt, of which nothing need have told: there the next trade shows whether it was one.
        """
        if entry.book.shanghai:
            if tick.action == b"T" and not both_rest(&entry.book, self.orders, tick):
                self._distrust(entry, CROSSED)
        elif tick.action != b"T":
            self._review(entry)
            if phase_of(entry, tick.ts_event) == b"T":
                self._distrust(entry, CROSSED)

    cdef inline void _note_change(self, Entry* entry, const Tick* tick) noexcept nogil:
        cdef Shelf* shelf = &self.shelves[entry.channel.id]
        if self.interval_ns == 0:
            self._write_row(entry, self.clock.arrived_ns, tick.ts_event, is_trusted(entry))
        elif not entry.is_changed:
            if shelf.changed == NULL:
                wake_at(self.clock, quiet_deadline(self, entry.channel))
            entry.is_changed, entry.next_changed, shelf.changed = True, shelf.changed, entry

    cdef inline void _write_row(
        self, Entry* entry, int64_t ts_recv, int64_t ts_event, bint is_good
    ) noexcept nogil:
        cdef Depth* row
        if not self.sink.lanes[self.book_type].wanted:
            return
        row = <Depth*>claim(self.sink, self.book_type)
        row.ts_recv, row.ts_event, row.index = ts_recv, ts_event, cause_index(self.clock)
        row.flags = 0 if is_good else UNTRUSTED
        row.phase = phase_of(entry, entry.book.ts_event)
        write_row(&entry.book, row)
        commit(self.sink, self.book_type)

    cdef void _write_auction(self, Entry* entry, const Tick* tick) noexcept nogil:
        cdef Auction* row
        if tick.action not in b"AC" or phase_of(entry, tick.ts_event) not in b"OCV":
            return
        row = <Auction*>claim(self.sink, self.auction_type)
        row.ts_recv, row.ts_event = self.clock.arrived_ns, tick.ts_event
        row.seq, row.channel = tick.seq, tick.channel
        row.symbol, row.index = entry.book.symbol, tick.index
        row.flags = 0 if self.clear(entry, row) and is_trusted(entry) else UNTRUSTED
        commit(self.sink, self.auction_type)

    cdef void _write_changed(self, Channel* channel, bint is_over) noexcept nogil:
        """Write an interval's rows. `is_over` if a later tick of the channel has shown that."""
        cdef Shelf* shelf = &self.shelves[channel.id]
        cdef Entry* entry = shelf.changed
        cdef int i
        if entry == NULL:
            return
        if shelf.next_row > self.written_until[channel.exchange]:
            for i in range(self.table.count):
                if self.table.rows[i].exchange == channel.exchange:
                    if self.shelves[i].next_row < shelf.next_row:
                        self._write_changed(&self.table.rows[i], False)
            self.written_until[channel.exchange] = shelf.next_row
        shelf.changed = NULL
        while entry != NULL:
            entry.is_changed = False
            if not is_crossed(&entry.book):
                self._write_row(
                    entry, max(self.clock.now_ns, self.clock.arrived_ns), shelf.next_row,
                    is_trusted(entry) if is_over else is_current(entry) and channel.check.window.count == 0
                )
            entry = entry.next_changed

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
        self._refresh(entry, NULL)

    cdef void _refresh(self, Entry* entry, const char* cause) noexcept nogil:
        """Ask the rule again, and report a change. `cause` is what would flag the book."""
        cdef Trust* trust = &entry.trust
        if entry.is_flagged == is_whole(trust, entry.channel.known.missing_until):
            entry.is_flagged = not entry.is_flagged
            entry.check.waiting = entry.disagreements = trust.points = 0
            if entry.is_flagged:
                self._report(entry, "untrusted", cause)
            else:
                self._report(entry, "trusted", PROVED if trust.proved_until else <const char*>NO_LOSS)
        if entry.is_flagged and trust.latest == 0:
            leave_mark(trust, self.trail, mark_of(&entry.book))
        elif not entry.is_flagged and (trust.claim.ts_event == 0 or is_current(entry)):
            trust.latest = trust.claim.ts_event = 0
        entry.is_watched = trust.latest != 0

    cdef void _report(self, Entry* entry, const char* kind, const char* detail) noexcept nogil:
        cdef Origin origin = Origin("book", "", &entry.book.symbol[0])
        self.events.report(&origin, kind, entry.book.seq, entry.book.seq, 1, detail)


cdef inline int64_t quiet_deadline(Bookkeeper self, Channel* channel) noexcept nogil:
    cdef int64_t left_ns = self.shelves[channel.id].next_row - self.shelves[channel.id].ts_event
    return self.shelves[channel.id].ts_recv + max(left_ns, 0) + QUIET_GRACE_NS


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
            self._write_changed(entry.channel, False)
            link = &self.shelves[entry.channel.id].members
            while link[0] != entry:
                link = &link[0].next_member
            link[0] = entry.next_member
        entry.next_member, self.shelves[channel.id].members = self.shelves[channel.id].members, entry
    empty(&entry.book, self.orders)
    # A new salt each day also hides any order that had no price, which `empty` cannot reach.
    self.salts[entry.book.number] = (
        (channel.id if tick.channel else entry.book.number) + (channel.known.day << 16)
    )
    entry.channel, entry.day = channel, channel.known.day
    entry.crossed_since = entry.disagreements = entry.check.before = entry.check.waiting = 0
    entry.check.latest = state_of(0, 0)
    entry.is_flagged &= moved_mid_day
    entry.book.ts_event = 0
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
