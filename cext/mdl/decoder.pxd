cdef packed struct RecordHead:
    int64_t ts_recv
    int64_t index
    int64_t seq_no
    uint32_t local_time
    uint32_t flags


cdef struct UnknownName:
    int key
    char text[28]


@cython.final
cdef class MdlDecoder:
    cdef readonly Pipeline pipeline
    cdef Sink sink
    cdef EventLog events
    cdef Clock clock
    cdef Checker checker
    cdef Feed* feed
    cdef Deriver deriver
    cdef Origin origin
    cdef list plans
    cdef dict positions
    cdef UnknownName* unknown_names
    cdef int unknown_name_count
    cdef Form* forms
    cdef Form* form_of[SERVICES * MESSAGE_IDS]
    cdef int64_t last_ns
    cdef const char* fault_text     # NULL until the stream cannot be followed
    cdef public bint checks_sequence
    cdef readonly object system
    cdef int64_t system_queued     # ever, so that a caller without the GIL sees a new one
    cdef readonly int64_t heartbeats
    cdef readonly int64_t messages
    cdef int64_t bytes
    cdef int64_t lost
    cdef int64_t restarts
    cdef int64_t malformed
    cdef int64_t truncated
    cdef int64_t unknown
    cdef int64_t scratch[LARGEST_RECORD >> 3]

    cdef size_t push(self, const uint8_t* data, size_t size, int64_t ts_ns) noexcept nogil
    cdef void note_break(self) noexcept nogil
    cdef size_t _push(self, const uint8_t* data, size_t size, int64_t ts_ns, bint dated) noexcept nogil
    cdef void _take_system(self, Form* form, const uint8_t* record) noexcept with gil
    cdef void _report_unknown(self, const WireHead* head) noexcept nogil
    cdef const char* _name_unknown(self, int service, int message_id) noexcept nogil
    cdef void _break_sequence(self, Form* form, int64_t seq_no) noexcept nogil
    cdef void _refuse_tick(self, Form* form, int64_t seq_no) noexcept nogil
    cdef void _make_depth(self, Form* form, const uint8_t* record) noexcept nogil
