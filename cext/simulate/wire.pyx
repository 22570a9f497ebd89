"""Writes the simulator's orders, trades and snapshots as GMD datagrams, and numbers them.

Times are microseconds since midnight in Beijing.
"""

cdef enum:
    # As in KINDS.
    SSE_INDEX, SSE_STOCK, SSE_TRADE, SSE_ORDER, SSE_MERGED, SZSE_INDEX, SZSE_STOCK, SZSE_TRADE, SZSE_ORDER
    SSE_FUND, SSE_BOND, KIND_COUNT


cdef enum Phase:
    BEFORE_OPEN
    OPENING_AUCTION
    AFTER_OPENING_AUCTION
    CONTINUOUS
    LUNCH
    CLOSING_AUCTION
    CLOSED


cdef struct Channel:
    int32_t number
    bint shanghai
    bint merged                 # Shanghai's single stream of orders, trades and status records
    int64_t sequence            # each counter holds the last number used
    int64_t order_number
    int32_t order_index
    int32_t trade_index


cdef struct Listing:
    Book book
    Channel* channel
    char code[8]
    int32_t lower_limit
    int32_t upper_limit


cdef struct Index:
    int64_t previous_close      # levels are in 0.0001 points
    int64_t open
    int64_t high
    int64_t low
    int64_t last
    int64_t trades
    int64_t volume
    int64_t turnover


cdef struct MessageIds:
    int topic_id
    int msg_id
    int field_id

KINDS = (
    "sse.index", "sse.stock", "sse.trade", "sse.order", "sse.new_bond_tick",
    "szse.index", "szse.stock", "szse.trade", "szse.order", "sse.fund", "sse.bond",
)

cdef enum:
    SECOND_US = 1_000_000
    LEVELS = 10
    HEADER_BYTES = 16
    LATENCY_NS = 400_000
    SPACING_NS = 1_000
    SOURCE_IP = 0x0A000001
    SOURCE_PORT = 31000

# By Phase.
cdef const char* SSE_PHASES = b"SCTTBUE"
cdef const char* SZSE_PHASES = b"SOBTBCE"


cdef struct Quotes:
    int64_t prices[2][LEVELS]
    int64_t volumes[2][LEVELS]
    int64_t totals[2]
    int64_t averages[2]         # in 0.001 yuan


cdef int64_t clock_digits(int64_t time) noexcept nogil:
    """HHMMSSsss, in the exchanges' steps of 10 ms."""
    cdef int64_t seconds = time // SECOND_US
    cdef int64_t whole = seconds // 3600 * 10_000 + seconds // 60 % 60 * 100 + seconds % 60
    return whole * 1000 + time % SECOND_US // 10_000 * 10


