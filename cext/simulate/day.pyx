"""A whole trading day at an even pace, in books of bounded size."""

cdef enum:
    DAY_CHANNELS = 4            # on each exchange
    MERGED_CHANNEL = 2
    MAX_ORDERS = 4096           # in one book
    MARKET_ORDERS = 2_000_000   # shared out among the books, which bounds memory
    EVENTS_PER_SNAPSHOT = 12


def _day_schedule(symbols, ticks):
    opening, morning, closing = ticks // 50, ticks * 55 // 100, ticks // 100
    # The auctions' trades come to about a third of their orders.
    afternoon = ticks - morning - (opening + closing) * 4 // 3
    return [
        _stage(SNAPSHOT, BEFORE_OPEN, _microseconds(9_13_00), symbols, status=b"START"),
        _stage(ANNOUNCE, OPENING_AUCTION, _microseconds(9_15_00), symbols, status=b"OCALL"),
        _stage(TRADE, OPENING_AUCTION, _microseconds(9_15_00), opening, end=_microseconds(9_25_00)),
        _stage(UNCROSS, OPENING_AUCTION, _microseconds(9_25_00), symbols, status=b"TRADE"),
        _stage(SNAPSHOT, AFTER_OPENING_AUCTION, _microseconds(9_25_03), symbols),
        _stage(TRADE, CONTINUOUS, _microseconds(9_30_00), morning, end=_microseconds(11_30_00)),
        _stage(SNAPSHOT_IF_DUE, LUNCH, _microseconds(11_30_03), symbols),
        _stage(TRADE, CONTINUOUS, _microseconds(13_00_00), afternoon, end=_microseconds(14_57_00)),
        _stage(ANNOUNCE, CLOSING_AUCTION, _microseconds(14_57_00), symbols, status=b"CCALL"),
        _stage(TRADE, CLOSING_AUCTION, _microseconds(14_57_00), closing, end=_microseconds(15_00_00)),
        _stage(UNCROSS, CLOSING_AUCTION, _microseconds(15_00_00), symbols, status=b"CLOSE"),
        _stage(SNAPSHOT, CLOSED, _microseconds(15_00_03), symbols, status=b"ENDTR"),
    ]


@cython.final
cdef class Day(Market):
    """From before the opening auction to after the close."""

    def __cinit__(self, *, symbols, ticks, seed, **envelope):
        cdef Stock* stock
        weights = [100_000_000 // (rank + 3 + symbols // 50) for rank in range(symbols)]
        self.prepare(weights, [DAY_CHANNELS, DAY_CHANNELS], MAX_ORDERS, seed, envelope)
        self.stages = iter(_day_schedule(symbols, ticks))
        self.channels[1][MERGED_CHANNEL - 1].merged = True
        self.orders_per_own_side = 100
        total = sum(weights)
        for rank, weight in enumerate(weights):
            root_events, share_of_orders = isqrt(ticks * weight // total), MARKET_ORDERS * weight // total
            stock = self.list_stock(rank, min(64 + min(6 * root_events, share_of_orders), MAX_ORDERS))
            stock.spacing = 1 + stock.listing.book.previous_close // 3000
            # A random walk of this step moves about 2.5% in a day, however busy the symbol is.
            stock.wander = stock.fair // 20 // (root_events + 1)

    cdef int64_t time_at(self, int64_t part) noexcept nogil:
        # Steps are densest after the open.
        if self.stage.phase == CONTINUOUS and self.stage.start // SECOND_US < 12 * 3600:
            part = (part + 2 * (part * part >> 30)) // 3
        return Market.time_at(self, part)

    cdef bint snapshot_due(self, Stock* stock) noexcept nogil:
        # Only before a second's first event, so that a snapshot is the book at the very time it states.
        cdef int64_t second = self.out.now // SECOND_US
        return (
            stock.events >= EVENTS_PER_SNAPSHOT
            and second > stock.event_second
            and second >= stock.snapshot_second + SNAPSHOT_SECONDS
        )

    cdef int64_t trade(self) noexcept nogil:
        cdef Stock* stock = self.pick_stock()
        cdef Listing* listing = &stock.listing
        cdef Book* book = &listing.book
        cdef bint continuous = self.stage.phase == CONTINUOUS
        if self.snapshot_due(stock):
            self.snapshot(stock)
        stock.events += 1
        stock.event_second = self.out.now // SECOND_US
        stock.fair += self.below(2 * stock.wander + 1) - stock.wander
        stock.fair = min(max(stock.fair // FINE, listing.lower_limit), listing.upper_limit) * FINE + (
            stock.fair % FINE
        )
        if stock.held_count == book.capacity:
            return 1
        cdef Py_ssize_t published = self.out.count
        # Cancels grow likelier as a book fills, which holds its depth steady.
        if (
            book.count
            and (continuous or stock.event_second < LAST_AUCTION_CANCEL)
            and self.below(book.capacity) < book.capacity // 8 + book.count
        ):
            self.cancel(stock, self.below(book.count))
        elif book.count < book.capacity:
            self.submit(stock)
        return max(self.out.count - published, 1)

    cdef int32_t pick_qty(self, int side) noexcept nogil:
        cdef int32_t draw = self.below(100)
        cdef int32_t qty = LOT * (1 + self.skewed(10 if draw < 70 else 50 if draw < 98 else 1000))
        # Only a seller may have an odd lot.
        return qty + self.below(LOT) if side == SELL and draw == 0 else qty

    cdef int32_t pick_price(self, Stock* stock, int side) noexcept nogil:
        cdef Listing* listing = &stock.listing
        cdef int32_t draw = self.below(100)
        cdef int32_t price = stock.fair // FINE + side
        cdef int32_t retreat    # away from the other side
        if draw < 30:
            if self.stage.phase == CONTINUOUS and listing.book.sides[1 - side].depth and draw < 15:
                price = best_price(&listing.book, 1 - side)
            retreat = -self.skewed(5 * stock.spacing)
        elif draw < 90:
            retreat = self.skewed(16 * stock.spacing)
        else:
            retreat = self.skewed(listing.upper_limit - listing.lower_limit)
        price += -retreat if side == BUY else retreat
        return min(max(price, listing.lower_limit), listing.upper_limit)
