"""A whole market's opening: the auction fills the books, and a burst lands on them at 09:30:00.

docs/reference/tools.md says which real days the tables below come from.
"""

# Thousands of ticks in each 100 ms from 09:30:00, at full size.
SHENZHEN_BURST = [83, 148, 83, 73, 68, 43, 56, 64, 57, 46, *[30] * 5, *[25] * 5]
SHENZHEN_BURST += [16] * 10 + [8] * 10 + [6] * 10
SHANGHAI_BURST = 9
# Likewise the auction's orders and cancels, and all of the ticks, which include the auction's trades.
AUCTION_TICKS, ALL_TICKS = 1230, 3100
# How the auction's orders are shared among its seconds. Those that brokers took overnight come first.
AUCTION_SHAPE = [150, 100, 50] + [1] * 597

cdef enum:
    SHENZHEN_CHANNELS = 4
    SHANGHAI_CHANNELS = 6
    MAX_OPENING_ORDERS = 1 << 18    # in one book
    SLICE_US = 100_000
    BURST_SPACING_NS = 100
    UNCHANGED_SNAPSHOT_SECONDS = 60
    QUANTILES = 20


cdef enum:
    # In thousandths of the traders.
    SEALED_IN_AUCTION = 80
    SEALED_IN_BURST = 10
    SEALED_SELLERS = 40
    AUCTION_CANCELS = 35
    BURST_CANCELS = 95
    BURST_TAKERS = 265

# Each table has the values at every twentieth of a distribution, from its least to its greatest.
# Hundredths of a percent from the opening price, away from the other side.
cdef int32_t[QUANTILES + 1] AUCTION_RETREATS = [
    -1000, -300, -100, 0, 30, 60, 90, 120, 150, 180, 210, 270, 340, 420, 500, 600, 700, 820, 950, 990, 1000
]
# Likewise from the other side's best price, for orders that do not trade on arrival.
cdef int32_t[QUANTILES + 1] BURST_RETREATS = [
    0, 4, 10, 16, 24, 33, 43, 55, 68, 82, 100, 120, 145, 175, 210, 260, 340, 460, 650, 900, 1000
]
cdef int32_t[QUANTILES + 1] LOTS = [1, 1, 1, 1, 2, 3, 3, 4, 5, 6, 7, 9, 10, 12, 15, 18, 25, 35, 50, 100, 400]


