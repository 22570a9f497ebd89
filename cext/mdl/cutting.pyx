"""Cutting a run of MDL messages apart, and joining some of them in another order."""


def bounds(cnp.ndarray data not None):
    """0, then the end of each whole message, up to the first that is cut short or has no possible head."""
    cdef const uint8_t* start = <uint8_t*>contents(data, 1)
    cdef int64_t count = 0, at = 0, size = len(data)
    cdef const WireHead* head
    found = np.zeros(size // MDL_HEAD_SIZE + 1, np.int64)
    cdef int64_t* ends = <int64_t*>contents(found, 8)
    with nogil:
        while size - at >= MDL_HEAD_SIZE:
            head = <const WireHead*>(start + at)
            if head.head_size != MDL_HEAD_SIZE or not MDL_HEAD_SIZE <= head.message_size <= size - at:
                break
            at += head.message_size
            count += 1
            ends[count] = at
    return found[:count + 1]


def gather(cnp.ndarray data not None, starts, sizes):
    """Those pieces of `data`, end to end."""
    starts, sizes = np.ascontiguousarray(starts, np.int64), np.ascontiguousarray(sizes, np.int64)
    cdef const uint8_t* source = <uint8_t*>contents(data, 1)
    cdef const int64_t* start = <int64_t*>contents(starts, 8)
    cdef const int64_t* size = <int64_t*>contents(sizes, 8)
    cdef int64_t number, total = 0, count = len(starts), limit = len(data)
    if count != len(sizes):
        raise ValueError("each piece needs a start and a size")
    for number in range(count):
        if start[number] < 0 or not 0 < size[number] <= limit - start[number]:
            raise ValueError("a piece lies outside the data")
        total += size[number]
    joined = np.empty(total, np.uint8)
    cdef uint8_t* out = <uint8_t*>contents(joined, 1)
    with nogil:
        for number in range(count):
            memcpy(out, source + start[number], size[number])
            out += size[number]
    return joined
