"""Adding and removing orders. Growth happens in the opening auction, so that the opening burst meets none."""

cdef enum:
    # How full a table may be, in eighths.
    MOST_LOAD = 5
    AUCTION_LOAD = 2


cdef bint add_chunk(Orders* orders) noexcept nogil:
    cdef uint32_t chunk = orders.used >> CHUNK_BITS
    if chunk == MAX_CHUNKS:
        return False
    if orders.chunks[chunk] == NULL:
        orders.chunks[chunk] = <Order*>take_block(&orders.arena, CHUNK_BITS + ORDER_BITS)
    if orders.entered[chunk] == NULL:
        orders.entered[chunk] = <Entered*>take_block(&orders.arena, CHUNK_BITS + ENTERED_BITS)
    return orders.chunks[chunk] != NULL and orders.entered[chunk] != NULL


cdef inline int bits_of(IdTable* table) noexcept nogil:
    """Of its size in bytes."""
    return 32 - table.shift + SLOT_SIZE_BITS


cdef inline bint is_fuller_than(IdTable* table, int eighths) noexcept nogil:
    return table.count > (mask_of(table) >> 3) * eighths


cdef bint resize(IdTable* table, Arena* arena, int bits) noexcept nogil:
    cdef IdTable old = table[0]
    cdef Slot* slots = <Slot*>take_block(arena, bits)
    cdef uint32_t i, place
    if slots == NULL:
        return False
    memset(slots, 0, <size_t>1 << bits)
    table.slots, table.shift = slots, 32 + SLOT_SIZE_BITS - bits
    for i in range(mask_of(&old) + 1 if old.count else 0):
        if old.slots[i].number:
            place = old.slots[i].hash >> table.shift
            while slots[place].number:
                place = (place + 1) & mask_of(table)
            slots[place] = old.slots[i]
    if old.slots != NULL:
        give_block(arena, old.slots, bits_of(&old))
    return True


cdef inline uint32_t new_order(IdTable* table, Orders* orders, Slot* slot, int64_t order_id) noexcept nogil:
    """Fills an empty slot from `find_order`. Returns the order's number, or 0 if there is no room."""
    cdef uint32_t number = orders.freed
    if unlikely(is_fuller_than(table, MOST_LOAD)):
        if not resize(table, &orders.arena, bits_of(table) + 1):
            return 0
        slot = find_order(table, orders, order_id)
    if number:
        orders.freed = order_at(orders, number).behind
    elif likely(orders.used & ((1 << CHUNK_BITS) - 1)) or add_chunk(orders):
        number = orders.used
        orders.used += 1
    else:
        return 0
    slot[0] = Slot(hash_of(order_id), number)
    table.count += 1
    orders.count += 1
    return number


cdef inline void free_order(Orders* orders, uint32_t number) noexcept nogil:
    order_at(orders, number).behind = orders.freed
    orders.freed = number
    orders.count -= 1


cdef inline void remove_order(IdTable* table, Orders* orders, Slot* slot) noexcept nogil:
    """Later slots of the run move up into the hole, so that a search may always stop at an empty one."""
    cdef uint32_t mask = mask_of(table), hole = slot - table.slots, place = (hole + 1) & mask
    cdef Slot* slots = table.slots
    free_order(orders, slot.number)
    table.count -= 1
    while slots[place].number:
        if (place - (slots[place].hash >> table.shift)) & mask >= (place - hole) & mask:
            slots[hole], hole = slots[place], place
        place = (place + 1) & mask
    slots[hole].number = 0
