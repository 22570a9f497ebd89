"""The ring in which datagrams wait for the disk: the receiving thread fills it, and one other empties it."""

cimport cython
from libc.errno cimport EDQUOT, ENOSPC
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdio cimport snprintf
from libc.stdlib cimport free
from libc.string cimport memcpy, memset, strerror

from _fpgafeed.base cimport (
    MAX_UDP_PAYLOAD, SECOND, Datagram, load_acquire, steady_ns, store16, store32, store_release, unlikely,
    zeroed,
)
from _fpgafeed.capture cimport ENHANCED_PACKET_BLOCK, ETHERNET_HEADER, FRAME_HEADERS, REPAIR, put_frame
from _fpgafeed.gapfill cimport Notebook
from _fpgafeed.records cimport EventLog, Origin


cdef enum:
    # An entry that starts before the ring's end runs on into this margin, so that none is ever split.
    MARGIN = 65536 + 128
    CHUNK_BYTES = 256 * 1024


cdef struct Entry:
    Datagram datagram   # its payload follows the entry
    int line_id
    bint is_note        # of a repair, and no datagram


@cython.final
cdef class Spool(Tap):
    """The recorder's tap. When the disk falls behind it drops datagrams and reports them, but never waits."""

    cdef uint8_t* ring
    cdef int64_t capacity
    cdef bytes name
    cdef Origin origin

    # Written by the receiving thread.
    cdef int64_t filled
    cdef int64_t accepted
    cdef const Entry* last      # of those, or NULL
    cdef readonly int64_t received, unrecorded
    cdef int64_t reported, reported_ns, recorded_seen, progress_ns
    cdef bint dropping, troubled
    cdef char cause[96]

    cdef uint8_t chunk[CHUNK_BYTES + MARGIN]    # here, it keeps the two threads' cache lines apart

    # Written by the disk's thread.
    cdef int64_t emptied
    cdef int64_t error
    cdef readonly int64_t recorded

    def __init__(self, int64_t capacity, bytes name):
        if capacity < 8 * MARGIN or capacity & (capacity - 1):
            raise ValueError("the capacity must be a power of two, and 1 MiB or more")
        self.capacity = capacity
        self.ring = <uint8_t*>zeroed(capacity + MARGIN)
        memset(self.ring, 1, capacity + MARGIN)     # take the page faults now, not while receiving
        self.name = name
        self.origin = Origin("recorder", self.name, "")
        self.progress_ns = steady_ns()

    def __dealloc__(self):
        free(self.ring)

    cdef void take(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        self.put(line_id, datagrams, count, False)

    cdef inline void put(
        self, int line_id, const Datagram* datagrams, Py_ssize_t count, bint is_note
    ) noexcept nogil:
        cdef int64_t filled = self.filled, limit = load_acquire(&self.emptied) + self.capacity
        cdef Py_ssize_t taken = 0
        cdef uint32_t size
        cdef Entry* entry
        while taken < count and not self.dropping:
            size = min(datagrams[taken].size, <uint32_t>MAX_UDP_PAYLOAD)
            if unlikely(filled + entry_bytes(size) > limit):
                # Until `serve` finds real room, so that what is lost is one range and not a sieve.
                self.dropping = True
                break
            entry = <Entry*>(self.ring + (filled & (self.capacity - 1)))
            entry.datagram = datagrams[taken]
            entry.datagram.size = size
            entry.line_id, entry.is_note = line_id, is_note
            memcpy(entry + 1, datagrams[taken].payload, size)
            filled += entry_bytes(size)
            self.last = entry
            taken += 1
        self.received += count
        self.accepted += taken
        self.unrecorded += count - taken
        store_release(&self.filled, filled)

    cdef void serve(self, EventLog events) noexcept nogil:
        cdef int64_t now_ns = steady_ns(), error = load_acquire(&self.error)
        cdef int64_t recorded = load_acquire(&self.recorded)
        cdef bint has_room = self.filled - load_acquire(&self.emptied) <= self.capacity // 4 * 3
        if recorded != self.recorded_seen or recorded == self.accepted:
            self.recorded_seen, self.progress_ns = recorded, now_ns
        cdef bint stuck = error != 0 or now_ns - self.progress_ns > SECOND
        if (stuck or self.dropping) and not self.troubled:
            self.troubled = True
            events.report(&self.origin, "stalled", 0, 0, 1, self._explain(error))
        if self.dropping and (has_room or now_ns - self.reported_ns >= SECOND):
            self.reported_ns = now_ns
            self.dropping = not has_room
            self._report_loss(events, self.received, self.unrecorded - self.reported)
        if self.troubled and not stuck and not self.dropping:
            self.troubled = False
            events.report(&self.origin, "resumed", 0, 0, 1, "the disk takes datagrams again")

    def finish(self, EventLog events not None):
        """On the receiving thread, at its end: what has not reached the disk by now is reported as lost."""
        self.serve(events)
        self._report_loss(events, self.received, self.unrecorded - self.reported)
        cdef int64_t left = self.accepted - load_acquire(&self.recorded)
        self.unrecorded += left
        if left:
            events.report(&self.origin, "unrecorded", 0, 0, left, "still waiting for the disk at the stop")
        events.sink.flush()

    cdef void _report_loss(self, EventLog events, int64_t last, int64_t count) noexcept nogil:
        if count:
            self.reported += count
            events.report(
                &self.origin, "unrecorded", last - count + 1, last, count,
                "these datagrams were handled, but are not in the recording"
            )

    cdef const char* _explain(self, int error) noexcept nogil:
        if error == 0:
            return "the disk is too slow: record to a faster one"
        if error == ENOSPC or error == EDQUOT:
            return "the disk is full: free some space, and recording resumes"
        snprintf(self.cause, sizeof(self.cause), "cannot write: %s", strerror(error))
        return self.cause

    def take_blocks(self, Py_ssize_t enough_bytes):
        """What waits, as pcapng packet blocks, and their number. The last may go past `enough_bytes`."""
        cdef int64_t emptied = self.emptied, filled = load_acquire(&self.filled)
        cdef Py_ssize_t used = 0, count = 0
        cdef Entry* entry
        with nogil:
            while emptied < filled and used < min(enough_bytes, <Py_ssize_t>CHUNK_BYTES):
                entry = <Entry*>(self.ring + (emptied & (self.capacity - 1)))
                used += put_block(entry, &self.chunk[used])
                emptied += entry_bytes(entry.datagram.size)
                count += 1
            store_release(&self.emptied, emptied)
        return (<char*>self.chunk)[:used], count

    def fullness(self):
        cdef int64_t emptied = load_acquire(&self.emptied)
        return min(1.0, <double>(load_acquire(&self.filled) - emptied) / self.capacity)

    def note_written(self, int64_t datagrams):
        store_release(&self.recorded, self.recorded + datagrams)

    def note_error(self, int64_t number):
        """The errno of the last attempt to write; 0 if it went well."""
        store_release(&self.error, number)


@cython.final
cdef class SpooledNotes(Notebook):
    """Puts the notes of a backup's repairs among the datagrams, on the pcapng interface of that number."""

    cdef Spool spool
    cdef int interface

    def __init__(self, Spool spool not None, int interface):
        self.spool, self.interface = spool, interface

    cdef void write(self, const Datagram* note) noexcept nogil:
        self.spool.put(self.interface, note, 1, True)


cdef inline int64_t entry_bytes(uint32_t payload_bytes) noexcept nogil:
    return sizeof(Entry) + (payload_bytes + 7) // 8 * 8


cdef inline uint32_t put_block(const Entry* entry, uint8_t* out) noexcept nogil:
    cdef Datagram datagram = entry.datagram
    cdef uint32_t size = (ETHERNET_HEADER if entry.is_note else FRAME_HEADERS) + datagram.size
    cdef uint32_t length = 32 + (size + 3) // 4 * 4
    datagram.payload = <const uint8_t*>(entry + 1)
    store32(out, ENHANCED_PACKET_BLOCK, False)
    store32(out + 4, length, False)
    store32(out + 8, entry.line_id, False)
    store32(out + 12, datagram.ts_ns >> 32, False)
    store32(out + 16, datagram.ts_ns, False)
    store32(out + 20, size, False)
    store32(out + 24, size, False)
    store32(out + length - 8, 0, False)     # the padding
    if entry.is_note:
        memset(out + 28, 0, ETHERNET_HEADER)
        store16(out + 40, REPAIR, True)
        memcpy(out + 28 + ETHERNET_HEADER, datagram.payload, datagram.size)
    else:
        put_frame(&datagram, out + 28)
    store32(out + length - 4, length, False)
    return length
