"""Sends datagrams at their deadlines, from a thread that never waits for the GIL or for a file."""

import threading


cdef extern from * nogil:
    """
    #include <netinet/in.h>
    #include <sys/prctl.h>
    #include <sys/socket.h>
    typedef union { struct cmsghdr header; char space[CMSG_SPACE(sizeof(uint16_t))]; } SegmentOption;
    static void ask_for_segments(struct msghdr *message, SegmentOption *option, uint16_t size) {
        option->header.cmsg_level = IPPROTO_UDP;
        option->header.cmsg_type = 103; /* UDP_SEGMENT, which older C libraries lack */
        option->header.cmsg_len = CMSG_LEN(sizeof size);
        memcpy(CMSG_DATA(&option->header), &size, sizeof size);
        message->msg_control = option;
        message->msg_controllen = sizeof *option;
    }
    """
    enum:
        PR_SET_TIMERSLACK
    ctypedef struct SegmentOption:
        pass
    void ask_for_segments(msghdr* message, SegmentOption* option, uint16_t size)
    int prctl(int option, unsigned long value)


cdef enum:
    SEND_BATCH = 64             # also the most segments that older kernels take in one send
    SLOTS = 1 << 16
    RING_BYTES = 1 << 24
    MAX_SEGMENT_BYTES = 1472    # a segment must fit the MTU
    SPIN_NS = 300_000           # a sleep may overrun by about this much
    LONGEST_SLEEP_NS = 20_000_000
    HEAD_START_NS = 500_000_000
    RETRY_NS = 50_000
    MAX_RETRIES = 200_000       # ten seconds or more of a send buffer that never drains


cdef struct Slot:
    int64_t due_ns
    int64_t start               # position in the endless stream of bytes that the ring holds a part of
    uint32_t size
    int socket


cdef struct Socket:
    int fd
    bint segments


