"""Keeps the live feed in memory while a recording goes through the pipeline, and then catches up."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from _fpgafeed.base cimport NEVER, Datagram, load_acquire, wall_ns
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Clock, Event, EventLog, Origin, wake_at
from _fpgafeed.sequence cimport EITHER_EXCHANGE

cdef enum:
    KEPT_CHUNK_BYTES = 1 << 20
    DRAINS_AT_ONCE = 1024


cdef struct Kept:
    Datagram datagram   # its payload follows the entry
    int64_t line_id


cdef struct Chunk:
    Chunk* next
    int64_t used
    uint8_t entries[KEPT_CHUNK_BYTES]


@cython.final
cdef class Recovery(Tap):
    """Use it on the receiving thread: `hold` between steps of the recording, `resume`, then `catch_up`."""

    cdef Receiver receiver
    cdef Pipeline pipeline
    cdef EventLog events
    cdef Clock clock
    cdef Event* journal
    cdef bytes name
    cdef int64_t joined_ns
    cdef int64_t room
    cdef Chunk* oldest
    cdef Chunk* newest

    def __init__(self, Receiver receiver not None, bytes name, int64_t most_bytes):
        self.receiver, self.pipeline, self.events = receiver, receiver.pipeline, receiver.pipeline.events
        self.clock = self.events.clock
        self.name, self.room, self.joined_ns = name, most_bytes, wall_ns()

    def __dealloc__(self):
        while self.oldest != NULL:
            self._drop_oldest()

    def begin(self):
        """From here on the live feed is held, and events stay out of the journal. Returns what it had."""
        self._tell("recovering", 1, "reading today's recording; the live feed is kept meanwhile")
        self.receiver.holder = self
        unread = self.events.take_journal()
        self.journal, self.events.journal = self.events.journal, NULL
        return unread

    def take_in(self):
        """Only keep the feed from being dropped, while the pipeline is not fit to be touched."""
        with nogil:
            self._drain()

    def hold(self):
        """Take in what has arrived. False if the handler is stopping."""
        with nogil:
            self._drain()
            self.receiver.do_chores(wall_ns(), False)
        return not load_acquire(&self.receiver.stopping)

    def end_recording(self):
        """Forget the recording's events, before the sink is heard again."""
        self.events.write_summaries(NEVER)
        self.pipeline.sink.flush()
        self.events.total_count = 0
        self.events.journal = self.journal

    def resume(self, int64_t patience_ns):
        """Report the holes that the recording ends with, and what the kernel dropped meanwhile."""
        cdef int64_t drops
        cdef int i
        self.pipeline.listening_since_ns = self.joined_ns
        for i in range(self.pipeline.table.feed_count):     # nobody listened for a while
            self.pipeline.deriver.ledger.interrupt(&self.pipeline.table.feeds[i], EITHER_EXCHANGE, False)
        for i in range(self.pipeline.line_count):
            self.pipeline.lines[i].silent = False
        self.clock.now_ns = self.clock.now_ns or self.joined_ns
        wake_at(self.clock, self.clock.now_ns)
        self.pipeline.advance(min(self.clock.now_ns + patience_ns, self.joined_ns))
        for i in range(self.pipeline.line_count):
            drops, self.pipeline.lines[i].kernel_drops = self.pipeline.lines[i].kernel_drops, 0
            if drops:
                self.pipeline.report_drops(i, drops)
        self.pipeline.sink.flush()

    def catch_up(self, int64_t recovered):
        """Push all that is held, and hand the feed back to the receiver."""
        with nogil:
            while self.oldest != NULL:
                self._release_oldest()
                self.pipeline.sink.flush()
                self.receiver.do_chores(wall_ns(), True)
                # With one chunk left the kernel's buffer can hold the rest, and this loop has to end.
                if self.oldest != NULL and self.oldest.next != NULL and not self.receiver.stopping:
                    self._drain()
        self.receiver.holder = None
        self._tell("recovered", recovered, "datagrams were read back, and the handler is live")

    cdef void take(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        cdef Kept* entry
        cdef Py_ssize_t i
        for i in range(count):
            entry = self._claim(kept_bytes(&datagrams[i]))
            if entry == NULL:
                self.pipeline.report_drops(line_id, 1)
                continue
            entry[0] = Kept(datagrams[i], line_id)
            entry.datagram.payload = <const uint8_t*>(entry + 1)
            memcpy(entry + 1, datagrams[i].payload, datagrams[i].size)

    cdef Kept* _claim(self, int64_t size) noexcept nogil:
        cdef Chunk* chunk = self.newest
        if self.oldest == NULL or chunk.used + size > KEPT_CHUNK_BYTES:
            chunk = <Chunk*>malloc(sizeof(Chunk)) if self.room > 0 else NULL
            if chunk == NULL:
                return NULL
            chunk.next, chunk.used = NULL, 0
            if self.oldest == NULL:
                self.oldest = chunk
            else:
                self.newest.next = chunk
            self.newest = chunk
            self.room -= KEPT_CHUNK_BYTES
        chunk.used += size
        return <Kept*>&chunk.entries[chunk.used - size]

    cdef void _drain(self) noexcept nogil:
        cdef int _
        for _ in range(DRAINS_AT_ONCE):
            self.receiver.drain()
            if not self.receiver.backlog:
                return

    cdef void _release_oldest(self) noexcept nogil:
        cdef int64_t at = 0
        cdef Kept* entry
        while at < self.oldest.used:
            entry = <Kept*>&self.oldest.entries[at]
            self.pipeline.push(entry.line_id, &entry.datagram, 1)
            at += kept_bytes(&entry.datagram)
        self._drop_oldest()

    cdef void _drop_oldest(self) noexcept nogil:
        cdef Chunk* chunk = self.oldest
        self.oldest = chunk.next
        self.room += KEPT_CHUNK_BYTES
        free(chunk)

    cdef void _tell(self, const char* kind, int64_t count, const char* detail) noexcept:
        cdef Origin origin = Origin("recorder", self.name, "")
        cdef int64_t pipeline_ns = self.clock.now_ns
        self.clock.now_ns = wall_ns()
        self.events.report(&origin, kind, 0, 0, count, detail)
        self.clock.now_ns = pipeline_ns
        self.pipeline.sink.flush()


cdef inline int64_t kept_bytes(const Datagram* datagram) noexcept nogil:
    return sizeof(Kept) + (datagram.size + 7) // 8 * 8
