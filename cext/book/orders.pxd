# The resting orders: one pool for all books, and in each book a table that finds an order by its id.
#
# An order is known by its number in the pool, from 1; 0 means none. Start from zeroed memory.


cdef enum:
    CHUNK_BITS = 13
    MAX_CHUNKS = 1 << 15
    ORDER_BITS = 5          # of the sizes of these three structs
    ENTERED_BITS = 4
    BUCKET_BITS = 6
    SLOTS = 7               # in a bucket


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


cdef struct Bucket:
    # One cache line, searched in one comparison.
    uint32_t hashes[SLOTS]  # of the ids; 0 if free. Their top bits are the home, so growing reads no orders
    uint32_t passed         # how many orders found it full, and lie further on
    uint32_t numbers[SLOTS]
    uint32_t none           # always 0: the slot of an order that is not there


cdef struct IdTable:
    Bucket* buckets
    uint32_t count
    uint8_t shift       # from a hash to its home


cdef extern from * nogil:
    """
    #ifdef __SSE2__
    #include <emmintrin.h>
    static inline unsigned ff_slots_holding(const uint32_t *hashes, uint32_t hash) {
        __m128i wanted = _mm_set1_epi32(hash), *four = (__m128i *)hashes;
        __m128i found = _mm_packs_epi32(_mm_cmpeq_epi32(four[0], wanted), _mm_cmpeq_epi32(four[1], wanted));
        return _mm_movemask_epi8(_mm_packs_epi16(found, found)) & 0x7f;
    }
    #else
    static inline unsigned ff_slots_holding(const uint32_t *hashes, uint32_t hash) {
        unsigned found = 0;
        for (int slot = 0; slot < 7; slot++) found |= (hashes[slot] == hash) << slot;
        return found;
    }
    #endif
    """
    # A bit for each of a bucket's slots.
    unsigned slots_holding "ff_slots_holding"(const uint32_t* hashes, uint32_t hashed)


cdef inline Order* order_at(Orders* orders, uint32_t number) noexcept nogil:
    return &orders.chunks[number >> CHUNK_BITS][number & ((1 << CHUNK_BITS) - 1)]


cdef inline Entered* entered_at(Orders* orders, uint32_t number) noexcept nogil:
    return &orders.entered[number >> CHUNK_BITS][number & ((1 << CHUNK_BITS) - 1)]


cdef inline int side_of(const Order* order) noexcept nogil:
    return order.key < 0 if order.key else order.ahead


cdef inline uint32_t hash_of(int64_t order_id) noexcept nogil:
    return <uint64_t>order_id * GOLDEN_RATIO >> 32 | 1


cdef inline uint32_t mask_of(IdTable* table) noexcept nogil:
    return UINT32_MAX >> table.shift


cdef inline Bucket* home_of(IdTable* table, uint32_t hashed) noexcept nogil:
    return &table.buckets[hashed >> table.shift]


cdef inline Bucket* after(IdTable* table, Bucket* bucket) noexcept nogil:
    return &table.buckets[(bucket + 1 - table.buckets) & mask_of(table)]


cdef inline uint32_t likely_number(Bucket* bucket, uint32_t hashed) noexcept nogil:
    # Of the order with this hash, if it is in this bucket; otherwise 0.
    return (&bucket.numbers[0])[trailing_zeros(slots_holding(bucket.hashes, hashed) | 1 << SLOTS)]


cdef inline uint32_t* find_order(IdTable* table, Orders* orders, int64_t order_id) noexcept nogil:
    # The slot with the order's number, or one with 0.
    cdef uint32_t hashed = hash_of(order_id)
    cdef Bucket* bucket = home_of(table, hashed)
    cdef unsigned found
    while True:
        found = slots_holding(bucket.hashes, hashed)
        while found:
            if likely(order_at(orders, bucket.numbers[trailing_zeros(found)]).id == order_id):
                return &bucket.numbers[trailing_zeros(found)]
            found &= found - 1
        if likely(bucket.passed == 0) or after(table, bucket) == home_of(table, hashed):
            return &bucket.none
        bucket = after(table, bucket)
