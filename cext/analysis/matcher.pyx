"""Matches snapshots to the `book` and `auction` rows of their symbol and day, whichever come first."""

cdef enum:
    CONTINUOUS, BREAK, CLOSED, OPENING, CLOSING, INTERRUPTION, PHASE_COUNT

PHASES = ("continuous", "break", "closed", "opening_auction", "closing_auction", "interruption")

cdef enum:
    LEVELS = 10
    # Whole rows are kept only to show a mismatch; digests decide.
    RECENT_ROWS = 1 << 17
    MAX_COPIES = 1 << 17

# How far the snapshots' clock and the ticks' clock may differ.
cdef int64_t SLACK_NS = 10 * SECOND
cdef int64_t NO_TIME = -1


cdef struct Track:
    Marks states
    Marks waiting
    int64_t searched        # the states that the first waiting snapshot is known not to match
    int64_t forgot_ts       # when the last state that was dropped for want of room ended


@cython.final
cdef class Ledger:
    """What is known of one symbol on one day. Pairs are for the opening and the closing auction."""

    cdef readonly bytes symbol
    cdef readonly int64_t midnight_ns, first_ts_recv, last_ts_event, ticks, orders, unchecked
    cdef readonly bint has_sequence
    cdef readonly int64_t compared[PHASE_COUNT]
    cdef readonly int64_t matched[PHASE_COUNT]
    cdef readonly int64_t rebuilt_price[2]
    cdef readonly int64_t rebuilt_qty[2]
    cdef readonly int64_t real_price[2]
    cdef readonly int64_t real_qty[2]
    cdef readonly tuple mismatch
    cdef readonly int64_t trades_compared, trades_matched
    cdef readonly tuple stray_trade     # the first that was off the best price: the rows before and after it
    cdef Track levels, clearings
    cdef Depth latest

    def __dealloc__(self):
        cdef int64_t unused = 0
        self.let_go(&unused)

    cdef void let_go(self, int64_t* budget) noexcept:
        release(&self.levels.states, budget)
        release(&self.levels.waiting, budget)
        release(&self.clearings.states, budget)
        release(&self.clearings.waiting, budget)


