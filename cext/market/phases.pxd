# The trading phase, as the letter in a record's `phase`: by the timetable, unless the exchange tells another.


cdef enum:
    TRAILING_S = 5      # by which snapshots can trail a change of phase


cdef struct Halt:
    # The latest halt of one instrument, as far as it is known. Zeroed, there has been none.
    int64_t began
    int64_t ended       # the end of its day while it lasts


cdef struct Told:
    # What the exchange has said of one instrument's phase. Start from zeroed memory.
    Halt halt
    int64_t at
    char phase
    char halt_phase     # H or V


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
    if strncmp(status, "BREAK", 5) == 0 or strncmp(status, "BETW", 5) == 0:
        return b"B"
    if strncmp(status, "VOLA", 5) == 0 or strncmp(status, "ICALL", 5) == 0:
        return b"V"
    if strncmp(status, "POSTR", 5) == 0 or strncmp(status, "FCALL", 5) == 0:
        return b"A"
    return 0


cdef inline bint is_continuous_for_all(int64_t ts_ns) noexcept nogil:
    # The usual case, in which the kind of instrument does not matter.
    return MORNING_OPEN * MINUTE <= time_of_day(ts_ns) < CLOSING_AUCTION * MINUTE


cdef inline char scheduled_phase(const Kind* kind, int64_t ts_ns) noexcept nogil:
    # O, T, C or A. A tick is stamped a little past its session at times, so each lasts until the next.
    cdef int64_t clock = time_of_day(ts_ns)
    if likely(is_continuous_for_all(ts_ns)):
        return b"T"
    if clock < MORNING_OPEN * MINUTE:
        return b"O"
    if clock >= AFTER_HOURS_OPEN * MINUTE and ts_ns >= kind.after_hours_since:
        return b"A"
    if clock >= (kind.close - CLOSING_AUCTION_MINUTES) * MINUTE and has_closing_auction(kind, ts_ns):
        return b"C"
    return b"T"


cdef inline char phase_at(const Kind* kind, const Told* told, int64_t ts_ns) noexcept nogil:
    # The scheduled phase, unless the exchange has told of a halt, or another in the same part of the day.
    cdef char phase = scheduled_phase(kind, ts_ns)
    cdef int64_t began
    if unlikely(ts_ns <= told.halt.ended) and ts_ns >= told.halt.began and phase != b"O":
        return told.halt_phase
    if likely(told.phase == phase) or phase == b"O" or told.phase not in b"OTCA":
        return phase
    if phase == b"T":
        began = AFTERNOON_OPEN if time_of_day(ts_ns) >= AFTERNOON_OPEN * MINUTE else MORNING_OPEN
    else:
        began = AFTER_HOURS_OPEN if phase == b"A" else kind.close - CLOSING_AUCTION_MINUTES
    began = midnight_before(ts_ns) + began * MINUTE
    return told.phase if began + TRAILING_S * SECOND <= told.at <= ts_ns else phase


cdef inline bint is_after_hours(const Kind* kind, const Told* told, int64_t ts_ns) noexcept nogil:
    # Whether a tick belongs to the trading at the closing price, which never touches the book.
    return unlikely(time_of_day(ts_ns) >= AFTER_HOURS_OPEN * MINUTE) and (
        scheduled_phase(kind, ts_ns) == b"A" or phase_at(kind, told, ts_ns) == b"A"
    )


cdef inline bint is_halt(char phase) noexcept nogil:
    return phase == b"H" or phase == b"V"


cdef inline void follow_halt(Halt* halt, char phase, int64_t ts_ns) noexcept nogil:
    # Take the phase of a snapshot or a status record. A break does not end a halt.
    if is_halt(phase):
        if not midnight_before(halt.began) <= ts_ns <= halt.ended + TRAILING_S * SECOND:
            halt[0] = Halt(ts_ns, midnight_before(ts_ns) + DAY - MINUTE)
    elif phase in b"OTCA" and halt.began <= ts_ns < halt.ended:
        halt.ended = ts_ns


cdef inline bint ends_halt(Halt* halt, int64_t ts_ns) noexcept nogil:
    # Take a trade. Returns whether it is of the auction that ends a halt, whose trades share one stamp.
    # Snapshots are stamped in whole seconds, so the trade that set the halt off may seem to follow it.
    if likely(ts_ns > halt.ended) or ts_ns < halt.began + SECOND:
        return False
    halt.ended = ts_ns
    return True


cdef inline void tell_phase(Told* told, char phase, int64_t ts_ns) noexcept nogil:
    # Take the phase of a snapshot or a status record.
    follow_halt(&told.halt, phase, ts_ns)
    told.at, told.phase = ts_ns, phase
    if is_halt(phase):
        told.halt_phase = phase


cdef inline int64_t phase_lasts_until(const Kind* kind, const Told* told, int64_t ts_ns) noexcept nogil:
    # A time before which `phase_at` stays as it is now, unless more is told. 0 if it does not know one.
    cdef int64_t clock = time_of_day(ts_ns), end = MORNING_OPEN
    if clock >= MORNING_OPEN * MINUTE:
        end = AFTERNOON_OPEN if clock < AFTERNOON_OPEN * MINUTE else CLOSING_AUCTION
    end = ts_ns - clock + end * MINUTE
    if ts_ns <= told.halt.ended or phase_at(kind, told, end - 1) != phase_at(kind, told, ts_ns):
        return 0
    return end
