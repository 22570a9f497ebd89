/* Private: whole frames out of a mapped file of rings, in the order written. See docs/internals/formats.md.
 *
 * The writer never waits, and is never more than one entry past a ring's `written`. So we copy first, and
 * believe the copy only if `written` is then still far enough from a whole lap. */
#ifndef FPGAFEED_RINGS_H
#define FPGAFEED_RINGS_H

#include <string.h>

#include "system.h"

enum {
    FFP_RING_VERSION = 2,
    FFP_FRAME_VERSION = 1,
    FFP_PAGE = 4096,
    FFP_LINE = 64,
    FFP_TOPIC_SIZE = 32,
    FFP_LARGEST_ENTRY = 65536,
    FFP_MOST_RINGS = 512
};

/* The start of the file. */
typedef struct ffp_control {
    char magic[4];
    uint32_t version;
    int64_t rings; /* in version 1, the capacity of the only one */
    char before_progress[112];
    int64_t progress; /* in version 1, also that ring's `written` */
    char before_resume[120];
    int64_t resume; /* only in version 1 */
    int64_t waking;
} ffp_control;

typedef struct ffp_row {
    char topic[FFP_TOPIC_SIZE];
    int64_t offset, capacity;
    char before_written[16];
    int64_t written, resume;
    char spare[48];
} ffp_row;

typedef struct ffp_frame {
    char topic[FFP_TOPIC_SIZE];
    char magic[4];
    uint16_t version, flags;
    uint64_t publisher;
    int64_t first;
    uint32_t count, record_size;
} ffp_frame;

/* Our place in one ring. */
typedef struct ffp_ring {
    const char *start;
    const int64_t *written, *resume;
    uint64_t capacity, position;
    int64_t serial; /* of the entry at `position`, or FFP_NEVER if we saw none */
} ffp_ring;

typedef struct ffp_rings {
    const ffp_control *control; /* the mapping, or NULL */
    size_t size;
    size_t serial_size;
    int64_t horizon; /* every entry with a lower serial was there when we last looked at each ring */
    uint32_t bits;   /* of the followed rings, for the futex */
    int count;
    ffp_ring followed[FFP_MOST_RINGS];
} ffp_rings;

typedef enum ffp_copied { FFP_NOTHING, FFP_WHOLE, FFP_DAMAGED } ffp_copied;

static inline const ffp_row *ffp_rows(const ffp_control *control) {
    return (const ffp_row *)(const void *)((const char *)control + FFP_PAGE);
}

/* Where a ring ends, or -1 unless it lies between `earliest` and `size`. */
static inline int64_t ffp_end_of(int64_t offset, int64_t capacity, int64_t earliest, int64_t size) {
    if (earliest < 0 || offset < earliest || offset > size || offset % FFP_PAGE) return -1;
    if (capacity < 2 * FFP_LARGEST_ENTRY || capacity > size - offset - FFP_LARGEST_ENTRY) return -1;
    return offset + capacity + FFP_LARGEST_ENTRY;
}

/* Whether the rings of a file of `size` bytes follow one another, and end where it does. */
static inline int ffp_is_sound(const ffp_control *control, int64_t size) {
    const ffp_row *rows = ffp_rows(control);
    int64_t i, end;
    if (control->version == 1) return ffp_end_of(FFP_PAGE, control->rings, 0, size) == size;
    if (control->version != FFP_RING_VERSION || control->rings < 1 || control->rings > FFP_MOST_RINGS)
        return 0;
    end = FFP_PAGE + control->rings * (int64_t)sizeof(ffp_row);
    if (end >= size) return 0;
    for (i = 0; i < control->rings; i++) end = ffp_end_of(rows[i].offset, rows[i].capacity, end, size);
    return end == size;
}

