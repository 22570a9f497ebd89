# An exchange's time as its records show it, and how fast that runs against the pipeline's clock.


cdef struct Reading:
    int64_t elapsed_ns      # exchange time that has gone by; it carries on across days and restarts
    int64_t at_ns           # by the pipeline's clock


cdef struct ExchangeClock:
    int64_t latest_ns       # the highest stamp so far; 0 to start afresh
    Reading now
    Reading recent
    Reading earlier


cdef inline void observe(ExchangeClock* clock, int64_t ts_event, int64_t now_ns) noexcept nogil:
    if ts_event <= clock.latest_ns:
        return
    clock.now.at_ns = now_ns
    if clock.latest_ns == 0:
        clock.earlier = clock.recent = clock.now
    else:
        clock.now.elapsed_ns += ts_event - clock.latest_ns
        if clock.now.elapsed_ns - clock.recent.elapsed_ns >= MINUTE:
            clock.earlier = clock.recent
            clock.recent = clock.now
    clock.latest_ns = ts_event


cdef inline double pace_of(ExchangeClock* clock) noexcept nogil:
    # Exchange time for each unit of the pipeline's, over the last minute or two.
    cdef double elapsed_ns = clock.now.elapsed_ns - clock.earlier.elapsed_ns
    cdef double taken_ns = clock.now.at_ns - clock.earlier.at_ns
    return max(elapsed_ns / max(taken_ns, 1.0), 0.01) if elapsed_ns > 0 else 1.0
