/* Private: a reader's state, and how it accounts for every record in a handler's frames. */
#ifndef FPGAFEED_ACCOUNTS_H
#define FPGAFEED_ACCOUNTS_H

#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>

#include "records.h"
#include "rings.h"

#define FFP_LARGEST_NUMBER ((int64_t)1 << 54) /* so that a sum over all types cannot overflow */

enum { FFP_STOPPING = 2, FFP_HAD_TICKS = 64 }; /* flags of a status */
enum { FFP_SUBSCRIBE = 1, FFP_REPORT = 2 };    /* a request's first byte */
enum { FFP_LONGEST_NAME = 64, FFP_MOST_ROWS = 256, FFP_FRAMES_BETWEEN_CHORES = 16 };

/* What is asked of each handler, in this order, after the types. */
enum { FFP_ASK_PRESENCE = FFP_TYPES, FFP_ASK_WELCOME, FFP_ALL_ASKED };

typedef struct ffp_status {
    char name[FFP_TOPIC_SIZE];
    int64_t published;
    uint32_t record_size, flags;
} ffp_status;

typedef struct ffp_report {
    uint8_t kind, unused[7];
    uint64_t consumer, publisher;
    int64_t read, lost;
    uint8_t rows[FFP_MOST_ROWS / 8];
} ffp_report;

struct ff_reader {
    /* The frame that is being handed out, after the events that it caused. */
    ffp_frame frame;
    int type;
    uint32_t next_record, record_count;
    int next_event, event_count;
    unsigned frames_taken;

    int wanted[FFP_TYPES], wanted_count;
    int64_t expected[FFP_TYPES]; /* the number of each type's next record */
    ffp_report report;
    int welcomed, silent, offer_checked;
    int64_t late_until_ns; /* the end of the day on which we joined, if it had had ticks */

    int requests, next_request;
    struct stat file;
    int64_t seen_progress;
    int64_t seen_ns, chores_due_ns, report_due_ns, wake_due_ns;
    char url[sizeof "shm://" + FFP_LONGEST_NAME], greeting[FFP_TOPIC_SIZE], error[512];

    ffp_rings rings;
    ff_event events[FFP_TYPES + 4]; /* one frame may cause one for each type, and a few more */
    uint64_t records[FFP_LARGEST_ENTRY / 8], resized[FFP_LARGEST_RECORD / 8 + 1];
};

__attribute__((format(printf, 2, 3)))
static inline void ffp_fail(ff_reader *reader, const char *format, ...) {
    va_list arguments;
    if (reader->error[0]) return;
    va_start(arguments, format);
    vsnprintf(reader->error, sizeof reader->error, format, arguments);
    va_end(arguments);
}

static inline ff_event *ffp_tell(ff_reader *reader, const char *kind, int type, const char *detail) {
    ff_event *event = &reader->events[reader->event_count++];
    memset(event, 0, sizeof *event);
    event->ts_recv = ffp_now_ns(FFP_WALL_CLOCK);
    event->index = -1;
    event->count = 1;
    strcpy(event->kind, kind);
    memcpy(event->layer, "consumer", sizeof event->layer);
    memcpy(event->feed, reader->url, sizeof reader->url);
    memcpy(event->counter, ffp_layout_of(type)->name, FFP_TOPIC_SIZE);
    strcpy(event->detail, detail);
    return event;
}

/* The wanted type with this topic, or 0. */
static inline int ffp_wanted(const ff_reader *reader, const char *topic) {
    int i;
    for (i = 0; i < reader->wanted_count; i++)
        if (!memcmp(ffp_layout_of(reader->wanted[i])->name, topic, FFP_TOPIC_SIZE)) return reader->wanted[i];
    return 0;
}

static inline void ffp_account_up_to(ff_reader *reader, int type, int64_t number) {
    ff_event *gap;
    if (number <= reader->expected[type]) return;
    gap = ffp_tell(reader, "gap", type, "this consumer fell behind or was disconnected");
    gap->first = reader->expected[type];
    gap->last = number - 1;
    gap->count = number - gap->first;
    reader->expected[type] = number;
    reader->report.lost += gap->count;
    reader->report_due_ns = 0;
}

static inline void ffp_check_size(ff_reader *reader, int type, uint32_t size) {
    const ffp_layout *layout = ffp_layout_of(type);
    if (size < layout->first_size)
        ffp_fail(reader, "%s sends %s in %u bytes, not %u; compile with the handler's header",
                 reader->url, layout->name, size, layout->size);
}

