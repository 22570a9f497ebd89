# Beijing time, which has no daylight saving.


cdef extern from *:
    """
    #define FF_MINUTE INT64_C(60000000000)
    #define FF_DAY INT64_C(86400000000000)
    """
    const int64_t MINUTE "FF_MINUTE"
    const int64_t DAY "FF_DAY"


cdef enum:
    BEIJING_OFFSET = 8 * 60     # minutes ahead of UTC
    DAYS_TO_1970 = 719469       # as `midnight_of` counts them
    # Minutes since midnight.
    OPENING_AUCTION = 9 * 60 + 15
    OPENING_MATCH = 9 * 60 + 25
    MORNING_OPEN = 9 * 60 + 30
    MORNING_CLOSE = 11 * 60 + 30
    AFTERNOON_OPEN = 13 * 60
    DAY_CLOSE = 15 * 60
    CLOSING_AUCTION_MINUTES = 3
    CLOSING_AUCTION = DAY_CLOSE - CLOSING_AUCTION_MINUTES
    AFTER_HOURS_OPEN = 15 * 60 + 5
    LATE_CLOSE = 15 * 60 + 30   # of bonds, repo and after-hours trading


cdef inline int64_t time_of_day(int64_t ts_ns) noexcept nogil:
    # Nanoseconds since midnight.
    return (ts_ns + BEIJING_OFFSET * MINUTE) % DAY


cdef inline int64_t midnight_before(int64_t ts_ns) noexcept nogil:
    # When this time's day started.
    return ts_ns - time_of_day(ts_ns)


cdef inline int64_t midnight_of(int64_t yyyymmdd) noexcept nogil:
    # When a date starts; 0 for an impossible one. Years count from March, which puts the leap day last.
    cdef int64_t day = yyyymmdd % 100, month = yyyymmdd // 100 % 100, year = yyyymmdd // 10000
    if not (1971 <= year <= 2200 and 1 <= month <= 12 and 1 <= day <= 31):
        return 0
    year -= month < 3
    day += (153 * ((month + 9) % 12) + 2) // 5 + 365 * year + year // 4 - year // 100 + year // 400
    return (day - DAYS_TO_1970) * DAY - BEIJING_OFFSET * MINUTE


cdef inline int64_t at_clock(int64_t midnight_ns, int64_t hhmmssmmm) noexcept nogil:
    # An exchange's clock reading on that day, as a time; 0 for an impossible reading or date.
    cdef unsigned int digits = hhmmssmmm
    cdef int64_t hours = digits // 10000000, minutes = digits // 100000 % 100, millis = digits % 100000
    if midnight_ns == 0 or not 0 <= hhmmssmmm < 240000000 or minutes > 59 or millis > 59999:
        return 0
    return midnight_ns + (hours * 60 + minutes) * 60 * SECOND + millis * MILLISECOND


cdef inline int64_t at_date_and_clock(int64_t yyyymmddhhmmssmmm) noexcept nogil:
    # The same, for a reading that has its date.
    return at_clock(midnight_of(yyyymmddhhmmssmmm // 1000000000), yyyymmddhhmmssmmm % 1000000000)
