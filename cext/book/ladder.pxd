# One side of a book: its price levels in an array, worst first, so that the busy end is cheap to change.
#
# Ten empty levels lie before the worst, so whoever reads the best ten never asks how many there are.


cdef enum:
    BUY = 0
    SELL = 1
    SHOWN = 10
    MAX_LEVELS = 65536
    NEAR_THE_TOP = 8


cdef struct Level:
    int64_t key         # the price, negated for sells. As unsigned, a higher key is better, and 0 is worst
    int64_t qty
    uint32_t last       # the back of its queue
    uint32_t orders


cdef struct Ladder:
    Level* levels
    int count
    int bits            # of its block's size
    int64_t qty         # of the whole side
    uint64_t value      # likewise, price times quantity; it holds 18 trillion yuan


cdef inline int64_t key_of(int side, int64_t price) noexcept nogil:
    # Also turns a key back into a price.
    return (price ^ -<int64_t>side) + side


cdef inline uint64_t weight_of(int64_t key) noexcept nogil:
    # A digest of levels is the sum of weight times quantity, so one level's change updates it in a step.
    cdef uint64_t mixed = <uint64_t>key * GOLDEN_RATIO
    return mixed ^ mixed >> 29 | 1


cdef inline Level* best_of(Ladder* ladder) noexcept nogil:
    return &ladder.levels[ladder.count - 1]


cdef inline int64_t mean_price(Ladder* ladder) noexcept nogil:
    return ladder.value // <uint64_t>max(ladder.qty, 1)


cdef inline Level* level_among_eight(Level* level, uint64_t key) noexcept nogil:
    # The best that is no better than `key`, or else the first.
    level += 4 * (<uint64_t>level[4].key <= key)
    level += 2 * (<uint64_t>level[2].key <= key)
    return level + (<uint64_t>level[1].key <= key)


cdef inline int place_of(Ladder* ladder, uint64_t key) noexcept nogil:
    # The number of levels that are no better than `key`. Only the choice of search is a branch.
    cdef Level* top = ladder.levels + ladder.count - NEAR_THE_TOP
    cdef Level* base = ladder.levels
    cdef int half, size = ladder.count - NEAR_THE_TOP
    if <uint64_t>top.key <= key:
        return level_among_eight(top, key) - base + 1
    while size > 1:
        half = size >> 1
        base += half if <uint64_t>base[half].key <= key else 0
        size -= half
    return base - ladder.levels + (size > 0 and <uint64_t>base.key <= key)


cdef inline int place_given(Ladder* ladder, uint64_t key, int guess) noexcept nogil:
    # `place_of`, without a search if the guess is right. A block always has room for a key past its last.
    cdef int place = min(<unsigned>guess, <unsigned>ladder.count)
    cdef Level* above = ladder.levels + place
    if likely((<uint64_t>(above - 1).key <= key) & ((place == ladder.count) | (<uint64_t>above.key > key))):
        return place
    return place_of(ladder, key)


cdef inline int64_t qty_at(Ladder* ladder, int64_t key, int guess) noexcept nogil:
    # 0 if there is no such level. A trade's is the best, or better than that.
    cdef Level* level = best_of(ladder)
    if <uint64_t>key < <uint64_t>level.key:
        level = &ladder.levels[place_given(ladder, key, guess) - 1]
    return level.qty * (level.key == key)
