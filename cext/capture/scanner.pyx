"""The offline loop: sorts stored datagrams into feeds and pushes them through the pipeline."""

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint32_t

from _fpgafeed.base cimport Datagram, DatagramReader
from _fpgafeed.pipeline cimport MAX_LINES, Pipeline

cdef enum:
    CHUNK = 64


cdef struct Route:
    uint32_t address    # 0 matches any, here and in `source`
    uint32_t source
    uint16_t port
    int line_id


@cython.final
cdef class Scanner:
    """Pushes a reader's datagrams into a pipeline, each on the line that its route names."""

    cdef DatagramReader reader
    cdef Pipeline pipeline
    cdef object discover
    cdef set expected
    cdef Route routes[MAX_LINES]
    cdef int route_count
    cdef Datagram chunk[CHUNK]
    cdef readonly int64_t unrelated
    cdef public object take_repair  # is given each note of a recording's repairs, and its time

    def __init__(self, DatagramReader reader, Pipeline pipeline, discover=None, expected=()):
        """`discover(address, port)` is asked to add a route when the protocol is seen on the way to a new
        destination, or anything on the way to an `expected` one.
        """
        self.reader = reader
        self.pipeline = pipeline
        self.discover = discover
        self.expected = set(expected)

    def add_route(self, uint32_t address, uint16_t port, uint32_t source, int line_id):
        if self.route_count == MAX_LINES or not 0 <= line_id < self.pipeline.line_count:
            raise ValueError("no such line, or too many routes")
        self.routes[self.route_count] = Route(address, source, port, line_id)
        self.route_count += 1

    def step(self, Py_ssize_t wanted, bint may_block=True):
        """Push about `wanted` datagrams and return how many, 0 at the end.

        If the reader `may_block`, as on a pipe, return at its first pause.
        """
        cdef Py_ssize_t count, done, total = 0
        while total < wanted:
            count = self.reader.read(self.chunk, CHUNK)
            done = self._push(0, count)
            while done < count:
                self._take_unrouted(&self.chunk[done])
                done = self._push(done + 1, count)
            total += count
            if count < (CHUNK if may_block else 1):
                break
        return total

    cdef Py_ssize_t _push(self, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """Push up to the first datagram that has no route, and return its position."""
        cdef Py_ssize_t end
        cdef int line_id
        while start < count:
            line_id = self._line_of(&self.chunk[start])
            if line_id < 0:
                break
            end = start + 1
            while end < count and same_flow(&self.chunk[end], &self.chunk[start]):
                end += 1
            self.pipeline.queue(line_id, &self.chunk[start], end - start)
            start = end
        self.pipeline.deriver.run_queued()
        return start

    cdef inline int _line_of(self, Datagram* datagram) noexcept nogil:
        cdef Route* route
        cdef int i
        for i in range(self.route_count):
            route = &self.routes[i]
            if (
                route.port == datagram.destination_port and route.address in (datagram.destination_ip, 0)
                and route.source in (0, datagram.source_ip)
            ):
                return route.line_id
        return -1

    cdef _take_unrouted(self, Datagram* datagram):
        place = datagram.destination_ip, datagram.destination_port
        if self.take_repair and place == (REPAIRS_LABEL, 0):
            self.take_repair(datagram.payload[:datagram.size], datagram.ts_ns)
        elif self.discover and (self.pipeline.protocol.recognises(datagram) or place in self.expected):
            self.discover(*place)
            self._push(datagram - self.chunk, datagram - self.chunk + 1)
        else:
            self.unrelated += 1


cdef inline bint same_flow(Datagram* one, Datagram* other) noexcept nogil:
    # The two addresses lie side by side.
    cdef bint same_addresses = load64(&one.source_ip) == load64(&other.source_ip)
    return same_addresses and one.destination_port == other.destination_port
