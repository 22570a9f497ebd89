"""Turns the snapshots of both exchanges into `depth`."""

TO_MILLISECONDS = {"HHMMSS": 1000, "HHMMSSsss": 1, "YYYYMMDDHHMMSSsss": 0}


cdef class Normaliser:
    """A snapshot's values are moved by a table."""

    def __init__(self, messages, depth_map):
        for kind, message in enumerate(messages):
            if message.sequence is None:
                describe(&self.snapshot_forms[kind], depth_map(message))
                self.snapshot_forms[kind].exchange = SHENZHEN if message.topic_id == SZSE_TOPIC else SHANGHAI

    cdef void make_depth(self, Depth* depth, int kind, const Head* record) noexcept nogil:
        cdef SnapshotForm* form = &self.snapshot_forms[kind]
        cdef const char* fields = <const char*>record
        cdef int i
        memset(depth, 0, sizeof(Depth))
        for i in range(form.move_count):
            (<int64_t*>(<char*>depth + form.moves[i].target))[0] = moved(&form.moves[i], fields)
        write_symbol(depth.symbol, fields + form.security_id, form.exchange)
        depth.ts_recv = record.ts_recv
        depth.ts_event = self._snapshot_time(form, record)
        depth.flags = record.flags
        depth.levels = form.levels
        depth.category = form.category
        if form.phase_code:
            depth.phase = form.phases[<unsigned char>fields[form.phase_code]]
        elif form.status:
            depth.phase = phase_of_status(fields + form.status)
        if form.exchange == SHENZHEN:
            apply_shenzhen_marks(depth, fields + form.phase_code if form.phase_code else NULL)

    cdef int64_t _snapshot_time(self, SnapshotForm* form, const Head* record) noexcept nogil:
        cdef const char* fields = <const char*>record
        cdef int64_t clock
        if form.to_milliseconds == 0:
            return at_date_and_clock((<const int64_t*>(fields + form.time))[0])
        clock = (<const int32_t*>(fields + form.time))[0] * form.to_milliseconds
        if form.milliseconds:
            clock += (<const int32_t*>(fields + form.milliseconds))[0]
        return at_clock(midnight_before(record.ts_recv), clock)


cdef inline int64_t moved(Move* move, const char* fields) noexcept nogil:
    cdef const void* source = fields + move.source
    cdef double real
    cdef int64_t value
    if move.format == b"f":
        real = (<const double*>source)[0] * move.multiplier
        return llround(real) if fabs(real) < 9e18 else 0
    value = (<const int32_t*>source)[0] if move.format == b"4" else (<const int64_t*>source)[0]
    # Division by a constant is many times quicker, and these two are nearly all that occur.
    if move.divisor == 1:
        return times(value, move.multiplier)
    if move.divisor == 100:
        return value // 100
    return value // 1000 if move.divisor == 1000 else value // move.divisor


cdef describe(SnapshotForm* form, mapping):
    if len(mapping.moves) > MAX_MOVES:
        raise ValueError("a snapshot outgrows the table; raise MAX_MOVES")
    form.move_count = len(mapping.moves)
    for i, move in enumerate(mapping.moves):
        format = ord("f" if move.format == "f8" else move.format[1])
        form.moves[i] = Move(move.source, move.target, format, move.multiplier, move.divisor)
    form.levels, form.category = mapping.levels, ord(mapping.category)
    form.security_id, form.time, form.milliseconds = mapping.security_id, mapping.time, mapping.milliseconds
    form.phase_code, form.status = mapping.phase_code, mapping.status
    form.to_milliseconds = TO_MILLISECONDS[mapping.clock]
    for code, phase in mapping.phases.items():
        form.phases[ord(code)] = ord(phase)
