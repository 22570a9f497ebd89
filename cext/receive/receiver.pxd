from libc.stdint cimport int64_t

from _fpgafeed.base cimport pollfd
from _fpgafeed.book cimport BookCopier
from _fpgafeed.deliver cimport Filler
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Origin


cdef enum:
    MAX_INFLOWS = 32


cdef struct Errors:
    # One system call's errors since it last worked.
    int64_t count
    int64_t since_ns


cdef class Receiver(Filler):
    cdef Pipeline pipeline
    cdef Tap tap                    # or None; `drain` gives it each run before the pipeline
    cdef Tap holder                 # or None; it takes each run in the pipeline's place
    cdef public BookCopier copier   # or None; it has a slice of time between turns
    cdef pollfd* polled             # the back end's, and after `polled_count` the inflows'
    cdef int polled_count
    cdef bint spin
    cdef readonly bint backlog      # the last `drain` left input unread
    cdef int64_t stopping
    cdef int64_t chores_due_ns
    cdef readonly int64_t heartbeats
    cdef readonly LoadMeter load    # of `run` and `catch_up`
    cdef int64_t oldest_ns          # the earliest arrival among this turn's datagrams
    cdef int inflow_count
    cdef int64_t inflows_read_ns
    cdef readonly list inflows
    cdef void* flowing[MAX_INFLOWS]     # the same, borrowed
    cdef Errors poll_errors
    cdef int failure                # the errno that stopped the loop, or 0
    cdef Origin failed              # its line and its system call

    cdef void drain(self) noexcept nogil
    cdef void check_drops(self) noexcept nogil
    cdef void do_chores(self, int64_t now_ns, bint is_heard) noexcept nogil
    cdef void note_error(self, Errors* errors, int line_id, const char* call, int number) noexcept nogil
    cdef void report_drops(self, int line_id, int64_t count, const char* detail) noexcept nogil
    cdef int wait(self, int count, int64_t timeout_ns) noexcept nogil
    cdef int _raise_failure(self) except -1
    cdef void _turn(self, int drains, int64_t now_ns) noexcept nogil
    cdef int64_t _count_messages(self) noexcept nogil
    cdef void _drain_inflows(self) noexcept nogil
    cdef void _turn_and_hand_on(self) noexcept nogil
    cdef bint _rest(self, int64_t longest_ns) noexcept nogil
