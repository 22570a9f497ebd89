"""Frames that a consumer keeps until it knows in which order their records were made."""

cdef enum:
    HELD_BYTES = 4 << 20


cdef struct HeldFrame:
    FrameHeader* header
    int type_id
    uint32_t taken      # of its records


cdef struct HeldFrames:
    # Start from zeroed memory.
    int count
    Py_ssize_t used
    HeldFrame all[MOST_LANES]
    int64_t space[HELD_BYTES >> 3]


cdef inline bint can_hold(const HeldFrames* held) noexcept nogil:
    return held.count < MOST_LANES and held.used + LARGEST_FRAME <= HELD_BYTES


cdef inline void hold(HeldFrames* held, int type_id, const FrameHeader* header) noexcept nogil:
    cdef size_t size = sizeof(FrameHeader) + header.count * header.record_size
    cdef void* copy = memcpy(<char*>held.space + held.used, header, size)
    held.all[held.count] = HeldFrame(<FrameHeader*>copy, type_id, 0)
    held.count += 1
    held.used += whole_lines(size)


cdef inline int find_held(const HeldFrames* held, const OrderEntry* entry) noexcept nogil:
    """The position of the frame that the entry names, or -1."""
    cdef const FrameHeader* header
    cdef int i
    for i in range(held.count):
        header = held.all[i].header
        if header.first == entry.first and memcmp(header.topic, entry.name, TOPIC_SIZE) == 0:
            return i
    return -1


cdef inline HeldFrame* earliest_held(HeldFrames* held, int count) noexcept nogil:
    """Among the first `count`, the frame whose next record is due by `ts_recv`; NULL once all are taken."""
    cdef uint8_t is_met[MOST_LANES]
    cdef HeldFrame* frame
    cdef HeldFrame* earliest = NULL
    cdef int64_t ts_recv, earliest_ns = 0
    cdef int i
    memset(is_met, 0, sizeof(is_met))
    for i in range(count):
        frame = &held.all[i]
        if frame.taken == frame.header.count or is_met[frame.type_id]:
            continue
        is_met[frame.type_id] = True    # a type keeps its own order
        memcpy(&ts_recv, <char*>(frame.header + 1) + frame.taken * frame.header.record_size, sizeof(ts_recv))
        if earliest == NULL or ts_recv < earliest_ns or (
            ts_recv == earliest_ns and frame.type_id < earliest.type_id
        ):
            earliest, earliest_ns = frame, ts_recv
    return earliest
