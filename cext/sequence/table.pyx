"""The one table of the exchanges' channels, and of the feeds that carry them."""


cdef class ChannelTable:
    """The sequence check, gap fill and the stages all know a channel by its row here."""

    def __init__(self):
        self.rows = <Channel*>map_pages(CHANNEL_ROWS * sizeof(Channel))
        self.feed_names = []
        if self.rows == NULL:
            raise MemoryError()

    def __dealloc__(self):
        for i in range(self.count):
            close_window(&self.rows[i].check.window)
            if self.rows[i].known.owed.runs != NULL:
                unmap_pages(self.rows[i].known.owed.runs, 2 * MOST_OWED * sizeof(Run))
        unmap_pages(self.rows, CHANNEL_ROWS * sizeof(Channel))

    cdef Feed* add_feed(self, str name) except NULL:
        cdef Feed* feed = &self.feeds[self.feed_count]
        if self.feed_count == MAX_FEEDS:
            raise ValueError("too many feeds; raise MAX_FEEDS")
        self.feed_names.append(name.encode("utf-8", "backslashreplace"))
        # Feeds past the 64th share bits, which only widens the reach of their losses.
        feed.name, feed.bit = <bytes>self.feed_names[self.feed_count], <uint64_t>1 << self.feed_count % 64
        self.feed_count += 1
        return feed

    cdef Channel* find(self, uint64_t key) noexcept nogil:
        """The key's row, made if it is new."""
        cdef uint64_t slot = symbol_slot(key, 64 - SLOT_BITS)
        cdef Channel* channel
        cdef const char* form
        while self.slots[slot] != NULL:
            if self.slots[slot].key == key:
                return self.slots[slot]
            slot = (slot + 1) % (1 << SLOT_BITS)
        if self.count == CHANNEL_ROWS:
            return &self.rows[<int>MAX_CHANNELS]
        channel = &self.rows[self.count]
        channel.key, channel.id, channel.number = key, self.count, <uint32_t>key
        channel.exchange = SHENZHEN if key >> 32 == SZSE_ALL else SHANGHAI
        channel.known.day = 1
        form = "szse.%u" if key >> 32 == SZSE_ALL else "sse.tick.%u" if key >> 32 == SSE_BONDS else "sse.%u"
        if key >> 32 == SSE_CLOSING_PRICE:
            form = "sse.after_hours.%u"
        snprintf(channel.name, sizeof(channel.name), form, channel.number)
        if self.count < MAX_CHANNELS:
            self.slots[slot] = channel
        self.count += 1
        return channel

    cdef int find_named(self, const char* name, Channel** found) noexcept nogil:
        """The rows, two at most, that an event's `counter` may mean: Shanghai's names tell no platform."""
        cdef const char* dot = strrchr(name, c".")
        if dot == NULL:
            return 0
        cdef uint32_t number = strtoul(dot + 1, NULL, 10)
        if strncmp(name, "szse.", 5) == 0:
            found[0] = self.find(channel_key(SZSE_ALL, number))
            return 1
        found[0] = self.find(channel_key(SSE_STOCKS, number))
        found[1] = self.find(channel_key(SSE_BONDS, number))
        return 2
