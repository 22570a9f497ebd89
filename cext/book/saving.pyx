"""The books in a checkpoint: what is known of each, and its orders in their queues' order."""

cdef enum:
    BOOKS_AT_ONCE = 64      # whose orders pass through one buffer


cdef struct SavedOrder:
    int64_t id
    int64_t price           # 0 while it has found none
    int64_t left
    Entered entered
    int64_t side


cdef keep_books(Bookkeeper self, archive):
    cdef Entry* entry = self.entries
    cdef Book* book = &entry.book
    cdef Shelf* shelf = self.shelves
    cdef History* history = self.history
    cdef bytes symbol
    symbols = [(<bytes>self.entries[i].book.symbol).decode("latin-1") for i in range(self.index.count)]
    symbols = archive.note("symbols", symbols)
    for text in symbols if archive.is_loading else ():
        symbol = text.encode("latin-1")[:15].ljust(16, b"\0")
        self._entry(symbol)
    if self.index.count != len(symbols):
        raise ValueError("it has a symbol twice")
    rows = archive.part("books", self.index.count, sizeof(Entry))
    rows.keep_link(member(entry.channel), channel_addresses(self.table))
    rows.keep(
        member(entry.plain_from), member(entry.plain_until), member(entry.crossed_since), member(entry.phase),
        member(entry.is_flagged), member(entry.is_watched), member(entry.disagreements), member(entry.check),
        member(entry.day), member(entry.told), member(entry.snapshot_trades), member(entry.snapshot_time),
        member(entry.trust), member(entry.quote),
        member(book.taker_id), member(book.taken_qty), member(book.ts_event), member(book.is_sweeping),
        member(book.seq), member(book.last), member(book.num_trades), member(book.volume),
        member(book.turnover), member(book.pre_close), member(book.open), member(book.high), member(book.low),
        member(book.upper_limit), member(book.lower_limit),
    )
    archive.part("shelves", self.table.count, sizeof(Shelf)).keep(
        member(shelf.ts_event), member(shelf.ts_recv), member(shelf.next_row), member(shelf.is_journaled),
        member(shelf.mend_due_ns),
    )
    archive.keep(member(self.review_due_ns), member(self.written_until))
    archive.keep_within(member(history.count), 0, NEVER)
    used = min(history.count + 1, <int>STATES_KEPT)
    archive.keep_memory("history", <size_t>history.ring, used * sizeof(Past))
    keep_trail(self.trail, archive)
    keep_journal(self, archive.part("journal"))
    keep_shelves(self, archive)
    keep_orders(self, archive)


cdef keep_shelves(Bookkeeper self, archive):
    """Their lists decide the order of events and of an interval's rows."""
    cdef Entry* entry
    cdef Shelf* shelf
    members, changed = [], []
    for i in range(self.table.count):
        entry = self.shelves[i].members
        while entry != NULL:
            members.append(entry - self.entries)
            entry = entry.next_member
        entry = self.shelves[i].changed
        while entry != NULL:
            changed.append(entry - self.entries)
            entry = entry.next_changed
    members = archive.numbers("members", members, self.index.count)
    changed = archive.numbers("changed", changed, self.index.count)
    if not archive.is_loading:
        return
    on_channels = [i for i in range(self.index.count) if self.entries[i].channel != NULL]
    if sorted(members) != on_channels or len(set(changed) & set(members)) != len(changed):
        raise ValueError("its books do not match their channels")
    for i in set(range(self.index.count)) - set(members):
        self.entries[i].crossed_since = self.entries[i].check.waiting = 0
    for i in reversed(members):
        entry = &self.entries[i]
        shelf = &self.shelves[entry.channel.id]
        entry.next_member, shelf.members = shelf.members, entry
    for i in reversed(changed if self.interval_ns and self.sink.lanes[self.book_type].wanted else ()):
        entry = &self.entries[i]
        shelf = &self.shelves[entry.channel.id]
        entry.is_changed, entry.next_changed, shelf.changed = True, shelf.changed, entry


