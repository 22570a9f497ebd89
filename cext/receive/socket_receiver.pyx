"""The recvmmsg back end. Several sockets are merged by their kernel timestamps."""

cimport cython
from libc.errno cimport errno
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from posix.time cimport timespec
from posix.uio cimport iovec

from _fpgafeed.base cimport (
    CMSG_DATA, CMSG_FIRSTHDR, CMSG_NXTHDR, IP_PKTINFO, IPPROTO_IP, MILLISECOND, MSG_DONTWAIT, MSG_TRUNC,
    SECOND, SO_RXQ_OVFL, SO_TIMESTAMPNS, SOL_SOCKET, Datagram, cmsghdr, getsockname, in_pktinfo, mmsghdr,
    msghdr, prefault, recvmmsg, sockaddr_in, socklen_t, swap16, swap32, unlikely, wall_ns, zeroed,
)
from _fpgafeed.pipeline cimport Pipeline

cdef enum:
    BURST = 64
    # Any IPv4 datagram fits. The odd excess spreads the slots over the cache's sets.
    SLOT_SIZE = 65536 + 192
    USUAL_SIZE = 1500
    CONTROL_SIZE = 192
    # Older C libraries lack these.
    SOL_UDP = 17
    UDP_GRO = 104
    SCM_TIMESTAMPING = 37
    # Up to this many sockets, trying each is cheaper than asking poll first.
    FEW_SOCKETS = 2


cdef struct LineSocket:
    # The socket of one line, and the burst that was last read from it.
    int fd
    int id
    int count
    int position
    bint exhausts_socket    # nothing that the socket holds can be older than what was read this turn
    bint active
    bint has_trouble        # in this burst: drops, or a cut datagram
    bint has_joined         # in this burst: datagrams that GRO has joined
    uint32_t drops
    HostDrops host_drops
    Errors errors
    int64_t stamps_out_of_step
    uint8_t* slots
    Datagram datagrams[BURST]
    uint32_t drops_before[BURST]
    uint32_t segment_sizes[BURST]
    mmsghdr headers[BURST]
    iovec vectors[BURST]
    int64_t controls[BURST][CONTROL_SIZE >> 3]
    sockaddr_in senders[BURST]  # only when tapped


