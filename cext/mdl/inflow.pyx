"""Reads an MDL connection on the receiving thread. Another thread makes the connections and owns them."""


cdef extern from "<sys/socket.h>" nogil:
    ssize_t recv(int fd, void* data, size_t size, int flags)


cdef enum:
    READ_SIZE = 32768   # datagrams wait while this much is decoded
    BUFFER_SIZE = LARGEST_MESSAGE + READ_SIZE
    MOST_NEWS = 1024

# A server drops a client that fails its MAC check about 5 s after the logon.
cdef int64_t MAC_SUSPECTED_NS = 8000 * MILLISECOND


@cython.final
cdef class MdlInflow(Inflow):
    """The GIL is taken only when the connection changes, or the server sends a system message."""

    cdef readonly MdlDecoder decoder
    cdef uint8_t* buffer
    cdef size_t held
    cdef int64_t timeout_ns, adopted_ns, heard_ns, messages_before, system_seen
    cdef int64_t has_news, disconnections
    cdef bint is_heard, is_closed, is_connected, is_restart
    cdef object news, released
    cdef list subscribed
    cdef str trouble

    def __init__(self, Pipeline pipeline not None, str name not None, int64_t timeout_ns):
        self.decoder, self.timeout_ns = MdlDecoder(pipeline, name), timeout_ns
        self.buffer = <uint8_t*>zeroed(BUFFER_SIZE)
        self.news, self.released = deque(maxlen=MOST_NEWS), Event()
        self.subscribed, self.trouble = [], ""

    def __dealloc__(self):
        free(self.buffer)

    def offer(self, int fd, bytes unread not None, list subscribed):
        """A socket that is logged on, and what was read from it too early. Then call `await_release`."""
        self.subscribed, self.is_connected = subscribed, True
        self.news.append((fd, unread))
        store_release(&self.has_news, True)

    def tell(self, str kind, str counter, str detail):
        """Have the receiving thread write an event."""
        if kind == "disconnected":
            self.trouble = detail
        self.news.append((kind, counter, detail))
        store_release(&self.has_news, True)

    def await_release(self):
        """Sleep until the offered socket is no longer read."""
        if not self.is_closed:
            self.released.wait()
            self.released.clear()

    def close(self):
        """The receiver must have stopped."""
        self.is_closed, self.fd = True, -1
        self.released.set()

    def note_restart(self):
        self.is_restart = True

    def summary(self):
        counts = self.decoder.summary()
        name, messages, lost = counts["feed"], counts["messages"], counts["lost"]
        line = {
            "line": name, "datagrams": messages, "bytes": counts["bytes"], "malformed": counts["malformed"],
            "kernel_drops": 0, "wins": messages, "duplicates": 0, "missed": lost,
        }
        return {
            "feed": name, "seq_scope": "message", "messages": messages, "lost": lost, "late": 0,
            "reordered": 0, "lines": [line], "connected": self.is_connected,
            "disconnections": self.disconnections, "trouble": self.trouble, "subscribed": self.subscribed,
            "decoded": counts["decoded"],
        }

    cdef int64_t count_messages(self) noexcept nogil:
        return self.decoder.messages

    cdef void drain(self, int64_t now_ns) noexcept nogil:
        cdef ssize_t count = -1
        cdef int failure = EAGAIN
        if unlikely(load_acquire(&self.has_news)):
            self._take_news(now_ns)
        if self.fd >= 0:
            count = recv(self.fd, self.buffer + self.held, READ_SIZE, MSG_DONTWAIT)
            failure = errno
        self.backlog = count == READ_SIZE
        if count > 0:
            self._decode(count, now_ns)
            return
        self.decoder.pipeline.advance(now_ns - MILLISECOND)     # behind, as the receiver's idle clock is
        if count == 0:
            self._drop("the server closed the connection", True)
        elif failure != EAGAIN and failure != EINTR:
            self._drop("the connection was reset or broke", True)
        elif self.fd >= 0 and not self.is_heard and self.heard_ns == -1:
            self._drop("neither data nor a heartbeat came in time", False)

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        """A timeout is only marked here: it counts if the next `drain` finds nothing to read either."""
        if self.is_heard:
            self.is_heard, self.heard_ns = False, steady_ns()
        elif steady_ns() - self.heard_ns > self.timeout_ns:
            self.heard_ns = -1

    cdef void _decode(self, size_t count, int64_t now_ns) noexcept nogil:
        cdef size_t used = self.decoder.push(self.buffer, self.held + count, now_ns)
        self.is_heard = True
        self.held += count - used
        if used:
            memmove(self.buffer, self.buffer + used, self.held)
        if unlikely(self.decoder.fault_text != NULL):
            self._drop(self.decoder.fault_text, False)
        elif unlikely(self.decoder.system_queued != self.system_seen):
            self._read_system()

    cdef void _take_news(self, int64_t now_ns) noexcept with gil:
        self.has_news = False
        self.decoder.pipeline.advance(now_ns)
        while self.news and not self.is_closed:
            item = self.news.popleft()
            if len(item) == 2:
                self._adopt(item[0], item[1], now_ns)
            else:
                self._report(item[0], item[1], item[2])

    cdef _adopt(self, int fd, bytes unread, int64_t now_ns):
        cdef Py_ssize_t at = 0, size
        self.fd, self.held, self.is_heard = fd, 0, True
        self.adopted_ns, self.messages_before = steady_ns(), self.decoder.messages
        if self.is_restart:     # SequenceID would not show it, if a server counts for each connection
            self.is_restart = False
            self.decoder.checker.note_loss(self.decoder.feed, EITHER_EXCHANGE, 0)
        if self.trouble:
            self.decoder.note_break()
            self._report("connected", "", "")
        while at < len(unread) and self.fd >= 0:
            size = min(len(unread) - at, <Py_ssize_t>READ_SIZE)
            memcpy(self.buffer + self.held, <const char*>unread + at, size)
            self._decode(size, now_ns)
            at += size

    cdef void _read_system(self) noexcept with gil:
        self.system_seen = self.decoder.system_queued
        while self.decoder.system:
            name, record = self.decoder.system.popleft()
            if name == "mdl.2.17" and record["auth_result"] != 1 and self.fd >= 0:
                self._drop("the MAC check failed: register the address, or name another with ?mac=", False)

    cdef void _drop(self, const char* cause, bint may_be_mac) noexcept with gil:
        trouble = cause.decode()
        if may_be_mac and self.decoder.messages == self.messages_before:
            if steady_ns() - self.adopted_ns < MAC_SUSPECTED_NS:
                trouble += " before any data; it may not know this MAC address"
        self.trouble, self.is_connected = trouble, False
        self.fd, self.backlog = -1, False
        self.disconnections += 1
        self.decoder.checker.ledger.interrupt(self.decoder.feed, EITHER_EXCHANGE, False)
        self._report("disconnected", "", trouble)
        self.released.set()

    cdef _report(self, str kind, str counter, str detail):
        cdef Pipeline pipeline = self.decoder.pipeline
        cdef Origin origin = Origin("feed", self.decoder.origin.feed, pipeline.lasting(counter))
        pipeline.events.report(&origin, pipeline.lasting(kind), 0, 0, 1, pipeline.lasting(detail[:96]))
