"""The latest `depth` or `book` row of each symbol, kept for consumers that join late."""

cdef enum:
    ROWS_PREFETCHED = 32


cdef struct Latest:
    # Start from zeroed memory.
    SymbolIndex index
    bint incomplete     # there were more symbols than fit
    Depth rows[MAX_SYMBOLS]


cdef inline void keep_rows(Latest* latest, const Depth* rows, int count) noexcept nogil:
    """Make each row its symbol's latest."""
    cdef int numbers[ROWS_PREFETCHED]
    cdef int i, line, some
    while count:
        some = min(count, <int>ROWS_PREFETCHED)
        # The kept rows have left the cache, so ask for them all before writing any.
        for i in range(some):
            numbers[i] = number_of(&latest.index, key_of_symbol(rows[i].symbol))
            for line in range((<int>sizeof(Depth) + CACHE_LINE - 1) // CACHE_LINE):
                prefetch(<char*>&latest.rows[max(numbers[i], 0)] + line * CACHE_LINE)
        for i in range(some):
            if numbers[i] < 0:
                latest.incomplete = True
            else:
                latest.rows[numbers[i]] = rows[i]
        rows += some
        count -= some


cdef inline void distrust_row(Latest* latest, const char* symbol) noexcept nogil:
    """Flag a symbol's kept row, if it has one."""
    cdef IndexSlot* slot = slot_for(&latest.index, key_of_symbol(symbol))
    if slot.key:
        latest.rows[slot.number].flags |= UNTRUSTED
