"""Keeps the live feed in memory while a recording goes through the pipeline, and then catches up."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from _fpgafeed.base cimport (
    MILLISECOND, NEVER, SECOND, Datagram, load_acquire, steady_ns, wait_readable, wall_ns,
)
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Clock, Event, EventLog, Origin, wake_at
from _fpgafeed.sequence cimport EITHER_EXCHANGE

cdef enum:
    KEPT_CHUNK_BYTES = 1 << 20
    DRAINS_AT_ONCE = 1024

# Consumers of the last handler need this long to find us, and to say what they want.
cdef int64_t FINDING_NS = 400 * MILLISECOND
cdef int64_t LONGEST_CATCH_UP_NS = 3 * SECOND // 2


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
    cdef int64_t found_ns   # by the steady clock
    cdef int64_t room
    cdef int64_t released   # bytes of the oldest chunk
    cdef Chunk* oldest
    cdef Chunk* newest

    def __init__(self, Receiver receiver not None, bytes name, int64_t most_bytes):
        self.receiver, self.pipeline, self.events = receiver, receiver.pipeline, receiver.pipeline.events
        self.clock = self.events.clock
        self.name, self.room, self.joined_ns = name, most_bytes, wall_ns()
        self.found_ns = steady_ns() + FINDING_NS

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

    def await_consumers(self):
        """Go on holding until those of the last handler have had time to find this one."""
        while steady_ns() < self.found_ns and self.hold():
            with nogil:
                nap()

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
        note_outage(self.pipeline, self.joined_ns)
        self.pipeline.advance(min(self.clock.now_ns + patience_ns, self.joined_ns))
        for i in range(self.pipeline.line_count):
            drops, self.pipeline.lines[i].kernel_drops = self.pipeline.lines[i].kernel_drops, 0
            if drops:
                self.pipeline.report_drops(i, drops)
        self.pipeline.sink.flush()

    def catch_up(self, int64_t recovered):
        """Push all that is held, and hand the feed back to the receiver.

        Our lag shrinks evenly to nothing. Of all ways to be live by a given time, that leaves each consumer
        the least behind, whatever its speed. So none is asked, and none can hold us back.
        """
        cdef int64_t began_ns = steady_ns(), left_ns, due_ns
        cdef int64_t lag_ns = 0 if self.oldest == NULL else wall_ns() - self._next_kept().datagram.ts_ns
        cdef int64_t span_ns = min(2 * lag_ns, LONGEST_CATCH_UP_NS)
        cdef bint is_paced, is_early
        with nogil:
            while self.oldest != NULL:
                left_ns = began_ns + span_ns - steady_ns()
                is_paced = left_ns > 0 and not load_acquire(&self.receiver.stopping)
                due_ns = wall_ns() - <int64_t>(<double>lag_ns * left_ns / span_ns) if is_paced else NEVER
                is_early = self._release_until(due_ns)
                self.pipeline.sink.flush()
                self.receiver.do_chores(wall_ns(), True)
                if is_early:
                    nap()
                # With one chunk left the kernel's buffer can hold the rest, and this loop has to end.
                if self.oldest != NULL and (is_paced or self.oldest.next != NULL):
                    if not self.receiver.stopping:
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

    cdef inline Kept* _next_kept(self) noexcept nogil:
        return <Kept*>&self.oldest.entries[self.released]

    cdef bint _release_until(self, int64_t due_ns) noexcept nogil:
        """Push what the oldest chunk has up to that time. True if it has more."""
        cdef Kept* entry
        while self.released < self.oldest.used:
            entry = self._next_kept()
            if entry.datagram.ts_ns > due_ns:
                return True
            self.pipeline.push(entry.line_id, &entry.datagram, 1)
            self.released += kept_bytes(&entry.datagram)
        self._drop_oldest()
        return False

    cdef void _drop_oldest(self) noexcept nogil:
        cdef Chunk* chunk = self.oldest
        self.oldest, self.released = chunk.next, 0
        self.room += KEPT_CHUNK_BYTES
        free(chunk)

    cdef void _tell(self, const char* kind, int64_t count, const char* detail) noexcept:
        cdef Origin origin = Origin("recorder", self.name, "")
        cdef int64_t pipeline_ns = self.clock.now_ns
        self.clock.now_ns = wall_ns()
        self.events.report(&origin, kind, 0, 0, count, detail)
        self.clock.now_ns = pipeline_ns
        self.pipeline.sink.flush()


def note_outage(Pipeline pipeline not None, int64_t joined_ns):
    """Nobody listened to its feeds for a while, until that time."""
    cdef int i
    pipeline.listening_since_ns = joined_ns
    for i in range(pipeline.table.feed_count):
        pipeline.deriver.ledger.interrupt(&pipeline.table.feeds[i], EITHER_EXCHANGE, False)
    for i in range(pipeline.line_count):
        pipeline.lines[i].silent = False
    pipeline.clock.now_ns = pipeline.clock.now_ns or joined_ns
    wake_at(pipeline.clock, pipeline.clock.now_ns)


cdef inline void nap() noexcept nogil:
    wait_readable(NULL, 0, MILLISECOND // 4)


cdef inline int64_t kept_bytes(const Datagram* datagram) noexcept nogil:
    return sizeof(Kept) + (datagram.size + 7) // 8 * 8
