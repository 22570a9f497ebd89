"""What a replay sends and when: picks the GMD flows, carries SeqNo across loops, and sets deadlines."""

cdef enum:
    MAX_FLOWS = 1024
    SKIP = -1
    UNRELATED = -2
    CLOCK_STEP_NS = 1_000_000_000
    MSG_ID_HIGH_BYTE = 0x0D

cdef double NEVER_NS = 4e18


cdef struct Flow:
    uint64_t key
    int route


@cython.final
cdef class Playlist(DatagramReader):
    """Reads each of `passes` in turn, the second and later ones as loops of the first.

    A flow is a destination. `route_of(ip, port)` is asked once for each flow that is in `named` or
    carries GMD, and answers with a route's number, or None to skip it. A datagram comes out with that
    number as its `destination_port`, and with the time from the start when it is due as its `ts_ns`.
    `rate` replaces the recorded timing unless it is 0. `on_read`, if set, is told the loop's number and
    the bytes of an int64 pair for each datagram: its time in the input, and when it is due.
    """

    cdef object passes, route_of
    cdef public object on_read
    cdef DatagramReader reader
    cdef list renumberers
    cdef bint loops
    cdef double speed, rate, max_idle_ns, due_ns
    cdef Flow flows[MAX_FLOWS]
    cdef int flow_count
    cdef int64_t loop, taken, latest_ns
    cdef readonly int64_t unrelated, unrouted

    def __init__(self, passes, bint loops, named, route_of, double speed, double rate, double max_idle_ns):
        self.passes, self.loops, self.route_of = passes, loops, route_of
        self.speed, self.rate, self.max_idle_ns = speed, rate, max_idle_ns
        self.renumberers = []
        self.loop = -1
        for ip, port in named:
            self.add_flow(ip << 16 | port)

    @property
    def is_empty(self):
        return self.taken == 0

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count = 0, index
        cdef Renumberer renumberer
        cdef bytearray marks = None
        cdef int64_t* mark
        while count == 0:
            PyErr_CheckSignals()
            if self.reader is None:
                self.reader = None if self.loop >= 0 and self.taken == 0 else next(self.passes, None)
                if self.reader is None:
                    return 0
                self.loop += 1
                self.latest_ns = 0
            count = self.reader.read(out, capacity)
            if count == 0:
                self.reader = None
            count = self.route(out, count)
        if self.on_read is not None:
            marks = bytearray(count * 2 * sizeof(int64_t))
        for index in range(count):
            if marks is not None:
                mark = <int64_t*><char*>marks + 2 * index
                mark[0] = out[index].ts_ns
            out[index].ts_ns = self.deadline(out[index].ts_ns)
            if marks is not None:
                mark[1] = out[index].ts_ns
        if marks is not None:
            self.on_read(self.loop, marks)
        if self.loops:
            for renumberer in self.renumberers:
                renumberer.apply(out, count, self.loop)
        return count

    cdef Py_ssize_t route(self, Datagram* batch, Py_ssize_t count) except -1:
        cdef Py_ssize_t index, kept = 0
        cdef int route
        # Flows are learnt first, so that one which opens with a bad datagram keeps it.
        for index in range(count):
            if self.find(&batch[index]) == UNRELATED and looks_like_gmd(&batch[index]):
                self.add_flow(key_of(&batch[index]))
        for index in range(count):
            route = self.find(&batch[index])
            self.unrelated += route == UNRELATED
            self.unrouted += route == SKIP
            if route >= 0:
                batch[kept] = batch[index]
                batch[kept].destination_port = route
                kept += 1
        return kept

    cdef int find(self, const Datagram* datagram) noexcept nogil:
        cdef uint64_t key = key_of(datagram)
        cdef int index
        for index in range(self.flow_count):
            if self.flows[index].key == key:
                return self.flows[index].route
        return UNRELATED

    cdef int add_flow(self, uint64_t key) except -1:
        if self.flow_count == MAX_FLOWS:
            return 0
        route = self.route_of(key >> 16, key & 0xFFFF)
        self.flows[self.flow_count] = Flow(key, SKIP if route is None else route)
        self.flow_count += 1
        if self.loops and route is not None:
            self.renumberers.append(Renumberer(route))
        return 0

    cdef int64_t deadline(self, int64_t ts_ns) noexcept nogil:
        cdef double step_ns
        if self.rate:
            self.due_ns = self.taken * 1e9 / self.rate
        elif ts_ns > 0:
            step_ns = ts_ns - self.latest_ns if self.latest_ns else 0
            if step_ns > 0:
                self.due_ns += min(step_ns / self.speed, self.max_idle_ns)
            # A time that is a little early must not be waited for twice; a clock set back is followed.
            if step_ns >= 0 or step_ns < -CLOCK_STEP_NS:
                self.latest_ns = ts_ns
        self.taken += 1
        return <int64_t>min(self.due_ns, NEVER_NS)


cdef inline uint64_t key_of(const Datagram* datagram) noexcept nogil:
    return <uint64_t>datagram.destination_ip << 16 | datagram.destination_port


cdef bint looks_like_gmd(const Datagram* datagram) noexcept nogil:
    # Two bytes of TopicID match by chance too often, so the length or the MsgID must agree as well.
    cdef Header header
    if not peek_header(datagram.payload, datagram.size, &header):
        return False
    return header.size == datagram.size or <uint8_t>(header.msg_id >> 8) == MSG_ID_HIGH_BYTE
