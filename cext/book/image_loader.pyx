"""Puts books in the state that `resting` records describe."""

cdef const char* IMAGED = "the handler does not trust it"
cdef const char* CUT_SHORT = "its image was not whole"
# No tick comes earlier in a day.
cdef int64_t BEFORE_THE_OPEN_NS = 9 * 3600 * SECOND


@cython.final
cdef class ImageLoader:
    """A book is flagged from its `R` record until its `E` shows that nothing between them was left out."""

    cdef Deriver deriver
    cdef Bookkeeper keeper
    cdef const char* book_names
    cdef const char* channel_names
    cdef int channel_figures
    cdef Resting first          # the `R` of the image in hand; zeroes if there is none
    cdef Entry* entry           # NULL for a channel's
    cdef Channel* channel
    cdef bint was_flagged
    cdef int64_t taken          # of its records
    cdef int64_t figures[MOST_FIGURES]

    def __init__(self, Deriver deriver not None, Bookkeeper keeper not None):
        self.deriver, self.keeper = deriver, keeper
        self.book_names, self.channel_names = BOOK_NAMES, CHANNEL_NAMES
        self.channel_figures = len(CHANNEL_FIGURES)

    def load(self, cnp.ndarray records not None):
        cdef const Resting* row = <Resting*>contents(records, sizeof(Resting))
        cdef const Resting* end = row + <Py_ssize_t>len(records)
        with nogil:
            while row != end:
                if row.action == b"R":
                    self._begin(row)
                elif self.first.action and row.index == self.first.index:
                    if memcmp(row.symbol, self.first.symbol, sizeof(row.symbol)) == 0:
                        self._take(row)
                row += 1

    cdef void _begin(self, const Resting* row) noexcept nogil:
        cdef int64_t missing_until
        cdef Tick tick
        self._abandon()
        self.keeper.clock.now_ns = row.ts_recv
        memset(self.figures, 0, sizeof(self.figures))
        if row.symbol[0] == 0:
            self.channel = self.keeper.table.find(channel_key(<Platform>(row.order_id & 3), row.channel))
        else:
            memset(&tick, 0, sizeof(tick))
            memcpy(tick.symbol, row.symbol, sizeof(tick.symbol) - 1)
            tick.channel = row.channel
            self.channel, self.entry = channel_of(self.keeper.table, &tick), self.keeper._entry(tick.symbol)
            if self.entry == NULL:
                return
            # As at the start of a day, but with no word of its trust until the image has given that.
            self.was_flagged, self.entry.is_flagged = self.entry.is_flagged and is_of_today(self.entry), False
            self.entry.day, self.entry.snapshot_trades = UINT32_MAX, 0
            missing_until, self.channel.known.missing_until = self.channel.known.missing_until, 0
            start_book(self.keeper, self.entry, self.channel, &tick)
            self.channel.known.missing_until = missing_until
            self.entry.is_flagged, self.entry.trust.doubted_until, self.entry.plain_until = True, NEVER, 0
        self.first, self.taken = row[0], 1

    cdef void _abandon(self) noexcept nogil:
        if self.entry != NULL and not self.was_flagged:
            self.keeper._report(self.entry, "untrusted", CUT_SHORT)
        self.entry, self.first.action = NULL, 0

    cdef inline void _take(self, const Resting* row) noexcept nogil:
        cdef const char* names = self.channel_names if self.entry == NULL else self.book_names
        cdef int i
        if row.action == b"A":
            self.taken += self.entry != NULL and load_order(&self.entry.book, self.keeper.orders, row)
        elif row.action == b"V":
            self.taken += 1
            for i in range(self.channel_figures if self.entry == NULL else <int>MOST_FIGURES):
                if memcmp(row.figure, names + i * FIGURE_NAME_SIZE, FIGURE_NAME_SIZE) == 0:
                    self.figures[i] = row.qty
                    break
        elif row.action == b"E":
            if row.qty == self.taken and self.entry == NULL:
                self._end_channel()
            elif row.qty == self.taken:
                self._end_book()
            self._abandon()

    cdef void _end_book(self) noexcept nogil:
        cdef Entry* entry = self.entry
        cdef Trust* trust = &entry.trust
        cdef History* history = self.keeper.history
        cdef int64_t missing_until = self.figures[MOST_FIGURES - 1]
        keep_book_figures(entry, self.figures, True)
        if missing_until > max(self.channel.known.missing_until, trust.proved_until):   # news to our channel
            missing_until = max(entry.book.ts_event, trust.proved_until + 1) if missing_until == NEVER else (
                missing_until
            )
            trust.doubted_until = max(trust.doubted_until, missing_until)
        # Its earlier states are out of reach, so a snapshot of one of them gives no verdict.
        entry.check.latest = state_of(entry.book.digest, entry.book.num_trades)
        history.count += 1
        history.ring[history.count & (STATES_KEPT - 1)] = Past(entry.check.latest, -STATES_KEPT)
        entry.check.before = history.count
        entry.is_flagged, trust.latest, self.entry = self.was_flagged, 0, NULL
        self.keeper._refresh(entry, IMAGED)

    cdef void _end_channel(self) noexcept nogil:
        """What the handler knows of the channel replaces what we do. Our own books keep their doubts."""
        cdef Channel* channel = self.channel
        cdef Completeness* known = &channel.known
        cdef Shelf* shelf = &self.keeper.shelves[channel.id]
        cdef Feed* stored = self.deriver.ledger.stored
        cdef Hearing* hearing = &stored.hearing[channel.exchange]
        cdef int64_t ts_event = self.figures[1], day_ends = self.figures[2], doubted = doubted_until(known)
        cdef Entry* entry = shelf.members
        if known.day_ends and known.day_ends != day_ends:
            self.deriver.ledger.enter(channel, RESET)
        while entry != NULL:
            if not is_whole(&entry.trust, doubted if known.told_hole.last else known.missing_until):
                entry.trust.doubted_until = max(
                    entry.trust.doubted_until, min(doubted, ts_event), entry.trust.proved_until + 1
                )
            entry = entry.next_member
        keep_channel_figures(channel, shelf, self.figures, True)
        carry(known, stored)
        known.told_hole.last = known.told_reset_ns = known.told_of_more = known.was_filled = 0
        known.lost_until = known.missing_until      # an image does not say which numbers its holes lack
        forget_owed(&known.owed)
        known.cause, known.is_unsettled, known.carrier_at = IMAGED, True, max(hearing.until, ts_event)
        known.interrupted_by = hearing if self.figures[CHANNEL_WORDS + 1] else NULL
        # From here on we hear all that the handler does, and it tells us of a channel that begins late.
        stored.has_lost_ns = 0
        stored.hearing[0].since = stored.hearing[1].since = day_ends - DAY + BEFORE_THE_OPEN_NS
        self.keeper.on_completeness(channel)


cdef inline bint load_order(Book* book, Orders* orders, const Resting* row) noexcept nogil:
    cdef SavedOrder order = SavedOrder(
        row.order_id, row.price, row.qty, Entered(row.order_qty, row.order_ts), row.side == b"S"
    )
    return load_saved(book, orders, &order)
