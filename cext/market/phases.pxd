# The trading phase, as the letter in a record's `phase`.


cdef inline char phase_of_status(const char* status) noexcept nogil:
    # A Shanghai instrument status as a `phase`, or 0.
    if strncmp(status, "TRADE", 5) == 0:
        return b"T"
    if strncmp(status, "OCALL", 5) == 0:
        return b"O"
    if strncmp(status, "CCALL", 5) == 0:
        return b"C"
    if strncmp(status, "SUSP", 5) == 0 or strncmp(status, "HALT", 5) == 0:
        return b"H"
    if strncmp(status, "START", 5) == 0 or strncmp(status, "ADD", 5) == 0:
        return b"S"
    if strncmp(status, "CLOSE", 5) == 0 or strncmp(status, "ENDTR", 5) == 0:
        return b"E"
    if strncmp(status, "BREAK", 5) == 0:
        return b"B"
    if strncmp(status, "VOLA", 5) == 0:
        return b"V"
    if strncmp(status, "POSTR", 5) == 0:
        return b"A"
    return 0


cdef inline char phase_at(int64_t ts_event, int64_t told_at, char told_phase) noexcept nogil:
    # The phase by the clock, unless the exchange has told another in the same part of the day.
    cdef int64_t clock = time_of_day(ts_event), began
    cdef int64_t lag_ns = 5 * SECOND    # by which snapshots can trail a change of phase
    cdef char phase
    if clock < MORNING_OPEN * MINUTE:
        return b"O"
    if clock >= CLOSING_AUCTION * MINUTE:
        phase, began = b"C", CLOSING_AUCTION
    else:
        phase, began = b"T", AFTERNOON_OPEN if clock >= AFTERNOON_OPEN * MINUTE else MORNING_OPEN
    if told_phase not in b"OTCHVA":     # there are no ticks in the others
        return phase
    if ts_event - clock + began * MINUTE + lag_ns <= told_at <= ts_event + lag_ns:
        return told_phase
    return phase
