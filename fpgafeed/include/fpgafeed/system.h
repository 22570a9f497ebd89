/* Private: the calls to Linux that a strict -std=c99 hides.
 *
 * A feature macro would come too late if another header was included first, so we declare them under names
 * of our own. */
#ifndef FPGAFEED_SYSTEM_H
#define FPGAFEED_SYSTEM_H

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/syscall.h>

#ifdef O_NOFOLLOW
#define FFP_READ_ONLY (O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC)
#else
#define FFP_READ_ONLY (O_RDONLY | O_NONBLOCK | __O_NOFOLLOW | __O_CLOEXEC)
#endif

#define FFP_MILLISECOND ((int64_t)1000000)
#define FFP_SECOND (1000 * FFP_MILLISECOND)
#define FFP_NEVER ((int64_t)0x7fffffffffffffff)

enum { FFP_WALL_CLOCK = 0, FFP_STEADY_CLOCK = 1, FFP_FUTEX_WAIT_BITSET = 9, FFP_F_OFD_SETLK = 37 };

typedef struct ffp_timespec {
    int64_t seconds, nanoseconds;
} ffp_timespec;

#ifdef __cplusplus
extern "C" {
#endif
long ffp_syscall(long number, ...) __asm__("syscall");
int ffp_clock_gettime(int which, ffp_timespec *now) __asm__("clock_gettime");
#ifdef __cplusplus
}
#endif

static inline int64_t ffp_least(int64_t a, int64_t b) { return a < b ? a : b; }

static inline int64_t ffp_load(const int64_t *word) { return __atomic_load_n(word, __ATOMIC_ACQUIRE); }

static inline int64_t ffp_now_ns(int which) {
    ffp_timespec now = {0, 0};
    ffp_clock_gettime(which, &now);
    return now.seconds * FFP_SECOND + now.nanoseconds;
}

/* Sleep while the low half of `word` is that of `value`. Returns 0 if a signal came. */
static inline int ffp_sleep_while(const int64_t *word, int64_t value, uint32_t bits, int64_t until_ns) {
    ffp_timespec until = {until_ns / FFP_SECOND, until_ns % FFP_SECOND};
    long how = FFP_FUTEX_WAIT_BITSET, low_half = (uint32_t)value;
    return !ffp_syscall(SYS_futex, word, how, low_half, &until, 0L, (long)bits) || errno != EINTR;
}

#endif
