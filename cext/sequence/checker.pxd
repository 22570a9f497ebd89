cdef enum:
    # Shenzhen's channels have four digits. From here on, our encoder gives one to each symbol.
    FIRST_OWN_CHANNEL = 20001
    OWN_CHANNELS = 32768


cdef struct Arrival:
    Tick tick
    TickStream stream


@cython.final
cdef class Checker(WindowOwner):
    cdef Clock clock
    cdef EventLog events
    cdef ChannelTable table
    cdef Ledger ledger
    cdef Downstream downstream
    cdef const Demand* demand
    cdef ReorderBuffer buffer
    cdef Density setting
    cdef int feed_count
    cdef bint told_of_twins
    cdef int64_t repeats
    cdef Tick spare

    cdef Feed* add_feed(self, str name) except NULL
    cdef void check_any(self, Arrival* arrival, Feed* feed) noexcept nogil
    cdef void note_loss(self, Feed* feed, int exchange, int64_t count) noexcept nogil
    cdef void note_start(self, Feed* feed, int exchange, bint at_one) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef bint _open(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil
    cdef void _start(self, Channel* channel, const Tick* tick, Feed* feed) noexcept nogil
    cdef void _check(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil
    cdef void _take_feed(self, Channel* channel, TickStream stream, Feed* feed) noexcept nogil
    cdef bint _may_be_overtaken(self, TickStream stream, Feed* feed) noexcept nogil
    cdef bint _waits_in_vain(self, Check* check, Arrival* arrival, Feed* feed) noexcept nogil
    cdef void _check_old(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil
    cdef void _in_turn(self, Channel* channel, Tick* tick) noexcept nogil
    cdef void _hand_on(self, Channel* channel, Tick* tick, uint32_t flags) noexcept nogil
    cdef void _hand_on_late(self, Channel* channel, Tick* tick) noexcept nogil
    cdef void _note_repeat(self, Channel* channel, bint from_other_feed) noexcept nogil
    cdef void _note_join(self, Channel* channel) noexcept nogil
    cdef void _reset(self, Channel* channel, int64_t number, const char* why) noexcept nogil
    cdef void _believe_holes(self, Channel* channel) noexcept nogil
    cdef void _report_loss(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil
    cdef void _tell(self, Channel* channel, Discontinuity what) noexcept nogil
    cdef void _weigh_hole(self, Channel* channel, int64_t size) noexcept nogil
    cdef void _call_sparse(self, Channel* channel) noexcept nogil


cdef inline bint is_in_turn(const Check* check, int64_t seq, int64_t ts_recv, Feed* feed) noexcept nogil:
    # Whether a tick is its channel's next, with nothing waiting or owed.
    return (
        seq == check.window.next and ts_recv < check.day_ends_ns and feed == check.feed
        and check.window.count | check.backward_run | check.next_flags | check.excusable == 0
    )


cdef inline void count_tick(Check* check, TickStream stream, int64_t seq) noexcept nogil:
    check.window.next = seq + 1
    check.last_of[<int>stream] = seq


cdef inline Channel* count_in_turn(
    Checker self, TickStream stream, uint64_t key, int64_t seq, int64_t ts_recv, Feed* feed
) noexcept nogil:
    # Counts the usual tick: the next of a dense channel. NULL for any other.
    cdef Channel* channel = likely_channel(self.table, key)
    if likely(
        channel != NULL and channel.check.density == DENSE and is_in_turn(&channel.check, seq, ts_recv, feed)
    ):
        count_tick(&channel.check, stream, seq)
        return channel
    return NULL


cdef inline bint skip_undecided(
    Checker self, TickStream stream, uint64_t key, int64_t seq, int64_t ts_recv, Feed* feed,
    const char* symbol
) noexcept nogil:
    # As `skip_tick`, for a channel that has only one symbol, and so never shows whether it is dense.
    cdef Channel* channel = likely_channel(self.table, key)
    if not (
        channel != NULL and channel.check.density == UNDECIDED and not channel.check.window.after_gap
        and channel.check.evidence.last_symbol == load64(symbol) and feed.streams >> stream & 1
        and is_in_turn(&channel.check, seq, ts_recv, feed)
    ):
        return False
    count_tick(&channel.check, stream, seq)
    channel.check.evidence.ticks += 1
    self.clock.handed_on += 1
    return True


cdef inline bint skip_tick(
    Checker self, TickStream stream, uint64_t key, int64_t seq, int64_t ts_recv, Feed* feed
) noexcept nogil:
    # Where nobody wants ticks, a protocol may try this before it makes one.
    if count_in_turn(self, stream, key, seq, ts_recv, feed) == NULL:
        return False
    self.clock.handed_on += 1
    return True


cdef inline bint has_trades(TickStream stream) noexcept nogil:
    return stream != SZSE_ORDERS and stream != SSE_ORDERS


cdef inline void hear_tick(Feed* feed, int exchange, TickStream stream, const Tick* tick) noexcept nogil:
    cdef Hearing* hearing = &feed.hearing[exchange]
    if likely(hearing.resumed != 0 and not feed.counts_apart | feed.is_stored):
        hearing.until = max(hearing.until, tick.ts_event)   # all that `hear` would do, and with no branch
    else:
        hear(feed, exchange, tick.ts_event, tick, not feed.counts_apart or has_trades(stream))


cdef inline Tick* place_for_tick(Checker self) noexcept nogil:
    # Where to make a tick that `count_in_turn` has counted, so that it need not be copied.
    return &self.spare if self.demand.fills_gaps else self.demand.next_tick


cdef inline void pass_in_turn(
    Checker self, Channel* channel, TickStream stream, const Tick* tick, Feed* feed
) noexcept nogil:
    # Hands on a tick that `count_in_turn` has counted. It must have no flags.
    hear_tick(feed, channel.exchange, stream, tick)
    self.downstream.take_tick(channel, tick)


cdef inline bint needs_depth(Checker self, Feed* feed, int exchange) noexcept nogil:
    # Whether a protocol must make one. The first after a break tells the time, even if nobody wants it.
    return wants_depth(self.demand) or exchange >= 0 and feed.hearing[exchange].resumed == 0


cdef inline void check_tick(Checker self, Arrival* arrival, Feed* feed) noexcept nogil:
    # Where a protocol's ticks end. Their flags are those that the protocol's own counter gave them.
    cdef Tick* tick = &arrival.tick
    cdef uint64_t key = key_on_stream(arrival.stream, tick.channel, tick.symbol)
    cdef Channel* channel = count_in_turn(self, arrival.stream, key, tick.seq, tick.ts_recv, feed)
    if likely(channel != NULL):
        tick.flags = 0
        pass_in_turn(self, channel, arrival.stream, tick, feed)
    else:
        self.check_any(arrival, feed)


cdef inline void check_depth(Checker self, const Depth* depth, int exchange, Feed* feed) noexcept nogil:
    # Where a protocol's snapshots end. `exchange` is negative for other markets.
    if exchange >= 0:
        hear_depth(self.table, feed, exchange, depth)
    self.downstream.take_depth(depth)
