"""Mends a book that took ticks out of their order: undoes it back to the first, and applies them in order.

A late tick is applied at once like any other, and its book stays flagged until it is mended. That is when the
channel's last hole fills, or else after as long again as the tick was late. So a burst of late ticks costs
one mending, and a steady lag has each tick redone only a few times.
"""

cdef enum:
    STEPS_AT_ONCE = 2048    # after so many, the next book waits for the feed to be read

cdef int64_t SLICE_GAP_NS = MILLISECOND
cdef int64_t SHORTEST_WAIT_NS = 100 * MILLISECOND
cdef int64_t LONGEST_WAIT_NS = 30 * SECOND


cdef void take_late(Bookkeeper self, Entry* entry, const Tick* tick) noexcept nogil:
    """A tick from one of its channel's holes, before it is applied."""
    cdef Chain* chain = chain_of(self, entry)
    cdef Shelf* shelf = &self.shelves[entry.channel.id]
    cdef int64_t wait_ns = min(max(shelf.ts_event - tick.ts_event, SHORTEST_WAIT_NS), LONGEST_WAIT_NS)
    if entry.trust.proved_until >= tick.ts_event:   # without this tick, and maybe another that offsets it
        entry.trust.proved_until = 0
    entry.trust.points = entry.trust.claim.ts_event = entry.trust.latest = 0
    if tick.seq <= entry.book.seq or chain.mend_from:
        chain.mend_from = min(chain.mend_from or tick.seq, tick.seq)
        shelf.mend_due_ns = min(shelf.mend_due_ns or NEVER, self.clock.now_ns + wait_ns)
        tend_at(self, shelf.mend_due_ns)
    self._refresh(entry, OUT_OF_ORDER)


cdef void tend_at(Bookkeeper self, int64_t due_ns) noexcept nogil:
    self.journal.due_ns = min(self.journal.due_ns or NEVER, due_ns)
    wake_at(self.clock, self.journal.due_ns)


cdef void tend_journal(Bookkeeper self, int64_t until_ns) noexcept nogil:
    """Mend some of the books that are due, or free a page that nobody needs."""
    cdef Journal* journal = self.journal
    # A consumer's clock moves only with its ticks, so there nothing is put off.
    cdef int64_t allowed = STEPS_AT_ONCE if self.in_step and until_ns != NEVER else NEVER
    cdef bint is_needed = False
    cdef Shelf* shelf
    cdef Entry* entry
    cdef int i
    journal.due_ns = 0
    for i in range(self.table.count):
        shelf = &self.shelves[i]
        entry = shelf.members if 0 < shelf.mend_due_ns <= until_ns else NULL
        while entry != NULL and allowed > 0:
            if chain_of(self, entry).mend_from and is_of_today(entry):
                allowed -= mend(self, entry)
            entry = entry.next_member
        if entry == NULL and shelf.mend_due_ns <= until_ns:
            shelf.mend_due_ns = 0
        if shelf.mend_due_ns:
            tend_at(self, max(shelf.mend_due_ns, self.clock.now_ns + SLICE_GAP_NS))
        is_needed |= shelf.is_journaled
    if not is_needed and journal.first < journal.count:
        free_first_page(journal)
        tend_at(self, self.clock.now_ns + SLICE_GAP_NS)


cdef int64_t mend(Bookkeeper self, Entry* entry) noexcept nogil:
    """Returns how many steps it took."""
    cdef Journal* journal = self.journal
    cdef Chain* chain = chain_of(self, entry)
    cdef int64_t i, count = gather_turns(journal, chain, entry.book.seq)
    cdef Origin origin = Origin("book", "", &entry.channel.name[0])
    cdef bint has_room = True
    cdef Step* oldest
    cdef int64_t taker_id
    if count == 0:
        self.events.report_noisy(
            &origin, "limit", chain.mend_from, chain.mend_from, 1,
            "a tick came too late for its book to be rebuilt, so that stays flagged for the day"
        )
        entry.trust.doubted_until, chain.last, chain.mend_from = NEVER, 0, 0
        return 1
    oldest = step_at(journal, journal.turns[0].step)
    taker_id = 0 if entry.shanghai else oldest.taker_id
    restate_orders(self, entry, taker_id, count, b"C")
    for i in reversed(range(count)):
        has_room &= undo(entry, self.orders, step_at(journal, journal.turns[i].step))
    qsort(journal.turns, count, sizeof(Turn), compare_turns)
    chain.last = oldest.before
    entry.check.waiting = entry.trust.points = entry.trust.claim.ts_event = entry.trust.latest = 0
    for i in range(count):
        link_step(self, entry, journal.turns[i].step)
        redo(self, entry, step_at(journal, journal.turns[i].step))
    restate_orders(self, entry, taker_id, count, b"A")
    chain.mend_from = 0
    if not has_room:
        entry.trust.doubted_until, chain.last = NEVER, 0
    self._refresh(entry, "")
    show_anew(self, entry)
    return count


