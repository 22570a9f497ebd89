"""The previous closes and price limits that a caller supplies, for feeds that lack them."""

cdef uint64_t ANY_SYMBOL = 1    # no symbol's key: its listing says that a day has some
cdef const char* OTHER_DAY = "the reference is of another day and supplies nothing; give rows with this date"
cdef const char* DISAGREES = (
    "the feed contradicts the reference: is it another day's? Prices in doubt are left at 0"
)


cdef extern from * nogil:
    """
    #define ff_exchange(p, v) __atomic_exchange_n(p, v, __ATOMIC_ACQ_REL)
    """
    Listings* exchange_listings "ff_exchange"(Listings** place, Listings* listings)


cdef class Reference:
    """Serves one input. Without dates, it is of the first day on which that input has one of its symbols."""

    def __init__(self, rows, warn=None, path=None):
        """Each row is a symbol, YYYYMMDD or 0, and the three prices. `warn` also gets its events."""
        self.rows, self.warn, self.path = tuple(rows), warn, path
        self.listings = listings_of(self.rows)
        self.is_dated = self.listings.is_dated

    def __dealloc__(self):
        free(self.listings)
        free(self.offered)
        free(self.upcoming)

    def renew(self, rows):
        """From any thread. These dated rows take over once the input is of one of their days."""
        free(exchange_listings(&self.offered, listings_of(rows)))

    def keep_in(self, archive):
        """What the day's input has shown of its listings."""
        cdef Listing* listing
        cdef uint64_t slot
        archive.keep(
            member(self.first_day), member(self.day), member(self.confirmed), member(self.contradicted),
            member(self.has_told_of_day),
        )
        checked = []
        for slot in range(<uint64_t>1 << 64 - self.listings.shift):
            listing = &self.listings.slots[slot]
            if listing.standing != UNCHECKED:
                checked.append((listing.key, listing.day, listing.standing == CONFIRMED))
        for key, day, is_confirmed in archive.note("checked", checked):
            listing = slot_in(self.listings, key, day)
            if listing.key:
                listing.standing = CONFIRMED if is_confirmed else CONTRADICTED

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
        if contradicts(depth, listing):
            self._contradict(listing, depth.symbol, events)
        elif listing.standing == UNCHECKED and depth.pre_close and listing.pre_close:
            self.confirmed += 1
            listing.standing = CONFIRMED
        if self._holds(listing):
            depth.pre_close = depth.pre_close or listing.pre_close
            depth.upper_limit = depth.upper_limit or listing.upper_limit
            depth.lower_limit = depth.lower_limit or listing.lower_limit

    cdef bint is_refuted_by(self, const Tick* tick, EventLog events) noexcept nogil:
        """Hold the symbol's listing to the price of a trade or a limit order. True only the first time."""
        cdef Listing* listing = self._find(tick.symbol, tick.ts_event, events)
        if listing == NULL or listing.standing == CONTRADICTED:
            return False
        if is_beyond(tick.price, listing.lower_limit, listing.upper_limit):
            self._contradict(listing, tick.symbol, events)
        return listing.standing == CONTRADICTED

    cdef Listing* _find(self, const char* symbol, int64_t ts_event, EventLog events) noexcept nogil:
        cdef int64_t day = midnight_before(ts_event)
        cdef Listing* listing
        cdef bint is_dated
        if ts_event <= 0:
            return NULL
        self._take_renewal(day)
        is_dated = self.listings.is_dated
        listing = slot_in(self.listings, key_of_symbol(symbol), day if is_dated else 0)
        if not (is_dated or listing.key):
            return NULL
        if day > self.day:
            self.first_day, self.day = self.first_day or day, day
            self.confirmed = self.contradicted = self.has_told_of_day = 0
        if has_day(self.listings, day) if is_dated else day == self.first_day:
            return listing if listing.key else NULL
        if day == self.day and not self.has_told_of_day:
            self.has_told_of_day = True
            self._tell(symbol, OTHER_DAY, events)
        return NULL

    cdef inline void _take_renewal(self, int64_t day) noexcept nogil:
        if load_acquire(<int64_t*>&self.offered):
            free(self.upcoming)
            self.upcoming = exchange_listings(&self.offered, NULL)
        if self.upcoming != NULL and has_day(self.upcoming, day):
            free(self.listings)
            self.listings, self.upcoming = self.upcoming, NULL
            self.confirmed = self.contradicted = 0

    cdef inline bint _holds(self, const Listing* listing) noexcept nogil:
        """A listing that no snapshot has checked goes with the majority of those that were checked."""
        if listing.standing == UNCHECKED:
            return self.contradicted <= self.confirmed
        return listing.standing == CONFIRMED

    cdef void _contradict(self, Listing* listing, const char* symbol, EventLog events) noexcept nogil:
        if listing.standing == CONTRADICTED:
            return
        self.confirmed -= listing.standing == CONFIRMED
        self.contradicted += 1
        listing.standing = CONTRADICTED
        if self.contradicted == 1:
            self._tell(symbol, DISAGREES, events)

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


cdef Listings* listings_of(rows) except NULL:
    days = {row[1] for row in rows}
    cdef int bits = (len(rows) + len(days)).bit_length() + 1
    cdef Listings* listings = <Listings*>zeroed(sizeof(Listings) + (sizeof(Listing) << bits))
    cdef int64_t day
    cdef uint64_t key
    listings[0] = Listings(<Listing*>(listings + 1), 64 - bits, any(days))
    for symbol, date, pre_close, upper_limit, lower_limit in rows:
        padded = symbol.encode().ljust(16, b"\0")
        key, day = key_of_symbol(padded), midnight_of(date)
        slot_in(listings, key, day)[0] = Listing(key, day, pre_close, upper_limit, lower_limit, UNCHECKED)
        slot_in(listings, ANY_SYMBOL, day)[0] = Listing(ANY_SYMBOL, day, 0, 0, 0, UNCHECKED)
    return listings


cdef inline Listing* slot_in(Listings* listings, uint64_t key, int64_t day) noexcept nogil:
    """The listing, or the empty slot where it would go."""
    cdef uint64_t slot = symbol_slot(key + <uint64_t>day, listings.shift)
    while listings.slots[slot].key and (listings.slots[slot].key != key or listings.slots[slot].day != day):
        slot = (slot + 1) & (~<uint64_t>0 >> listings.shift)
    return &listings.slots[slot]


cdef inline bint has_day(Listings* listings, int64_t day) noexcept nogil:
    return slot_in(listings, ANY_SYMBOL, day).key != 0


cdef inline bint contradicts(const Depth* depth, const Listing* listing) noexcept nogil:
    """It gives another price, or shows one beyond a limit."""
    cdef int64_t lower = listing.lower_limit, upper = listing.upper_limit
    return (
        differ(depth.pre_close, listing.pre_close)
        or differ(depth.upper_limit, upper) or differ(depth.lower_limit, lower)
        or is_beyond(depth.pre_close, lower, upper)
        or is_beyond(depth.high, lower, upper) or is_beyond(depth.low, lower, upper)
    )


cdef inline bint differ(int64_t price, int64_t other) noexcept nogil:
    return price != 0 and other != 0 and price != other