@cython.final
cdef class Sender:
    """Sends each datagram on the socket numbered by its `destination_port`, `ts_ns` after the start.

    `sockets` are `(descriptor of a connected socket, whether to use UDP_SEGMENT)`.
    """

    cdef Socket* sockets
    cdef Slot* slots
    cdef uint8_t* ring
    cdef int64_t written_bytes
    # Shared by the two threads. The caller's fills slots up to `written`; the other sends up to `done`.
    cdef int64_t written, done, primed, stopped, started_ns
    cdef mmsghdr messages[SEND_BATCH]
    cdef SegmentOption options[SEND_BATCH]
    cdef iovec payloads[SEND_BATCH]
    cdef readonly Histogram lateness_ns
    cdef readonly int64_t datagrams, payload_bytes, elapsed_ns, full_buffer_waits
    cdef readonly int error, error_socket

    def __cinit__(self, sockets):
        self.lateness_ns = Histogram()
        self.sockets = <Socket*>zeroed(len(sockets) * sizeof(Socket))
        self.slots = <Slot*>zeroed(SLOTS * sizeof(Slot))
        self.ring = <uint8_t*>zeroed(RING_BYTES + MAX_UDP_PAYLOAD)
        for index, (fd, segments) in enumerate(sockets):
            self.sockets[index] = Socket(fd, segments)

    def __dealloc__(self):
        free(self.sockets)
        free(self.slots)
        free(self.ring)

    def send(self, DatagramReader reader not None):
        """Send all of `reader`, or stop at a socket's failure and leave its errno in `error`."""
        thread = threading.Thread(target=self._run_thread, name="fpgafeed-send", daemon=True)
        thread.start()
        try:
            self.fill(reader)
            while load_acquire(&self.done) < self.written and self.wait_for_thread():
                pass
        finally:
            store_release(&self.stopped, True)
            thread.join()

    def clock_ns(self):
        """The time since the start, but short of the first datagram that is still unsent; or -1."""
        cdef int64_t started_ns = load_acquire(&self.started_ns), done = load_acquire(&self.done)
        if not started_ns:
            return -1
        if done == self.written:
            return steady_ns() - started_ns
        return min(steady_ns() - started_ns, self.slots[done % SLOTS].due_ns - 1)

    def _run_thread(self):
        with nogil:
            prctl(PR_SET_TIMERSLACK, 1)
            self.drain()
            store_release(&self.stopped, True)

    cdef int fill(self, DatagramReader reader) except -1:
        cdef Datagram batch[READ_BATCH]
        cdef Datagram* datagram
        cdef Py_ssize_t count, index
        while count := reader.read(batch, READ_BATCH):
            for index in range(count):
                datagram = &batch[index]
                if datagram.size > MAX_UDP_PAYLOAD:
                    raise ValueError(f"a datagram of {datagram.size} bytes is too big for UDP")
                while self.is_full():
                    if not self.wait_for_thread():
                        return 0
                # The ring has room past its end, so that no payload is split.
                memcpy(self.ring + self.written_bytes % RING_BYTES, datagram.payload, datagram.size)
                self.slots[self.written % SLOTS] = Slot(
                    datagram.ts_ns, self.written_bytes, datagram.size, datagram.destination_port
                )
                self.written_bytes += datagram.size
                store_release(&self.written, self.written + 1)
        return 0

    cdef bint is_full(self) noexcept nogil:
        cdef int64_t done = load_acquire(&self.done)
        return done < self.written and (
            self.written - done == SLOTS
            or self.written_bytes + MAX_UDP_PAYLOAD - self.slots[done % SLOTS].start > RING_BYTES
        )

    cdef bint wait_for_thread(self) except -1:
        """Let it send for a moment, and say whether it still runs."""
        store_release(&self.primed, True)
        with nogil:
            sleep_ns(2 * MILLISECOND)
        PyErr_CheckSignals()
        return not load_acquire(&self.stopped)

    cdef void drain(self) noexcept nogil:
        cdef int64_t start_ns = 0, now, wait_ns, end, written, index
        # The clock starts once the ring is full, or soon after the first datagram of a slow input.
        while not load_acquire(&self.primed) and not load_acquire(&self.stopped):
            if not start_ns and load_acquire(&self.written):
                start_ns = steady_ns()
            if start_ns and steady_ns() - start_ns > HEAD_START_NS:
                break
            sleep_ns(MILLISECOND)
        start_ns = steady_ns()
        store_release(&self.started_ns, start_ns)
        while not load_acquire(&self.stopped):
            written = load_acquire(&self.written)
            if self.done == written:
                sleep_ns(2 * RETRY_NS)
                continue
            now = steady_ns() - start_ns
            wait_ns = self.slots[self.done % SLOTS].due_ns - now
            if wait_ns > SPIN_NS:
                sleep_ns(min(wait_ns - SPIN_NS, <int64_t>LONGEST_SLEEP_NS))
            if wait_ns > 0:
                continue
            end = self.done + 1
            while end < written and end - self.done < SEND_BATCH and self.slots[end % SLOTS].due_ns <= now:
                end += 1
            if not self.send_slots(self.done, end):
                return
            self.elapsed_ns = steady_ns() - start_ns
            for index in range(self.done, end):
                self.lateness_ns.record(self.elapsed_ns - self.slots[index % SLOTS].due_ns)
            store_release(&self.done, end)

    cdef bint send_slots(self, int64_t first, int64_t end) noexcept nogil:
        """One socket at a time, so that interleaved A and B lines still go out in batches."""
        cdef int64_t leader, index
        cdef int socket, count
        cdef Slot* slot
        for leader in range(first, end):
            socket = self.slots[leader % SLOTS].socket
            if socket < 0:
                continue
            count = 0
            for index in range(leader, end):
                slot = &self.slots[index % SLOTS]
                if slot.socket == socket:
                    slot.socket = -1
                    self.payloads[count].iov_base = self.ring + slot.start % RING_BYTES
                    self.payloads[count].iov_len = slot.size
                    count += 1
            if not self.send_payloads(socket, count):
                return False
        return True

    cdef bint send_payloads(self, int number, int count) noexcept nogil:
        cdef Socket* socket = &self.sockets[number]
        cdef int at = 0, retries = 0, sent, failure, index
        while at < count:
            sent = sendmmsg(socket.fd, self.messages, self.pack(at, count, socket.segments), MSG_DONTWAIT)
            failure = errno
            if sent > 0:
                retries = 0
                for index in range(sent):
                    for _ in range(self.messages[index].msg_hdr.msg_iovlen):
                        self.payload_bytes += self.payloads[at].iov_len
                        self.datagrams += 1
                        at += 1
                continue
            retries += 1
            if load_acquire(&self.stopped):
                return False
            if retries < MAX_RETRIES:
                if failure == ECONNREFUSED or failure == EINTR:
                    continue    # the refusal was of an earlier datagram, and this one has not gone yet
                if failure == EAGAIN or failure == ENOBUFS:
                    self.full_buffer_waits += retries == 1
                    sleep_ns(RETRY_NS)
                    continue
                if self.messages[0].msg_hdr.msg_controllen:
                    socket.segments = False     # this route's device or MTU does not allow it
                    continue
            self.error, self.error_socket = failure, number
            return False
        return True

    cdef int pack(self, int at, int end, bint segments) noexcept nogil:
        """Make a message of each payload, or of each run that the kernel can cut apart again."""
        cdef int count = 0, run
        cdef size_t size
        cdef msghdr* message
        while at < end:
            size = self.payloads[at].iov_len
            run = 1
            if segments and size <= MAX_SEGMENT_BYTES:
                # All of one size, but the last may be shorter.
                while (
                    at + run < end and self.payloads[at + run - 1].iov_len == size
                    and 0 < self.payloads[at + run].iov_len <= size and (run + 1) * size <= MAX_UDP_PAYLOAD
                ):
                    run += 1
            message = &self.messages[count].msg_hdr
            message.msg_iov, message.msg_iovlen, message.msg_controllen = &self.payloads[at], run, 0
            if run > 1:
                ask_for_segments(message, &self.options[count], size)
            at += run
            count += 1
        return count


cdef inline void sleep_ns(long duration) noexcept nogil:
    cdef timespec span
    span.tv_sec, span.tv_nsec = 0, duration
    nanosleep(&span, NULL)
