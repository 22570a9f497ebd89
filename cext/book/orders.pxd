# The resting orders: one pool for all books, and in each book a table that finds an order by its id.
#
# An order is known by its number in the pool, from 1; 0 means none. Start from zeroed memory.


cdef enum:
    CHUNK_BITS = 13
    MAX_CHUNKS = 1 << 15
    ORDER_BITS = 5          # of the sizes of these three structs
    ENTERED_BITS = 4
    SLOT_SIZE_BITS = 3


cdef struct Order:
    int64_t id
    int64_t qty
    int64_t key         # of its level; 0 while it has found no price, and then `ahead` is its side
    uint32_t ahead      # its neighbours in the queue; in the free list, `behind` is the next
    uint32_t behind


cdef struct Entered:
    # An order as it came. Apart from the rest, since matching never reads it.
    int64_t qty
    int64_t ts_event


cdef struct Orders:
    uint32_t count
    uint32_t used
    uint32_t freed
    int likely_place    # of the present tick's level in its ladder; any value is safe
    Order* chunks[MAX_CHUNKS]
    Entered* entered[MAX_CHUNKS]
    Arena arena


cdef struct Slot:
    uint32_t hash       # of the id. Its top bits are the slot's home, so a table grows without reading orders
    uint32_t number


cdef struct IdTable:
    Slot* slots
    uint32_t count
    uint8_t shift       # from a hash to its home


cdef inline Order* order_at(Orders* orders, uint32_t number) noexcept nogil:
    return &orders.chunks[number >> CHUNK_BITS][number & ((1 << CHUNK_BITS) - 1)]


cdef inline Entered* entered_at(Orders* orders, uint32_t number) noexcept nogil:
    return &orders.entered[number >> CHUNK_BITS][number & ((1 << CHUNK_BITS) - 1)]


cdef inline uint32_t hash_of(int64_t order_id) noexcept nogil:
    return <uint64_t>order_id * GOLDEN_RATIO >> 32


cdef inline uint32_t mask_of(IdTable* table) noexcept nogil:
    return UINT32_MAX >> table.shift


cdef inline Slot* home_of(IdTable* table, int64_t order_id) noexcept nogil:
    return &table.slots[hash_of(order_id) >> table.shift]


cdef inline Slot* find_order(IdTable* table, Orders* orders, int64_t order_id) noexcept nogil:
    # The order's slot, or else the empty one where it would go.
    cdef uint32_t hashed = hash_of(order_id), place = hashed >> table.shift
    cdef Slot* slot = &table.slots[place]
    while slot.number and not (slot.hash == hashed and order_at(orders, slot.number).id == order_id):
        place = (place + 1) & mask_of(table)
        slot = &table.slots[place]
    return slot