cdef keep_orders(Bookkeeper self, archive):
    cdef SavedOrder* at
    cdef Book* book
    cdef int first, i
    counts = [self.entries[i].book.ids.count for i in range(self.index.count)]
    counts = archive.numbers("orders", counts, MAX_CHUNKS << CHUNK_BITS)
    if len(counts) != self.index.count:
        raise ValueError("its orders do not match its books")
    for first in range(0, self.index.count, BOOKS_AT_ONCE):
        name = f"{archive.name}orders/{first}"
        size = sum(counts[first:first + BOOKS_AT_ONCE]) * sizeof(SavedOrder)
        data = archive.store.get(name, size) if archive.is_loading else bytes(size)
        at = <SavedOrder*><char*><bytes>data
        for i in range(first, min(first + BOOKS_AT_ONCE, self.index.count)):
            book = &self.entries[i].book
            if not archive.is_loading:
                save_orders(book, self.orders, at)
            elif not load_orders(book, self.orders, at, counts[i]):
                raise ValueError("an order is impossible, or memory is short")
            at += book.ids.count
        if not archive.is_loading:
            archive.store.put(name, data)
    for _ in range(MOST_IN_RESERVE if archive.is_loading else 0):
        fill_reserve(&self.orders.arena)


cdef inline SavedOrder saved_order(Orders* orders, uint32_t number) noexcept nogil:
    cdef Order* order = order_at(orders, number)
    return SavedOrder(order.id, llabs(order.key), order.qty, entered_at(orders, number)[0], side_of(order))


cdef void save_orders(Book* book, Orders* orders, SavedOrder* saved) noexcept nogil:
    """Each side's levels from the worst, each from its front; then those that are in no queue."""
    cdef SavedOrder* end = saved + book.ids.count
    cdef Level* level
    cdef Bucket* bucket
    cdef uint32_t number, i
    cdef int side, place, slot
    for side in range(2):
        for place in range(book.sides[side].count):
            level = &book.sides[side].levels[place]
            number = level.last
            for i in range(level.orders):
                saved[level.orders - 1 - i] = saved_order(orders, number)
                number = order_at(orders, number).ahead
            saved += level.orders
    for i in range(mask_of(&book.ids) + 1 if saved != end else 0):
        bucket = &book.ids.buckets[i]
        for slot in range(SLOTS):
            if bucket.hashes[slot] and order_at(orders, bucket.numbers[slot]).key == 0:
                saved[0] = saved_order(orders, bucket.numbers[slot])
                saved += 1


cdef bint load_orders(Book* book, Orders* orders, const SavedOrder* saved, uint32_t count) noexcept nogil:
    """Into an empty book, which is given room to grow as the auction would have."""
    cdef int bits = bits_of(&book.ids)
    cdef const SavedOrder* end = saved + count
    while count > (<size_t>(AUCTION_LOAD + 1) << bits >> BUCKET_BITS):
        bits += 1
    if not resize(&book.ids, &orders.arena, bits):
        return False
    while saved != end and load_saved(book, orders, saved):
        saved += 1
    return saved == end


cdef inline bint load_saved(Book* book, Orders* orders, const SavedOrder* saved) noexcept nogil:
    """At the back of its queue. False if it is impossible, or there is no room."""
    cdef uint32_t number
    if saved.left <= 0 or saved.price < 0 or saved.side & ~1 or find_order(&book.ids, orders, saved.id)[0]:
        return False
    number = new_order(&book.ids, orders, saved.id)
    if number == 0:
        return False
    order_at(orders, number)[0] = Order(saved.id, saved.left, 0, saved.side, 0)
    entered_at(orders, number)[0] = saved.entered
    orders.likely_place = MAX_LEVELS
    return saved.price == 0 or enqueue(book, orders, number, saved.side, saved.price)