/* Read the ring in row `number` too, from its start or from its end. */
static inline void ffp_follow(ffp_rings *rings, int number, int from_start) {
    const ffp_control *control = rings->control;
    const ffp_row *row = ffp_rows(control) + number;
    ffp_ring *ring = &rings->followed[rings->count++];
    int is_for_all = control->version == 1;
    uint64_t offset;
    ring->start = (const char *)control + (is_for_all ? (int64_t)FFP_PAGE : row->offset);
    ring->capacity = (uint64_t)(is_for_all ? control->rings : row->capacity);
    ring->written = is_for_all ? &control->progress : &row->written;
    ring->resume = is_for_all ? &control->resume : &row->resume;
    /* Take the page faults before the burst. */
    for (offset = 0; offset < ring->capacity + FFP_LARGEST_ENTRY; offset += FFP_PAGE)
        (void)*(const volatile char *)(ring->start + offset);
    ring->position = from_start ? 0 : (uint64_t)ffp_load(ring->written);
    ring->serial = FFP_NEVER;
    rings->serial_size = is_for_all ? 0 : sizeof(int64_t);
    rings->bits |= 1U << (number & 31);
}

/* The bytes written past our position, as of after all that we have copied. */
static inline uint64_t ffp_unread(const ffp_ring *ring) {
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    return (uint64_t)ffp_load(ring->written) - ring->position;
}

static inline int ffp_is_lapped(const ffp_ring *ring) {
    return ffp_unread(ring) > ring->capacity - FFP_LARGEST_ENTRY;
}

/* Find the serial of a ring's next entry, after skipping ahead if we are lapped. */
static inline void ffp_look_at(const ffp_rings *rings, ffp_ring *ring) {
    while (ffp_unread(ring)) {
        ring->serial = (int64_t)ring->position;
        if (rings->serial_size) memcpy(&ring->serial, ring->start + ring->position % ring->capacity, 8);
        if (!ffp_is_lapped(ring)) {
            /* A damaged serial must not hold the ring up. */
            if (ring->serial > rings->horizon && ring->serial > ffp_load(&rings->control->progress))
                ring->serial = -1;
            return;
        }
        ring->position = (uint64_t)ffp_load(ring->resume);
        if (ffp_is_lapped(ring)) ring->position = (uint64_t)ffp_load(ring->written);
    }
    ring->serial = FFP_NEVER;
}

/* The ring whose next entry was written first, or NULL if all is read up to the horizon. */
static inline ffp_ring *ffp_earliest(ffp_rings *rings) {
    ffp_ring *earliest = NULL;
    int i;
    for (i = 0; i < rings->count; i++)
        if (rings->followed[i].serial < (earliest ? earliest->serial : rings->horizon))
            earliest = &rings->followed[i];
    return earliest;
}

static inline ffp_ring *ffp_next_ring(ffp_rings *rings) {
    ffp_ring *ring = ffp_earliest(rings);
    int64_t progress;
    int i;
    if (ring || !rings->control) return ring;
    progress = ffp_load(&rings->control->progress);
    if (progress == rings->horizon) return NULL;
    rings->horizon = progress;
    for (i = 0; i < rings->count; i++) ffp_look_at(rings, &rings->followed[i]);
    return ffp_earliest(rings);
}

/* Copy the next frame out. `records` has room for FFP_LARGEST_ENTRY bytes. */
static inline ffp_copied ffp_copy_frame(ffp_rings *rings, ffp_frame *frame, void *records) {
    ffp_copied copied = FFP_NOTHING;
    ffp_ring *ring;
    while (copied == FFP_NOTHING && (ring = ffp_next_ring(rings)) != NULL) {
        const char *entry = ring->start + ring->position % ring->capacity;
        uint64_t head = rings->serial_size + sizeof *frame, size;
        memcpy(frame, entry + rings->serial_size, sizeof *frame);
        /* Or the compiler might check one reading of the sizes, and use another. */
        __atomic_signal_fence(__ATOMIC_SEQ_CST);
        size = head + (uint64_t)frame->count * frame->record_size;
        if (size <= FFP_LARGEST_ENTRY) memcpy(records, entry + head, size - head);
        if (!ffp_is_lapped(ring)) {
            uint64_t unread = ffp_unread(ring);
            copied = size <= FFP_LARGEST_ENTRY && size <= unread ? FFP_WHOLE : FFP_DAMAGED;
            ring->position += copied == FFP_WHOLE ? (size + FFP_LINE - 1) / FFP_LINE * FFP_LINE : unread;
        }
        ffp_look_at(rings, ring);
    }
    return copied;
}

#endif
