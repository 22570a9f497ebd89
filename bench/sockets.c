/* The bare baseline, and a sender that fills a socket. Loaded with ctypes. */
#include <stdint.h>
#include <sys/socket.h>

enum { BURST = 64, SLOT = 2048, CONTROL = 64 };

/* Reads until the socket is empty and returns the bytes read. It looks at nothing that it reads. */
int64_t drain(int fd) {
    static char slots[BURST][SLOT];
    static int64_t controls[BURST][CONTROL / 8];
    struct mmsghdr headers[BURST] = {0};
    struct iovec vectors[BURST];
    int64_t bytes = 0;
    int count = BURST;
    for (int i = 0; i < BURST; i++) {
        vectors[i] = (struct iovec){slots[i], SLOT};
        headers[i].msg_hdr = (struct msghdr){
            .msg_iov = &vectors[i], .msg_iovlen = 1, .msg_control = controls[i], .msg_controllen = CONTROL};
    }
    while (count == BURST) {
        count = recvmmsg(fd, headers, BURST, MSG_DONTWAIT, 0);
        for (int i = 0; i < count; i++) {
            bytes += headers[i].msg_len;
            headers[i].msg_hdr.msg_controllen = CONTROL;
        }
    }
    return bytes;
}

/* Sends `count` payloads, stored end to end, on a connected socket. */
int fill(int fd, const char *payloads, const int32_t *sizes, int count) {
    for (int i = 0; i < count; payloads += sizes[i++])
        if (send(fd, payloads, sizes[i], 0) != sizes[i]) return i;
    return count;
}
