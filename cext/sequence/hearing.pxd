# What has been heard of each feed, by the exchanges' clocks.


cdef struct Hearing:
    # One exchange on one feed. Start from zeroes.
    int64_t since           # it has lost nothing after this; 0 while nothing has followed its last loss
    int64_t first_stamp     # of the record that `since` comes from, which may have been held back
    int64_t resumed         # the first time after its last break; 0 while it lasts
    int64_t until           # the latest time that it has shown since then
    int64_t day_ends_ns     # of the day on which its count last began at 1
    bint from_one           # its count began at 1 today, and has had no break


cdef struct Feed:
    const char* name
    uint64_t bit            # its own, among a channel's `carriers`
    bint is_stored          # a file, which goes on to its next record however long the pause
    int64_t has_lost_ns     # when such a file last said that it lacks ticks
    bint counts_apart       # each kind of message has its own count, so others show no loss of trades
    int streams             # a bit for each `TickStream` that it has brought
    Hearing hearing[2]


cdef inline bint is_auction_order(const Tick* tick, int exchange) noexcept nogil:
    # Shanghai publishes an auction's orders when it ends, so their stamps do not tell the time.
    if exchange != SHANGHAI or tick.action in b"TS" or is_continuous_for_all(tick.ts_event):
        return False
    return scheduled_phase(kind_of(tick.symbol), tick.ts_event) in b"OC"


cdef inline int64_t published_at(const Tick* tick, int exchange) noexcept nogil:
    # The earliest time at which the exchange can have sent it.
    cdef int minute = OPENING_MATCH if time_of_day(tick.ts_event) < MORNING_OPEN * MINUTE else DAY_CLOSE
    if not is_auction_order(tick, exchange):
        return tick.ts_event
    return max(tick.ts_event, midnight_before(tick.ts_event) + minute * MINUTE)


cdef inline void hear(Feed* feed, int exchange, int64_t stamp, const Tick* tick, bint vouches) noexcept nogil:
    # A record has come in its turn. `tick` is NULL for a snapshot.
    cdef Hearing* hearing = &feed.hearing[exchange]
    if stamp <= hearing.until:
        return
    if unlikely(feed.is_stored and stamp - hearing.since > DAY // 2):   # each day is a file of its own
        hearing.since = hearing.resumed = 0
    if unlikely(hearing.resumed == 0):
        hearing.resumed = stamp if tick == NULL else published_at(tick, exchange)
        if hearing.since == 0:
            hearing.since, hearing.first_stamp = hearing.resumed, stamp
    if vouches:
        hearing.until = stamp


cdef inline void note_break(Hearing* hearing, bint has_lost) noexcept nogil:
    # Unless it `has_lost`, the channels' own events say what the break cost.
    hearing.resumed = hearing.until = 0
    if has_lost:
        hearing.since, hearing.from_one = 0, False
