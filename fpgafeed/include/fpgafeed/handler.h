/* Private: finds the handler and each one that takes its place, sends it requests, and sleeps on it. */
#ifndef FPGAFEED_HANDLER_H
#define FPGAFEED_HANDLER_H

#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "accounts.h"

#define FFP_CHORES_NS (20 * FFP_MILLISECOND)
#define FFP_STALE_NS (150 * FFP_MILLISECOND) /* a live handler sends a status every 100 ms */
#define FFP_SILENCE_NS (3 * FFP_SECOND)
#define FFP_NAP_NS (FFP_MILLISECOND / 10)

static inline void ffp_unmap(const ffp_control *control, size_t size) {
    if (control) munmap((void *)(uintptr_t)control, size);
}

static inline void ffp_attach(ff_reader *reader, const ffp_control *control, const struct stat *file) {
    ffp_rings *rings = &reader->rings;
    const ffp_row *rows = ffp_rows(control);
    int i;
    ffp_unmap(rings->control, rings->size);
    memset(rings, 0, sizeof *rings);
    rings->control = control;
    rings->size = (size_t)file->st_size;
    for (i = 0; i < (control->version == 1 ? 1 : control->rings); i++)
        if (control->version == 1 || !memcmp(rows[i].topic, "~", 2) || ffp_wanted(reader, rows[i].topic))
            ffp_follow(rings, i, reader->welcomed);
    reader->file = *file;
    reader->wake_due_ns = reader->next_request = 0;
}

static inline int ffp_is_readable(ff_reader *reader, const ffp_control *control, int64_t size) {
    int is_ours = !memcmp(control->magic, "FFSH", 4);
    if (is_ours && control->version > FFP_RING_VERSION)
        ffp_fail(reader, "%s has a ring of version %u, newer than ours; compile with the handler's header",
                 reader->url, control->version);
    else if (!is_ours || !ffp_is_sound(control, size))
        ffp_fail(reader, "%s is no ring of ours, or a damaged one; restart the handler", reader->url);
    return !reader->error[0];
}

/* Move to the open file if it is a new, live handler's. Returns the errno of a call that failed, or 0. */
static inline int ffp_try_file(ff_reader *reader, int fd, const struct sockaddr_un *requests) {
    const ffp_control *old = reader->rings.control, *control;
    uint32_t magic = 0;
    struct flock presence;
    struct stat file;
    int failure = 0;
    /* The magic first: once it is there, the file has its size. */
    if (read(fd, &magic, sizeof magic) < 0 || fstat(fd, &file)) return errno;
    if (old && file.st_ino == reader->file.st_ino && file.st_dev == reader->file.st_dev) return 0;
    if (old && file.st_uid != reader->file.st_uid)
        ffp_fail(reader, "another user now publishes on %s; subscribe again to accept", reader->url);
    if (reader->error[0] || !magic) return 0; /* a handler writes the magic last */
    if (old && ffp_next_ring(&reader->rings)) return 0; /* the old handler's last frames come first */
    control = (const ffp_control *)mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_SHARED, fd, 0);
    if (control == MAP_FAILED) return errno;
    /* The mapping keeps this lock, so the handler sees it go when we close or die. */
    memset(&presence, 0, sizeof presence);
    presence.l_type = F_RDLCK;
    presence.l_start = (off_t)(reader->report.consumer >> 2);
    presence.l_len = 1;
    if (ffp_is_readable(reader, control, file.st_size)) {
        if (!connect(reader->requests, (const struct sockaddr *)requests, sizeof *requests) &&
            !fcntl(fd, FFP_F_OFD_SETLK, &presence)) {
            ffp_attach(reader, control, &file);
            return 0;
        }
        failure = errno;
    }
    ffp_unmap(control, (size_t)file.st_size);
    return failure;
}

static inline void ffp_find_handler(ff_reader *reader) {
    char path[sizeof "/dev/shm/fpgafeed." + FFP_LONGEST_NAME];
    struct sockaddr_un requests;
    int fd, failure;
    memset(&requests, 0, sizeof requests);
    requests.sun_family = AF_UNIX;
    snprintf(path, sizeof path, "/dev/shm/fpgafeed.%s", reader->url + strlen("shm://"));
    snprintf(requests.sun_path, sizeof requests.sun_path, "%s@requests", path);
    fd = open(path, FFP_READ_ONLY);
    failure = fd < 0 ? errno : ffp_try_file(reader, fd, &requests);
    if (fd >= 0) close(fd);
    if (failure == EACCES) {
        /* A handler that is restarting has not yet given its files to the group. */
        if (!reader->rings.control)
            ffp_fail(reader, "%s is private; run the handler with --shm-group and a group of yours",
                     reader->url);
    } else if (failure && failure != ENOENT && failure != ECONNREFUSED) { /* no handler, or a dead one */
        ffp_fail(reader, "cannot subscribe to %s: %s; check %s", reader->url, strerror(failure), path);
    }
}

