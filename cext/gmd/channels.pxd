cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.base cimport likely, load64
from _fpgafeed.derive cimport Deriver, Upset, wants_depth, wants_ticks
from _fpgafeed.records cimport WIRE_TYPES, EventLog, Head, Origin
from _fpgafeed.sequence cimport (
    DENSE, Density, Evidence, Held, Losses, Range, WaitingRoom, Window, WindowOwner,
)


cdef enum:
    MAX_CHANNELS = 4096
    CHANNEL_SLOTS = 16384
    MAX_DOUBTFUL_HOLES = 32


cdef struct TickShape:
    # Offsets count from the start of the body.
    uint64_t number_mask
    uint16_t size       # of the record
    uint16_t channel
    uint16_t number
    uint16_t security_id
    uint8_t family
    uint8_t exchange


cdef struct Channel:
    Window window
    uint64_t key
    Density density
    Origin origin
    int64_t day_ends_ns
    Evidence evidence
    int exchange
    uint32_t next_flags     # for its next tick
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
    cdef Normaliser normaliser
    cdef Deriver deriver
    cdef Losses losses
    cdef WaitingRoom room
    cdef Density setting
    cdef TickShape shapes[WIRE_TYPES]
    cdef list families
    cdef const char* family_names[WIRE_TYPES]
    cdef Channel* slots[CHANNEL_SLOTS]
    cdef Channel* channels[MAX_CHANNELS]
    cdef int count
    cdef bint told_of_twins
    cdef readonly int64_t repeats

    cdef void observe_any(self, int kind, const Head* record, const char* feed) noexcept nogil
    cdef void judge_losses(self, const char* feed, int exchange, int64_t ts_event) noexcept nogil
    cdef void _upset(self, Channel* channel, Upset upset) noexcept nogil
    cdef void _hand_on(self, Channel* channel, int kind, const Head* record, uint32_t flags) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef Channel* _open(self, int kind, uint64_t key, int slot, const char* feed) noexcept nogil
    cdef void _observe_slowly(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil
    cdef void _observe_old(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil
    cdef void _note_repeat(self, Channel* channel, bint from_other_feed) noexcept nogil
    cdef void _start(self, Channel* channel, int64_t number, int64_t ts_ns) noexcept nogil
    cdef void _note_join(self, Channel* channel) noexcept nogil
    cdef void _reset(self, Channel* channel, int64_t number, const char* why) noexcept nogil
    cdef void _in_turn(self, Channel* channel, Arrival* arrival, const Head* record) noexcept nogil
    cdef void _believe_holes(self, Channel* channel) noexcept nogil
    cdef void _report_gap(self, Channel* channel, int64_t first, int64_t last) noexcept nogil
    cdef void _call_sparse(self, Channel* channel) noexcept nogil


cdef inline uint64_t channel_key(TickShape* shape, const uint8_t* body) noexcept nogil:
    return (<const uint32_t*>(body + shape.channel))[0] | <uint64_t>shape.family << 32


cdef inline int64_t tick_number(TickShape* shape, const uint8_t* body) noexcept nogil:
    return load64(body + shape.number) & shape.number_mask


cdef inline int channel_slot(uint64_t key) noexcept nogil:
    return (key * 0x9E3779B97F4A7C15ULL >> 50) & (CHANNEL_SLOTS - 1)


cdef inline bint take_in_turn(
    Channels self, int kind, uint64_t key, int64_t number, int64_t ts_recv, const char* feed
) noexcept nogil:
    # Count the usual tick: the next of a dense channel, where nothing waits. False for any other.
    cdef Channel* channel = self.slots[channel_slot(key)]
    if likely(
        channel != NULL and channel.key == key and number == channel.window.next
        and channel.window.count | channel.backward_run | channel.next_flags == 0
        and channel.density == DENSE
        and ts_recv < channel.day_ends_ns and feed == channel.origin.feed
    ):
        channel.window.next += 1
        channel.last_of_kind[kind] = number
        return True
    return False


cdef inline void observe(
    Channels self, int kind, const Head* record, const uint8_t* body, const char* feed
) noexcept nogil:
    # `body` has the record's numbers. The datagram's copy is quicker to read than one just written.
    cdef uint64_t key = channel_key(&self.shapes[kind], body)
    if likely(take_in_turn(self, kind, key, tick_number(&self.shapes[kind], body), record.ts_recv, feed)):
        if wants_ticks(self.deriver):
            self.normaliser.take_tick(kind, record, 0)
    else:
        self.observe_any(kind, record, feed)


cdef inline void observe_snapshot(
    Channels self, int kind, const Head* record, const char* feed
) noexcept nogil:
    if not wants_depth(self.deriver):
        return
    if self.losses.unjudged:
        self.judge_losses(
            feed, self.normaliser.snapshot_forms[kind].exchange, self.normaliser.snapshot_time(kind, record)
        )
    self.normaliser.take_snapshot(kind, record)
