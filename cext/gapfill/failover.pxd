# Whether our own feed still leads or the backup carries on alone, and which day our own feed is on.


cdef enum:
    FILLS_TO_FAIL_OVER = 3


cdef struct Failover:
    Origin origin
    bint offline
    bint failed_over
    int alone_count
    int64_t alone_since_ns
    # For each exchange.
    int64_t own_midnight[2]     # 0 until our own feed has shown a time
    int64_t own_heard_ns[2]
    int64_t date_shift[2]


cdef inline void hear_own(Failover* self, EventLog events, int exchange, int64_t ts_event) noexcept nogil:
    if ts_event:
        self.own_midnight[exchange] = midnight_before(ts_event)
    self.own_heard_ns[exchange] = events.clock.now_ns
    self.alone_count = 0
    if self.failed_over:
        self.failed_over = False
        events.report(&self.origin, "failback", 0, 0, 1, "our own feed is back, and leads again")


cdef inline void note_alone(Failover* self, EventLog events) noexcept nogil:
    # The backup brought something, and our own feed nothing since the last time.
    if self.alone_count == 0:
        self.alone_since_ns = events.clock.now_ns
    self.alone_count = min(self.alone_count + 1, <int>FILLS_TO_FAIL_OVER)
    if (
        not self.failed_over and not self.offline and self.alone_count == FILLS_TO_FAIL_OVER
        and events.clock.now_ns - self.alone_since_ns >= SECOND
    ):
        self.failed_over = True
        events.report(
            &self.origin, "failover", 0, 0, 1, "our own feed brings nothing, and the backup carries on alone"
        )


cdef inline int64_t on_own_day(Failover* self, int exchange, int64_t ts_event, int64_t now_ns) noexcept nogil:
    # MDL's times have no date, so in a rehearsal they take that of the day being replayed.
    if self.offline or ts_event == 0:
        return ts_event
    if self.own_midnight[exchange] and now_ns - self.own_heard_ns[exchange] < MINUTE:
        self.date_shift[exchange] = self.own_midnight[exchange] - midnight_before(ts_event)
    return ts_event + self.date_shift[exchange]