@cython.final
cdef class Matcher:
    """Keeps a `Ledger` for each symbol and day, of how many snapshots the rebuilt books matched."""

    cdef readonly dict days
    cdef readonly int64_t last_ts_recv
    cdef public int64_t start_ns, end_ns    # of the trades that are compared
    cdef list current       # by symbol number, the ledger last used
    cdef SymbolIndex* index
    cdef Depth* recent
    cdef int64_t rows, copies, budget

    def __init__(self, int64_t budget=1 << 22):
        """`budget`: how many states and snapshots may wait for each other."""
        self.budget = budget
        self.start_ns, self.end_ns = 0, NEVER
        self.days = {}
        self.current = [None] * MAX_SYMBOLS
        self.index = <SymbolIndex*>zeroed(sizeof(SymbolIndex))
        self.recent = <Depth*>zeroed(RECENT_ROWS * sizeof(Depth))

    def __dealloc__(self):
        free(self.index)
        free(self.recent)

    def add_ticks(self, cnp.ndarray records not None):
        cdef const Tick* ticks = <Tick*>contents(records, sizeof(Tick))
        cdef const Tick* tick
        cdef Ledger ledger
        cdef Py_ssize_t i
        cdef int64_t clock
        for i in range(len(records)):
            tick = &ticks[i]
            ledger = self._ledger(tick.symbol, tick.ts_event, tick.ts_recv)
            ledger.ticks += tick.action != b"S"
            ledger.orders += tick.action == b"A"
            ledger.has_sequence |= tick.seq != 0
            if tick.action == b"T" and tick.ts_event:
                clock = time_of_day(tick.ts_event)
                if clock < MORNING_OPEN * MINUTE or (tick.side == b"N" and is_closing_match(tick)):
                    ledger.real_price[clock >= MORNING_OPEN * MINUTE] = tick.price
                    ledger.real_qty[clock >= MORNING_OPEN * MINUTE] += tick.qty

    def add_books(self, cnp.ndarray records not None):
        cdef const Depth* rows = <Depth*>contents(records, sizeof(Depth))
        cdef const Depth* row
        cdef Ledger ledger
        cdef Py_ssize_t i
        for i in range(len(records)):
            row = &rows[i]
            ledger = self._ledger(row.symbol, row.ts_event, row.ts_recv)
            self.recent[self.rows % RECENT_ROWS] = row[0]
            self.rows += 1
            self._add_state(
                ledger, &ledger.levels,
                Mark(digest_levels(row), row.ts_event, self.rows - 1, NULL, row.num_trades, 0)
            )
            if row.num_trades > ledger.latest.num_trades and self.start_ns <= row.ts_recv < self.end_ns:
                check_trades(ledger, &ledger.latest, row)
            ledger.latest = row[0]

    def add_auctions(self, cnp.ndarray records not None):
        cdef const Auction* rows = <Auction*>contents(records, sizeof(Auction))
        cdef const Auction* row
        cdef Ledger ledger
        cdef Py_ssize_t i
        cdef uint64_t digest
        cdef int64_t clock
        cdef int closing, close
        for i in range(len(records)):
            row = &rows[i]
            ledger = self._ledger(row.symbol, row.ts_event, row.ts_recv)
            digest = digest_clearing(row.price, row.matched_qty, row.bid_surplus, row.ask_surplus)
            self._add_state(ledger, &ledger.clearings, Mark(digest, row.ts_event, 0, NULL, 0, 0))
            clock = time_of_day(row.ts_event)
            close = kind_of(row.symbol).close
            closing = clock >= (close - CLOSING_AUCTION_MINUTES) * MINUTE
            if closing or clock < MORNING_OPEN * MINUTE:
                # A tick after the match finds the book uncrossed, and says nothing of the auction.
                if row.price or clock < (close if closing else OPENING_MATCH) * MINUTE:
                    ledger.rebuilt_price[closing], ledger.rebuilt_qty[closing] = row.price, row.matched_qty

    def add_snapshots(self, cnp.ndarray records not None):
        cdef const Depth* rows = <Depth*>contents(records, sizeof(Depth))
        cdef Py_ssize_t i
        for i in range(len(records)):
            if rows[i].category == b"S" and rows[i].levels == LEVELS:
                self._add_snapshot(self._ledger(rows[i].symbol, rows[i].ts_event, rows[i].ts_recv), &rows[i])

    def settle(self, int64_t midnight_ns):
        """No more will come for this day: judge what still waits, and hand over its ledgers."""
        cdef Ledger ledger
        ledgers = list(self.days.pop(midnight_ns).values())
        for ledger in ledgers:
            self._judge(ledger, &ledger.levels, True)
            self._judge(ledger, &ledger.clearings, True)
            ledger.let_go(&self.budget)
        self.current = [None] * MAX_SYMBOLS
        return ledgers

    cdef Ledger _ledger(self, const char* symbol, int64_t ts_event, int64_t ts_recv):
        cdef int number = number_of(self.index, key_of_symbol(symbol))
        cdef int64_t ts = ts_event or ts_recv
        cdef Ledger ledger
        cdef Mark empty
        if number < 0:
            raise FeedError("the input has over 32,768 symbols; choose some with --symbols")
        ledger = <Ledger>self.current[number]
        if ledger is None or not ledger.midnight_ns <= ts < ledger.midnight_ns + DAY:
            name = symbol[:16].rstrip(b"\0")
            day = self.days.setdefault(midnight_before(ts), {})
            if name not in day:
                day[name] = ledger = Ledger()
                ledger.symbol, ledger.midnight_ns, ledger.first_ts_recv = name, midnight_before(ts), ts_recv
                ledger.levels.forgot_ts = ledger.clearings.forgot_ts = NO_TIME
                empty = Mark(digest_levels(&ledger.latest), 0, -1, NULL, 0, 0)
                self._add_state(ledger, &ledger.levels, empty)
            self.current[number] = ledger = day[name]
        ledger.first_ts_recv = min(ledger.first_ts_recv, ts_recv)
        ledger.last_ts_event = max(ledger.last_ts_event, ts_event)
        self.last_ts_recv = max(self.last_ts_recv, ts_recv)
        return ledger

    cdef int _add_state(self, Ledger ledger, Track* track, Mark state) except -1:
        if track.states.count and is_same(mark_at(&track.states, track.states.count - 1), &state):
            mark_at(&track.states, track.states.count - 1).serial = state.serial
            return 0
        if not make_room(&track.states, &self.budget):
            forget_state(track)
            track.forgot_ts = mark_at(&track.states, 0).ts_event
        append(&track.states, state)
        return self._judge(ledger, track, False) if track.waiting.count else 0

    cdef int _add_snapshot(self, Ledger ledger, const Depth* row) except -1:
        cdef Mark mark = Mark(0, row.ts_event, row.ts_recv, NULL, 0, phase_of(row))
        cdef Track* track = &ledger.clearings if mark.phase >= OPENING else &ledger.levels
        if mark.phase < 0:
            return 0
        if row.flags & (LATE | STRAY) or not make_room(&track.waiting, &self.budget):
            ledger.unchecked += 1
            return 0
        if mark.phase >= OPENING:
            mark.digest = digest_clearing(row.bid_px[0], row.bid_qty[0], row.bid_qty[1], row.ask_qty[1])
        else:
            mark.digest, mark.num_trades = digest_levels(row), row.num_trades
            if ledger.mismatch is None and (self.copies < MAX_COPIES or track.waiting.count == 0):
                mark.copy = <Depth*>zeroed(sizeof(Depth))
                mark.copy[0] = row[0]
                self.copies += 1
        append(&track.waiting, mark)
        return self._judge(ledger, track, False)

    cdef int _judge(self, Ledger ledger, Track* track, bint ended) except -1:
        """Settle the waiting snapshots in order, as far as the states so far allow."""
        cdef Mark* snapshot
        cdef bint found
        while track.waiting.count:
            snapshot = mark_at(&track.waiting, 0)
            if is_standing(snapshot) and not (ended or has_passed(track, snapshot)):
                break
            found = search(track, snapshot)
            if not (found or ended or has_passed(track, snapshot)):
                break
            if not found and self._is_out_of_reach(track, snapshot):
                ledger.unchecked += 1
            else:
                ledger.compared[snapshot.phase] += 1
                ledger.matched[snapshot.phase] += found
                if not found and snapshot.copy != NULL and ledger.mismatch is None:
                    ledger.mismatch = (
                        PHASES[snapshot.phase], as_bytes(snapshot.copy),
                        as_bytes(self._nearest(ledger, snapshot.copy))
                    )
            forget_before(track, snapshot, found)
            self.copies -= snapshot.copy != NULL
            free(snapshot.copy)
            drop_first(&track.waiting)
        return 0

    cdef bint _is_out_of_reach(self, Track* track, const Mark* snapshot) noexcept:
        """Its state may have been dropped, or the input stopped mid-session before its ticks came."""
        if track.forgot_ts != NO_TIME and snapshot.ts_event <= track.forgot_ts + SLACK_NS:
            return True
        if is_standing(snapshot) or has_passed(track, snapshot):
            return False
        return snapshot.serial + SLACK_NS > self.last_ts_recv

    cdef const Depth* _nearest(self, Ledger ledger, const Depth* snapshot) noexcept:
        """The row most like a snapshot: by count of trades, then levels, then time."""
        cdef const Depth* best = &ledger.latest
        cdef const Depth* row
        cdef int64_t place, serial
        for place in range(ledger.levels.states.count):
            serial = mark_at(&ledger.levels.states, place).serial
            if serial >= max(self.rows - RECENT_ROWS, 0):
                row = &self.recent[serial % RECENT_ROWS]
                if distance(row, snapshot) < distance(best, snapshot):
                    best = row
        return best