static inline void ffp_take_status(ff_reader *reader) {
    const int64_t day_ns = 86400 * FFP_SECOND, china_ns = day_ns / 3;
    const ffp_frame *frame = &reader->frame;
    char offered[FFP_TYPES] = {0};
    ffp_status status;
    uint32_t row;
    int i, type;
    for (row = 0; row < frame->count; row++) {
        memcpy(&status, (const char *)reader->records + row * frame->record_size, sizeof status);
        type = ffp_wanted(reader, status.name);
        if (!type || offered[type] || status.published < 0 || status.published >= FFP_LARGEST_NUMBER)
            continue;
        offered[type] = 1;
        if (row < FFP_MOST_ROWS) reader->report.rows[row / 8] |= (uint8_t)(1U << row % 8);
        if (!reader->welcomed) reader->expected[type] = status.published;
        ffp_check_size(reader, type, status.record_size);
        ffp_account_up_to(reader, type, status.published);
    }
    for (i = 0; i < reader->wanted_count && !reader->offer_checked; i++) {
        type = reader->wanted[i];
        if (offered[type]) continue;
        if (reader->welcomed)
            ffp_tell(reader, "unpublished", type, "add this type to the handler's --types");
        else
            ffp_fail(reader, "%s does not publish %s; add it to the handler's --types", reader->url,
                     ffp_layout_of(type)->name);
    }
    if (!reader->welcomed && frame->flags & FFP_HAD_TICKS)
        reader->late_until_ns = ((ffp_now_ns(FFP_WALL_CLOCK) + china_ns) / day_ns + 1) * day_ns - china_ns;
    reader->welcomed = reader->offer_checked = 1;
    if (frame->flags & FFP_STOPPING) {
        reader->silent = 1;
        ffp_tell(reader, "stopped", 0, "the handler was shut down");
    }
}

static inline void ffp_take_records(ff_reader *reader, int type) {
    const ffp_frame *frame = &reader->frame;
    ffp_check_size(reader, type, frame->record_size);
    if (type == FF_TYPE_TICK && reader->late_until_ns) {
        if (ffp_now_ns(FFP_WALL_CLOCK) < reader->late_until_ns)
            ffp_tell(reader, "late_join", type, "the day's earlier ticks came before we joined");
        reader->late_until_ns = 0;
    }
    ffp_account_up_to(reader, type, frame->first);
    reader->type = type;
    reader->record_count = frame->count;
    reader->next_record = (uint32_t)ffp_least(reader->expected[type] - frame->first, frame->count);
    reader->expected[type] += reader->record_count - reader->next_record;
}

static inline void ffp_meet_handler(ff_reader *reader) {
    if (reader->welcomed) ffp_tell(reader, "reset", 0, "the handler restarted; what came in between is lost");
    memset(reader->expected, 0, sizeof reader->expected);
    memset(reader->report.rows, 0, sizeof reader->report.rows);
    reader->report.publisher = reader->frame.publisher;
    reader->report.lost = reader->offer_checked = 0;
}

/* Returns 0 if no frame waits. */
static inline int ffp_take_frame(ff_reader *reader) {
    const ffp_frame *frame = &reader->frame;
    ffp_copied copied = ffp_copy_frame(&reader->rings, &reader->frame, reader->records);
    int type, is_status, is_ours;
    if (copied == FFP_NOTHING) return 0;
    is_ours = copied == FFP_WHOLE && !memcmp(frame->magic, "FFED", 4);
    is_status = frame->topic[0] == '~' && memcmp(frame->topic, "~latest.", 8);
    if (is_ours && frame->version > FFP_FRAME_VERSION) {
        ffp_fail(reader, "%s sends frames of version %d, newer than ours; compile with the handler's header",
                 reader->url, frame->version);
    } else if (!is_ours || frame->first < 0 || frame->first >= FFP_LARGEST_NUMBER ||
               (is_status && frame->record_size < sizeof(ffp_status))) {
        if (reader->welcomed) ffp_tell(reader, "malformed", 0, "not an fpgafeed frame");
    } else if (reader->welcomed || !memcmp(frame->topic, reader->greeting, FFP_TOPIC_SIZE)) {
        if (frame->publisher != reader->report.publisher)
            ffp_meet_handler(reader);
        else if (reader->silent)
            ffp_tell(reader, "resumed", 0, "");
        reader->silent = 0;
        if (is_status)
            ffp_take_status(reader);
        else if ((type = ffp_wanted(reader, frame->topic)) != 0)
            ffp_take_records(reader, type);
    }
    return 1;
}

static inline const void *ffp_next_record(ff_reader *reader) {
    uint32_t size = reader->frame.record_size, known = ffp_layout_of(reader->type)->size;
    const char *record = (const char *)reader->records + (size_t)reader->next_record++ * size;
    if (size == known) return record;
    /* Releases differ only in the fields at a record's end. */
    ffp_blank(reader->type, reader->resized);
    return memcpy(reader->resized, record, size < known ? size : known);
}

#endif
