"""A whole market's books dwarf the cache, so what the next ticks will need is fetched while they wait.

Each pass fetches what the one before it has located, and none has a branch to guess. All of it is a hint: the
ticks in between may move what was found.
"""

cdef enum:
    BOOKS_IN_CACHE = 64


cdef struct Search:
    # For a level far from the best, by halves.
    Level* levels
    uint64_t key
    int base
    int size
    int turn


cdef inline void fetch_five_lines(const char* start) noexcept nogil:
    """As much as a tick touches of an entry, and of a ladder's best levels."""
    prefetch(start)
    prefetch(start + CACHE_LINE)
    prefetch(start + 2 * CACHE_LINE)
    prefetch(start + 3 * CACHE_LINE)
    prefetch(start + 4 * CACHE_LINE)


cdef void fetch_for(Bookkeeper self, const Tick* ticks, int count) noexcept nogil:
    """Fills `foreseen` and `places`."""
    cdef uint64_t keys[LOOKAHEAD]
    cdef Book* books[LOOKAHEAD]
    cdef uint32_t hashes[LOOKAHEAD]
    cdef IndexSlot* found
    cdef const Tick* tick
    cdef int i, side
    for i in range(count):
        keys[i] = key_of_symbol(ticks[i].symbol)
        prefetch(&self.index.slots[symbol_slot(keys[i], INDEX_SHIFT)])
    for i in range(count):
        found = slot_for(self.index, keys[i])
        self.foreseen[i] = &self.entries[found.number] if found.key else NULL
        books[i] = &self.entries[found.number].book
        fetch_five_lines(<char*>&self.entries[found.number])
    for i in range(count):
        tick = &ticks[i]
        hashes[i] = hash_of(min(<uint64_t>tick.bid_id - 1, <uint64_t>tick.ask_id - 1) + 1)  # the older id
        prefetch(home_of(&books[i].ids, hashes[i]))
        prefetch(home_of(&books[i].ids, hash_of(max(tick.bid_id, tick.ask_id))))
        for side in range(2):
            fetch_five_lines(<char*>(best_of(&books[i].sides[side]) + 1) - 1 - 4 * CACHE_LINE)
    fetch_queues(self.orders, ticks, books, hashes, count, self.places)


cdef inline void fetch_queues(
    Orders* orders, const Tick* ticks, Book** books, uint32_t* hashes, int count, int* places
) noexcept nogil:
    """The orders that the ticks name, their levels, and their neighbours in the queues."""
    cdef uint32_t numbers[LOOKAHEAD]
    cdef Search searches[LOOKAHEAD]
    cdef Order* order
    cdef Ladder* ladder
    cdef Level* near
    cdef int64_t key, is_new
    cdef int i, far = 0
    for i in range(count):
        numbers[i] = likely_number(home_of(&books[i].ids, hashes[i]), hashes[i])
        prefetch(order_at(orders, numbers[i]))
        prefetch(entered_at(orders, numbers[i]))
    for i in range(count):
        order, is_new = order_at(orders, numbers[i]), -<int64_t>(ticks[i].action == b"A")
        prefetch(order_at(orders, order.behind))
        key = key_of(ticks[i].side == b"S", ticks[i].price) & is_new | order.key
        ladder = &books[i].sides[key < 0]
        near = ladder.levels + ladder.count - NEAR_THE_TOP
        searches[far] = Search(ladder.levels, key, -1, ladder.count - NEAR_THE_TOP + 1, i)
        far += <uint64_t>key - 1 < <uint64_t>near.key - (near.key != 0)
        near = level_among_eight(near, key)
        places[i] = near + 1 - ladder.levels
        prefetch(order_at(orders, order.ahead | near.last & is_new))
    fetch_far_levels(orders, searches, far, places)


cdef inline void fetch_far_levels(Orders* orders, Search* searches, int count, int* places) noexcept nogil:
    """The searches take their steps in turn, so that their waits for memory overlap."""
    cdef Search* search
    cdef Level* base
    cdef int i, half, largest = 2
    while largest > 1:
        largest = 0
        for i in range(count):
            search = &searches[i]
            base, half = search.levels + search.base, search.size >> 1
            prefetch(base + (half >> 1))
            prefetch(base + half + (half >> 1))
            search.base += half & -(<uint64_t>base[half].key <= search.key)
            search.size -= half
            largest |= search.size
    for i in range(count):
        search = &searches[i]
        places[search.turn] = search.base + 1
        prefetch(order_at(orders, search.levels[search.base].last))
