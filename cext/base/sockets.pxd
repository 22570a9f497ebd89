# The Linux socket calls that Cython ships no declarations for.


cdef extern from "<sys/socket.h>" nogil:
    ctypedef unsigned int socklen_t

    cdef struct msghdr:
        void* msg_name
        socklen_t msg_namelen
        iovec* msg_iov
        size_t msg_iovlen
        void* msg_control
        size_t msg_controllen
        int msg_flags

    cdef struct mmsghdr:
        msghdr msg_hdr
        unsigned int msg_len

    cdef struct cmsghdr:
        size_t cmsg_len
        int cmsg_level
        int cmsg_type

    enum:
        MSG_DONTWAIT
        MSG_TRUNC
        SOL_SOCKET
        SO_MEMINFO
        SO_RXQ_OVFL
        SO_TIMESTAMPNS

    int recvmmsg(int fd, mmsghdr* messages, unsigned int count, int flags, timespec* timeout)
    int sendmmsg(int fd, mmsghdr* messages, unsigned int count, int flags)
    int getsockopt(int fd, int level, int name, void* value, socklen_t* size)
    int getsockname(int fd, void* address, socklen_t* size)
    cmsghdr* CMSG_FIRSTHDR(msghdr* message)
    cmsghdr* CMSG_NXTHDR(msghdr* message, cmsghdr* control)
    unsigned char* CMSG_DATA(cmsghdr* control)


cdef extern from "<netinet/in.h>" nogil:
    cdef struct in_addr:
        uint32_t s_addr

    cdef struct sockaddr_in:
        uint16_t sin_port
        in_addr sin_addr

    cdef struct in_pktinfo:
        in_addr ipi_addr

    enum:
        IPPROTO_IP
        IP_PKTINFO


cdef extern from "<linux/sock_diag.h>" nogil:
    enum:
        SK_MEMINFO_DROPS


cdef extern from "<poll.h>" nogil:
    cdef struct pollfd:
        int fd
        short events
        short revents

    enum:
        POLLIN

    int ppoll(pollfd* fds, unsigned long count, const timespec* timeout, const void* signals)


cdef inline int wait_readable(pollfd* fds, int count, int64_t timeout_ns) noexcept nogil:
    # How many of `fds` are ready: 0 after the timeout, and -1 after a signal.
    cdef timespec timeout
    timeout.tv_sec = max(timeout_ns, 0) // SECOND
    timeout.tv_nsec = max(timeout_ns, 0) % SECOND
    return ppoll(fds, count, &timeout, NULL)