cdef int64_t gather_turns(Journal* journal, Chain* chain, int64_t seq) noexcept nogil:
    """The steps to undo, oldest first. None if they are not all kept."""
    cdef int64_t i, count = 0, number = chain.last
    cdef Step* step
    cdef Turn* turns
    while seq >= chain.mend_from:
        step = step_at(journal, number)
        if step == NULL or step.seq != seq or count == journal.count - journal.first:
            return 0
        if count == journal.turn_room:
            turns = <Turn*>realloc(journal.turns, (2 * count + STEPS_AT_ONCE) * sizeof(Turn))
            if turns == NULL:
                return 0
            journal.turns, journal.turn_room = turns, 2 * count + STEPS_AT_ONCE
        journal.turns[count] = Turn(seq, number)
        count, number, seq = count + 1, step.before, step.book_seq
    turns = journal.turns
    for i in range(count // 2):
        turns[i], turns[count - 1 - i] = turns[count - 1 - i], turns[i]
    return count


cdef int compare_turns(const void* one, const void* other) noexcept nogil:
    return ((<Turn*>one).seq > (<Turn*>other).seq) - ((<Turn*>one).seq < (<Turn*>other).seq)


cdef void redo(Bookkeeper self, Entry* entry, const Step* step) noexcept nogil:
    """Apply its tick, and find the faults that `on_tick` would, but give no rows."""
    cdef Book* book = &entry.book
    cdef int64_t now = self.shelves[entry.channel.id].ts_event
    cdef bint is_faulty
    cdef Tick tick
    tick.seq, tick.ts_event, tick.price, tick.qty = step.seq, step.ts_event, step.price, step.qty
    tick.bid_id, tick.ask_id = step.ids[0], step.ids[1]
    tick.action, tick.side, tick.order_type = step.action, step.side, step.order_type
    if tick.seq <= book.seq:    # it was given twice
        entry.trust.doubted_until = NEVER
    is_faulty = entry.crossed_since != 0 and was_left_crossed(entry, self.orders, &tick, step.phase)
    is_faulty |= apply_tick(entry, self.orders, &tick, step.phase) != NULL
    if not is_crossed(book):
        is_faulty |= entry.crossed_since != 0 and tick.action == b"C" and step.phase == b"T"
        entry.crossed_since = 0
        check_state(&entry.check, self.history, state_of(book.digest, book.num_trades))
        if entry.channel.known.missing_until:
            leave_mark(&entry.trust, self.trail, mark_of(book))
    elif entry.crossed_since == 0 and tick.action == b"A" and step.phase == b"T":
        entry.crossed_since = now
    if is_faulty:
        entry.trust.doubted_until = max(entry.trust.doubted_until, now, 1)


cdef void restate_orders(
    Bookkeeper self, Entry* entry, int64_t taker_id, int64_t count, char action
) noexcept nogil:
    """`order_flow` takes out the orders that came in these turns, and then enters them as they should be.

    Older ones have had the same taken from them either way, but a market order may have moved.
    """
    cdef Step* step
    cdef int64_t i
    if not self.sink.lanes[self.flow_type].wanted:
        return
    if taker_id:
        restate_order(self, entry, taker_id, action)
    for i in range(count):
        step = step_at(self.journal, self.journal.turns[i].step)
        if step.action == b"A" and step.orders[step.side == b"S"].qty == 0:
            restate_order(self, entry, step.ids[step.side == b"S"], action)


cdef void restate_order(Bookkeeper self, Entry* entry, int64_t order_id, char action) noexcept nogil:
    cdef Change change
    cdef OrderFlow* row
    cdef Tick tick
    cdef int64_t qty
    tick.action, tick.bid_id, tick.price, tick.flags = b"C", order_id, 0, INFERRED | LATE
    tick.seq, tick.ts_event = entry.book.seq, entry.book.ts_event
    tick.index, tick.channel = cause_index(self.clock), entry.quote.channel
    note_order(&change, &entry.book, self.orders, &tick, BUY)
    if change.held:
        qty, change.held = change.held, change.held * (action == b"A")
        row = begin_row(self, entry, &tick, &change, action, qty)
        row.took = row.settled = False
        commit(self.sink, self.flow_type)


cdef void show_anew(Bookkeeper self, Entry* entry) noexcept nogil:
    """The rows of a book that has changed, or been trusted again, without a tick."""
    if not is_crossed(&entry.book):
        note_change(self, entry, entry.book.ts_event, phase_of(entry, entry.book.ts_event))
