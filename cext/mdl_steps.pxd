# Unpacks an MDL body into a record by a table of steps. Every offset is checked against the body's end.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from _fpgafeed.native cimport leading_zeros, likely, load64, unlikely


cdef enum:
    COPY = 0
    TEXT = 1
    LIST = 2


cdef enum:
    # What unpacking returns. The first is also a record's flag.
    TRUNCATED = 32
    OUT_OF_BOUNDS = 1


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


cdef struct Body:
    const uint8_t* start
    uint64_t fixed_size
    uint64_t size
    uint8_t* record


cdef inline const uint8_t* data_of(
    Body* body, const uint8_t* descriptor, uint32_t offset, uint64_t size
) noexcept nogil:
    # Data inside the fixed part would mean that our layout is not the sender's.
    cdef uint64_t start = <uint64_t>(descriptor - body.start) + offset
    return body.start + start if likely(start >= body.fixed_size and start + size <= body.size) else NULL


cdef inline void copy_numbers(uint8_t* target, const uint8_t* source, uint32_t size) noexcept nogil:
    # Sizes are multiples of 4. Fixed-size copies are inlined, where a call would cost more than the copy.
    cdef uint32_t done = 0
    while done + 16 <= size:
        memcpy(target + done, source + done, 16)
        done += 16
    if size & 8:
        memcpy(target + done, source + done, 8)
    if size & 4:
        memcpy(target + size - 4, source + size - 4, 4)


cdef inline int copy_text(uint8_t* target, uint32_t room, const uint8_t* text, uint32_t size) noexcept nogil:
    # Trailing spaces become NUL, which numpy ignores when it compares.
    cdef uint64_t word, marks
    if unlikely(room != 8 or size == 0 or size > 8):
        return copy_any_text(target, room, text, size)
    # The word that ends with the text is inside the message, since the head comes before it.
    word = load64(text + size - 8) >> 64 - 8 * size
    marks = word & 0xDFDFDFDFDFDFDFDFULL
    (<uint64_t*>target)[0] = word & <uint64_t>-1 >> (leading_zeros(marks) & 56) if marks else 0
    return 0


cdef inline int copy_any_text(
    uint8_t* target, uint32_t room, const uint8_t* text, uint32_t size
) noexcept nogil:
    cdef int outcome = 0
    while size and text[size - 1] & ~0x20 == 0:
        size -= 1
    if size > room:
        size, outcome = room, TRUNCATED
        while size > room - 3 and text[size] & 0xC0 == 0x80:    # keep UTF-8 characters whole
            size -= 1
    memset(target, 0, room)
    memcpy(target, text, size)
    return outcome


cdef inline int unpack(
    Body* body, const Step* step, const Step* end, const uint8_t* source, uint8_t* target
) noexcept nogil:
    cdef const uint8_t* at
    cdef uint32_t size, offset
    cdef int outcome = 0
    while step != end:
        at = source + step.source
        if step.kind == COPY:
            copy_numbers(target + step.target, at, step.size)
        elif step.kind == TEXT:
            offset = (<const uint32_t*>(at + 2))[0]
            size = (<const uint16_t*>at)[0] if offset else 0
            if size:
                at = data_of(body, at, offset, size)
                if unlikely(at == NULL):
                    return OUT_OF_BOUNDS
            outcome |= copy_text(target + step.target, step.size, at, size)
        else:
            if (<const uint32_t*>at)[0] and (<const uint32_t*>at)[1]:
                outcome |= unpack_list(body, step, at, target)
            step += step.inner
        step += 1
    return outcome


cdef inline int unpack_list(Body* body, const Step* step, const uint8_t* at, uint8_t* owner) noexcept nogil:
    # The record was zeroed, so the total starts at 0 and what is not used stays 0.
    cdef uint64_t count = (<const uint32_t*>at)[0]
    cdef const uint8_t* items = data_of(body, at, (<const uint32_t*>at)[1], count * step.wire_size)
    cdef uint32_t i, used = (<uint16_t*>(body.record + step.total_at))[0]
    cdef uint32_t kept = min(count, <uint64_t>(step.capacity - used))
    cdef uint8_t* target = body.record + step.target + used * step.size
    cdef int outcome = TRUNCATED if kept < count else 0
    if items == NULL:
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
