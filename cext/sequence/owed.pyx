"""Adding to the numbers that are owed, and striking them off. They mostly come in their order."""


cdef bint make_room_for_a_run(Owed* owed) noexcept nogil:
    if owed.runs == NULL:
        owed.runs = <Run*>map_pages(2 * MOST_OWED * sizeof(Run))
    if owed.start >= owed.count and owed.start:
        memmove(owed.runs, owed.runs + owed.start, owed.count * sizeof(Run))
        owed.start = 0
    return owed.runs != NULL and owed.count < MOST_OWED


cdef bint add_owed(Owed* owed, Run run) noexcept nogil:
    """False unless it lies above all the others, and there is room."""
    if not 0 < run.numbers.first <= run.numbers.last or not make_room_for_a_run(owed):
        return False
    if place_among(owed, run.numbers.first) != owed.start + owed.count:
        return False
    owed.runs[owed.start + owed.count] = run
    owed.count += 1
    owed.untold += not run.is_told
    return True


cdef bint strike_owed(Owed* owed, int64_t seq, Range* filled) noexcept nogil:
    """The number must be owed. Gives its hole if that is now full. False if there is no room for the rest."""
    cdef bint has_room = make_room_for_a_run(owed)
    cdef Run* front = owed.runs + owed.start
    cdef Run* end = front + owed.count
    cdef Run* run = owed.runs + place_among(owed, seq)
    if run.numbers.first == run.numbers.last:
        if not (
            run > front and (run - 1).hole.first == run.hole.first
            or run + 1 < end and run[1].hole.first == run.hole.first
        ):
            filled[0] = run.hole
        owed.untold -= not run.is_told
        memmove(front + 1, front, (run - front) * sizeof(Run))
        owed.start, owed.count = owed.start + 1, owed.count - 1
    elif seq == run.numbers.first:
        run.numbers.first += 1
    elif seq == run.numbers.last:
        run.numbers.last -= 1
    elif has_room:
        memmove(run + 1, run, (end - run) * sizeof(Run))
        run.numbers.last, run[1].numbers.first = seq - 1, seq + 1
        owed.count += 1
        owed.untold += not run.is_told
    else:
        return False
    return True


cdef void tell_owed(Owed* owed, const Event* repair) noexcept nogil:
    """Whoever takes only some symbols sees only some late ticks, and learns of the rest from this event."""
    cdef Run* run
    cdef int place
    for place in range(place_among(owed, repair.first), owed.start + owed.count):
        run = &owed.runs[place]
        if run.numbers.last > repair.last:
            break
        if run.hole.first == repair.first and run.hole.last == repair.last and not run.is_told:
            run.is_told, owed.told_ns = True, max(owed.told_ns, repair.ts_recv or NEVER)
            owed.untold -= 1


cdef keep_owed(Owed* owed, archive):
    cdef Run* run
    rows = []
    for place in range(owed.start, owed.start + owed.count):
        run = &owed.runs[place]
        rows.append((run.numbers.first, run.numbers.last, run.hole.first, run.hole.last, run.is_told))
    rows = archive.table("runs", rows, 5, MOST_OWED)
    for first, last, hole_first, hole_last, is_told in rows if archive.is_loading else ():
        if not add_owed(owed, Run(Range(first, last), Range(hole_first, hole_last), is_told)):
            raise ValueError("its missing numbers are impossible")
