"""The previous closes and price limits that a caller supplies, for feeds that lack them."""

cdef uint64_t ANY_SYMBOL = 1    # no symbol's key: its listing says that a day has some
cdef const char* OTHER_DAY = "the reference is of another day and supplies nothing; give rows with this date"
cdef const char* DISAGREES = (
    "the feed contradicts the reference: is it another day's? Such symbols take nothing from it"
)


cdef class Reference:
    """Serves one input. Without dates, it is of the first day on which that input has one of its symbols."""

    def __init__(self, rows, warn=None):
        """Each row is a symbol, YYYYMMDD or 0, and the three prices. `warn` also gets its events."""
        cdef int64_t day
        cdef uint64_t key
        self.rows, self.warn = tuple(rows), warn
        days = {row[1] for row in self.rows}
        self.is_dated = any(days)
        self.shift = 63 - (len(self.rows) + len(days)).bit_length()
        self.slots = <Listing*>zeroed((<size_t>1 << 64 - self.shift) * sizeof(Listing))
        for symbol, date, pre_close, upper_limit, lower_limit in self.rows:
            padded = symbol.encode().ljust(16, b"\0")
            key, day = key_of_symbol(padded), midnight_of(date)
            self._slot(key, day)[0] = Listing(key, day, pre_close, upper_limit, lower_limit, UNCHECKED)
            self._slot(ANY_SYMBOL, day)[0] = Listing(ANY_SYMBOL, day, 0, 0, 0, UNCHECKED)

    def __dealloc__(self):
        free(self.slots)

    def completed(self, cnp.ndarray rows not None):
        """A copy of stored `depth` or `book` rows, with what they lack."""
        cdef cnp.ndarray copy = rows.copy()
        cdef Depth* depths = <Depth*>contents(copy, sizeof(Depth))
        cdef Py_ssize_t i
        for i in range(len(copy)):
            self.complete(&depths[i], None)
        copy.flags.writeable = False
        return copy

    cdef const Listing* listing(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil:
        """The symbol's prices on this time's day; NULL if there are none to rely on."""
        cdef Listing* listing = self._find(symbol, ts_event, events)
        return listing if listing != NULL and self._holds(listing) else NULL

    cdef void complete(self, Depth* depth, EventLog events) noexcept nogil:
        """Hold the symbol's listing to a snapshot, and give the snapshot what it lacks."""
        cdef Listing* listing = self._find(depth.symbol, depth.ts_event, events)
        if listing == NULL or depth.category == b"I":
            return
        if listing.standing != CONTRADICTED and contradicts(depth, listing):
            self.confirmed -= listing.standing == CONFIRMED
            self.contradicted += 1
            listing.standing = CONTRADICTED
            if self.contradicted == 1:
                self._tell(depth.symbol, DISAGREES, events)
        elif listing.standing == UNCHECKED and depth.pre_close and listing.pre_close:
            self.confirmed += 1
            listing.standing = CONFIRMED
        if self._holds(listing):
            depth.pre_close = depth.pre_close or listing.pre_close
            depth.upper_limit = depth.upper_limit or listing.upper_limit
            depth.lower_limit = depth.lower_limit or listing.lower_limit

    cdef Listing* _find(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil:
        cdef int64_t day = midnight_before(ts_event)
        cdef Listing* listing = self._slot(key_of_symbol(symbol), day if self.is_dated else 0)
        if ts_event <= 0 or not (self.is_dated or listing.key):
            return NULL
        if day > self.day:
            self.only_day, self.day = self.only_day or day, day
            self.confirmed = self.contradicted = self.has_told_of_day = 0
        if self.is_dated and (listing.key or self._slot(ANY_SYMBOL, day).key):
            return listing if listing.key else NULL
        if not self.is_dated and day == self.only_day:
            return listing
        if not self.has_told_of_day:
            self.has_told_of_day = True
            self._tell(symbol, OTHER_DAY, events)
        return NULL

    cdef inline Listing* _slot(self, uint64_t key, int64_t day) noexcept nogil:
        """The listing, or the empty slot where it would go."""
        cdef uint64_t slot = symbol_slot(key + <uint64_t>day, self.shift)
        while self.slots[slot].key and (self.slots[slot].key != key or self.slots[slot].day != day):
            slot = (slot + 1) & (~<uint64_t>0 >> self.shift)
        return &self.slots[slot]

    cdef inline bint _holds(self, const Listing* listing) noexcept nogil:
        """What no snapshot has checked goes with the most of those that one has."""
        if listing.standing == UNCHECKED:
            return self.contradicted <= self.confirmed
        return listing.standing == CONFIRMED

    cdef void _tell(self, const char* symbol, const char* detail, EventLog events) noexcept nogil:
        cdef char name[17]
        cdef Origin origin = Origin("derive", "", &name[0])
        memcpy(name, symbol, 16)
        name[16] = 0
        if events is not None:
            events.report(&origin, "reference", 0, 0, 1, detail)
        if self.warn is not None:
            with gil:
                self.warn(name.decode("ascii", "replace"), self.day, detail.decode())


cdef inline bint contradicts(const Depth* depth, const Listing* listing) noexcept nogil:
    """It gives another price, or shows one beyond a limit."""
    return (
        differ(depth.pre_close, listing.pre_close)
        or differ(depth.upper_limit, listing.upper_limit) or differ(depth.lower_limit, listing.lower_limit)
        or 0 < listing.upper_limit < max(depth.high, depth.pre_close)
        or 0 < depth.low < listing.lower_limit or 0 < depth.pre_close < listing.lower_limit
    )


cdef inline bint differ(int64_t price, int64_t other) noexcept nogil:
    return price != 0 and other != 0 and price != other
