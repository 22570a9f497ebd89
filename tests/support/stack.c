/* Preloaded, it stands in for a network stack that is not the kernel's.
 *
 * STACK_LACKS lists options as " LEVEL:NAME ". They are refused, or with STACK_IGNORES set, accepted and
 * forgotten. TCP_INFO then ends where it did in Linux 2.6.
 * While the file STACK_FAULT exists, the call that it names fails with the errno after the name.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/if_packet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define REAL(call) ((__typeof__(&call))dlsym(RTLD_NEXT, #call))
#define OLD_TCP_INFO 104

static int lacks(int level, int name) {
    char option[32];
    snprintf(option, sizeof option, " %d:%d ", level, name);
    return getenv("STACK_LACKS") && strstr(getenv("STACK_LACKS"), option);
}

static int do_without(void) {
    errno = ENOPROTOOPT;
    return getenv("STACK_IGNORES") ? 0 : -1;
}

static int fails(const char *call) {
    char named[32];
    int number, found;
    FILE *fault = getenv("STACK_FAULT") ? fopen(getenv("STACK_FAULT"), "r") : NULL;
    if (!fault) return 0;
    found = fscanf(fault, "%31s %d", named, &number) == 2 && strcmp(named, call) == 0;
    fclose(fault);
    if (found) errno = number;
    return found;
}

int setsockopt(int fd, int level, int name, const void *value, socklen_t size) {
    return lacks(level, name) ? do_without() : REAL(setsockopt)(fd, level, name, value, size);
}

int getsockopt(int fd, int level, int name, void *value, socklen_t *size) {
    if (lacks(level, name)) return do_without();
    if (level == SOL_PACKET && fails("getsockopt")) return -1;
    if (getenv("STACK_LACKS") && level == IPPROTO_TCP && name == TCP_INFO && *size > OLD_TCP_INFO)
        *size = OLD_TCP_INFO;
    return REAL(getsockopt)(fd, level, name, value, size);
}

int recvmmsg(int fd, struct mmsghdr *messages, unsigned count, int flags, struct timespec *timeout) {
    return fails("recvmmsg") ? -1 : REAL(recvmmsg)(fd, messages, count, flags, timeout);
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *signals) {
    return fails("poll") ? -1 : REAL(ppoll)(fds, count, timeout, signals);
}