cdef bytes as_bytes(const Depth* row):
    return (<const char*>row)[:sizeof(Depth)]


cdef int check_trades(Ledger ledger, const Depth* before, const Depth* after) except -1:
    """The continuous trades between two rows must have taken one side of the first, from its best price."""
    cdef int64_t count = after.num_trades - before.num_trades
    if after.phase != b"T" or before.phase in b"HV":
        return 0
    if scheduled_phase(kind_of(after.symbol), after.ts_event) != b"T":
        return 0
    cdef int asks = takes(before, after, True), bids = takes(before, after, False)
    if asks == 1 or bids == 1:
        ledger.trades_compared += count
        ledger.trades_matched += count
    elif asks == bids == 0:
        ledger.trades_compared += count
        ledger.stray_trade = ledger.stray_trade or (as_bytes(before), as_bytes(after))
    return 0


cdef int takes(const Depth* before, const Depth* after, bint asks) noexcept:
    # Whether the volume between the rows, taken from that side, gives their turnover; -1 past the tenth.
    cdef const Kind* kind = kind_of(after.symbol)
    cdef int64_t price, qty, left = after.volume - before.volume
    cdef uint64_t turnover = before.turnover
    cdef int rank
    for rank in range(LEVELS):
        price = before.ask_px[rank] if asks else before.bid_px[rank]
        qty = min(left, before.ask_qty[rank] if asks else before.bid_qty[rank])
        left -= qty
        turnover += <uint64_t>value_of(kind, price, qty)
        if left == 0 or qty == 0:
            return left == 0 and price == after.last and turnover == <uint64_t>after.turnover
    return -1


