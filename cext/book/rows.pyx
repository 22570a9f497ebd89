"""The rows that books give: `book`, after each tick or at an interval, `quote` and `auction`."""

# How long past its time an interval's rows wait for a tick to show that the interval is over.
cdef int64_t QUIET_GRACE_NS = 100 * MILLISECOND


cdef extern from * nogil:
    """
    /* Levels are 24 bytes that start with key and quantity, best last. The four arrays of a row adjoin. */
    static inline void ff_copy_ten_levels(const void *best_bid, const void *best_ask, void *arrays) {
        typedef int64_t pair __attribute__((vector_size(16), aligned(8), may_alias));
        _Pragma("GCC unroll 10")
        for (int i = 0; i < 10; i++) {
            const char *level = (const char *)(i < 5 ? best_bid : best_ask) - i % 5 * 48;
            pair one = *(const pair *)level, two = *(const pair *)(level - 24), keys = {one[0], two[0]};
            ((pair *)arrays)[i + i / 5 * 5] = i < 5 ? keys : -keys;
            ((pair *)arrays)[i + i / 5 * 5 + 5] = (pair){one[1], two[1]};
        }
    }
    """
    void copy_ten_levels "ff_copy_ten_levels"(const Level* best_bid, const Level* best_ask, void* arrays)


cdef inline void write_row(
    Bookkeeper self, Entry* entry, int64_t ts_recv, int64_t ts_event, char phase, bint is_good
) noexcept nogil:
    cdef Depth* row = <Depth*>claim(self.sink, self.book_type)
    fill_row(row, entry, ts_recv, ts_event, phase, is_good, cause_index(self.clock))
    commit(self.sink, self.book_type)


cdef inline void fill_row(
    Depth* row, Entry* entry, int64_t ts_recv, int64_t ts_event, char phase, bint is_good, int64_t index
) noexcept nogil:
    cdef Book* book = &entry.book
    cdef Ladder* bids = &book.sides[<int>BUY]
    cdef Ladder* asks = &book.sides[<int>SELL]
    row.ts_recv, row.ts_event, row.open_interest = ts_recv, ts_event, 0
    memcpy(row.symbol, book.symbol, <char*>&row.open_interest - <char*>row.symbol)
    copy_ten_levels(best_of(bids), best_of(asks), row.bid_px)
    row.flags, row.levels, row.phase, row.category = UNTRUSTED * (not is_good), SHOWN, phase, b"S"
    row.index, row.total_bid_qty, row.total_ask_qty = index, bids.qty, asks.qty
    row.avg_bid_px, row.avg_ask_px = mean_price(bids), mean_price(asks)


cdef inline void note_change(Bookkeeper self, Entry* entry, int64_t ts_event, char phase) noexcept nogil:
    """A tick has left the book uncrossed."""
    cdef Shelf* shelf = &self.shelves[entry.channel.id]
    if not self.sink.lanes[self.book_type].wanted:
        pass
    elif self.interval_ns == 0:
        write_row(self, entry, self.clock.arrived_ns, ts_event, phase, not entry.is_flagged)
    elif not entry.is_changed:
        if shelf.changed == NULL:
            wake_at(self.clock, quiet_deadline(shelf))
        entry.is_changed, entry.next_changed, shelf.changed = True, shelf.changed, entry
    if self.sink.lanes[self.quote_type].wanted:
        write_quote(self, entry, self.clock.arrived_ns)


cdef void write_quote(Bookkeeper self, Entry* entry, int64_t ts_recv) noexcept nogil:
    """If it differs from the last. While the book is crossed, only a change of trust is told."""
    cdef Book* book = &entry.book
    cdef Level* bid = best_of(&book.sides[<int>BUY])
    cdef Level* ask = best_of(&book.sides[<int>SELL])
    cdef Quote* quote = &entry.quote
    cdef uint32_t flags = UNTRUSTED * entry.is_flagged
    cdef bint has_moved = not is_crossed(book) and 0 != (
        (quote.bid_px ^ bid.key) | (quote.bid_qty ^ bid.qty) | (quote.ask_px ^ -ask.key)
        | (quote.ask_qty ^ ask.qty) | (quote.last ^ book.last)
    )
    if has_moved:
        quote.bid_px, quote.bid_qty, quote.ask_px, quote.ask_qty = bid.key, bid.qty, -ask.key, ask.qty
        quote.last = book.last
    elif flags == quote.flags:
        return
    quote.ts_recv, quote.ts_event, quote.symbol, quote.seq = ts_recv, book.ts_event, book.symbol, book.seq
    quote.flags, quote.index = flags, cause_index(self.clock)
    memcpy(claim(self.sink, self.quote_type), quote, sizeof(Quote))
    commit(self.sink, self.quote_type)


cdef bint clear(Entry* entry, Auction* auction) noexcept nogil:
    """What an auction would do now. Returns whether the price is sure."""
    cdef Book* book = &entry.book
    return clear_auction(
        auction, &book.sides[<int>BUY], &book.sides[<int>SELL], entry.shanghai, book.last or book.pre_close,
        book.kind.price_step
    )


cdef void write_auction(Bookkeeper self, Entry* entry, const Tick* tick) noexcept nogil:
    cdef Auction* row = <Auction*>claim(self.sink, self.auction_type)
    row.ts_recv, row.ts_event = self.clock.arrived_ns, tick.ts_event
    row.symbol, row.seq, row.channel, row.index = entry.book.symbol, tick.seq, tick.channel, tick.index
    row.flags = 0 if clear(entry, row) and is_trusted(entry) else UNTRUSTED
    commit(self.sink, self.auction_type)


cdef inline int64_t quiet_deadline(Shelf* shelf) noexcept nogil:
    return shelf.ts_recv + max(shelf.next_row - shelf.ts_event, 0) + QUIET_GRACE_NS


cdef void turn_interval(Bookkeeper self, Channel* channel, const Tick* tick) noexcept nogil:
    cdef Shelf* shelf = &self.shelves[channel.id]
    # Orders that the exchange held back count from when it sent them, if the input knows of that.
    cdef bint is_dated = tick.ts_recv != tick.ts_event
    cdef int64_t time = published_at(tick, channel.exchange) if is_dated else tick.ts_event
    if time >= shelf.next_row:
        write_interval(self, channel, True)
        shelf.next_row = time + self.interval_ns - time_of_day(time) % self.interval_ns
        shelf.ts_event = max(shelf.ts_event, time)
    if shelf.changed == NULL:   # a channel that lags does not take its exchange back
        shelf.next_row = max(shelf.next_row, self.written_until[channel.exchange])


cdef void write_interval(Bookkeeper self, Channel* channel, bint is_over) noexcept nogil:
    """The rows of the books that changed. `is_over` if a later tick of the channel has shown that."""
    cdef Shelf* shelf = &self.shelves[channel.id]
    cdef Entry* entry = shelf.changed
    cdef int i
    if entry == NULL:
        return
    if shelf.next_row > self.written_until[channel.exchange]:
        for i in range(self.table.count):
            if self.table.rows[i].exchange == channel.exchange and self.shelves[i].next_row < shelf.next_row:
                write_interval(self, &self.table.rows[i], False)
        self.written_until[channel.exchange] = shelf.next_row
    shelf.changed = NULL
    while entry != NULL:
        entry.is_changed = False
        if not is_crossed(&entry.book):
            write_row(
                self, entry, max(self.clock.now_ns, self.clock.arrived_ns), shelf.next_row,
                phase_of(entry, entry.book.ts_event),
                is_trusted(entry) if is_over else is_current(entry) and channel.check.window.count == 0
            )
        entry = entry.next_changed
