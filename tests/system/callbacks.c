/* Callbacks for test_run.py. Each copies its record to a log, behind a byte that tells which it was. */
#include <stdint.h>
#include <string.h>
#include <unistd.h>

struct log {
    int64_t calls, used, stop_at, sleep_us, sizes[4];
    int (*holds_gil)(void);
    int64_t calls_with_gil;
    char bytes[];
};

static int note(int which, const void *record, struct log *log) {
    log->bytes[log->used] = which;
    memcpy(log->bytes + log->used + 1, record, log->sizes[which]);
    log->used += 1 + log->sizes[which];
    log->calls_with_gil += log->holds_gil();
    if (log->sleep_us) usleep(log->sleep_us);
    return ++log->calls == log->stop_at ? -7 : 0;
}

int note_0(const void *record, void *log) { return note(0, record, log); }
int note_1(const void *record, void *log) { return note(1, record, log); }
int note_2(const void *record, void *log) { return note(2, record, log); }
int note_3(const void *record, void *log) { return note(3, record, log); }
