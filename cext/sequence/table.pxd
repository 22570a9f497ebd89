cdef enum:
    MAX_CHANNELS = 4096
    CHANNEL_ROWS = MAX_CHANNELS + 1     # the last row stands for all channels past the limit
    SLOT_BITS = 14
    MAX_FEEDS = 1024
    MAX_OPEN_HOLES = 32
    EITHER_EXCHANGE = -1


cdef enum Platform:
    # Each of the exchanges' trading systems numbers its own channels.
    SSE_STOCKS
    SSE_BONDS
    SZSE_ALL
    SSE_CLOSING_PRICE


cdef struct Platforms:
    # Those of one stream.
    uint64_t keys[2]    # of channel 0, by `is_shanghai_bond`


cdef struct Check:
    # What the sequence check keeps of a channel; checker.pyx has its states.
    Window window
    Density density
    bint started
    Feed* feed              # that brought its latest tick; NULL if the check has never seen it
    int64_t day_ends_ns
    uint32_t next_flags     # for its next tick
    int backward_run
    int64_t last_of[<int>TICK_STREAMS]
    Evidence evidence
    bint join_reported
    bint has_many_feeds
    int64_t first_number
    bint has_lost           # a feed that carries it has, today
    int64_t excusable       # what those feeds have lost since its last tick in turn
    int open_hole_count
    Range open_holes[MAX_OPEN_HOLES]    # which are a loss if the channel proves dense


cdef struct Channel:
    # A row. A stage that needs more of a channel keeps that in an array, by `id`.
    uint64_t key
    Check check
    Completeness known
    int id
    int exchange
    uint32_t number
    char name[32]


@cython.final
cdef class ChannelTable:
    cdef Channel* rows
    cdef int count
    cdef Channel* slots[1 << SLOT_BITS]
    cdef Feed feeds[MAX_FEEDS]
    cdef list feed_names
    cdef int feed_count
    cdef Completeness snapshots[2]  # each exchange's indices and options, which have no numbers

    cdef Feed* add_feed(self, str name) except NULL
    cdef Channel* find(self, uint64_t key) noexcept nogil
    cdef int find_named(self, const char* name, Channel** found) noexcept nogil


cdef inline uint64_t channel_key(Platform platform, uint32_t number) noexcept nogil:
    return <uint64_t>platform << 32 | number


cdef inline uint64_t key_on_stream(TickStream stream, uint32_t number, const char* code) noexcept nogil:
    # The key of the channel that a tick of this stream and security is on.
    if stream <= SZSE_TRADES:
        return channel_key(SZSE_ALL, number)
    if stream == SSE_AFTER_HOURS:
        return channel_key(SSE_CLOSING_PRICE, number)
    return channel_key(SSE_BONDS if stream == SSE_MERGED and is_shanghai_bond(code) else SSE_STOCKS, number)


cdef inline Platforms platforms_of(TickStream stream) noexcept nogil:
    cdef Platforms platforms
    platforms.keys[0] = key_on_stream(stream, 0, "600000")
    platforms.keys[1] = key_on_stream(stream, 0, "019000")
    return platforms


cdef inline uint64_t key_among(const Platforms* platforms, uint32_t number, const char* code) noexcept nogil:
    # As `key_on_stream`, with no branch on streams that alternate at random.
    return platforms.keys[is_shanghai_bond(code)] | number


cdef inline Channel* likely_channel(ChannelTable table, uint64_t key) noexcept nogil:
    # The row in the key's first slot, which is nearly always its own; or NULL.
    cdef Channel* channel = table.slots[symbol_slot(key, 64 - SLOT_BITS)]
    return channel if channel != NULL and channel.key == key else NULL


cdef inline Channel* channel_of(ChannelTable table, const Tick* tick) noexcept nogil:
    # The row of a tick that has not come through the sequence check.
    cdef bint is_shenzhen = exchange_of_key(key_of_symbol(tick.symbol)) == SHENZHEN
    cdef uint64_t key = key_on_stream(SZSE_ORDERS if is_shenzhen else SSE_MERGED, tick.channel, tick.symbol)
    cdef Channel* channel = likely_channel(table, key)
    return channel if likely(channel != NULL) else table.find(key)


cdef inline void carry(Completeness* known, Feed* feed) noexcept nogil:
    # A feed has brought a record of it.
    known.carrier = feed
    known.carriers |= feed.bit


cdef inline void hear_depth(ChannelTable table, Feed* feed, int exchange, const Depth* depth) noexcept nogil:
    hear(feed, exchange, depth.ts_event, NULL, not feed.counts_apart)
    if depth.category != b"S":
        carry(&table.snapshots[exchange], feed)
