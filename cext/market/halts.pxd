# The day's halted instruments. Only snapshots tell of Shenzhen's, so its ticks alone would give a taker to
# the auction that ends a halt. Start from zeroed memory.


cdef enum:
    HALT_BITS = 12
    HALT_SLOTS = 1 << HALT_BITS
    MAX_HALTS = HALT_SLOTS * 3 // 4


cdef struct Halts:
    int count
    int64_t midnight_ns
    uint64_t keys[HALT_SLOTS]
    Halt halts[HALT_SLOTS]


cdef inline int halt_slot(const Halts* halts, uint64_t key) noexcept nogil:
    # The key's slot, or the empty one where it would go.
    cdef int slot = symbol_slot(key, 64 - HALT_BITS)
    while halts.keys[slot] != key and halts.keys[slot] != 0:
        slot = (slot + 1) % <int>HALT_SLOTS
    return slot


cdef inline void note_halts(Halts* halts, const Depth* depth) noexcept nogil:
    # Take any snapshot.
    cdef uint64_t key
    cdef int slot
    if (halts.count == 0 and not is_halt(depth.phase)) or depth.ts_event == 0:
        return
    if is_halt(depth.phase) and midnight_before(depth.ts_event) != halts.midnight_ns:
        memset(halts, 0, sizeof(Halts))
        halts.midnight_ns = midnight_before(depth.ts_event)
    key = key_of_symbol(depth.symbol)
    slot = halt_slot(halts, key)
    if halts.keys[slot] == 0:
        if not is_halt(depth.phase) or halts.count == MAX_HALTS:
            return
        halts.keys[slot] = key
        halts.count += 1
    follow_halt(&halts.halts[slot], depth.phase, depth.ts_event)


cdef inline void settle_taker(Halts* halts, Tick* tick) noexcept nogil:
    # Take any tick. Shanghai's own word on who took stands, where it has come with the tick's number.
    cdef uint64_t key
    cdef int slot
    if halts.count and tick.action == b"T":
        key = key_of_symbol(tick.symbol)
        slot = halt_slot(halts, key)
        if unlikely(halts.keys[slot] != 0) and ends_halt(&halts.halts[slot], tick.ts_event):
            if exchange_of_key(key) == SHENZHEN or tick.seq == 0:
                tick.side = b"N"
