"""Two simulated exchanges, and what each publishes. A subclass says who sends which orders when."""

cdef enum:
    MAX_CHANNELS = 6            # on each exchange
    LOT = 100
    FINE = 1 << 16              # fair prices move in this fraction of a fen
    MARKET_BATCH = 256
    RNG_STREAM = 1 << 20        # apart from the streams that impairment draws from the same seed
    SNAPSHOT_SECONDS = 3
    EVENTS_PER_INDEX = 200
    LAST_AUCTION_CANCEL = 9 * 3600 + 20 * 60


cdef enum Action:
    TRADE, ANNOUNCE, UNCROSS, SNAPSHOT, SNAPSHOT_IF_DUE
    ROUND                       # the snapshots that are due, then the indices


cdef struct Stage:
    Action action               # all but TRADE visit each symbol once
    Phase phase
    int64_t start
    int64_t end
    int64_t steps
    int32_t shanghai_share      # in thousandths of the traders, for a market that sets it
    char status[8]


cdef struct Held:
    Order order
    int64_t time
    char kind


cdef struct Stock:
    Listing listing
    int64_t fair                # the price that traders aim around, times FINE
    int32_t wander              # its largest move in one event
    int32_t spacing             # fen between the prices that traders pick
    int32_t events              # since the last snapshot
    int32_t event_second
    int32_t snapshot_second
    int32_t held_count
    Held* held                  # Shanghai's auction orders, unpublished until the auction ends


