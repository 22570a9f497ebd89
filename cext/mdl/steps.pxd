# Unpacks an MDL body into a record by a table of steps. Every offset is checked against the body's end.


cdef enum:
    COPY = 0
    TEXT = 1
    LIST = 2


cdef enum:
    # What unpacking returns. The first is also a record's flag.
    TRUNCATED = 32
    OUT_OF_BOUNDS = 1


cdef enum:
    # Types come in no order, so a loop whose length went by the type would be mispredicted.
    CHUNKS_AT_ONCE = 6


cdef struct Step:
    uint16_t kind
    uint16_t source     # in the body or the item
    uint16_t target     # in the record or the item; for a list, always in the record
    uint16_t size       # of the numbers, the stored text or a stored item
    # The rest are for lists.
    uint16_t capacity
    uint16_t wire_size  # of an item
    uint16_t count_at   # in the record or the item
    uint16_t total_at   # in the record: how much of the array is in use
    uint16_t inner      # how many of the next steps are for an item


cdef struct Chunk:
    # 16 bytes of numbers.
    int16_t source
    int16_t target


cdef struct Body:
    const uint8_t* data     # where the fixed part ends
    const uint8_t* end
    uint8_t* record


cdef inline bint is_inside(Body* body, const uint8_t* start, uint64_t size) noexcept nogil:
    # Data inside the fixed part would mean that our layout is not the sender's.
    return <size_t>start >= <size_t>body.data and <size_t>start + size <= <size_t>body.end


cdef inline void copy_numbers(uint8_t* target, const uint8_t* source, size_t size) noexcept nogil:
    # Sizes are multiples of 4. Overlapping copies of a fixed size are inlined, and cost less than a call.
    if size > 32:
        memcpy(target, source, size)
    elif size >= 16:
        memcpy(target, source, 16)
        memcpy(target + size - 16, source + size - 16, 16)
    elif size >= 8:
        memcpy(target, source, 8)
        memcpy(target + size - 8, source + size - 8, 8)
    else:
        memcpy(target, source, 4)


cdef inline uint64_t without_padding(uint64_t word) noexcept nogil:
    # With no branch: mark the top bit of each letter and of every byte before it, and keep only their spaces.
    cdef uint64_t letters = word & 0xDFDFDFDFDFDFDFDFULL, low = 0x7F7F7F7F7F7F7F7FULL
    cdef uint64_t kept = (((letters & low) + low) | letters) & ~low
    kept |= kept >> 8
    kept |= kept >> 16
    kept |= kept >> 32
    return letters | (word & (kept >> 2))


cdef inline int copy_text(uint8_t* target, uint32_t room, const uint8_t* text, uint32_t size) noexcept nogil:
    # Trailing spaces become NUL, which numpy ignores when it compares. `size` is not 0.
    cdef int outcome = 0
    if likely(room == 8 and size <= 8):
        # The word that ends with the text is inside the message, since the head comes before it.
        (<uint64_t*>target)[0] = without_padding(load64(text + size - 8) >> 64 - 8 * size)
        return 0
    while size and unlikely(text[size - 1] & ~0x20 == 0):
        size -= 1
    if size > room:
        size, outcome = room, TRUNCATED
        while size > room - 3 and text[size] & 0xC0 == 0x80:    # keep UTF-8 characters whole
            size -= 1
    memset(target, 0, room)
    memcpy(target, text, size)
    return outcome


cdef inline int unpack_text(Body* body, const uint8_t* at, uint8_t* target, uint32_t room) noexcept nogil:
    cdef uint32_t size = (<const uint16_t*>at)[0], offset = (<const uint32_t*>(at + 2))[0]
    if likely(size != 0) and likely(is_inside(body, at + offset, size)):
        return copy_text(target, room, at + offset, size)
    memset(target, 0, room)
    return OUT_OF_BOUNDS if size and offset else 0


cdef inline int unpack_flat(
    Body body, const Chunk* chunk, int chunk_count, const Step* step, int step_count, const uint8_t* source
) noexcept nogil:
    # For a body without lists. A chunk may spill backwards, onto what is written after it or the head.
    cdef int i, outcome = 0
    cdef const Chunk* end = chunk + chunk_count
    while chunk != end:
        for i in range(CHUNKS_AT_ONCE):
            memcpy(body.record + chunk[i].target, source + chunk[i].source, 16)
        chunk += CHUNKS_AT_ONCE
    for i in range(step_count):
        outcome |= unpack_text(&body, source + step[i].source, body.record + step[i].target, step[i].size)
    return outcome


cdef inline int unpack(
    Body* body, const Step* step, const Step* end, const uint8_t* source, uint8_t* target
) noexcept nogil:
    cdef const uint8_t* at
    cdef int outcome = 0
    while step != end:
        at = source + step.source
        if step.kind == TEXT:
            outcome |= unpack_text(body, at, target + step.target, step.size)
        elif likely(step.kind == COPY):
            copy_numbers(target + step.target, at, step.size)
        else:
            if (<const uint32_t*>at)[0] and (<const uint32_t*>at)[1]:
                outcome |= unpack_list(body, step, at, target)
            step += step.inner
        step += 1
    return outcome


cdef inline int unpack_list(Body* body, const Step* step, const uint8_t* at, uint8_t* owner) noexcept nogil:
    # The record was zeroed, so the total starts at 0 and what is not used stays 0.
    cdef uint64_t count = (<const uint32_t*>at)[0]
    cdef const uint8_t* items = at + (<const uint32_t*>at)[1]
    cdef uint32_t i, used = (<uint16_t*>(body.record + step.total_at))[0]
    cdef uint32_t kept = min(count, <uint64_t>(step.capacity - used))
    cdef uint8_t* target = body.record + step.target + used * step.size
    cdef int outcome = TRUNCATED if kept < count else 0
    if not is_inside(body, items, count * step.wire_size):
        return OUT_OF_BOUNDS
    (<uint16_t*>(owner + step.count_at))[0] = kept
    (<uint16_t*>(body.record + step.total_at))[0] = used + kept
    if step.inner == 1 and step[1].kind == COPY:
        memcpy(target, items, kept * step.size)
        return outcome
    for i in range(kept):
        outcome |= unpack(
            body, step + 1, step + 1 + step.inner, items + i * step.wire_size, target + i * step.size
        )
    return outcome