@cython.final
cdef class SocketReceiver(Receiver):
    """Receives from UDP sockets, one for each line."""

    cdef LineSocket* sockets
    cdef LineSocket** filled
    cdef int quiet_turn

    def __init__(self, Pipeline pipeline, dict line_of_fd, bint spin, Tap tap=None):
        cdef LineSocket* line
        cdef int slot
        self.sockets = <LineSocket*>zeroed(len(line_of_fd) * sizeof(LineSocket))
        self.filled = <LineSocket**>zeroed(len(line_of_fd) * sizeof(LineSocket*))
        Receiver.__init__(self, pipeline, list(line_of_fd), spin, tap)
        for i, (fd, line_id) in enumerate(line_of_fd.items()):
            line = &self.sockets[i]
            line.fd = fd
            line.id = line_id
            read_host_drops(&line.host_drops)
            line.slots = <uint8_t*>zeroed(BURST * SLOT_SIZE)
            for slot in range(BURST):
                line.datagrams[slot].payload = line.slots + slot * SLOT_SIZE
                prefault(line.slots + slot * SLOT_SIZE, USUAL_SIZE)
                line.vectors[slot] = iovec(line.slots + slot * SLOT_SIZE, SLOT_SIZE)
                line.headers[slot].msg_hdr.msg_iov = &line.vectors[slot]
                line.headers[slot].msg_hdr.msg_iovlen = 1
                line.headers[slot].msg_hdr.msg_control = line.controls[slot]
                line.headers[slot].msg_hdr.msg_controllen = CONTROL_SIZE
            if tap is not None:
                ask_for_addresses(line)

    def __dealloc__(self):
        for i in range(self.polled_count):
            free(self.sockets[i].slots)
        free(self.sockets)
        free(self.filled)

    @property
    def stamps_out_of_step(self):
        return sum([self.sockets[i].stamps_out_of_step for i in range(self.polled_count)])

    def fullness(self):
        """The share of each socket's buffer that is in use, by line."""
        cdef SocketMemory memory
        shares = {}
        for i in range(self.polled_count):
            if read_socket_memory(self.sockets[i].fd, &memory):
                shares[self.sockets[i].id] = min(1.0, <double>memory.used / memory.allowed)
        return shares

    cdef void drain(self) noexcept nogil:
        cdef bint asked = self.polled_count > FEW_SOCKETS and self.wait(self.polled_count, 0) >= 0
        cdef LineSocket* line
        cdef int i, earliest, filled_count = 0
        for i in range(self.polled_count):
            line = &self.sockets[i]
            if line.position < line.count:
                line.exhausts_socket = False
            elif not asked or self.polled[i].revents or line.errors.count:
                read_burst(self, line)
            if line.position < line.count:
                self.filled[filled_count] = line
                filled_count += 1
        self.backlog = False
        while filled_count and not self.backlog:
            earliest = 0
            for i in range(1, filled_count):
                if next_time(self.filled[i]) < next_time(self.filled[earliest]):
                    earliest = i
            line = self.filled[earliest]
            self._push(line, line.count - line.position if filled_count == 1 else 1)
            if line.position == line.count:
                self.backlog = not line.exhausts_socket
                filled_count -= 1
                self.filled[earliest] = self.filled[filled_count]
        self.pipeline.deriver.run_queued()

    cdef void check_drops(self) noexcept nogil:
        cdef SocketMemory memory
        cdef LineSocket* line
        cdef int i
        self.quiet_turn = self.quiet_turn + 1 if self.quiet_turn + 1 < self.polled_count else 0
        for i in range(self.polled_count):
            line = &self.sockets[i]
            # A quiet socket cannot be full, but all that it gets may be damaged. So those take turns.
            if (line.active or i == self.quiet_turn) and read_socket_memory(line.fd, &memory):
                self._note_drops(line, memory.drops)
            line.active = False

    cdef inline void _push(self, LineSocket* line, int count) noexcept nogil:
        cdef int slot
        for slot in range(line.position, line.position + count if line.has_trouble else 0):
            if line.drops_before[slot]:
                self._note_drops(line, line.drops_before[slot])
            if line.headers[slot].msg_hdr.msg_flags & MSG_TRUNC:
                self.pipeline.report_malformed(line.id, 0, "larger than 64 KiB; its end was cut off")
        if self.tap is not None:
            for slot in range(line.position, line.position + count):
                line.datagrams[slot].source_ip = swap32(line.senders[slot].sin_addr.s_addr)
                line.datagrams[slot].source_port = swap16(line.senders[slot].sin_port)
        if unlikely(line.has_joined):
            for slot in range(line.position, line.position + count):
                deliver_segments(self, line.id, &line.datagrams[slot], line.segment_sizes[slot])
        else:
            deliver(self, line.id, &line.datagrams[line.position], count)
        line.position += count

    cdef void _note_drops(self, LineSocket* line, uint32_t total) noexcept nogil:
        cdef int32_t count = <int32_t>(total - line.drops)
        cdef DropCause cause
        cdef int _
        if count <= 0:
            return
        line.drops = total
        cause = cause_of_drops(&line.host_drops)
        if cause == FULL_BUFFER:
            self.pipeline.report_drops(line.id, count)
        elif cause == EITHER_CAUSE:
            self.report_drops(
                line.id, count, "the kernel dropped datagrams, for want of room or for bad checksums"
            )
        else:
            for _ in range(count):
                self.pipeline.report_malformed(line.id, 0, "its UDP checksum is wrong")


