# The resting orders of every book, in one hash table that grows a bucket at a time (linear hashing).
#
# Orders and buckets live in chunks that never move, so there is no pause to rehash or to copy.
# An order is known by its number, from 1; 0 means none. Start from zeroed memory.


cdef enum:
    CHUNK_BITS = 16
    CHUNK_SIZE = 1 << 16
    MAX_CHUNKS = 4096


cdef struct Order:
    int64_t id
    int64_t qty
    int64_t price       # 0 while it has found no price, and is in no queue
    uint32_t ahead      # its neighbours in the queue at its price
    uint32_t behind
    uint32_t chained    # the next in its bucket, or in the free list
    uint32_t owner      # twice its book's number, plus its side


cdef struct Orders:
    uint32_t count
    uint32_t used
    uint32_t freed
    uint32_t mask       # buckets below `split` already use one more bit
    uint32_t split
    uint32_t* salts     # by book; one for all the books of a channel, whose rising ids then lie together
    Order* chunks[MAX_CHUNKS]
    uint32_t* buckets[MAX_CHUNKS]


cdef inline Order* order_at(Orders* orders, uint32_t number) noexcept nogil:
    return &orders.chunks[number >> CHUNK_BITS][number & (CHUNK_SIZE - 1)]


cdef inline uint32_t* bucket_at(Orders* orders, uint32_t place) noexcept nogil:
    return &orders.buckets[place >> CHUNK_BITS][place & (CHUNK_SIZE - 1)]


cdef inline uint32_t hash_of(uint32_t salt, int64_t order_id) noexcept nogil:
    cdef uint64_t mixed = ((<uint64_t>order_id >> 4) + (<uint64_t>salt << 32)) * 0x9E3779B97F4A7C15ULL
    return ((mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL >> 32) + (order_id & 15)


cdef inline uint32_t* bucket_of(Orders* orders, uint32_t salt, int64_t order_id) noexcept nogil:
    cdef uint32_t hashed = hash_of(salt, order_id)
    cdef uint32_t mask = 2 * orders.mask + 1 if hashed & orders.mask < orders.split else orders.mask
    return bucket_at(orders, hashed & mask)


cdef inline bint open_orders(Orders* orders, uint32_t* salts) noexcept nogil:
    orders.salts = salts
    orders.used = 1
    orders.mask = 1023
    orders.chunks[0] = <Order*>map_pages(CHUNK_SIZE * sizeof(Order))
    orders.buckets[0] = <uint32_t*>map_pages(CHUNK_SIZE * sizeof(uint32_t))
    return orders.chunks[0] != NULL and orders.buckets[0] != NULL


cdef inline void close_orders(Orders* orders) noexcept nogil:
    cdef int chunk
    for chunk in range(MAX_CHUNKS):
        unmap_pages(orders.chunks[chunk], CHUNK_SIZE * sizeof(Order))
        unmap_pages(orders.buckets[chunk], CHUNK_SIZE * sizeof(uint32_t))


cdef inline uint32_t* find_order(Orders* orders, uint32_t book, int64_t order_id) noexcept nogil:
    # The link that holds the order's number, or else the empty link at the end of its bucket.
    cdef uint32_t* link = bucket_of(orders, orders.salts[book], order_id)
    cdef Order* order
    while link[0]:
        order = order_at(orders, link[0])
        if order.id == order_id and order.owner >> 1 == book:
            break
        link = &order.chained
    return link


cdef inline uint32_t add_order(
    Orders* orders, uint32_t* link, int64_t order_id, uint32_t owner
) noexcept nogil:
    # Adds at an empty link from `find_order`, which voids all links. 0 if the table or memory is full.
    cdef uint32_t number = orders.freed
    cdef uint32_t chunk = orders.used >> CHUNK_BITS
    if number:
        orders.freed = order_at(orders, number).chained
    else:
        if chunk < MAX_CHUNKS and orders.chunks[chunk] == NULL:
            orders.chunks[chunk] = <Order*>map_pages(CHUNK_SIZE * sizeof(Order))
        if chunk == MAX_CHUNKS or orders.chunks[chunk] == NULL:
            return 0
        number = orders.used
        orders.used += 1
    order_at(orders, number)[0] = Order(order_id, 0, 0, 0, 0, 0, owner)
    link[0] = number
    orders.count += 1
    # Most buckets stay empty, so that a search seldom has to visit another order, far away in memory.
    while 3 * <uint64_t>orders.count > orders.mask + orders.split and split_bucket(orders):
        pass
    return number


cdef inline void remove_order(Orders* orders, uint32_t* link) noexcept nogil:
    cdef uint32_t number = link[0]
    cdef Order* order = order_at(orders, number)
    link[0] = order.chained
    order.chained = orders.freed
    orders.freed = number
    orders.count -= 1


cdef inline bint split_bucket(Orders* orders) noexcept nogil:
    cdef uint32_t number, twin = orders.mask + 1 + orders.split
    cdef uint32_t chunk = twin >> CHUNK_BITS
    cdef uint32_t* link = bucket_at(orders, orders.split)
    cdef Order* order
    if chunk < MAX_CHUNKS and orders.buckets[chunk] == NULL:
        orders.buckets[chunk] = <uint32_t*>map_pages(CHUNK_SIZE * sizeof(uint32_t))
    if chunk == MAX_CHUNKS or orders.buckets[chunk] == NULL:
        return False
    while link[0]:
        number = link[0]
        order = order_at(orders, number)
        if hash_of(orders.salts[order.owner >> 1], order.id) & (orders.mask + 1):
            link[0] = order.chained
            order.chained = bucket_at(orders, twin)[0]
            bucket_at(orders, twin)[0] = number
        else:
            link = &order.chained
    orders.split += 1
    if orders.split > orders.mask:
        orders.mask = 2 * orders.mask + 1
        orders.split = 0
    return True
