cdef struct Line:
    # One way by which a feed's datagrams come.
    int feed            # the protocol numbers its feeds from 0, as they are added
    int side            # 0 for A, 1 for B
    bint silent
    int64_t last_ns
    int64_t datagrams
    int64_t bytes
    int64_t malformed
    int64_t kernel_drops
    Origin origin


cdef class DatagramProtocol:
    cdef const Datagram* take_usual(self, Line* line, const Datagram* at, const Datagram* end) noexcept nogil
    cdef void take(self, Line* line, const Datagram* datagram, int64_t idle_ns) noexcept nogil
    cdef bint recognises(self, const Datagram* datagram) noexcept nogil
    cdef void on_timer(self, int64_t until_ns) noexcept nogil
    cdef int64_t count_messages(self) noexcept nogil


cdef inline void report_malformed(
    EventLog events, Line* line, uint32_t seq_no, const char* fault
) noexcept nogil:
    line.malformed += 1
    events.report_noisy(&line.origin, "malformed", seq_no, seq_no, 1, fault)