def _microseconds(clock):
    return (clock // 10_000 * 3600 + clock // 100 % 100 * 60 + clock % 100) * SECOND_US


def _stage(action, phase, start, steps, end=0, status=b"", shanghai_share=0):
    return dict(
        action=action, phase=phase, start=start, end=end, steps=steps, shanghai_share=shanghai_share,
        status=status.ljust(8, b"\0"),
    )


cdef class Market(DatagramReader):
    """The datagrams of a made-up market, the same for the same seed."""

    cdef GmdWriter out
    cdef Rng rng
    cdef Stock* stocks
    cdef int32_t* cumulative_weights
    cdef int32_t symbols
    cdef Channel channels[2][MAX_CHANNELS]
    cdef int32_t channel_counts[2]
    cdef int32_t orders_per_own_side    # one in so many is an own-side order, and three are market orders
    cdef Index indices[2]
    cdef int64_t index_second
    cdef int64_t index_events
    cdef Fill* fills
    cdef object stages
    cdef Stage stage
    cdef int64_t progress
    cdef Py_ssize_t delivered

    cdef int prepare(self, weights, channel_counts, most_orders, seed, envelope) except -1:
        """`weights` say how busy each symbol is, and no book may hold more than `most_orders`."""
        # The largest step is an auction's end: a book's held orders, then as many trades.
        self.out = GmdWriter(capacity=2 * (MARKET_BATCH + most_orders), **envelope)
        self.fills = <Fill*>zeroed(most_orders * sizeof(Fill))
        self.rng = rng_seeded(seed, RNG_STREAM)
        self.stocks = <Stock*>zeroed(len(weights) * sizeof(Stock))
        self.cumulative_weights = <int32_t*>zeroed(len(weights) * sizeof(int32_t))
        self.symbols = len(weights)
        for rank, running in enumerate(accumulate(weights)):
            self.cumulative_weights[rank] = running
        self.channel_counts = channel_counts
        for i in range(MAX_CHANNELS):
            self.channels[0][i].number = 2011 + i
            self.channels[1][i].number = 1 + i
            self.channels[1][i].shanghai = True
        self.indices[0].previous_close = 10_000 * 10_000
        self.indices[1].previous_close = 3_000 * 10_000
        return 0

    def __dealloc__(self):
        cdef int32_t i
        for i in range(self.symbols):
            free_book(&self.stocks[i].listing.book)
            free(self.stocks[i].held)
        free(self.stocks)
        free(self.cumulative_weights)
        free(self.fills)

    @property
    def resting_orders(self):
        """How many orders rest in all the books, as far as the market has been generated."""
        return sum([self.stocks[i].listing.book.count for i in range(self.symbols)])

    cdef Stock* list_stock(self, int32_t rank, int32_t capacity) except NULL:
        cdef Stock* stock = &self.stocks[rank]
        cdef bint shanghai = rank % 2
        cdef int32_t close = 300 << self.skewed(6)
        close += self.below(close)
        code = b"%06d" % (rank // 2 + (600_000 if shanghai else 1))
        strcpy(stock.listing.code, code)
        stock.listing.channel = &self.channels[shanghai][rank // 2 % self.channel_counts[shanghai]]
        stock.listing.lower_limit = (close * 9 + 5) // 10
        stock.listing.upper_limit = (close * 11 + 5) // 10
        stock.listing.book.previous_close = close
        stock.fair = <int64_t>close * FINE
        allocate_book(&stock.listing.book, capacity)
        if shanghai:
            stock.held = <Held*>malloc(capacity * sizeof(Held))
            if not stock.held:
                raise MemoryError
        return stock

    # What a subclass decides.

    cdef int64_t trade(self) noexcept nogil:
        """One trader's action. Returns the steps it used, which in continuous trading are its ticks."""

    cdef bint snapshot_due(self, Stock* stock) noexcept nogil:
        """Whether a stage that may publish the stock's snapshot does."""

    cdef int pick_side(self, Stock* stock) noexcept nogil:
        return self.below(2)

    cdef int32_t pick_qty(self, int side) noexcept nogil:
        """The shares of a new order."""

    cdef int32_t pick_price(self, Stock* stock, int side) noexcept nogil:
        """The price of a new limit order."""

    cdef int64_t time_at(self, int64_t part) noexcept nogil:
        """When the stage has done `part` in 2**30 of its steps."""
        return self.stage.start + ((self.stage.end - self.stage.start) * part >> 30)

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        if self.delivered == self.out.count:
            self.out.clear()
            self.delivered = 0
            while not self.out.count and self.find_stage():
                with nogil:
                    while self.out.count < MARKET_BATCH and self.progress < self.stage.steps:
                        self.step()
        cdef Py_ssize_t count = min(capacity, self.out.count - self.delivered)
        memcpy(out, self.out.datagrams + self.delivered, count * sizeof(Datagram))
        self.delivered += count
        return count

    cdef bint find_stage(self) except -1:
        while self.progress >= self.stage.steps:
            stage = next(self.stages, None)
            if stage is None:
                return False
            self.stage = stage
            self.progress = 0
        return True

    # C leaves the order of operands open, so no expression may draw twice: compilers would disagree.
    cdef inline int32_t below(self, int32_t bound) noexcept nogil:
        return rng_below(&self.rng, bound)

    cdef inline int32_t skewed(self, int32_t bound) noexcept nogil:
        """Below `bound`, and more often small."""
        return self.below(1 + self.below(bound))

    cdef void step(self) noexcept nogil:
        if self.stage.action == TRADE:
            self.out.now = self.time_at(((self.progress << 30) + self.below(1 << 30)) // self.stage.steps)
            self.progress += self.trade()
            self.index_events += 1
            if self.stage.phase == CONTINUOUS and self.index_events >= EVENTS_PER_INDEX:
                self.publish_indices()
            return
        self.out.now = self.stage.start
        self.visit(&self.stocks[self.progress])
        self.progress += 1
        if self.stage.action in (SNAPSHOT, ROUND) and self.progress == self.symbols:
            self.publish_indices()

    cdef Stock* pick_stock(self) noexcept nogil:
        cdef int32_t draw = self.below(self.cumulative_weights[self.symbols - 1])
        cdef int32_t low = 0, span = self.symbols, half
        while span > 1:
            half = span >> 1
            low += half * (self.cumulative_weights[low + half - 1] <= draw)
            span -= half
        return &self.stocks[low]

    cdef void visit(self, Stock* stock) noexcept nogil:
        cdef Book* book = &stock.listing.book
        cdef Held* held
        cdef int32_t i, price
        if self.stage.action == UNCROSS:
            for i in range(stock.held_count):
                held = &stock.held[i]
                self.out.sse_order(&stock.listing, &held.order, held.kind, held.time)
            stock.held_count = 0
            price = price_auction(book, stock.listing.channel.shanghai).price
            for i in range(uncross(book, price, self.fills) if price else 0):
                self.out.trade(&stock.listing, &self.fills[i], c"N")
        if self.stage.status[0]:
            self.out.status(&stock.listing, self.stage.status)
        if self.stage.action == SNAPSHOT or (
            self.stage.action in (SNAPSHOT_IF_DUE, ROUND) and self.snapshot_due(stock)
        ):
            self.snapshot(stock)

    cdef void snapshot(self, Stock* stock) noexcept nogil:
        stock.events = 0
        stock.snapshot_second = self.out.now // SECOND_US
        self.out.snapshot(&stock.listing, self.stage.phase)

    cdef void publish_indices(self) noexcept nogil:
        """Each exchange's index weighs its symbols equally."""
        cdef int64_t level, members
        cdef Index* index
        cdef Book* book
        cdef int32_t shanghai, member
        if self.out.now // SECOND_US < self.index_second + SNAPSHOT_SECONDS:
            return
        self.index_second = self.out.now // SECOND_US
        self.index_events = 0
        for shanghai in range(min(self.symbols, 2)):
            index = &self.indices[shanghai]
            level = index.trades = index.volume = index.turnover = 0
            members = (self.symbols + 1 - shanghai) // 2
            for member in range(members):
                book = &self.stocks[2 * member + shanghai].listing.book
                level += index.previous_close * reference_price(book) // book.previous_close
                index.trades += book.trades
                index.volume += book.volume
                index.turnover += book.turnover
            if index.trades:
                index.last = level // members
                if not index.open:
                    index.open = index.low = index.last
                index.high = max(index.high, index.last)
                index.low = min(index.low, index.last)
            self.out.index(index, shanghai, self.stage.phase)

    cdef void cancel(self, Stock* stock, int32_t slot) noexcept nogil:
        cdef Order* order = &stock.listing.book.orders[slot]
        if stock.listing.channel.shanghai:
            self.publish_in_shanghai(stock, order, c"D")
        else:
            self.out.szse_cancel(&stock.listing, order)
        reduce(&stock.listing.book, slot, order.qty)

    cdef void publish_in_shanghai(self, Stock* stock, Order* order, char kind) noexcept nogil:
        if self.stage.phase == CONTINUOUS:
            self.out.sse_order(&stock.listing, order, kind, self.out.now)
        else:
            stock.held[stock.held_count] = Held(order[0], self.out.now, kind)
            stock.held_count += 1

    cdef void submit(self, Stock* stock) noexcept nogil:
        cdef Listing* listing = &stock.listing
        cdef Book* book = &listing.book
        cdef Channel* channel = listing.channel
        cdef bint continuous = self.stage.phase == CONTINUOUS
        cdef int32_t i, reach, draw = self.below(self.orders_per_own_side) if continuous else 100
        cdef char kind = c"1" if draw < 3 else c"U" if draw == 3 else c"2"
        cdef Order order, shown
        channel.order_number += 1
        order.id = channel.order_number if channel.shanghai else channel.sequence + 1
        order.side = self.pick_side(stock)
        order.qty = self.pick_qty(order.side)
        order.ahead = order.behind = -1
        # A market order takes the best level and rests there, or takes five and gives up the remainder.
        cdef bint may_rest = kind != c"1" or draw == 0
        if kind == c"1":
            reach = min(1 if may_rest else 5, book.sides[1 - order.side].depth)
            order.price = level_at(book, 1 - order.side, reach - 1).price if reach else 0
        elif kind == c"U":
            order.price = best_price(book, order.side)
        else:
            order.price = self.pick_price(stock, order.side)

        if not channel.shanghai:
            shown = order
            if kind != c"2":
                draw = self.below(4)
                shown.price = (
                    0 if draw < 2 else 100 if draw == 2
                    else listing.upper_limit if order.side == BUY else listing.lower_limit
                )
            self.out.szse_order(listing, &shown, kind)
        if continuous and order.price:
            for i in range(match(book, &order, self.fills)):
                self.out.trade(listing, &self.fills[i], c"B" if order.side == BUY else c"S")
        if not order.qty:
            return
        if order.price and may_rest:
            rest(book, &order)
            if channel.shanghai:
                self.publish_in_shanghai(stock, &order, c"A")
        elif not channel.shanghai:
            self.out.szse_cancel(listing, &order)
