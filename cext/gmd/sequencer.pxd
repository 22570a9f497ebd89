@cython.final
cdef class Sequencer:
    cdef Counting counting
    cdef Counter* counter_of_kind[MAX_KINDS]    # for the express loop; set once a kind has been seen
    cdef ScopeFit fit
    cdef Scope scope
    cdef bint settled       # the express loop need not watch the scope
    cdef bint keeps_scope
    cdef Scope advised      # the scope that the user has set, or has last been told of
    cdef int64_t advice_due_ns
    cdef Counter* counters[MAX_KINDS]
    cdef EventLog events
    cdef Framing framing
    cdef Clock clock
    cdef Origin origin

    cdef void accept(self, Message* message) noexcept nogil
    cdef void expire(self, int64_t until_ns) noexcept nogil
    cdef void _accept_unnumbered(self, Message* message, uint32_t print_) noexcept nogil
    cdef void _note_pause(self, int line) noexcept nogil
    cdef void _advise_soon(self) noexcept nogil
    cdef Counter* _counter(self, int kind) noexcept nogil
    cdef void _change_scope(self, Scope scope, Message* message, uint32_t print_) noexcept nogil
