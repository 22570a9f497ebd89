"""Keeping the journal, and undoing its steps. A channel is in it only from a hole until that is settled."""

cdef size_t PAGE_BYTES = sizeof(Step) << PAGE_BITS


cdef inline Chain* chain_of(Bookkeeper self, Entry* entry) noexcept nogil:
    return &self.journal.chains[entry - self.entries]


cdef inline int page_of(int64_t count) noexcept nogil:
    """Of the step that follows so many."""
    return (count >> PAGE_BITS) % JOURNAL_PAGES


cdef inline Step* step_at(Journal* journal, int64_t number) noexcept nogil:
    """NULL if it is no longer kept."""
    if not journal.first < number <= journal.count:
        return NULL
    return &journal.pages[page_of(number - 1)][(number - 1) & ((1 << PAGE_BITS) - 1)]


cdef void free_first_page(Journal* journal) noexcept nogil:
    unmap_huge_pages(journal.pages[page_of(journal.first)], PAGE_BYTES)
    journal.pages[page_of(journal.first)] = NULL
    journal.first += 1 << PAGE_BITS
    journal.count = max(journal.count, journal.first)


cdef void close_journal(Journal* journal) noexcept nogil:
    while journal.first < journal.count:
        free_first_page(journal)
    free(journal.turns)


cdef bint add_page(Journal* journal, int64_t now_ns) noexcept nogil:
    """Two old ones may go for each, so that it shrinks after a burst."""
    for _ in range(2):
        if journal.first < journal.count and (
            journal.pages[page_of(journal.count)] != NULL
            or journal.page_times[page_of(journal.first)] < now_ns - AWAITED_S * SECOND
        ):
            free_first_page(journal)
    journal.pages[page_of(journal.count)] = <Step*>map_huge_pages(PAGE_BYTES)
    return journal.pages[page_of(journal.count)] != NULL


cdef void journal_tick(Bookkeeper self, Entry* entry, const Tick* tick, char phase) noexcept nogil:
    """Before it is applied."""
    cdef Journal* journal = self.journal
    cdef Shelf* shelf = &self.shelves[entry.channel.id]
    cdef Step* step
    if shelf.mend_due_ns == 0 and not awaits_ticks(&entry.channel.known, self.clock.now_ns):
        stop_journal(self, shelf)
        return
    if journal.count & ((1 << PAGE_BITS) - 1) == 0 and not add_page(journal, self.clock.now_ns):
        chain_of(self, entry).last = 0
        return
    journal.page_times[page_of(journal.count)] = self.clock.now_ns
    journal.count += 1
    step = step_at(journal, journal.count)
    step.seq, step.ts_event, step.price, step.qty = tick.seq, tick.ts_event, tick.price, tick.qty
    step.ids[0], step.ids[1] = tick.bid_id, tick.ask_id
    step.action, step.side, step.order_type, step.phase = tick.action, tick.side, tick.order_type, phase
    link_step(self, entry, journal.count)


cdef void stop_journal(Bookkeeper self, Shelf* shelf) noexcept nogil:
    if shelf.is_journaled:
        shelf.is_journaled = shelf.mend_due_ns = 0
        tend_at(self, self.clock.now_ns + SECOND)


cdef void link_step(Bookkeeper self, Entry* entry, int64_t number) noexcept nogil:
    """Make it the book's latest, and note the book as it is."""
    cdef Step* step = step_at(self.journal, number)
    cdef Chain* chain = chain_of(self, entry)
    cdef Book* book = &entry.book
    cdef Order* order
    cdef uint32_t held
    cdef int i
    step.before, chain.last = chain.last, number
    step.book_seq, step.taker_id, step.taken_qty = book.seq, book.taker_id, book.taken_qty
    step.last, step.high, step.low, step.is_sweeping = book.last, book.high, book.low, book.is_sweeping
    step.is_crossed, step.doubted_until = entry.crossed_since != 0, entry.trust.doubted_until
    for i in range(2):
        held = find_order(&book.ids, self.orders, step.ids[i])[0]
        step.orders[i].qty = 0
        if held:
            order = order_at(self.orders, held)
            step.sides[i] = side_of(order)
            step.orders[i] = Was(order.qty, order.key, order.id, entered_at(self.orders, held)[0])
            if order.key and order.behind:
                step.orders[i].behind_id = order_at(self.orders, order.behind).id


cdef bint undo(Entry* entry, Orders* orders, const Step* step) noexcept nogil:
    """The book's latest step. False if there is no room for an order that it removed."""
    cdef Book* book = &entry.book
    cdef bint has_room = True
    cdef uint32_t* slot
    cdef Order* order
    cdef int i
    for i in range(2):
        slot = find_order(&book.ids, orders, step.ids[i])
        if slot[0]:
            order = order_at(orders, slot[0])
            if order.key:
                withdraw(book, orders, order, order.qty)
            remove_order(&book.ids, orders, slot)
        if step.orders[i].qty > 0:
            has_room &= put_back(book, orders, step.ids[i], step.sides[i] != 0, &step.orders[i])
    if step.action == b"T" and step.qty > 0 and step.price > 0:
        book.num_trades -= 1
        book.volume -= step.qty
        book.turnover -= <uint64_t>value_of(book.kind, step.price, step.qty)
    book.seq, book.taker_id, book.taken_qty = step.book_seq, step.taker_id, step.taken_qty
    book.last, book.high, book.low, book.is_sweeping = step.last, step.high, step.low, step.is_sweeping
    book.open *= book.last != 0
    entry.crossed_since, entry.trust.doubted_until = step.ts_event * step.is_crossed, step.doubted_until
    return has_room


cdef bint put_back(Book* book, Orders* orders, int64_t order_id, int side, const Was* was) noexcept nogil:
    cdef uint32_t behind = find_order(&book.ids, orders, was.behind_id)[0]
    cdef uint32_t number = new_order(&book.ids, orders, order_id)
    if number == 0:
        return False
    order_at(orders, number)[0] = Order(order_id, was.qty, 0, side, 0)
    entered_at(orders, number)[0] = was.entered
    if llabs(was.key) <= 0:
        return True
    if not enqueue(book, orders, number, side, llabs(was.key)):
        return False
    if behind and order_at(orders, behind).key == order_at(orders, number).key:
        move_ahead_of(book, orders, number, behind)
    return True


cdef keep_journal(Bookkeeper self, archive):
    """A step is checked when it is used."""
    cdef Journal* journal = self.journal
    cdef int64_t at, count
    first, count = archive.numbers("steps", [journal.first, journal.count], 1 << 62)
    if first % (1 << PAGE_BITS) or not 0 <= count - first <= JOURNAL_PAGES << PAGE_BITS:
        raise ValueError("its journal is impossible")
    if archive.is_loading:
        journal.first = journal.count = first
    for at in range(first, count, 1 << PAGE_BITS):
        if archive.is_loading:
            if not add_page(journal, 0):
                raise MemoryError()
            journal.count = min(count, at + (1 << PAGE_BITS))
        size = min(count - at, 1 << PAGE_BITS) * sizeof(Step)
        archive.keep_memory(f"steps/{at}", <size_t>journal.pages[page_of(at)], size)
    archive.keep(member(journal.due_ns), member(journal.page_times))
    archive.keep_memory("chains", <size_t>journal.chains, self.index.count * sizeof(Chain))
