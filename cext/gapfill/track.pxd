# What gap fill keeps of each channel, and the table that finds it.

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, free

from _fpgafeed.base cimport load64
from _fpgafeed.market cimport symbol_slot
from _fpgafeed.records cimport SHENZHEN, Tick
from _fpgafeed.sequence cimport Range


cdef enum:
    MAX_TRACKS = 4096
    TRACK_SLOTS = 8192
    RECENT = 8192
    PASSED = 64


cdef struct Print:
    int64_t seq
    uint64_t digest


cdef struct Track:
    # One channel, as the two sources bring it.
    int64_t key
    int64_t next
    TickQueue own
    TickQueue spare             # the backup's
    int64_t own_last            # the number of the last tick that came in turn from our own feed
    int64_t ts_recv             # of the last tick handed on
    int64_t ts_event
    uint32_t next_flags
    bint dense
    int own_holes               # that our own feed did not take for losses
    bint has_filled
    bint backup_differs
    bint backup_is_stale        # it may still be sending the numbers from before a restart
    bint began_by_backup
    Range repair
    int64_t repaired
    int64_t repair_due_ns
    int passed_count
    Range passed[PASSED]        # skipped without an event, on a word that may be taken back
    Print recent[RECENT]        # what was handed on, by its number
    char name[32]


cdef struct Tracks:
    # Start from zeroes.
    int count
    Track* items[MAX_TRACKS]
    Track* slots[TRACK_SLOTS]


cdef inline Track* track_of(Tracks* tracks, int exchange, int64_t channel) noexcept nogil:
    # NULL if it is new and there is no room.
    cdef int64_t key = 2 * channel + exchange
    cdef uint64_t slot = symbol_slot(key, 51)
    cdef Track* track
    while tracks.slots[slot] != NULL:
        if tracks.slots[slot].key == key:
            return tracks.slots[slot]
        slot = (slot + 1) % TRACK_SLOTS
    track = <Track*>calloc(1, sizeof(Track)) if tracks.count < MAX_TRACKS else NULL
    if track != NULL:
        track.key, track.next = key, 1
        snprintf(track.name, 32, "szse.%u" if exchange == SHENZHEN else "sse.%u", <unsigned>channel)
        tracks.slots[slot] = tracks.items[tracks.count] = track
        tracks.count += 1
    return track


cdef inline void free_tracks(Tracks* tracks) noexcept nogil:
    cdef Track* track
    for track in tracks.items[:tracks.count]:
        free(track.own.items)
        free(track.spare.items)
        free(track)


cdef inline int64_t likely_arrival(Track* track, const Tick* tick, const Tick* later) noexcept nogil:
    # When a lost tick would have come, going by its neighbours on the channel.
    if later == NULL:
        return track.ts_recv + max(tick.ts_event - track.ts_event, 0)
    return min(max(later.ts_recv - (later.ts_event - tick.ts_event), track.ts_recv), later.ts_recv)


cdef inline uint64_t digest_of(const Tick* tick) noexcept nogil:
    # Only what every source gives alike: some put a price on a cancel, and Shanghai's times are rounded.
    cdef uint64_t digest = load64(tick.symbol) + <uint64_t>tick.action
    digest = (digest ^ <uint64_t>tick.qty) * 0x9E3779B97F4A7C15ULL
    return (digest ^ <uint64_t>tick.bid_id) * 0x9E3779B97F4A7C15ULL ^ <uint64_t>tick.ask_id
