"""`order_flow`: a row for each change of an order. docs/reference/books.md says what the rows mean.

A tick's orders are noted before it is applied, as it may remove them. Their rows are written after it has
been judged, so that they carry the book's trust.
"""


cdef inline void note_orders(Change* changes, Book* book, Orders* orders, const Tick* tick) noexcept nogil:
    """For a trade, the side that took comes first, or else the buyer."""
    cdef int side
    if tick.action == b"A":
        side = tick.side == b"S"
        changes.id, changes.side, changes.held = (&tick.bid_id)[side], side, 0
        changes.entered = Entered(taken_by(book, changes.id), tick.ts_event)
    elif tick.action == b"C":
        note_order(changes, book, orders, tick, <uint64_t>tick.ask_id > <uint64_t>tick.bid_id)
    elif tick.action == b"T":
        note_order(&changes[0], book, orders, tick, tick.side == b"S")
        note_order(&changes[1], book, orders, tick, tick.side != b"S")


cdef inline void note_order(
    Change* change, Book* book, Orders* orders, const Tick* tick, int side
) noexcept nogil:
    cdef int64_t order_id = (&tick.bid_id)[side]
    cdef uint32_t number = find_order(&book.ids, orders, order_id)[0]
    cdef Order* order = order_at(orders, number)
    change.id, change.price = order_id, tick.price
    if number == 0:
        change.side, change.held = side, 0
        change.entered = Entered(taken_by(book, order_id), tick.ts_event)
        return
    change.side = side_of(order)
    change.held, change.entered = order.qty, entered_at(orders, number)[0]
    if tick.action == b"C" and order.key:
        change.price = llabs(order.key)
    elif tick.action == b"C":
        change.price = best_price(book, not change.side) if order_id == book.taker_id else 0


cdef inline void write_order_flow(
    Bookkeeper self, Entry* entry, const Tick* tick, char phase, bint is_faulty
) noexcept nogil:
    """The book is settled, at most, after a tick's last row."""
    cdef Change* changes = self.changes
    if tick.action == b"A":
        if not is_faulty:
            write_entry(self, entry, tick, phase)
    elif tick.action == b"C":
        write_removal(self, entry, tick, changes, tick.qty if tick.qty > 0 else changes.held, False, True)
    elif tick.action == b"T" and tick.qty > 0 and tick.price > 0:
        write_removal(self, entry, tick, &changes[0], tick.qty, tick.side in b"BS", False)
        write_removal(self, entry, tick, &changes[1], tick.qty, False, True)


cdef inline void write_entry(Bookkeeper self, Entry* entry, const Tick* tick, char phase) noexcept nogil:
    cdef Book* book = &entry.book
    cdef Change* change = self.changes
    cdef bint took = change.entered.qty != 0 if entry.shanghai else phase == b"T" and is_crossed(book)
    cdef OrderFlow* row
    change.price = tick.price
    if unlikely(tick.order_type == b"M" or tick.order_type == b"U"):
        change.price = best_price(book, change.side ^ (tick.order_type == b"M"))
    change.entered.qty += tick.qty
    change.held = tick.qty
    row = begin_row(self, entry, tick, change, b"A", tick.qty)
    row.took, row.settled = took, is_settled(book)
    if unlikely(tick.order_type == b"M") and change.price:      # it joins no queue until it has traded
        row.took, row.level_qty = True, row.level_qty + tick.qty
    commit(self.sink, self.flow_type)


cdef inline void write_removal(
    Bookkeeper self, Entry* entry, const Tick* tick, Change* change, int64_t qty, bint took, bint is_last
) noexcept nogil:
    """A fill or a cancel. What it takes and the book did not hold is entered first."""
    cdef int64_t unseen = qty - change.held
    cdef OrderFlow* row
    if unseen > 0:
        change.entered.qty += unseen
        change.held = qty
        row = begin_row(self, entry, tick, change, b"A", unseen)
        row.flags |= INFERRED
        row.took, row.settled, row.level_qty = took, False, row.level_qty + qty
        commit(self.sink, self.flow_type)
    if likely(qty > 0):
        change.held -= qty
        row = begin_row(self, entry, tick, change, b"F" if tick.action == b"T" else b"C", qty)
        row.took, row.settled = took, is_last & is_settled(&entry.book)
        commit(self.sink, self.flow_type)


cdef inline OrderFlow* begin_row(
    Bookkeeper self, Entry* entry, const Tick* tick, Change* change, char action, int64_t qty
) noexcept nogil:
    cdef OrderFlow* row = <OrderFlow*>claim(self.sink, self.flow_type)
    cdef int64_t key = key_of(change.side, change.price)
    row.ts_recv, row.ts_event, row.seq = self.clock.arrived_ns, tick.ts_event, tick.seq
    row.symbol = entry.book.symbol
    row.order_id, row.price, row.qty, row.left = change.id, change.price, qty, change.held
    row.order_qty, row.order_ts = change.entered.qty, change.entered.ts_event
    row.level_qty = qty_at(&entry.book.sides[change.side], key, self.orders.likely_place)
    row.index, row.channel, row.symbol_id = tick.index, tick.channel, entry - self.entries
    row.flags = tick.flags | UNTRUSTED * (not is_trusted(entry))
    row.action, row.side = action, b"S" if change.side else b"B"
    return row
