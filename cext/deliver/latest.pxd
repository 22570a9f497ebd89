# The latest `depth` or `book` row of each symbol, kept for consumers that join late.

from _fpgafeed.base cimport prefetch
from _fpgafeed.market cimport MAX_SYMBOLS, IndexSlot, SymbolIndex, key_of_symbol, number_of, slot_for
from _fpgafeed.records cimport UNTRUSTED, Depth


cdef struct Latest:
    # Start from zeroed memory.
    SymbolIndex index
    bint incomplete     # there were more symbols than fit
    Depth rows[MAX_SYMBOLS]


cdef inline void keep_rows(Latest* latest, const Depth* rows, int count) noexcept nogil:
    cdef int numbers[32]
    cdef int i, line, some
    while count:
        some = min(count, 32)
        # The kept rows have left the cache, so ask for them all before writing any.
        for i in range(some):
            numbers[i] = number_of(&latest.index, key_of_symbol(rows[i].symbol))
            for line in range(0, <int>sizeof(Depth), 64):
                prefetch(<char*>&latest.rows[max(numbers[i], 0)] + line)
        for i in range(some):
            if numbers[i] < 0:
                latest.incomplete = True
            else:
                latest.rows[numbers[i]] = rows[i]
        rows += some
        count -= some


cdef inline void distrust_row(Latest* latest, const char* symbol) noexcept nogil:
    cdef IndexSlot* slot = slot_for(&latest.index, key_of_symbol(symbol))
    if slot.key:
        latest.rows[slot.number].flags |= UNTRUSTED
