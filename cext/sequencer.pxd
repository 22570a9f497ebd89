cimport cython
from libc.stdint cimport int64_t, uint32_t

from _fpgafeed.counter cimport Counter, Counting, count_win
from _fpgafeed.events cimport EventLog, Origin
from _fpgafeed.fingerprints cimport add_numbered, fingerprint
from _fpgafeed.framing cimport MAX_KINDS, Framing, Message
from _fpgafeed.native cimport likely
from _fpgafeed.scope cimport Scope, ScopeFit, note_fit, scopes_fitted


@cython.final
cdef class Sequencer:
    cdef Counting counting
    cdef Counter* counter_of_kind[MAX_KINDS]    # set once the kind has been seen under this scope
    cdef ScopeFit fit
    cdef Scope scope
    cdef bint keeps_scope
    cdef Scope advised      # the scope that the user has set, or has last been told of
    cdef int64_t advice_due_ns
    cdef Counter* counters[MAX_KINDS]
    cdef EventLog events
    cdef Framing framing
    cdef bytes name
    cdef Origin origin

    cdef void accept_slowly(self, Message* message, uint32_t print_) noexcept nogil
    cdef void expire(self, int64_t until_ns) noexcept nogil
    cdef void _accept_unnumbered(self, Message* message, uint32_t print_) noexcept nogil
    cdef void _advise_soon(self) noexcept nogil
    cdef Counter* _counter(self, int kind) noexcept nogil
    cdef void _change_scope(self, Scope scope, Message* message, uint32_t print_) noexcept nogil


cdef inline void sequence(Sequencer self, Message* message) noexcept nogil:
    cdef Counter* counter = self.counter_of_kind[message.kind]
    cdef uint32_t print_ = fingerprint(message)
    if not likely(
        counter != NULL and message.seq_no == <uint32_t>counter.window.next
        and counter.window.count | counter.doubt_count == 0 and counter.run_of[message.line] == counter.run
    ):
        self.accept_slowly(message, print_)
        return
    note_fit(&self.fit, message, scopes_fitted(&self.fit, message))
    add_numbered(self.counting.prints, message, print_, counter.run)
    count_win(self.counting, message)
    counter.last_of[message.line] = counter.window.next
    counter.window.next += 1
    self.counting.decoder.decode(message, 0, &counter.origin)
