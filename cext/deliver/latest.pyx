"""The latest `depth` or `book` row of each symbol, kept for consumers that join late.

A late joiner never sees the events, so the rows must carry what they said. A kept row is never unflagged:
only a newer row can take its place.
"""

cdef enum:
    ROWS_PREFETCHED = 32


cdef struct Latest:
    # Start from zeroed memory.
    SymbolIndex index
    bint incomplete     # there were more symbols than fit
    Depth rows[MAX_SYMBOLS]
    # An event is sent ahead of the rows that were waiting, so a row from before it may yet come.
    SymbolIndex doubted
    int64_t doubted_ns[MAX_SYMBOLS]     # when each lost our trust; 0 once it has it again


cdef inline void keep_rows(Latest* latest, const Depth* rows, int count, bint are_old) noexcept nogil:
    """Make each row its symbol's latest. They `are_old` if nobody has listened since they were made."""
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
                if are_old or latest.doubted.count and precedes_doubt(latest, &rows[i]):
                    latest.rows[numbers[i]].flags |= UNTRUSTED
        rows += some
        count -= some


cdef inline bint precedes_doubt(Latest* latest, const Depth* row) noexcept nogil:
    cdef IndexSlot* slot = slot_for(&latest.doubted, key_of_symbol(row.symbol))
    return slot.key != 0 and row.ts_recv <= latest.doubted_ns[slot.number]


cdef void follow_trust(Latest* books, const Event* events, int count) noexcept nogil:
    """Take a frame of events, before the rows that were sent with it."""
    cdef IndexSlot* slot
    cdef int i, number
    # Trust that is lost and won within one frame says nothing for the rows beside it, so losses come last.
    for i in range(count):
        if strcmp(events[i].kind, "trusted") == 0:
            slot = slot_for(&books.doubted, key_of_symbol(events[i].counter))
            if slot.key:
                books.doubted_ns[slot.number] = 0
    for i in range(count):
        if strcmp(events[i].kind, "untrusted") == 0:
            slot = slot_for(&books.index, key_of_symbol(events[i].counter))
            if slot.key:
                books.rows[slot.number].flags |= UNTRUSTED
            number = number_of(&books.doubted, key_of_symbol(events[i].counter))
            if number >= 0:
                books.doubted_ns[number] = events[i].ts_recv


cdef void follow_restarts(Latest* latest, const Event* events, int count) noexcept nogil:
    """A relay's rows are as old as a recording's once its handler has restarted."""
    cdef int i, number
    for i in range(count):
        if strcmp(events[i].kind, "reset") == 0 and memcmp(events[i].layer, b"consumer", 8) == 0:
            for number in range(latest.index.count):
                latest.rows[number].flags |= UNTRUSTED


cdef keep_latest(Latest* latest, archive, str name):
    cdef int count = archive.rows(name, latest.index.count, MAX_SYMBOLS, 0).count
    cdef Depth* rows = <Depth*>zeroed((count + 1) * sizeof(Depth))
    try:
        memcpy(rows, latest.rows, count * sizeof(Depth))
        archive.keep_memory(name, <size_t>rows, count * sizeof(Depth))
        keep_rows(latest, rows, count, True)
    finally:
        free(rows)
