"""Marks the place in its recording that a handler has reached, and stops a reader of it at that place."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from _fpgafeed.base cimport Datagram, DatagramReader
from _fpgafeed.capture cimport NOTES_LABEL
from _fpgafeed.deliver cimport Link
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Clock


cdef struct Mark:
    # A run's files may be deleted, or skipped by a checkpoint, so a datagram is named rather than counted.
    int64_t ts_ns       # 0 for none
    uint64_t digest


cdef struct Place:
    # As `PLACE` in fpgafeed/formats/capture/place.py.
    int64_t is_live
    Mark last           # of the datagrams that the recorder has accepted
    int64_t now_ns
    int64_t messages
    int64_t ticks       # and snapshots
    int64_t unrecorded


cdef Mark mark_of(int64_t line_id, const Datagram* datagram, const uint8_t* payload) noexcept nogil:
    cdef uint64_t digest = 0xCBF29CE484222325ULL + line_id     # FNV-1a
    cdef uint32_t i
    for i in range(datagram.size):
        digest = (digest ^ payload[i]) * 0x100000001B3ULL
    return Mark(datagram.ts_ns, digest)


@cython.final
cdef class Bookmark(Link):
    """Each message that it gives is the present `Place`, and then `text`. Ask on the receiving thread."""

    cdef Receiver receiver
    cdef Spool spool
    cdef bytes text
    cdef const char* characters
    cdef size_t size

    def __init__(self, Receiver receiver not None, Spool spool not None, bytes text not None):
        self.receiver, self.spool = receiver, spool
        self.text, self.characters, self.size = text, text, len(text)

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef const Entry* last = self.spool.last
        cdef Place place
        if sizeof(Place) + self.size > capacity:
            return -1
        memset(&place, 0, sizeof(Place))
        place.is_live = self.receiver.holder is None
        if last != NULL:
            place.last = mark_of(
                NOTES_LABEL - 1 if last.is_note else last.line_id, &last.datagram, <const uint8_t*>(last + 1)
            )
        place.now_ns = self.receiver.pipeline.clock.now_ns
        place.messages = self.receiver.pipeline.clock.next_index
        place.ticks = self.receiver.pipeline.clock.handed_on
        place.unrecorded = self.spool.unrecorded
        memcpy(data, &place, sizeof(Place))
        memcpy(<char*>data + sizeof(Place), self.characters, self.size)
        return sizeof(Place) + self.size


@cython.final
cdef class Gate(DatagramReader):
    """Hands on a `LabelRouter`'s datagrams, up to a marked one."""

    cdef DatagramReader reader
    cdef Datagram waiting[SEGMENTS_AT_ONCE]     # their payloads last until the reader is read again
    cdef Py_ssize_t taken, count
    cdef Mark last, goal

    def before(self, DatagramReader reader not None):
        """Read from this one now. Returns itself."""
        self.reader, self.taken, self.count = reader, 0, 0
        return self

    def close_after(self, int64_t ts_ns, uint64_t digest):
        """With zeros, it stays open."""
        self.goal = Mark(ts_ns, digest)

    @property
    def is_closed(self):
        return self._is_closed()

    cdef inline bint _is_closed(self) noexcept:
        return self.goal.ts_ns and self.last.ts_ns == self.goal.ts_ns and self.last.digest == self.goal.digest

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t given = 0
        cdef Datagram* datagram
        if self.taken == self.count and not self._is_closed():
            self.taken, self.count = 0, self.reader.read(self.waiting, SEGMENTS_AT_ONCE)
        while given < capacity and self.taken < self.count and not self._is_closed():
            datagram = &self.waiting[self.taken]
            out[given] = datagram[0]
            given, self.taken = given + 1, self.taken + 1
            if datagram.ts_ns == self.goal.ts_ns or self.taken == self.count or given == capacity:
                self.last = mark_of(<int64_t>datagram.destination_ip - 1, datagram, datagram.payload)
        return given


def progress_of(Pipeline pipeline not None):
    """How many messages it has taken, and how many ticks and snapshots it has made."""
    cdef Clock clock = pipeline.clock
    return clock.next_index, clock.handed_on
