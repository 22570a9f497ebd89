/* The callbacks of native.py. */
#include <stdint.h>
#include <time.h>

/* Every record starts with `ts_recv`. The state is a count and a sum. */
int add_up(const int64_t *record, uint64_t *state) {
    state[0] += 1;
    state[1] += *record;
    return 0;
}

struct wire_record { int64_t ts_recv, index; uint32_t seq_no; };
struct arrivals { int64_t count, wanted; struct { int64_t ns, seq_no; } all[]; };

int note_arrival(const struct wire_record *record, struct arrivals *arrivals) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    arrivals->all[arrivals->count].ns = now.tv_sec * 1000000000 + now.tv_nsec;
    arrivals->all[arrivals->count].seq_no = record->seq_no;
    return ++arrivals->count == arrivals->wanted;
}