def _share_out(total, weights):
    """Whole numbers in proportion to `weights`, which add up to `total`."""
    whole = sum(weights)
    ends = [total * running // whole for running in accumulate([0, *weights])]
    return [end - start for start, end in pairwise(ends)]


def _opening_schedule(symbols, ticks):
    first, call, uncrossing, opening = map(_microseconds, (9_14_00, 9_15_00, 9_25_00, 9_30_00))

    def rounds(phase, start, end):
        return [_stage(ROUND, phase, time, symbols) for time in range(start, end, SECOND_US)]

    yield _stage(SNAPSHOT, BEFORE_OPEN, first, symbols)
    yield _stage(ANNOUNCE, BEFORE_OPEN, first, symbols, status=b"START")
    yield from rounds(BEFORE_OPEN, first + SECOND_US, call)
    yield _stage(ANNOUNCE, OPENING_AUCTION, call, symbols, status=b"OCALL")
    for second, steps in enumerate(_share_out(ticks * AUCTION_TICKS // ALL_TICKS, AUCTION_SHAPE)):
        start = call + second * SECOND_US
        yield _stage(ROUND, OPENING_AUCTION, start, symbols)
        yield _stage(TRADE, OPENING_AUCTION, start, steps, start + SECOND_US, shanghai_share=500)
    yield _stage(UNCROSS, OPENING_AUCTION, uncrossing, symbols, status=b"TRADE")
    yield _stage(SNAPSHOT, AFTER_OPENING_AUCTION, uncrossing + SECOND_US, symbols)
    yield from rounds(AFTER_OPENING_AUCTION, uncrossing + 2 * SECOND_US, opening)
    rates = [rate + SHANGHAI_BURST for rate in SHENZHEN_BURST]
    start = opening
    for rate, steps in zip(rates, _share_out(ticks * sum(rates) // ALL_TICKS, rates)):
        if start % SECOND_US == 0:
            yield _stage(ROUND, CONTINUOUS, start, symbols)
        share = 1000 * SHANGHAI_BURST // rate
        yield _stage(TRADE, CONTINUOUS, start, steps, start + SLICE_US, shanghai_share=share)
        start += SLICE_US
    yield from rounds(CONTINUOUS, start, start + SNAPSHOT_SECONDS * SECOND_US)


@cython.final
cdef class Opening(Market):
    """From 09:14 to a few seconds after 09:30. Its first stock is sealed at its upper limit."""

    def __cinit__(self, *, symbols, ticks, seed, **envelope):
        cdef Stock* stock
        weights = [100_000_000 // (rank + 3 + symbols // 250) for rank in range(symbols)]
        self.prepare(weights, [SHENZHEN_CHANNELS, SHANGHAI_CHANNELS], MAX_OPENING_ORDERS, seed, envelope)
        self.stages = _opening_schedule(symbols, ticks)
        self.orders_per_own_side = 1000
        for i in range(1, SHANGHAI_CHANNELS, 2):
            self.channels[1][i].merged = True
        for rank, share in enumerate(_share_out(ticks, weights)):
            stock = self.list_stock(rank, min(64 + (share if rank else ticks), MAX_OPENING_ORDERS))
            stock.fair += stock.fair * (self.below(201) - 100) // 10_000    # opens within 1% of its close
        self.stocks[0].fair = <int64_t>self.stocks[0].listing.upper_limit * FINE

    cdef inline bint happens(self, int32_t thousandths) noexcept nogil:
        return self.below(1000) < thousandths

    cdef inline int32_t draw(self, const int32_t* quantiles) noexcept nogil:
        cdef int32_t step = self.below(QUANTILES)
        return quantiles[step] + self.below(quantiles[step + 1] - quantiles[step])

    cdef bint snapshot_due(self, Stock* stock) noexcept nogil:
        # A third of the stocks have their turn in each second.
        cdef int64_t second = self.out.now // SECOND_US
        return (stock - self.stocks) % SNAPSHOT_SECONDS == second % SNAPSHOT_SECONDS and (
            stock.events or second >= stock.snapshot_second + UNCHANGED_SNAPSHOT_SECONDS
        )

    cdef Stock* pick_traded(self) noexcept nogil:
        if self.happens(SEALED_IN_BURST if self.stage.phase == CONTINUOUS else SEALED_IN_AUCTION):
            return self.stocks
        cdef Py_ssize_t pair = (self.pick_stock() - self.stocks) // 2
        return &self.stocks[min(2 * pair + self.happens(self.stage.shanghai_share), self.symbols - 1)]

    cdef int64_t trade(self) noexcept nogil:
        cdef Stock* stock = self.pick_traded()
        cdef Book* book = &stock.listing.book
        cdef bint continuous = self.stage.phase == CONTINUOUS
        cdef bint may_cancel = book.count and (continuous or self.out.now // SECOND_US < LAST_AUCTION_CANCEL)
        cdef Py_ssize_t published = self.out.count
        if continuous:
            self.out.spacing_ns = BURST_SPACING_NS
        stock.events += 1
        if stock.held_count == book.capacity:
            return 1
        if may_cancel and (
            book.count == book.capacity or self.happens(BURST_CANCELS if continuous else AUCTION_CANCELS)
        ):
            self.cancel(stock, self.below(book.count))
        elif book.count < book.capacity:
            self.submit(stock)
        return max(self.out.count - published, 1)

    cdef int pick_side(self, Stock* stock) noexcept nogil:
        return SELL if self.happens(SEALED_SELLERS if stock == self.stocks else 500) else BUY

    cdef int32_t pick_qty(self, int side) noexcept nogil:
        return LOT * self.draw(LOTS)

    cdef int32_t pick_price(self, Stock* stock, int side) noexcept nogil:
        cdef Listing* listing = &stock.listing
        cdef int32_t price = stock.fair // FINE
        cdef int32_t retreat    # away from the other side
        if stock == self.stocks and self.happens(950):
            return listing.upper_limit
        if self.stage.phase != CONTINUOUS:
            retreat = price * self.draw(AUCTION_RETREATS) // 10_000
        else:
            price = best_price(&listing.book, 1 - side) or price
            if self.happens(BURST_TAKERS):
                retreat = -self.skewed(1 + price // 500)
            else:
                retreat = 1 + price * self.draw(BURST_RETREATS) // 10_000
        price += -retreat if side == BUY else retreat
        return min(max(price, listing.lower_limit), listing.upper_limit)
