"""Merges a day's Wind tables: each symbol's orders with its trades, then all symbols by time."""

cdef struct Span:
    Tick* next
    Tick* end


cdef class DayMerger:
    """One day in order. `symbols` holds each one's orders, trades and snapshots; None for a missing file."""

    cdef list symbols, tables
    cdef int64_t horizon_ns
    cdef Halts halts
    cdef readonly int64_t next_index

    def __init__(self, list symbols, int64_t next_index=0):
        self.symbols, self.next_index = symbols, next_index
        self.tables = [table for tables in symbols for table in tables if table is not None]

    def step(self):
        """The next ticks and depths, or None at the end. No timestamp is split between two steps."""
        cdef Table table, orders, trades, snapshots
        cdef int64_t horizon_ns = NEVER
        cdef Py_ssize_t tick_count = 0, depth_count = 0, count
        if self.horizon_ns == NEVER:
            return None
        for table in self.tables:
            table.top_up(self.horizon_ns)
            horizon_ns = min(horizon_ns, table.known_until_ns)
        self.horizon_ns = horizon_ns
        for table in self.tables:
            if table.record_size == sizeof(Tick):
                tick_count += table.count_before(horizon_ns)
            else:
                depth_count += table.count_before(horizon_ns)
        ticks, depths = np.empty(tick_count, TICK.dtype), np.empty(depth_count, DEPTH.dtype)
        cdef Tick* tick = <Tick*>cnp.PyArray_DATA(ticks)
        cdef Depth* depth = <Depth*>cnp.PyArray_DATA(depths)
        for orders, trades, snapshots in self.symbols:
            table = trades if orders is None else orders
            if table is not None and table.security.in_shanghai:
                tick = merge_shanghai(tick, take(orders, horizon_ns), take(trades, horizon_ns))
            elif table is not None:
                tick = merge_shenzhen(
                    tick, take(orders, horizon_ns), take(trades, horizon_ns), &table.merged_seq
                )
            if snapshots is not None and (count := snapshots.count_before(horizon_ns)):
                memcpy(depth, <Depth*>snapshots.records + snapshots.first, count * sizeof(Depth))
                snapshots.first += count
                depth += count
        if len(self.symbols) > 1:
            ticks, depths = by_time(ticks), by_time(depths)
        self._number(ticks, depths)
        return ticks, depths

    cdef void _number(self, cnp.ndarray ticks, cnp.ndarray depths) noexcept:
        """Settle each one's `index` and taker: by `ts_recv` with ticks first, as the deriver does."""
        cdef Tick* tick = <Tick*>cnp.PyArray_DATA(ticks)
        cdef Depth* depth = <Depth*>cnp.PyArray_DATA(depths)
        cdef Tick* ticks_end = tick + cnp.PyArray_SIZE(ticks)
        cdef Depth* depths_end = depth + cnp.PyArray_SIZE(depths)
        while tick != ticks_end or depth != depths_end:
            if depth == depths_end or (tick != ticks_end and tick.ts_recv <= depth.ts_recv):
                tick.index = self.next_index
                settle_taker(&self.halts, tick)
                tick += 1
            else:
                depth.index = self.next_index
                note_halts(&self.halts, depth)
                depth += 1
            self.next_index += 1


cdef Span take(Table table, int64_t horizon_ns) noexcept:
    cdef Span span = Span(NULL, NULL)
    if table is not None:
        span.next = <Tick*>table.records + table.first
        table.first += table.count_before(horizon_ns)
        span.end = <Tick*>table.records + table.first
    return span


cdef by_time(cnp.ndarray records):
    """Interleave the symbols. Each keeps its own order, even where its clock steps back."""
    cdef Py_ssize_t i, size = cnp.PyArray_ITEMSIZE(records), count = len(records)
    cdef cnp.ndarray keys = np.empty(count, np.int64), merged = np.empty_like(records)
    cdef int64_t* key = <int64_t*>cnp.PyArray_DATA(keys)
    cdef char* source = <char*>cnp.PyArray_DATA(records)
    cdef char* target = <char*>cnp.PyArray_DATA(merged)
    cdef Tick* record   # or a `Depth`, which starts the same way
    for i in range(count):
        record = <Tick*>(source + i * size)
        key[i] = record.ts_recv
        if i and key[i] < key[i - 1] and memcmp(record.symbol, &record.symbol[0] - size, 16) == 0:
            key[i] = key[i - 1]
    cdef cnp.ndarray order = keys.argsort(kind="stable")
    cdef cnp.npy_intp* position = <cnp.npy_intp*>cnp.PyArray_DATA(order)
    for i in range(count):
        memcpy(target + i * size, source + position[i] * size, size)
    return merged


