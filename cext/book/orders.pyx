"""Adding and removing orders. Growth happens in the opening auction, so that the opening burst meets none."""

cdef enum:
    FIRST_TABLE_BITS = 9
    # The most orders to a bucket, on average.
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
    return 32 - table.shift + BUCKET_BITS


cdef inline bint is_fuller_than(IdTable* table, int load) noexcept nogil:
    return table.count > (mask_of(table) + 1) * load


cdef inline void put(IdTable* table, uint32_t hashed, uint32_t number) noexcept nogil:
    cdef Bucket* bucket = home_of(table, hashed)
    cdef int slot
    while unlikely(slots_holding(bucket.hashes, 0) == 0):
        bucket.passed += 1
        bucket = after(table, bucket)
    slot = trailing_zeros(slots_holding(bucket.hashes, 0))
    bucket.hashes[slot], bucket.numbers[slot] = hashed, number


cdef bint resize(IdTable* table, Arena* arena, int bits) noexcept nogil:
    cdef IdTable old = table[0]
    cdef Bucket* buckets = <Bucket*>take_block(arena, bits)
    cdef uint32_t i
    cdef int slot
    if buckets == NULL:
        return False
    memset(buckets, 0, <size_t>1 << bits)
    table.buckets, table.shift = buckets, 32 + BUCKET_BITS - bits
    for i in range(mask_of(&old) + 1 if old.count else 0):
        for slot in range(SLOTS):
            if old.buckets[i].hashes[slot]:
                put(table, old.buckets[i].hashes[slot], old.buckets[i].numbers[slot])
    if old.buckets != NULL:
        give_block(arena, old.buckets, bits_of(&old))
    return True


cdef inline uint32_t new_order(IdTable* table, Orders* orders, int64_t order_id) noexcept nogil:
    """The number of an order that the table does not hold yet, or 0 if there is no room."""
    cdef uint32_t number = orders.freed
    if unlikely(is_fuller_than(table, MOST_LOAD)) and not resize(table, &orders.arena, bits_of(table) + 1):
        return 0
    if number:
        orders.freed = order_at(orders, number).behind
    elif likely(orders.used & ((1 << CHUNK_BITS) - 1)) or add_chunk(orders):
        number = orders.used
        orders.used += 1
    else:
        return 0
    put(table, hash_of(order_id), number)
    table.count += 1
    orders.count += 1
    return number


cdef inline void free_order(Orders* orders, uint32_t number) noexcept nogil:
    order_at(orders, number).behind = orders.freed
    orders.freed = number
    orders.count -= 1


cdef inline void remove_order(IdTable* table, Orders* orders, uint32_t* slot) noexcept nogil:
    cdef Bucket* bucket = <Bucket*>(<size_t>slot & -sizeof(Bucket))
    cdef uint32_t* hashed = &bucket.hashes[slot - &bucket.numbers[0]]
    cdef Bucket* full = home_of(table, hashed[0])
    while unlikely(full != bucket):
        full.passed -= 1
        full = after(table, full)
    free_order(orders, slot[0])
    table.count -= 1
    hashed[0] = 0


cdef void remove_orders(IdTable* table, Orders* orders) noexcept nogil:
    cdef uint32_t i
    cdef int slot
    for i in range(mask_of(table) + 1 if table.count else 0):
        for slot in range(SLOTS):
            if table.buckets[i].hashes[slot]:
                remove_order(table, orders, &table.buckets[i].numbers[slot])