/* Returns 0 if the handler is busy or gone. */
static inline int ffp_ask(const ff_reader *reader, const char *topic, size_t size) {
    char request[1 + FFP_TOPIC_SIZE] = {FFP_SUBSCRIBE};
    memcpy(request + 1, topic, size);
    return send(reader->requests, request, 1 + size, MSG_NOSIGNAL) > 0;
}

/* Send what this handler has not been asked yet. The greeting is last, so its answer vouches for the rest. */
static inline void ffp_send_requests(ff_reader *reader) {
    char presence[FFP_TOPIC_SIZE];
    const char *topic;
    for (; reader->next_request < FFP_ALL_ASKED; reader->next_request++) {
        if (reader->next_request < reader->wanted_count) {
            topic = ffp_layout_of(reader->wanted[reader->next_request])->name;
        } else if (reader->next_request == FFP_ASK_PRESENCE) {
            snprintf(presence, sizeof presence, "~consumer.%016lx", reader->report.consumer);
            topic = presence;
        } else if (reader->next_request == FFP_ASK_WELCOME && !reader->welcomed) {
            topic = reader->greeting;
        } else {
            continue;
        }
        if (!ffp_ask(reader, topic, strlen(topic) + 1)) return;
    }
}

static inline void ffp_send_report(ff_reader *reader) {
    int i;
    reader->report.read = 0;
    for (i = 0; i < reader->wanted_count; i++) reader->report.read += reader->expected[reader->wanted[i]];
    send(reader->requests, &reader->report, sizeof reader->report, MSG_NOSIGNAL);
}

static inline void ffp_do_chores(ff_reader *reader, int64_t now_ns) {
    int64_t progress = reader->rings.control ? ffp_load(&reader->rings.control->progress) : 0;
    reader->chores_due_ns = now_ns + FFP_CHORES_NS;
    if (progress != reader->seen_progress) {
        reader->seen_progress = progress;
        reader->seen_ns = now_ns;
    }
    if (!reader->rings.control || now_ns - reader->seen_ns > FFP_STALE_NS) ffp_find_handler(reader);
    if (!reader->rings.control) return;
    if (now_ns >= reader->report_due_ns) {
        reader->report_due_ns = now_ns + FFP_SECOND;
        if (reader->welcomed)
            ffp_send_report(reader);
        else if (reader->next_request == FFP_ALL_ASKED)
            reader->next_request = FFP_ASK_WELCOME; /* the answer may have been lapped */
    }
    ffp_send_requests(reader);
    if (reader->welcomed && !reader->silent && now_ns - reader->seen_ns > FFP_SILENCE_NS &&
        reader->next_record == reader->record_count && !ffp_next_ring(&reader->rings)) {
        reader->silent = 1;
        ffp_tell(reader, "silence", 0, "no word from the handler; what it sent since is unknown");
    }
}

/* Sleep until a frame may wait, and no later than the next chores. Returns 0 if a signal came. */
static inline int ffp_doze(ff_reader *reader, int64_t now_ns, int64_t until_ns) {
    const ffp_rings *rings = &reader->rings;
    uint32_t bits = rings->bits ? rings->bits : 1;
    until_ns = ffp_least(until_ns, reader->chores_due_ns);
    if (!rings->control) return ffp_sleep_while(&rings->horizon, rings->horizon, bits, until_ns);
    /* Waking costs the handler a system call, so it does that only while someone keeps asking. */
    if (now_ns >= reader->wake_due_ns && ffp_ask(reader, "~wake", strlen("~wake")))
        reader->wake_due_ns = now_ns + FFP_SECOND;
    if (!ffp_load(&rings->control->waking) && now_ns - reader->seen_ns <= FFP_STALE_NS)
        until_ns = ffp_least(until_ns, now_ns + FFP_NAP_NS);
    return ffp_sleep_while(&rings->control->progress, rings->horizon, bits, until_ns);
}

#endif
