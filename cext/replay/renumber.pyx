"""Carries a group's SeqNo on from one loop of a replay to the next."""

cdef enum:
    # What SeqNo may count in. A tie goes to the first.
    PER_TOPIC
    PER_GROUP
    PER_MSG_ID
    SCOPES
    SPANS = 256
    LATE_PLACES = 64    # a number further back than this is a restart, not a late message


cdef struct Span:
    int64_t messages
    uint32_t key, first, last


@cython.final
cdef class Renumberer:
    """Learns from the first pass which scope fits and how far each counter runs, then adds that on.

    Adding keeps the gaps, duplicates and reordering that were recorded.
    """

    cdef int route
    cdef Span spans[<int>SCOPES][<int>SPANS]
    cdef int64_t fit[<int>SCOPES]
    cdef bint varies, repeats
    cdef bytearray copies

    def __init__(self, int route):
        self.route = route
        self.copies = bytearray()

    cdef int apply(self, Datagram* batch, Py_ssize_t count, int64_t loop) except -1:
        """Treat the datagrams whose `destination_port` is the route. Copies last until the next call."""
        cdef Py_ssize_t index, size = 0
        cdef int scope, best = 0
        for index in range(count):
            if batch[index].destination_port == self.route:
                size += batch[index].size
                if loop == 0:
                    self.learn(&batch[index])
        cdef bint unused = not self.varies and (self.repeats or self.spans[<int>PER_GROUP][0].first == 0)
        if loop == 0 or unused:
            return 0
        for scope in range(SCOPES):
            if self.fit[scope] > self.fit[best]:
                best = scope
        if len(self.copies) < size:
            self.copies = bytearray(size)
        cdef uint8_t* copy = self.copies
        for index in range(count):
            if batch[index].destination_port == self.route:
                memcpy(copy, batch[index].payload, batch[index].size)
                self.advance(copy, batch[index].size, best, loop)
                batch[index].payload = copy
                copy += batch[index].size
        return 0

    cdef void learn(self, const Datagram* datagram) noexcept nogil:
        cdef Header header
        cdef Span* span
        cdef uint32_t offset = 0
        cdef int32_t step
        cdef int scope
        while peek_header(datagram.payload + offset, datagram.size - offset, &header):
            offset += header.size
            for scope in range(SCOPES):
                span = self.span_of(scope, &header)
                span.messages += 1
                if span.messages == 1:
                    span.first = span.last = header.seq_no
                    continue
                step = <int32_t>(header.seq_no - span.last)
                self.fit[scope] += (step == 1) - (step <= 0)
                self.varies |= step != 0
                self.repeats |= scope == PER_MSG_ID
                if step > 0 or step < -LATE_PLACES:
                    span.last = header.seq_no
                if span.messages <= LATE_PLACES and span.first - header.seq_no <= LATE_PLACES:
                    span.first = header.seq_no

    cdef void advance(self, uint8_t* payload, uint32_t size, int scope, int64_t loop) noexcept nogil:
        cdef Header header
        cdef Span* span
        cdef uint32_t offset = 0, length
        while peek_header(payload + offset, size - offset, &header):
            span = self.span_of(scope, &header)
            length = span.last - span.first + 1
            header.seq_no += length * <uint32_t>loop
            store32(payload + offset + SEQ_NO_OFFSET, header.seq_no, header.big_endian)
            offset += header.size

    cdef Span* span_of(self, int scope, const Header* header) noexcept nogil:
        cdef uint32_t key = 0
        cdef int probe
        cdef Span* span = NULL
        if scope == PER_TOPIC:
            key = header.topic_id
        elif scope == PER_MSG_ID:
            key = <uint32_t>header.topic_id << 16 | header.msg_id
        for probe in range(SPANS):      # once all are taken, further keys share one
            span = &self.spans[scope][(key + probe) % SPANS]
            if span.messages == 0:
                span.key = key
            if span.key == key:
                break
        return span
