# What a recording keeps of a backup. docs/internals/formats.md has the format, and repairs.pyx the reasons.


cdef enum NoteKind:
    BEGIN_NOTE = 1      # `value` is the wait, and the body the backup's name
    READING_NOTE = 2    # the backup is read from the time `value` on
    TICK_NOTE = 3       # `value` is when it was read
    DEPTH_NOTE = 4
    EVENT_NOTE = 5
    TIMER_NOTE = 6      # ticks went on because the time `value` had come


cdef enum:
    NOTE_HEADER = 16
    NAME_BYTES = 80


cdef union NoteBody:
    Tick tick
    Depth depth
    Event event
    char name[NAME_BYTES]


cdef struct Note:
    uint32_t kind
    uint32_t serial     # counts a run's notes from 0
    int64_t value
    NoteBody body


cdef class Notebook:
    cdef void write(self, const Datagram* note) noexcept nogil