cdef inline bint is_closing_match(const Tick* trade) noexcept:
    return -MINUTE <= time_of_day(trade.ts_event) - kind_of(trade.symbol).close * MINUTE < MINUTE


cdef int phase_of(const Depth* row) noexcept:
    # -1 if there is nothing to compare. Codes can trail a change of phase, so the shape counts too.
    cdef int64_t minute = time_of_day(row.ts_event or row.ts_recv) // MINUTE
    cdef const Kind* kind = kind_of(row.symbol)
    cdef bint is_continuous = row.phase == b"T" and scheduled_phase(kind, row.ts_event or row.ts_recv) == b"T"
    if row.phase in b"SHA" or (not is_continuous and row.bid_qty[0] == 0 and row.ask_qty[0] == 0):
        return -1
    if is_indicative(row):
        if minute < MORNING_OPEN:
            return OPENING
        return CLOSING if minute >= kind.close - CLOSING_AUCTION_MINUTES else INTERRUPTION
    if row.phase == b"E":
        return CLOSED
    # Shanghai's code stays at "trading" through a break.
    if row.phase == b"B" or minute < MORNING_OPEN or MORNING_CLOSE <= minute < AFTERNOON_OPEN:
        return BREAK
    return CONTINUOUS


cdef inline uint64_t mix(uint64_t digest, uint64_t value) noexcept:
    digest = (digest ^ value) * 0x9E3779B97F4A7C15ULL
    return digest ^ digest >> 29


cdef inline uint64_t digest_levels(const Depth* row) noexcept:
    cdef uint64_t bids = 1, asks = 2
    cdef int rank
    for rank in range(LEVELS):
        bids = mix(mix(bids, row.bid_px[rank]), row.bid_qty[rank])
        asks = mix(mix(asks, row.ask_px[rank]), row.ask_qty[rank])
    return mix(mix(3, bids), asks)


cdef inline uint64_t digest_clearing(int64_t price, int64_t matched, int64_t bids, int64_t asks) noexcept:
    return mix(mix(mix(mix(1, price), matched), bids), asks)


cdef inline bint is_same(const Mark* one, const Mark* other) noexcept:
    return one.digest == other.digest and one.num_trades == other.num_trades


cdef inline bint is_standing(const Mark* snapshot) noexcept:
    return snapshot.phase == BREAK or snapshot.phase == CLOSED


cdef inline bint has_passed(Track* track, const Mark* snapshot) noexcept:
    # No state still to come can match it.
    cdef Mark* state
    if track.states.count == 0:
        return False
    state = mark_at(&track.states, track.states.count - 1)
    if snapshot.phase == CONTINUOUS:
        return state.num_trades > snapshot.num_trades
    return state.ts_event > snapshot.ts_event + SLACK_NS


cdef bint search(Track* track, const Mark* snapshot) noexcept:
    # Leaves `searched` at the match. Outside trading, a state that had long been replaced is none.
    while track.searched < track.states.count:
        if is_same(mark_at(&track.states, track.searched), snapshot) and (
            not is_standing(snapshot) or track.searched + 1 == track.states.count
            or mark_at(&track.states, track.searched + 1).ts_event >= snapshot.ts_event - SLACK_NS
        ):
            return True
        track.searched += 1
    return False


cdef inline void forget_state(Track* track) noexcept:
    drop_first(&track.states)
    track.searched = max(track.searched - 1, 0)


cdef void forget_before(Track* track, const Mark* snapshot, bint found) noexcept:
    # Later snapshots show later states. The slack is for those that come a little out of order.
    cdef int64_t until = snapshot.ts_event
    cdef Mark* following
    if found:
        until = min(until, mark_at(&track.states, track.searched).ts_event)
    while track.states.count > 1:
        following = mark_at(&track.states, 1)
        if following.num_trades > snapshot.num_trades or following.ts_event >= until - SLACK_NS:
            break
        forget_state(track)
    track.searched = 0


cdef double distance(const Depth* row, const Depth* snapshot) noexcept:
    cdef int rank, other, shared = 0
    cdef double seconds = abs(<double>row.ts_event - snapshot.ts_event) / SECOND
    for rank in range(LEVELS):
        for other in range(LEVELS):
            shared += snapshot.bid_qty[rank] == row.bid_qty[other] != 0 and (
                snapshot.bid_px[rank] == row.bid_px[other]
            )
            shared += snapshot.ask_qty[rank] == row.ask_qty[other] != 0 and (
                snapshot.ask_px[rank] == row.ask_px[other]
            )
    return 100 * abs(<double>row.num_trades - snapshot.num_trades) - shared + seconds / (seconds + 1)
