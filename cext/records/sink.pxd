cdef enum:
    MOST_LANES = 256    # of a sink, counting those that it gains later


cdef struct Lane:
    # The records of one type. Those from `start` to `cursor` are written but not yet handed on.
    char* cursor
    char* limit
    char* start
    Py_ssize_t record_size
    int64_t handed_on
    bint wanted


cdef class Sink:
    cdef Lane* lanes
    cdef int lane_count
    cdef bint pending
    cdef readonly tuple names

    cdef void make_room(self, int type_id) noexcept nogil
    cdef void flush(self) noexcept nogil
    cdef void serve(self, int64_t now_ns) noexcept nogil


cdef inline char* claim(Sink sink, int type_id) noexcept nogil:
    # Space for one record of a wanted type. Nothing else may be claimed before `commit`.
    cdef Lane* lane = &sink.lanes[type_id]
    if lane.cursor == lane.limit:
        sink.make_room(type_id)
    return lane.cursor


cdef inline void commit(Sink sink, int type_id) noexcept nogil:
    # The claimed record is written.
    sink.lanes[type_id].cursor += sink.lanes[type_id].record_size
    sink.pending = True
