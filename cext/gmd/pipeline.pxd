cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from _fpgafeed.base cimport Datagram
from _fpgafeed.derive cimport Deriver
from _fpgafeed.records cimport EventLog, Origin, Sink
from _fpgafeed.sequence cimport WaitingRoom


cdef enum:
    MAX_LINES = 512


cdef struct Line:
    void* sequencer     # a borrowed Sequencer
    int side            # 0 for A, 1 for B
    bint silent
    int64_t last_ns
    int64_t datagrams
    int64_t bytes
    int64_t malformed
    int64_t kernel_drops
    Origin origin


@cython.final
cdef class Pipeline:
    cdef readonly Sink sink
    cdef readonly EventLog events
    cdef readonly Deriver deriver
    cdef Framing framing
    cdef Channels channels
    cdef Decoder decoder
    cdef WaitingRoom room
    cdef list sequencers
    cdef list line_names
    cdef Line lines[MAX_LINES]
    cdef int line_count
    cdef int64_t silence_ns
    cdef int64_t listening_since_ns     # the time before it is no silence

    cdef void push(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil
    cdef void advance(self, int64_t now_ns) noexcept nogil
    cdef void report_drops(self, int line_id, int64_t count) noexcept nogil
    cdef void report_malformed(self, int line_id, uint32_t seq_no, const char* fault) noexcept nogil
    cdef void _push_any(self, int line_id, const Datagram* datagram) noexcept nogil
    cdef void _run_timers(self, int64_t until_ns) noexcept nogil
    cdef void _watch_silence(self) noexcept nogil
