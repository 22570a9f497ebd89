/* The bare baseline, and a sender that fills a socket. Loaded with ctypes. */
#include <netinet/in.h>
#include <netinet/udp.h>
#include <stdint.h>
#include <string.h>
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

/* The same, but each run of one size goes in one call, with UDP_SEGMENT. A shorter payload may end a run. */
int fill_joined(int fd, const char *payloads, const int32_t *sizes, int count) {
    union { struct cmsghdr header; char space[CMSG_SPACE(sizeof(uint16_t))]; } option = {
        .header = {.cmsg_len = CMSG_LEN(sizeof(uint16_t)), .cmsg_level = IPPROTO_UDP, .cmsg_type = UDP_SEGMENT}};
    for (int first = 0, end; first < count; first = end) {
        uint16_t size = sizes[first];
        struct iovec run = {(void *)payloads, size};
        for (end = first + 1; end < count && end - first < BURST && sizes[end - 1] == size && sizes[end] <= size;)
            run.iov_len += sizes[end++];
        memcpy(CMSG_DATA(&option.header), &size, sizeof size);
        struct msghdr message = {
            .msg_iov = &run, .msg_iovlen = 1, .msg_control = &option, .msg_controllen = sizeof option};
        if (sendmsg(fd, &message, 0) != (ssize_t)run.iov_len) return first;
        payloads += run.iov_len;
    }
    return count;
}