cdef void quote(Listing* listing, Phase phase, Quotes* quotes) noexcept nogil:
    cdef Book* book = &listing.book
    cdef Side* levels
    cdef Auction auction
    cdef int side, rank
    memset(quotes, 0, sizeof(Quotes))
    if phase == OPENING_AUCTION or phase == CLOSING_AUCTION:
        auction = price_auction(book, listing.channel.shanghai)
        for side in range(2):
            quotes.prices[side][0] = auction.price
            quotes.volumes[side][0] = auction.matched
            quotes.volumes[side][1] = auction.unmatched[side]
        return
    for side in range(2):
        levels = &book.sides[side]
        for rank in range(min(levels.depth, <int>LEVELS)):
            quotes.prices[side][rank] = level_at(book, side, rank).price
            quotes.volumes[side][rank] = level_at(book, side, rank).qty
        if levels.qty:
            quotes.totals[side] = levels.qty
            quotes.averages[side] = (levels.value * 10 + levels.qty // 2) // levels.qty


cdef void write_sse_snapshot(SseSnapshot* out, Listing* listing, Phase phase, Quotes* quotes) noexcept nogil:
    cdef Book* book = &listing.book
    cdef int rank
    memcpy(out.security_id, listing.code, 8)
    strcpy(out.trading_phase_code, b" 111")
    out.trading_phase_code[0] = SSE_PHASES[<int>phase]
    out.pre_close = book.previous_close * 10
    out.open = book.open * 10
    out.high = book.high * 10
    out.low = book.low * 10
    out.last = book.last * 10
    out.close = out.last if phase == CLOSED else 0
    out.trade_number = book.trades
    out.trade_volume = book.volume * 1000
    out.turnover = book.turnover * 1000
    out.total_bid_qty = quotes.totals[BUY] * 1000
    out.total_offer_qty = quotes.totals[SELL] * 1000
    out.weighted_avg_bid_px = quotes.averages[BUY]
    out.weighted_avg_offer_px = quotes.averages[SELL]
    for rank in range(LEVELS):
        out.bids[rank] = SseLevel(rank + 1, quotes.prices[BUY][rank] * 10, quotes.volumes[BUY][rank] * 1000)
        out.asks[rank] = SseLevel(rank + 1, quotes.prices[SELL][rank] * 10, quotes.volumes[SELL][rank] * 1000)


cdef void write_szse_snapshot(
    SzseSnapshot* out, Listing* listing, Phase phase, Quotes* quotes
) noexcept nogil:
    cdef Book* book = &listing.book
    cdef int64_t fen = 10_000
    cdef int rank
    out.channel_no = listing.channel.number - 1000  # snapshots of tick channel 2011 come on 1011
    strcpy(out.md_stream_id, b"010")
    memcpy(out.security_id, listing.code, 8)
    strcpy(out.security_id_source, b"102")
    out.trading_phase_code[0] = SZSE_PHASES[<int>phase]
    out.trading_phase_code[1] = c"0"
    out.prev_close_px = book.previous_close * 100
    out.num_trades = book.trades
    out.total_volume_trade = book.volume * 100
    out.total_value_trade = book.turnover * 100
    out.last = book.last * fen
    out.open = book.open * fen
    out.high = book.high * fen
    out.low = book.low * fen
    out.upper_limit = listing.upper_limit * fen
    out.lower_limit = listing.lower_limit * fen
    out.bid_total_qty = quotes.totals[BUY] * 100
    out.ask_total_qty = quotes.totals[SELL] * 100
    out.bid_weighted_avg_px = quotes.averages[BUY] * 1000
    out.ask_weighted_avg_px = quotes.averages[SELL] * 1000
    for rank in range(LEVELS):
        out.bids[rank] = SzseLevel(quotes.prices[BUY][rank] * fen, quotes.volumes[BUY][rank] * 100)
        out.asks[rank] = SzseLevel(quotes.prices[SELL][rank] * fen, quotes.volumes[SELL][rank] * 100)


cdef class GmdWriter:
    """Collects up to `capacity` datagrams between calls to `clear`. Its user keeps `now` current."""

    cdef int64_t now
    cdef int64_t spacing_ns     # the least between two datagrams
    cdef Datagram* datagrams
    cdef Py_ssize_t count
    cdef uint8_t* payloads
    cdef uint8_t* free_space
    cdef Datagram envelope
    cdef int64_t midnight_ns
    cdef int64_t date_digits
    cdef uint32_t seq_no[2]
    cdef MessageIds ids[<int>KIND_COUNT]

    def __cinit__(self, messages, date, int64_t midnight_ns, line, Py_ssize_t capacity):
        by_name = {message.name: message for message in messages}
        for kind, name in enumerate(KINDS):
            self.ids[kind] = MessageIds(by_name[name].topic_id, by_name[name].msg_id, by_name[name].field_id)
        self.date_digits = (date.year * 10_000 + date.month * 100 + date.day) * 1_000_000_000
        self.midnight_ns = midnight_ns
        self.spacing_ns = SPACING_NS
        self.envelope.source_ip = int(line.source) if line.source else SOURCE_IP
        self.envelope.source_port = SOURCE_PORT
        self.envelope.destination_ip = int(line.address)
        self.envelope.destination_port = line.port
        self.datagrams = <Datagram*>zeroed(capacity * sizeof(Datagram))
        self.payloads = <uint8_t*>zeroed(capacity * (HEADER_BYTES + sizeof(SzseSnapshot)))
        self.clear()

    def __dealloc__(self):
        free(self.datagrams)
        free(self.payloads)

    cdef void clear(self) noexcept nogil:
        self.count = 0
        self.free_space = self.payloads

    cdef void* start(self, int kind, size_t size) noexcept nogil:
        """Append a datagram, and return its zeroed body."""
        cdef MessageIds ids = self.ids[kind]
        cdef bint shanghai = ids.topic_id == SSE_TOPIC
        cdef MessageHeader* header = <MessageHeader*>self.free_space
        self.seq_no[shanghai] += 1
        header[0] = MessageHeader(
            1, 0, ids.topic_id, ids.msg_id, sizeof(FieldHeader) + size, self.seq_no[shanghai]
        )
        (<FieldHeader*>(header + 1))[0] = FieldHeader(ids.field_id, size)
        self.envelope.payload = self.free_space
        self.envelope.size = HEADER_BYTES + size
        self.envelope.ts_ns = max(
            self.envelope.ts_ns + self.spacing_ns, self.midnight_ns + self.now * 1000 + LATENCY_NS
        )
        self.datagrams[self.count] = self.envelope
        self.count += 1
        self.free_space += HEADER_BYTES + size
        return memset(self.free_space - size, 0, size)

    cdef void* start_merged(self, Listing* listing, char kind, int64_t time) noexcept nogil:
        cdef SseNewBondTick* out = <SseNewBondTick*>self.start(SSE_MERGED, sizeof(SseNewBondTick))
        listing.channel.sequence += 1
        out.tick_index = listing.channel.sequence
        out.channel = listing.channel.number
        memcpy(out.security_id, listing.code, 8)
        out.tick_time = clock_digits(time)
        out.type[0] = kind
        return out

    cdef void* start_szse_trade(self, Listing* listing, const Fill* fill) noexcept nogil:
        cdef SzseTrade* out = <SzseTrade*>self.start(SZSE_TRADE, sizeof(SzseTrade))
        listing.channel.sequence += 1
        out.appl_seq_num = listing.channel.sequence
        out.channel_no = listing.channel.number
        strcpy(out.md_stream_id, b"011")
        out.bid_appl_seq_num = fill.ids[BUY]
        out.offer_appl_seq_num = fill.ids[SELL]
        memcpy(out.security_id, listing.code, 8)
        out.last_px = fill.price * 100
        out.last_qty = <int64_t>fill.qty * 100
        strcpy(out.security_id_source, b"102")
        out.transact_time = self.date_digits + clock_digits(self.now)
        return out

    cdef void sse_order(self, Listing* listing, const Order* order, char kind, int64_t time) noexcept nogil:
        """`kind` is A to add or D to delete."""
        cdef Channel* channel = listing.channel
        cdef char side = c"B" if order.side == BUY else c"S"
        cdef SseNewBondTick* tick
        if channel.merged:
            tick = <SseNewBondTick*>self.start_merged(listing, kind, time)
            tick.buy_order_no = order.id if order.side == BUY else 0
            tick.sell_order_no = order.id if order.side == SELL else 0
            tick.price = order.price * 10 if kind == c"A" else 0
            tick.qty = <int64_t>order.qty * 1000
            tick.tick_bs_flag[0] = side
            return
        cdef SseOrder* out = <SseOrder*>self.start(SSE_ORDER, sizeof(SseOrder))
        channel.sequence += 1
        channel.order_index += 1
        out.biz_index = channel.sequence
        out.order_index = channel.order_index
        out.order_channel = channel.number
        memcpy(out.security_id, listing.code, 8)
        out.update_time = clock_digits(time) // 10
        out.order_type[0] = kind
        out.order_no = order.id
        out.order_price = order.price * 10
        out.balance = <int64_t>order.qty * 1000
        out.order_bs_flag[0] = side

    cdef void szse_order(self, Listing* listing, const Order* order, char kind) noexcept nogil:
        """`kind` is the `ord_type`. The order's id must be the channel's next sequence number."""
        cdef SzseOrder* out = <SzseOrder*>self.start(SZSE_ORDER, sizeof(SzseOrder))
        out.appl_seq_num = listing.channel.sequence = order.id
        out.channel_no = listing.channel.number
        strcpy(out.md_stream_id, b"011")
        memcpy(out.security_id, listing.code, 8)
        out.price = order.price * 100
        out.order_qty = <int64_t>order.qty * 100
        out.transact_time = self.date_digits + clock_digits(self.now)
        strcpy(out.security_id_source, b"102")
        out.side[0] = c"1" if order.side == BUY else c"2"
        out.ord_type[0] = kind

    cdef void szse_cancel(self, Listing* listing, const Order* order) noexcept nogil:
        cdef Fill fill
        fill.ids[order.side] = order.id
        fill.ids[1 - order.side] = fill.price = 0
        fill.qty = order.qty
        (<SzseTrade*>self.start_szse_trade(listing, &fill)).exec_type[0] = c"4"

    cdef void trade(self, Listing* listing, const Fill* fill, char taker) noexcept nogil:
        """`taker` is B, S, or N in an auction."""
        cdef Channel* channel = listing.channel
        cdef int64_t price = fill.price, qty = fill.qty
        cdef SseNewBondTick* tick
        cdef SseTrade* out
        if not channel.shanghai:
            (<SzseTrade*>self.start_szse_trade(listing, fill)).exec_type[0] = c"F"
        elif channel.merged:
            tick = <SseNewBondTick*>self.start_merged(listing, c"T", self.now)
            tick.buy_order_no = fill.ids[BUY]
            tick.sell_order_no = fill.ids[SELL]
            tick.price = price * 10
            tick.qty = qty * 1000
            tick.trade_money = price * qty * 1000
            tick.tick_bs_flag[0] = taker
        else:
            out = <SseTrade*>self.start(SSE_TRADE, sizeof(SseTrade))
            channel.sequence += 1
            channel.trade_index += 1
            out.biz_index = channel.sequence
            out.trade_index = channel.trade_index
            out.trade_channel = channel.number
            memcpy(out.security_id, listing.code, 8)
            out.update_time = clock_digits(self.now) // 10
            out.price = price * 10
            out.trade_volume = qty * 1000
            out.turnover = price * qty * 1000
            out.trade_buy_no = fill.ids[BUY]
            out.trade_sell_no = fill.ids[SELL]
            out.trade_bs_flag[0] = taker

    cdef void status(self, Listing* listing, const char* status) noexcept nogil:
        if listing.channel.merged:
            strcpy((<SseNewBondTick*>self.start_merged(listing, c"S", self.now)).tick_bs_flag, status)

    cdef void snapshot(self, Listing* listing, Phase phase) noexcept nogil:
        cdef int64_t second = clock_digits(self.now) // 1000
        cdef Quotes quotes
        cdef SseSnapshot* sse
        cdef SzseSnapshot* szse
        quote(listing, phase, &quotes)
        if listing.channel.shanghai:
            sse = <SseSnapshot*>self.start(SSE_STOCK, sizeof(SseSnapshot))
            sse.update_time = second
            write_sse_snapshot(sse, listing, phase, &quotes)
        else:
            szse = <SzseSnapshot*>self.start(SZSE_STOCK, sizeof(SzseSnapshot))
            szse.orig_time = self.date_digits + second * 1000
            write_szse_snapshot(szse, listing, phase, &quotes)

    cdef void index(self, const Index* index, bint shanghai, Phase phase) noexcept nogil:
        cdef int64_t second = clock_digits(self.now) // 1000
        cdef SseIndex* sse
        cdef SzseIndex* szse
        if shanghai:
            sse = <SseIndex*>self.start(SSE_INDEX, sizeof(SseIndex))
            sse.update_time = second
            strcpy(sse.security_id, b"000001")
            sse.pre_close = index.previous_close * 10
            sse.open = index.open * 10
            sse.high = index.high * 10
            sse.low = index.low * 10
            sse.last = index.last * 10
            sse.close = sse.last if phase == CLOSED else 0
            sse.trade_volume = index.volume * 1000  # lots of 100 shares
            sse.turnover = index.turnover // 10
            return
        szse = <SzseIndex*>self.start(SZSE_INDEX, sizeof(SzseIndex))
        szse.orig_time = self.date_digits + second * 1000
        szse.channel_no = 10
        strcpy(szse.md_stream_id, b"900")
        strcpy(szse.security_id, b"399001")
        strcpy(szse.security_id_source, b"102")
        szse.trading_phase_code[0] = SZSE_PHASES[<int>phase]
        szse.trading_phase_code[1] = c"0"
        szse.prev_close_px = index.previous_close
        szse.num_trades = index.trades
        szse.total_volume_trade = index.volume * 100
        szse.total_value_trade = index.turnover * 100
        szse.pre_close_idx = index.previous_close * 100
        szse.last = index.last * 100
        szse.open = index.open * 100
        szse.high = index.high * 100
        szse.low = index.low * 100
