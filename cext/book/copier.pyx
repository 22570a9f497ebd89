"""Copies books on the feed's thread, in slices so short that the feed never waits long.

A book may change between two slices. So each queue is copied from its back, where the copy can go on from any
order that still rests, and each order that a tick names meanwhile is noted as a change. The copy with its
changes is the book as it stood after the last slice.
"""

cdef extern from "<sys/eventfd.h>" nogil:
    int eventfd_write(int fd, uint64_t value)

cdef enum:
    ORDERS_AT_ONCE = 256        # between two looks at the clock
    BUCKETS_AT_ONCE = 64
    MOST_FETCHED_BUCKETS = 1024

cdef int64_t SLICE_NS = MILLISECOND // 5
cdef int64_t ALERT_NS = 50 * MILLISECOND    # after a job, the next is looked for often
# A slice is followed by a rest of so many times its length.
cdef int64_t REST = 1, REST_WHEN_BEHIND = 9


cdef class BookCopier(Stage):
    """Another thread gives it one job at a time. It sees ticks only while a book is half copied."""

    def __init__(self, Deriver deriver not None, Bookkeeper keeper not None, int bell):
        """`bell` is an eventfd, which is rung at the end of each job."""
        Stage.__init__(self, deriver)
        if deriver.stage_count == MAX_STAGES:
            raise ValueError("too many stages; raise MAX_STAGES")
        self.deriver, self.keeper, self.bell = deriver, keeper, bell

    def ask(self, cnp.ndarray numbers, cnp.ndarray heads, cnp.ndarray orders, cnp.ndarray changes):
        """Copy the books with these numbers, as many as have room. With no numbers, copy the channels."""
        if load_acquire(&self.is_asked) or len(heads) < max(len(numbers), CHANNEL_ROWS) or len(changes) < 4:
            raise ValueError("a job is in hand, or this one lacks room")
        self.arrays = (numbers, heads, orders, changes)
        self.numbers, self.count = <uint32_t*>contents(numbers, sizeof(uint32_t)), len(numbers)
        self.heads = <ImageHead*>contents(heads, sizeof(ImageHead))
        self.copied, self.room = <ImageOrder*>contents(orders, sizeof(ImageOrder)), len(orders)
        self.changes, self.room_for_changes = <ImageOrder*>contents(changes, sizeof(ImageOrder)), len(changes)
        self.done = self.head_count = self.order_count = self.change_count = self.needed = 0
        store_release(&self.is_asked, True)

    def tend(self):
        """Do a slice now, where no receiver's loop does. True once the job is over."""
        self.due_ns = 0
        self.work(False)
        return not self.is_asked

    def symbols(self):
        """By number, as of the last job, in 16 bytes each. An entry never moves, so any thread may ask."""
        return b"".join([self.keeper.entries[i].book.symbol[:16] for i in range(self.book_count)])

    cdef int64_t work(self, bint is_behind) noexcept nogil:
        """Do a slice if one is due. Returns how long the caller may sleep."""
        cdef int64_t began_ns, ended_ns, used_ns
        cdef bint is_over = False
        if likely(not (load_acquire(&self.is_asked) or self.alert_until_ns)):
            return NEVER
        began_ns = ended_ns = steady_ns()
        if not load_acquire(&self.is_asked):
            self.alert_until_ns *= began_ns < self.alert_until_ns
            return SLICE_NS
        if began_ns < self.due_ns:
            return self.due_ns - began_ns
        self.deriver.run_queued()
        self.deriver.stage_count -= self.step != BETWEEN_BOOKS
        used_ns = thread_ns()
        while not is_over and ended_ns - began_ns < SLICE_NS:
            is_over, ended_ns = self._advance(), steady_ns()
        self.longest_ns = max(self.longest_ns, thread_ns() - used_ns)
        if self.step != BETWEEN_BOOKS:
            self.deriver.running[self.deriver.stage_count] = <void*>self
            self.deriver.stage_count += 1
        used_ns = min(ended_ns - began_ns, SLICE_NS)
        self.due_ns = ended_ns + used_ns * (REST_WHEN_BEHIND if is_behind else REST)
        if is_over:
            self.book_count, self.index = self.keeper.index.count, cause_index(self.clock)
            self.now_ns, self.alert_until_ns = self.clock.now_ns, ended_ns + ALERT_NS
            store_release(&self.is_asked, False)
            eventfd_write(self.bell, 1)
        return self.due_ns - ended_ns

    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        if self.entry == NULL or memcmp(tick.symbol, self.entry.book.symbol, 16) != 0:
            return
        # A tick out of its turn may change any queue, so then the copy starts over.
        if tick.flags & (LATE | STRAY) or self.changes_at + 2 > self.room_for_changes:
            self.entry = NULL
        elif tick.action != b"S":
            self._note(tick.bid_id)
            self._note(tick.ask_id)

    cdef void _note(self, int64_t order_id) noexcept nogil:
        cdef uint32_t number = find_order(&self.entry.book.ids, self.keeper.orders, order_id)[0]
        cdef Order* order = order_at(self.keeper.orders, number)
        cdef ImageOrder* change = &self.changes[self.changes_at]
        if number or order_id:
            change[0] = image_order(self.keeper.orders, number)
            change.id, change.left = order_id, change.left if number else 0
            change.is_last = number != 0 and (order.key == 0 or order.behind == 0)
            self.changes_at += 1

    cdef bint _advance(self) noexcept nogil:
        """A few microseconds of the job. True if it is over."""
        cdef Entry* entry = self.entry
        if entry == NULL or entry.day != self.day or not is_of_today(entry) or (
            chain_of(self.keeper, entry).mend_from != self.mend_from
        ):
            self.step = BETWEEN_BOOKS
            return not self._begin_book()
        if self.at + ORDERS_AT_ONCE + BUCKETS_AT_ONCE * SLOTS > self.room:
            self.needed = 2 * (self.at - self.order_count)
            self.entry, self.step = NULL, BETWEEN_BOOKS
            return True
        if self.step == AT_UNPRICED:
            self._copy_unpriced()
        else:
            self._copy_side(SELL if self.step == AT_ASKS else BUY)
        if self.step == AT_THE_END:
            self._end_book()
        return False

    cdef bint _begin_book(self) noexcept nogil:
        """False if the job is over instead."""
        cdef Orders* orders = self.keeper.orders
        cdef Entry* entry
        cdef Book* book
        cdef int64_t queued = 0
        cdef int i, side
        self.entry = NULL
        if self.count == 0:
            self.head_count = copy_channels(self.keeper, self.heads)
        if self.done == self.count:
            return False
        entry = &self.keeper.entries[self.numbers[self.done] % MAX_SYMBOLS]
        book = &entry.book
        if not is_of_today(entry):
            self.done += 1
            return True
        if self.order_count + book.ids.count > self.room or 2 * self.change_count > self.room_for_changes:
            self.needed = book.ids.count
            return False
        for side in range(2):
            for i in range(book.sides[side].count):
                queued += book.sides[side].levels[i].orders
        # The table gives all its orders' places at once, where a queue gives them one by one.
        for i in range((mask_of(&book.ids) + 1) * SLOTS if mask_of(&book.ids) < MOST_FETCHED_BUCKETS else 0):
            if book.ids.buckets[i // SLOTS].hashes[i % SLOTS]:
                prefetch(order_at(orders, book.ids.buckets[i // SLOTS].numbers[i % SLOTS]))
        self.entry, self.day, self.mend_from = entry, entry.day, chain_of(self.keeper, entry).mend_from
        self.step = AT_ASKS if queued == book.ids.count else AT_UNPRICED
        self.at = self.level_at = self.order_count
        self.changes_at, self.key, self.bucket, self.shift = self.change_count, -1, 0, book.ids.shift
        return True

    cdef void _copy_unpriced(self) noexcept nogil:
        cdef IdTable* table = &self.entry.book.ids
        cdef Bucket* bucket
        cdef int slot, _
        if table.shift != self.shift:
            self.at, self.bucket, self.shift = self.order_count, 0, table.shift
        for _ in range(BUCKETS_AT_ONCE):
            bucket = &table.buckets[self.bucket]
            for slot in range(SLOTS):
                if bucket.hashes[slot] and order_at(self.keeper.orders, bucket.numbers[slot]).key == 0:
                    self.copied[self.at] = image_order(self.keeper.orders, bucket.numbers[slot])
                    self.at += 1
            self.bucket += 1
            if self.bucket > mask_of(table):
                self.step, self.level_at = AT_ASKS, self.at
                return

    cdef void _copy_side(self, int side) noexcept nogil:
        """From its best level down."""
        cdef Orders* orders = self.keeper.orders
        cdef Ladder* ladder = &self.entry.book.sides[side]
        cdef Level* level = &ladder.levels[place_of(ladder, self.key) - 1]
        cdef int64_t stop = self.at + ORDERS_AT_ONCE
        cdef uint32_t number
        if <uint64_t>level.key != self.key:
            self.level_at = self.at
        while level >= ladder.levels:
            self.key, number = level.key, self._resume(level)
            while number:
                if self.at == stop:
                    return
                self.copied[self.at] = image_order(orders, number)
                self.at += 1
                number = order_at(orders, number).ahead
            level, self.level_at = level - 1, self.at
        self.step, self.key = AT_BIDS if side == SELL else AT_THE_END, -1

    cdef uint32_t _resume(self, Level* level) noexcept nogil:
        """The next order to copy: the one ahead of the last copied that is still in this queue."""
        cdef Orders* orders = self.keeper.orders
        cdef uint32_t number
        while self.at > self.level_at:
            number = find_order(&self.entry.book.ids, orders, self.copied[self.at - 1].id)[0]
            if number and order_at(orders, number).key == level.key:
                return order_at(orders, number).ahead
            self.at -= 1
        return level.last

    cdef void _end_book(self) noexcept nogil:
        cdef ImageHead* head = &self.heads[self.head_count]
        begin_head(head, self.clock, self.entry.channel)
        memcpy(head.symbol, self.entry.book.symbol, sizeof(head.symbol))
        head.flags = 0 if is_current(self.entry) else UNTRUSTED
        head.orders, head.changes = self.at - self.order_count, self.changes_at - self.change_count
        keep_book_figures(self.entry, head.figures, False)
        if self.mend_from:      # its queues are out of order, and the journal stays here
            head.figures[<int>DOUBTED_FIGURE] = NEVER
        self.order_count, self.change_count = self.at, self.changes_at
        self.head_count += 1
        self.done += 1
        self.entry, self.step = NULL, BETWEEN_BOOKS


cdef inline int64_t thread_ns() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now)
    return now.tv_sec * SECOND + now.tv_nsec


cdef inline ImageOrder image_order(Orders* orders, uint32_t number) noexcept nogil:
    cdef Order* order = order_at(orders, number)
    return ImageOrder(order.id, llabs(order.key), order.qty, entered_at(orders, number)[0], side_of(order), 0)


cdef inline void begin_head(ImageHead* head, Clock clock, Channel* channel) noexcept nogil:
    memset(head, 0, sizeof(ImageHead))
    head.ts_recv, head.index, head.channel_key = clock.now_ns, cause_index(clock), channel.key


cdef int copy_channels(Bookkeeper keeper, ImageHead* heads) noexcept nogil:
    """Those that have had a tick today. Returns how many."""
    cdef int i, count = 0
    for i in range(min(keeper.table.count, <int>MAX_CHANNELS)):
        if keeper.table.rows[i].known.day_ends:
            begin_head(&heads[count], keeper.clock, &keeper.table.rows[i])
            keep_channel_figures(&keeper.table.rows[i], &keeper.shelves[i], heads[count].figures, False)
            count += 1
    return count
