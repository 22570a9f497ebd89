"""A sweep sends all the latest rows, a few at a time. All who ask meanwhile share the next one."""

cdef enum:
    # These bound the time that it can take from the feed in one go.
    SWEEP_FRAMES_AT_ONCE = 32
    SWEEP_ROWS_IN_FRAME = 16


cdef struct Sweep:
    bint is_asked
    bint is_running
    bint is_at_books
    int next_row
    int64_t next_frame


cdef void sweep_on(Sweep* sweep, Link link, FrameHeader* frame, Latest* depths, Latest* books) noexcept nogil:
    """Send the next few frames, if any are due. `frame` is room for one, and either table may be NULL."""
    cdef Latest* latest
    cdef int kept, _
    if sweep.is_asked and not sweep.is_running:
        sweep[0] = Sweep(False, True, False, 0, 0)
    for _ in range(SWEEP_FRAMES_AT_ONCE):
        if not sweep.is_running:
            return
        latest = books if sweep.is_at_books else depths
        kept = 0 if latest == NULL else latest.index.count
        strncpy(frame.topic, "~latest.book" if sweep.is_at_books else "~latest.depth", TOPIC_SIZE)
        frame.first, frame.record_size = sweep.next_frame, sizeof(Depth)
        frame.count = min(kept - sweep.next_row, <int>SWEEP_ROWS_IN_FRAME)
        frame.flags = INCOMPLETE if kept and latest.incomplete else 0
        if frame.count:
            memcpy(frame + 1, &latest.rows[sweep.next_row], frame.count * sizeof(Depth))
        sweep.next_frame += 1
        sweep.next_row += frame.count
        if sweep.next_row == kept:
            if sweep.is_at_books:
                frame.flags |= LAST_OF_SWEEP
                sweep.is_running = False
            sweep.is_at_books, sweep.next_row = True, 0
        link.send(frame, sizeof(FrameHeader) + frame.count * sizeof(Depth))
        link.sent()
