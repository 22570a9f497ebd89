"""What a book and a snapshot must agree on for a proof: ten levels, the trades, and each side's totals."""


cdef inline Mark mark_of(Book* book) noexcept nogil:
    cdef Ladder* bids = &book.sides[<int>BUY]
    cdef Ladder* asks = &book.sides[<int>SELL]
    cdef Mark mark
    mark.digest = proof_digest(book.digest, book.num_trades, book.volume, bids.qty, asks.qty)
    mark.digest = mixed(mixed(mark.digest, book.open), book.last)   # which show trades out of their order
    mark.amounts[0], mark.amounts[1], mark.ts_event = mean_price(bids), mean_price(asks), book.ts_event
    return mark


cdef Claim claim_of(const Depth* depth) noexcept nogil:
    """Its `ts_event` is 0 if the snapshot shows no book, or lacks the totals."""
    cdef Claim claim
    cdef bint has_traded = depth.num_trades != 0
    cdef bint is_idle = not has_traded and depth.bid_qty[0] == 0 and depth.ask_qty[0] == 0
    cdef bint shows = depth.phase in b"TBE" and has_levels(depth) or depth.phase == b"T" and is_idle
    cdef bint proves = shows and (depth.avg_bid_px or not depth.bid_qty[0]) and (
        depth.avg_ask_px or not depth.ask_qty[0]
    )
    claim.digest = proof_digest(
        levels_digest(depth), depth.num_trades, depth.volume, depth.total_bid_qty, depth.total_ask_qty
    )
    claim.digest = mixed(mixed(claim.digest, depth.open * has_traded), depth.last * has_traded)
    claim.amounts[0], claim.amounts[1] = before_rounding(depth.avg_bid_px), before_rounding(depth.avg_ask_px)
    claim.ts_event = depth.ts_event if proves else 0
    return claim


cdef inline uint64_t proof_digest(
    uint64_t levels, int64_t trades, int64_t volume, int64_t bid_qty, int64_t ask_qty
) noexcept nogil:
    return mixed(mixed(mixed(mixed(levels, trades), volume), bid_qty), ask_qty)


cdef inline Range before_rounding(int64_t mean) noexcept nogil:
    """Shenzhen rounds a mean price to a fen, and Shanghai to a tenth of one. Some vendors round twice."""
    cdef int64_t step = 10_000
    while step > 1 and mean % step:
        step //= 10
    return Range(mean - step, mean + step)
