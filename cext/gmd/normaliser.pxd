cdef enum:
    MAX_MOVES = 56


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
    cdef SnapshotForm snapshot_forms[WIRE_TYPES]

    cdef void make_depth(self, Depth* depth, int kind, const Head* record) noexcept nogil
    cdef int64_t _snapshot_time(self, SnapshotForm* form, const Head* record) noexcept nogil
