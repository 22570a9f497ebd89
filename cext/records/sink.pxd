cdef enum:
    MOST_LANES = 256    # of a sink, counting those that it gains later
    MOST_TURNS = 16384  # records that an ordered sink takes before it hands them on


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
    # While it is `ordered`: the type id of each record that is not yet handed on, as they were written.
    cdef readonly bint ordered
    cdef int turn_count
    cdef uint8_t turns[MOST_TURNS]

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
    note_written(sink, type_id)


cdef inline void note_written(Sink sink, int type_id) noexcept nogil:
    # The lane's cursor has been moved past one more record.
    sink.pending = True
    if sink.ordered:
        sink.turns[sink.turn_count] = type_id
        sink.turn_count += 1
        if sink.turn_count == MOST_TURNS:
            sink.flush()