cdef ask_for_addresses(LineSocket* line):
    """The destination is the socket's own address, unless IP_PKTINFO tells it for each datagram."""
    cdef sockaddr_in bound
    cdef socklen_t size = sizeof(bound)
    cdef int slot
    if getsockname(line.fd, &bound, &size) != 0:
        raise ValueError(f"descriptor {line.fd} is not a socket")
    for slot in range(BURST):
        line.datagrams[slot].destination_ip = swap32(bound.sin_addr.s_addr)
        line.datagrams[slot].destination_port = swap16(bound.sin_port)
        line.headers[slot].msg_hdr.msg_name = &line.senders[slot]
        line.headers[slot].msg_hdr.msg_namelen = sizeof(sockaddr_in)


cdef inline int64_t next_time(LineSocket* line) noexcept nogil:
    return line.datagrams[line.position].ts_ns


cpdef int64_t card_time_in_utc(int64_t card_ns, int64_t kernel_ns) noexcept nogil:
    """0 if the card's clock is out of step, as it would then upset the timers that find gaps and silence.

    Whole seconds are taken off, since PTP keeps a card on TAI.
    """
    cdef int64_t ahead_ns = (card_ns - kernel_ns) % SECOND
    if ahead_ns > SECOND // 2:
        ahead_ns -= SECOND
    elif ahead_ns < -SECOND // 2:
        ahead_ns += SECOND
    return kernel_ns + ahead_ns if card_ns and -MILLISECOND <= ahead_ns <= MILLISECOND else 0


cdef void read_burst(Receiver receiver, LineSocket* line) noexcept nogil:
    cdef msghdr* header
    cdef cmsghdr* control
    cdef timespec* stamp
    cdef Datagram* datagram
    cdef int64_t card_ns
    cdef int slot
    # Never blocking: the timeout of recvmmsg is checked only after a datagram arrives.
    line.count = recvmmsg(line.fd, line.headers, BURST, MSG_DONTWAIT, NULL)
    if line.count < 0:
        line.count = 0
        receiver.note_error(&line.errors, line.id, "recvmmsg", errno)
    else:
        line.errors.count = 0
    line.position = line.has_trouble = line.has_joined = 0
    line.exhausts_socket = line.count < BURST
    line.active |= line.count != 0
    for slot in range(line.count):
        header = &line.headers[slot].msg_hdr
        datagram = &line.datagrams[slot]
        datagram.size = line.headers[slot].msg_len
        datagram.ts_ns = line.drops_before[slot] = line.segment_sizes[slot] = 0
        control = CMSG_FIRSTHDR(header)
        while control != NULL:
            if control.cmsg_level == SOL_SOCKET and control.cmsg_type == SO_TIMESTAMPNS:
                stamp = <timespec*>CMSG_DATA(control)
                datagram.ts_ns = stamp.tv_sec * SECOND + stamp.tv_nsec
            elif control.cmsg_level == SOL_SOCKET and control.cmsg_type == SO_RXQ_OVFL:
                line.drops_before[slot] = (<uint32_t*>CMSG_DATA(control))[0]
            elif control.cmsg_level == IPPROTO_IP and control.cmsg_type == IP_PKTINFO:
                datagram.destination_ip = swap32((<in_pktinfo*>CMSG_DATA(control)).ipi_addr.s_addr)
            elif control.cmsg_level == SOL_UDP and control.cmsg_type == UDP_GRO:
                line.segment_sizes[slot] = (<int*>CMSG_DATA(control))[0]
                line.has_joined = True
            elif control.cmsg_level == SOL_SOCKET and control.cmsg_type == SCM_TIMESTAMPING:
                # This follows the kernel's stamp, and the card's is the last of its three.
                stamp = <timespec*>CMSG_DATA(control) + 2
                card_ns = card_time_in_utc(stamp.tv_sec * SECOND + stamp.tv_nsec, datagram.ts_ns)
                line.stamps_out_of_step += card_ns == 0
                datagram.ts_ns = card_ns or datagram.ts_ns
            control = CMSG_NXTHDR(header, control)
        if unlikely(datagram.ts_ns == 0):
            datagram.ts_ns = wall_ns()
        line.has_trouble |= line.drops_before[slot] | header.msg_flags & MSG_TRUNC != 0
        header.msg_controllen = CONTROL_SIZE
