"""Why a UDP socket dropped datagrams.

A socket has one count for a full buffer and for bad checksums. The host counts the two apart, for all its
sockets together, so the cause is whichever of those counts has grown.
"""

from libc.stdint cimport int64_t, uint32_t
from libc.stdio cimport sscanf
from libc.string cimport memset, strstr
from posix.fcntl cimport O_CLOEXEC, O_RDONLY
from posix.fcntl cimport open as open_file
from posix.unistd cimport close, read

from _fpgafeed.base cimport MILLISECOND, SO_MEMINFO, SOL_SOCKET, getsockopt, socklen_t, steady_ns

# A socket that overflows has no time to spare for asking again.
cdef int64_t OVERFLOW_LASTS_NS = 20 * MILLISECOND


cdef enum DropCause:
    EITHER_CAUSE, FULL_BUFFER, BAD_CHECKSUM


cdef struct HostDrops:
    # The host's counts when a socket last looked, and what they showed.
    unsigned long long overflows
    unsigned long long bad_checksums
    int64_t looked_ns
    DropCause cause


cdef struct SocketMemory:
    # What SO_MEMINFO gives.
    uint32_t used
    uint32_t allowed
    uint32_t others[6]
    uint32_t drops


cdef bint read_socket_memory(int fd, SocketMemory* memory) noexcept nogil:
    """False under a stack that refuses the question, or ignores it."""
    cdef socklen_t size = sizeof(SocketMemory)
    memset(memory, 0, size)
    return (
        getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memory, &size) == 0 and size == sizeof(SocketMemory)
        and memory.allowed != 0
    )


def reports_memory(int fd):
    """Whether a socket tells how full it is, and how much it has dropped."""
    cdef SocketMemory memory
    return read_socket_memory(fd, &memory)


cdef bint read_host_drops(HostDrops* drops) noexcept nogil:
    cdef char text[8192]
    cdef int fd = open_file("/proc/thread-self/net/snmp", O_RDONLY | O_CLOEXEC)
    cdef const char* row
    if fd < 0:
        return False
    cdef ssize_t size = read(fd, text, sizeof(text) - 1)
    close(fd)
    text[max(size, 0)] = 0
    row = strstr(text, "\nUdp: ")   # the headings; RcvbufErrors is the fifth, and InCsumErrors the seventh
    if row != NULL:
        row = strstr(row + 1, "\nUdp: ")
    return row != NULL and sscanf(
        row, " Udp: %*s %*s %*s %*s %llu %*s %llu", &drops.overflows, &drops.bad_checksums
    ) == 2


cdef DropCause cause_of_drops(HostDrops* drops) noexcept nogil:
    """Call it when a socket's count has grown. If the host's have not, the last look saw these drops too."""
    cdef HostDrops before = drops[0]
    cdef int64_t now_ns = steady_ns()
    if drops.cause != BAD_CHECKSUM and now_ns - drops.looked_ns < OVERFLOW_LASTS_NS:
        return drops.cause
    drops.looked_ns = now_ns
    if not read_host_drops(drops):
        drops.cause = EITHER_CAUSE
    elif drops.bad_checksums != before.bad_checksums:
        drops.cause = BAD_CHECKSUM if drops.overflows == before.overflows else EITHER_CAUSE
    elif drops.overflows != before.overflows:
        drops.cause = FULL_BUFFER
    return drops.cause
