"""A book's previous close and price limits, until a snapshot gives them."""


cdef void set_day_prices(Bookkeeper self, Entry* entry, int64_t ts_event) noexcept nogil:
    """Forget those of an earlier day, and take what is missing from the reference."""
    cdef Book* book = &entry.book
    cdef const Listing* listing = NULL
    if 0 < max(entry.snapshot_time, book.ts_event) < midnight_before(ts_event):
        book.pre_close = book.upper_limit = book.lower_limit = 0
    if self.reference is not None:
        listing = self.reference.listing(book.symbol, ts_event, self.events)
    if listing != NULL:
        book.pre_close = book.pre_close or listing.pre_close
        book.upper_limit = book.upper_limit or listing.upper_limit
        book.lower_limit = book.lower_limit or listing.lower_limit


cdef void doubt_limits(Bookkeeper self, Entry* entry, const Tick* tick) noexcept nogil:
    """The tick's price is beyond them. If that refutes the reference, take back what it no longer gives."""
    cdef int64_t midnight = midnight_before(tick.ts_event)
    cdef Entry* other
    cdef int i
    if tick.flags & STRAY or not (tick.action == b"T" or tick.order_type == b"L"):
        return
    if not self.reference.is_refuted_by(tick, self.events):
        return
    entry.book.upper_limit = entry.book.lower_limit = 0
    for i in range(self.index.count):
        other = &self.entries[i]
        if other.snapshot_time < midnight and (other == entry or other.book.ts_event >= midnight):
            if self.reference.listing(other.book.symbol, tick.ts_event, self.events) == NULL:
                other.book.pre_close = other.book.upper_limit = other.book.lower_limit = 0
