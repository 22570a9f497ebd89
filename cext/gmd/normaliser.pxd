cimport cython
from libc.stdint cimport int64_t, uint16_t, uint32_t

from _fpgafeed.derive cimport Deriver
from _fpgafeed.records cimport WIRE_TYPES, Head


cdef enum:
    MAX_MOVES = 56


cdef enum TickForm:
    SZSE_ORDER
    SZSE_TRADE
    SSE_ORDER
    SSE_TRADE
    SSE_MERGED


cdef struct Move:
    uint16_t source
    uint16_t target
    char format         # 4 or 8 bytes of integer, or f for a double
    int64_t multiplier
    int64_t divisor


cdef struct SnapshotForm:
    int exchange
    int move_count
    Move moves[MAX_MOVES]
    uint16_t levels
    uint16_t security_id
    uint16_t time
    uint16_t milliseconds
    uint16_t phase_code
    uint16_t status
    int64_t to_milliseconds     # what the time of day is multiplied by; 0 if the time has a date
    char category
    char phases[256]


@cython.final
cdef class Normaliser:
    cdef Deriver deriver
    cdef TickForm tick_forms[WIRE_TYPES]
    cdef SnapshotForm snapshot_forms[WIRE_TYPES]
    cdef int64_t date
    cdef int64_t midnight_ns

    cdef void take_tick(self, int kind, const Head* record, uint32_t flags) noexcept nogil
    cdef void take_snapshot(self, int kind, const Head* record) noexcept nogil
    cdef int64_t snapshot_time(self, int kind, const Head* record) noexcept nogil
    cdef int64_t _dated(self, int64_t digits) noexcept nogil