cdef inline Tick* move(Tick* out, Span* span) noexcept nogil:
    out[0] = span.next[0]
    span.next += 1
    return out + 1


cdef Tick* move_rest(Tick* out, Span span) noexcept nogil:
    while span.next != span.end:
        out = move(out, &span)
    return out


cdef int compare_seq(const void* left, const void* right) noexcept nogil:
    return ((<Tick*>left).seq > (<Tick*>right).seq) - ((<Tick*>left).seq < (<Tick*>right).seq)


cdef void sort_by_seq(Span span) noexcept nogil:
    # An export sorted by time alone may have shuffled the rows of one timestamp.
    # Where one has no number, the file's order is all there is.
    cdef Py_ssize_t i
    cdef bint is_sorted = True
    for i in range(span.end - span.next):
        if span.next[i].seq == 0:
            return
        is_sorted &= i == 0 or span.next[i].seq >= span.next[i - 1].seq
    if not is_sorted:
        qsort(span.next, span.end - span.next, sizeof(Tick), compare_seq)


cdef Tick* merge_shenzhen(Tick* out, Span orders, Span trades, int64_t* merged_seq) noexcept nogil:
    cdef Tick* start = out
    sort_by_seq(orders)
    sort_by_seq(trades)
    while trades.next != trades.end:
        if likely(trades.next.seq):
            while orders.next != orders.end and orders.next.seq <= trades.next.seq:
                out = move(out, &orders)
        else:
            out = infer_number(out, &orders, trades.next, merged_seq[0] if out == start else (out - 1).seq)
        out = move(out, &trades)
    out = move_rest(out, orders)
    if out != start:
        merged_seq[0] = (out - 1).seq
    return out


cdef Tick* infer_number(Tick* out, Span* orders, Tick* trade, int64_t last_seq) noexcept nogil:
    """Give a trade or cancel the lowest number that it can have had, and move the orders before that.

    A trade comes straight after its taker, so that is its own number. A cancel may so come too early within
    its timestamp, which changes the outcome only for an order that takes its price from the same side.
    """
    trade.seq = max(last_seq, trade.bid_id, trade.ask_id) + 1
    while orders.next != orders.end and (
        orders.next.seq <= trade.seq or orders.next.ts_event < trade.ts_event
    ):
        trade.seq = max(trade.seq, orders.next.seq + 1)
        out = move(out, orders)
    cdef Tick* order = orders.next
    cdef Tick* end = order + min(orders.end - order, <Py_ssize_t>MAX_SEARCH)
    while trade.action == c"C" and order != end and order.ts_event == trade.ts_event:
        if order.order_type == c"U" and order.side == trade.side:
            trade.flags |= STRAY
        order += 1
    return out


cdef Tick* merge_shanghai(Tick* out, Span orders, Span trades) noexcept nogil:
    # Each file is in the exchange's order. Within a timestamp, order numbers say how the two interleave.
    cdef Tick* order
    cdef Tick* trade
    cdef Tick* last_fill
    while orders.next != orders.end and trades.next != trades.end:
        order, trade = orders.next, trades.next
        if order.ts_event != trade.ts_event:
            out = move(out, &orders if order.ts_event < trade.ts_event else &trades)
        elif order.action == c"A":
            # Numbers rise with arrival, and a taker's own add is its remainder. In an auction nobody takes.
            if trade.side == c"N" or order.bid_id + order.ask_id < max(trade.bid_id, trade.ask_id):
                out = move(out, &orders)
            else:
                out = move(out, &trades)
        else:
            # A cancel is for what is left, so it follows its order's fills. Nothing else holds it back.
            last_fill = find_last_fill(order, trades)
            while last_fill != NULL and trades.next <= last_fill:
                out = move(out, &trades)
            out = move(out, &orders)
    return move_rest(move_rest(out, orders), trades)


cdef Tick* find_last_fill(const Tick* cancel, Span trades) noexcept nogil:
    cdef Tick* found = NULL
    cdef Tick* trade = trades.next
    cdef Tick* end = trade + min(trades.end - trade, <Py_ssize_t>MAX_SEARCH)
    while trade != end and trade.ts_event == cancel.ts_event:
        if (trade.bid_id if cancel.side == c"B" else trade.ask_id) == cancel.bid_id + cancel.ask_id:
            found = trade
        trade += 1
    return found
