/* Private: the functions that fpgafeed.h declares. */
#ifndef FPGAFEED_READER_H
#define FPGAFEED_READER_H

#include <stdlib.h>

#include "handler.h"

/* Take a frame, do the chores, or sleep. Returns 0 once the time is up, or on a signal.
 * `*ends_ns` starts as 0, so that the clock is not read while frames are waiting. */
static inline int ffp_advance(ff_reader *reader, int timeout_ms, int64_t *ends_ns) {
    int64_t now_ns;
    int took;
    reader->next_event = reader->event_count = 0;
    took = ffp_take_frame(reader);
    if (took && ++reader->frames_taken % FFP_FRAMES_BETWEEN_CHORES) return 1;
    now_ns = ffp_now_ns(FFP_STEADY_CLOCK);
    if (!*ends_ns) *ends_ns = timeout_ms < 0 ? FFP_NEVER : now_ns + timeout_ms * FFP_MILLISECOND;
    if (now_ns >= reader->chores_due_ns) {
        ffp_do_chores(reader, now_ns);
        return 1;
    }
    return took || (now_ns < *ends_ns && ffp_doze(reader, now_ns, *ends_ns));
}

static inline void ffp_set_url(ff_reader *reader, const char *url) {
    const char *allowed = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-";
    const char *name = strncmp(url, "shm://", strlen("shm://")) ? "" : url + strlen("shm://");
    size_t size = strspn(name, allowed);
    if (!size || size > FFP_LONGEST_NAME || name[size])
        ffp_fail(reader, "bad URL '%.99s': write shm://NAME, with up to 64 letters, digits, '.', '_' or '-'",
                 url);
    else
        memcpy(reader->url, url, (size_t)(name - url) + size);
}

static inline void ffp_want(ff_reader *reader, const char *name, size_t size) {
    int type;
    for (type = 1; type < FFP_TYPES; type++) {
        const char *known = ffp_layout_of(type)->name;
        if (strlen(known) != size || memcmp(known, name, size)) continue;
        if (!ffp_wanted(reader, known)) reader->wanted[reader->wanted_count++] = type;
        return;
    }
    ffp_fail(reader, "unknown type '%.*s'; name some that `fpgafeed types` lists, as in \"tick,szse.order\"",
             (int)ffp_least((int64_t)size, 99), name);
}

static inline void ffp_set_types(ff_reader *reader, const char *types) {
    ffp_want(reader, "event", strlen("event"));
    do {
        size_t size = strcspn(types, ", ");
        ffp_want(reader, types, size);
        types += size + strspn(types + size, ", ");
    } while (*types);
}

static inline ff_reader *ff_subscribe(const char *url, const char *types, int timeout_ms) {
    ff_reader *reader = (ff_reader *)calloc(1, sizeof *reader);
    int64_t ends_ns = 0;
    if (!reader) return NULL;
    ffp_set_url(reader, url ? url : "");
    ffp_set_types(reader, types ? types : "");
    reader->report.kind = FFP_REPORT;
    reader->requests = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (reader->requests < 0 ||
        ffp_syscall(SYS_getrandom, &reader->report.consumer, sizeof(uint64_t), 0L) < 0)
        ffp_fail(reader, "cannot subscribe to %s: %s", reader->url, strerror(errno));
    snprintf(reader->greeting, sizeof reader->greeting, "~hello.%016lx", reader->report.consumer);
    while (!reader->error[0] && !reader->welcomed)
        if (!ffp_advance(reader, timeout_ms, &ends_ns) && ffp_now_ns(FFP_STEADY_CLOCK) >= ends_ns)
            ffp_fail(reader, "no handler answered at %s within %d ms; start one with "
                     "`fpgafeed run --listen FEED --publish %s`", reader->url, timeout_ms, reader->url);
    if (!reader->error[0]) ffp_send_report(reader);
    return reader;
}

static inline int ff_next(ff_reader *reader, const void **record, int timeout_ms) {
    int64_t ends_ns = 0;
    *record = NULL;
    do {
        if (ff_error(reader)) return FF_ERROR;
        if (reader->next_event < reader->event_count) {
            *record = &reader->events[reader->next_event++];
            return FF_TYPE_EVENT;
        }
        if (reader->next_record < reader->record_count) {
            *record = ffp_next_record(reader);
            return reader->type;
        }
    } while (ffp_advance(reader, timeout_ms, &ends_ns));
    return FF_TIMEOUT;
}

static inline const char *ff_error(const ff_reader *reader) {
    if (!reader) return "there is no memory for a reader";
    return reader->error[0] ? reader->error : NULL;
}

static inline void ff_close(ff_reader *reader) {
    if (!reader) return;
    ffp_unmap(reader->rings.control, reader->rings.size);
    if (reader->requests >= 0) close(reader->requests);
    free(reader);
}

#endif
