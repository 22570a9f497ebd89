cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.density cimport Density, Evidence
from _fpgafeed.events cimport EventLog, Origin
from _fpgafeed.records cimport WIRE_TYPES, Head
from _fpgafeed.window cimport Held, Range, WaitingRoom, Window, WindowOwner


cdef enum:
    MAX_CHANNELS = 256
    CHANNEL_SLOTS = 1024
    MAX_DOUBTFUL_HOLES = 32


cdef struct TickShape:
    # Offsets count from the start of the record.
    uint16_t size
    uint16_t channel
    uint16_t number
    uint8_t number_is_wide
    uint8_t family


cdef struct Channel:
    Window window
    uint64_t key
    Density density
    Origin origin
    int64_t day_ends_ns
    Evidence evidence
    bint started
    bint join_reported
    bint has_many_feeds
    int64_t first_number
    int64_t last_of_kind[WIRE_TYPES]
    int backward_run
    int64_t excused         # the feeds' losses that earlier holes have used up
    int doubtful_count
    Range doubtful[MAX_DOUBTFUL_HOLES]
    char name[32]


cdef struct Arrival:
    # What a window holds of a tick.
    uint64_t symbol
    int kind


@cython.final
cdef class Channels(WindowOwner):
    cdef EventLog events
    cdef WaitingRoom room
    cdef Density setting
    cdef TickShape shapes[WIRE_TYPES]
    cdef list families
    cdef const char* family_names[WIRE_TYPES]
    cdef Channel* slots[CHANNEL_SLOTS]
    cdef Channel* channels[MAX_CHANNELS]
    cdef int count
    cdef readonly int64_t repeats

    cdef void observe(self, int kind, const Head* record, uint64_t symbol, const char* feed) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef Channel* _open(self, uint64_t key, int slot, const char* feed) noexcept nogil
    cdef void _observe_slowly(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil
    cdef void _observe_old(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil
    cdef void _start(self, Channel* channel, int64_t number, int64_t ts_ns) noexcept nogil
    cdef void _reset(self, Channel* channel, int64_t number, const char* why) noexcept nogil
    cdef void _in_turn(self, Channel* channel, Arrival* arrival, const Head* record) noexcept nogil
    cdef void _believe_holes(self, Channel* channel) noexcept nogil
    cdef void _report_gap(self, Channel* channel, int64_t first, int64_t last) noexcept nogil
    cdef void _call_sparse(self, Channel* channel) noexcept nogil
