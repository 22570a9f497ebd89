# Numbers symbols from 0 as they turn up. Start from zeroed memory; it never grows, so it never pauses.


cdef enum:
    MAX_SYMBOLS = 32768
    INDEX_SLOTS = 65536
    INDEX_SHIFT = 48


cdef struct IndexSlot:
    uint64_t key
    int number


cdef struct SymbolIndex:
    int count
    IndexSlot slots[INDEX_SLOTS]


cdef inline IndexSlot* slot_for(SymbolIndex* index, uint64_t key) noexcept nogil:
    # The key's slot, or the empty one where it would go.
    cdef uint64_t slot = symbol_slot(key, INDEX_SHIFT)
    while index.slots[slot].key != key and index.slots[slot].key != 0:
        slot = (slot + 1) % INDEX_SLOTS
    return &index.slots[slot]


cdef inline int number_of(SymbolIndex* index, uint64_t key) noexcept nogil:
    # The symbol's number; -1 if it is new and there are MAX_SYMBOLS already.
    cdef IndexSlot* slot = slot_for(index, key)
    if slot.key == 0:
        if index.count == MAX_SYMBOLS:
            return -1
        slot.key, slot.number = key, index.count
        index.count += 1
    return slot.number
