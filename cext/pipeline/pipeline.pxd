cdef enum:
    MAX_LINES = 512


@cython.final
cdef class Pipeline:
    cdef readonly Sink sink
    cdef readonly EventLog events
    cdef readonly Deriver deriver
    cdef public DatagramProtocol protocol
    cdef Clock clock
    cdef ChannelTable table
    cdef Checker checker
    cdef list texts                     # that events point to
    cdef list feeds                     # the range of each one's lines
    cdef Line lines[MAX_LINES]
    cdef int line_count
    cdef int64_t silence_ns
    cdef int64_t listening_since_ns     # the time before it is no silence

    cdef void push(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil
    cdef void queue(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil
    cdef void advance(self, int64_t now_ns) noexcept nogil
    cdef void report_drops(self, int line_id, int64_t count) noexcept nogil
    cdef void report_malformed(self, int line_id, uint32_t seq_no, const char* fault) noexcept nogil
    cdef const char* lasting(self, str text) except NULL
    cdef void _push_any(self, Line* line, const Datagram* datagram) noexcept nogil
    cdef void _run_timers(self, int64_t until_ns) noexcept nogil
    cdef void _watch_silence(self) noexcept nogil
