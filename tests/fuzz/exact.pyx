"""Hands the parsers their input so that a read of one byte past its end is caught.

A `bytes` would not do: it has a header before its content and a NUL after it.
"""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from _fpgafeed.base cimport Datagram
from _fpgafeed.capture cimport FOUND, MAX_IP_PAYLOAD, Dissector, Packet, dissect_plain
from _fpgafeed.deliver cimport Link
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.records cimport Sink


cdef extern from * nogil:
    """
    void __asan_poison_memory_region(void const volatile *, size_t);
    void __asan_unpoison_memory_region(void const volatile *, size_t);
    """
    void poison "__asan_poison_memory_region"(const void*, size_t)
    void unpoison "__asan_unpoison_memory_region"(const void*, size_t)


cdef uint8_t* copy_of(bytes data) except NULL:
    cdef uint8_t* copy = <uint8_t*>malloc(len(data))
    if copy == NULL:
        raise MemoryError
    memcpy(copy, <char*>data, len(data))
    if not data:
        poison(copy, 1)     # malloc(0) gives one byte
    return copy


def push(Pipeline pipeline, int line_id, list timed_payloads):
    """Push up to 64 (time, payload) as one run, and free them, as a receiver would reuse its buffers."""
    cdef Datagram run[64]
    cdef int i, count = min(len(timed_payloads), 64)
    for i in range(count):
        ts_ns, payload = timed_payloads[i]
        run[i] = Datagram(copy_of(payload), ts_ns, len(payload), 0, 0, 0, 0)
    pipeline.push(line_id, run, count)
    for i in range(count):
        free(<void*>run[i].payload)


def dissect(Dissector dissector, uint32_t link_type, bytes data, int64_t ts_ns, int64_t number):
    """The payloads that the short and the long way find in a packet, each None if it finds none."""
    cdef Packet packet = Packet(copy_of(data), ts_ns, number, len(data), link_type, False)
    cdef uint8_t scratch[MAX_IP_PAYLOAD]
    cdef Datagram found
    short_way = long_way = None
    if link_type == 1 and dissect_plain(packet.data, packet.size, &found):
        short_way = found.payload[:found.size]
    if dissector.dissect(&packet, scratch, &found) >= FOUND:
        long_way = found.payload[:found.size]
    free(<void*>packet.data)
    return short_way, long_way


def fence(buffer, size_t size):
    """Allow access to the first `size` bytes of a buffer, and no more."""
    cdef Py_buffer view
    PyObject_GetBuffer(buffer, &view, PyBUF_SIMPLE)
    unpoison(view.buf, view.len)
    poison(<char*>view.buf + size, view.len - size)
    PyBuffer_Release(&view)


def serve(Sink sink, int64_t now_ns):
    sink.serve(now_ns)


cdef class ScriptedLink(Link):
    """Receives what is in `inbox`, and fences off the rest of the caller's buffer until its next call."""

    cdef readonly list inbox
    cdef readonly list outbox
    cdef char* fenced
    cdef size_t fenced_size

    def __init__(self):
        self.inbox, self.outbox = [], []

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        self.serve()
        with gil:
            self.outbox.append((<char*>data)[:size])

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef size_t size
        self.serve()
        with gil:
            if not self.inbox:
                return -1
            message = <bytes>self.inbox.pop(0)
            size = min(<size_t>len(message), capacity)
            memcpy(data, <char*>message, size)
            self.fenced, self.fenced_size = <char*>data + size, capacity - size
            poison(self.fenced, self.fenced_size)
            return len(message)

    cdef void serve(self) noexcept nogil:
        unpoison(self.fenced, self.fenced_size)
        self.fenced_size = 0

    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil:
        return False
