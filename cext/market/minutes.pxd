# Numbers the trading minutes: 1 ends at 09:31, 120 at 11:30, 240 at 15:00 and 270 at 15:30.
# A day's numbers start from a multiple of MINUTES_A_DAY, so that those of different days compare.


cdef enum:
    MINUTES_A_DAY = 1024
    LAST_OF_MORNING = MORNING_CLOSE - MORNING_OPEN
    LAST_OF_AFTERNOON = LAST_OF_MORNING + DAY_CLOSE - AFTERNOON_OPEN
    LAST_AFTER_HOURS = LAST_OF_AFTERNOON + LATE_CLOSE - DAY_CLOSE


cdef inline int day_of(int64_t ts_ns) noexcept nogil:
    # The number that this time's day counts its minutes from.
    return (ts_ns + BEIJING_OFFSET * MINUTE) // DAY * <int>MINUTES_A_DAY


cdef inline int minute_of(int64_t ts_ns, int64_t overrun_ns) noexcept nogil:
    # A time's minute. The last one of a session runs over, for what is stamped just after the bell.
    cdef int64_t clock = time_of_day(ts_ns)
    cdef int minute = clock // MINUTE + 1
    cdef bint is_early = clock % MINUTE < overrun_ns
    if minute <= MORNING_CLOSE + is_early:
        minute = max(1, min(minute - MORNING_OPEN, <int>LAST_OF_MORNING))
    else:
        minute = max(1, minute - AFTERNOON_OPEN) + LAST_OF_MORNING
        minute -= is_early and (minute == LAST_OF_AFTERNOON + 1 or minute == LAST_AFTER_HOURS + 1)
    return day_of(ts_ns) + minute


cdef inline int minute_until(int close, int64_t ts_ns, int64_t overrun_ns) noexcept nogil:
    # The same for what trades until `close`: no bell rings at 15:00 for bonds and repo.
    if unlikely(close != DAY_CLOSE) and time_of_day(ts_ns) // MINUTE == DAY_CLOSE:
        overrun_ns = 0
    return minute_of(ts_ns, overrun_ns)


cdef inline int first_of_period(int minute, int length) noexcept nogil:
    # The first minute of the period of `length` minutes that holds this one.
    return minute - (minute % <int>MINUTES_A_DAY - 1) % length


cdef inline int last_of_period(int minute, int length) noexcept nogil:
    # That period's last minute. The end of after-hours trading cuts a period short.
    cdef int last = first_of_period(minute, length) + length - 1
    cdef int after_hours = minute - minute % <int>MINUTES_A_DAY + LAST_AFTER_HOURS
    return after_hours if minute <= after_hours < last else last


cdef inline int64_t end_of_minute(int minute) noexcept nogil:
    # The time at which a minute ends.
    cdef int clock = minute % <int>MINUTES_A_DAY
    clock += MORNING_OPEN if clock <= LAST_OF_MORNING else AFTERNOON_OPEN - LAST_OF_MORNING
    return minute // <int>MINUTES_A_DAY * DAY + (clock - BEIJING_OFFSET) * MINUTE
