# Carries the values of an MDL record over to a `tick` or a `depth`, by a table.


cdef struct ValueMove:
    uint16_t source
    uint16_t target
    uint16_t size       # of the source: 4 or 8
    int64_t mask        # undoes the sign extension of an unsigned source
    int64_t null        # the value that becomes 0
    int64_t multiplier
    int64_t divisor


cdef inline void move_values(
    const ValueMove* move, int count, const uint8_t* record, uint8_t* target
) noexcept nogil:
    # Each writes 8 bytes, so narrower targets must come in rising order, with room after the last.
    cdef const ValueMove* end = move + count
    cdef int64_t value
    while move != end:
        if move.size == 8:
            value = load64(record + move.source)
        else:
            value = (<const int32_t*>(record + move.source))[0] & move.mask
        if value == move.null:
            value = 0
        if unlikely(move.divisor != 1):
            value = value // 1000 if move.divisor == 1000 else value // move.divisor
        (<uint64_t*>(target + move.target))[0] = <uint64_t>value * move.multiplier
        move += 1
