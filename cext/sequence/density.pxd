# Tells a channel with losses from a channel that is filtered by symbol, whose numbers are sparse.


cdef enum Density:
    UNDECIDED
    DENSE
    SPARSE


cdef enum:
    HOLES_TO_CALL_SPARSE = 3
    MANY_HOLES = 32
    TICKS_TO_A_RARE_HOLE = 4
    SMALL_LOSS = 16     # so many ticks, and one in so many more
    MIXED_STEPS_TO_CALL_DENSE = 32
    # A sparse channel needs much more: its auction results come in long unbroken runs.
    MIXED_STEPS_TO_LEAVE_SPARSE = 1024


cdef struct Evidence:
    int64_t ticks
    int64_t mixed_steps     # ticks that directly follow one of another symbol
    int64_t holes           # those that no loss on a feed explains
    int64_t missing
    uint64_t last_symbol
    bint from_start         # the first tick was number 1


cdef inline void note_step(Evidence* evidence, uint64_t symbol, bint consecutive) noexcept nogil:
    evidence.ticks += 1
    evidence.mixed_steps += consecutive and symbol != evidence.last_symbol
    evidence.last_symbol = symbol


cdef inline void note_hole(Evidence* evidence, int64_t size) noexcept nogil:
    evidence.holes += 1
    evidence.missing += size


cdef inline bint looks_dense(Evidence* evidence, Density so_far) noexcept nogil:
    if so_far == UNDECIDED:
        return evidence.mixed_steps >= max(MIXED_STEPS_TO_CALL_DENSE, TICKS_TO_A_RARE_HOLE * evidence.holes)
    return so_far == SPARSE and evidence.mixed_steps >= MIXED_STEPS_TO_LEAVE_SPARSE


cdef inline bint holes_look_like_loss(Evidence* evidence) noexcept nogil:
    # Few and small beside what did arrive; or few, on a channel that we have seen from its start.
    if evidence.holes >= HOLES_TO_CALL_SPARSE and 2 * evidence.holes > evidence.ticks:
        return False
    if evidence.missing <= min(evidence.ticks, SMALL_LOSS + evidence.ticks // SMALL_LOSS):
        return True
    return evidence.from_start and evidence.ticks >= 2 * evidence.holes


cdef inline bint looks_sparse(Evidence* evidence, Density so_far) noexcept nogil:
    cdef bint frequent = TICKS_TO_A_RARE_HOLE * evidence.holes > evidence.ticks
    if evidence.holes >= MANY_HOLES:
        return frequent or evidence.missing >= evidence.ticks
    return (
        so_far != DENSE and evidence.holes >= HOLES_TO_CALL_SPARSE and evidence.missing >= evidence.ticks
        and (frequent or not holes_look_like_loss(evidence))
    )
